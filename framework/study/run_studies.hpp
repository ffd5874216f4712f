// The steps of `fluxlab study`, which `fluxlab compare` takes too.
#pragma once

#include "framework/report/document.hpp"
#include "framework/storage/result_folder.hpp"
#include "framework/study/result_file.hpp"
#include "framework/study/study.hpp"

namespace fluxlab::host {

/// Adds the study of one file, or its mistakes.
using ReadStudy = std::function<void(const Path& file, std::vector<Study>& studies, Mistakes& mistakes)>;

/// Throws InputError with the mistakes of all files. Collective.
std::vector<Study> read_studies(const std::vector<Path>& files, const ReadStudy& read);

/// Collective. Keep the claim until the last file is written.
FolderClaim claim_study_folder(const std::vector<Study>& studies, const std::vector<Path>& files, const Path& folder,
                               const Options& options, const std::vector<std::string>& further_names = {});

/// Runs them one after the other. Collective.
StudyFile compute_studies(const std::vector<Study>& studies, const Path& folder, const Options& options,
                          const std::function<void(const StudyResult&)>& on_result);

/// Writes the tables and study.json, and clears the unfinished meshes that a release left.
void store_studies(const Path& folder, const StudyFile& file, const Document& for_paper);

}  // namespace fluxlab::host
