#include "framework/study/run_studies.hpp"

#include <fmt/format.h>

#include <ostream>

#include "framework/config/toml.hpp"
#include "framework/report/formats.hpp"
#include "framework/run/rank_agreement.hpp"
#include "framework/run/simulation.hpp"
#include "framework/setup/input.hpp"
#include "framework/statistics/samples.hpp"
#include "framework/study/dispersion.hpp"
#include "framework/study/read_study.hpp"
#include "framework/study/room.hpp"
#include "framework/study/run_keys.hpp"
#include "framework/study/run_store.hpp"
#include "framework/study/run_study.hpp"
#include "framework/study/study_report.hpp"
#include "framework/study/tables.hpp"
#include "framework/system/log.hpp"
#include "framework/text/amounts.hpp"
#include "framework/text/lists.hpp"
#include "framework/text/terminal.hpp"

namespace fluxlab::host {
namespace {

/// --set gives a study a folder of its own, results/STEM-CODE. It shares the runs of results/STEM if there are any.
Path cache_folder(const Path& folder, const Options& options) {
  if (!options.cache.empty()) {
    return options.cache;
  }
  const std::string name = folder.filename();
  const Path shared = folder.parent_path() / name.substr(0, name.rfind('-')) / "cache";
  std::error_code absent;
  const bool shares = options.out.empty() && output_folder("", ParsedOptions(options)).has_filename() &&
                      std::filesystem::exists(shared, absent) && !std::filesystem::exists(folder / "cache", absent);
  return shares ? shared : folder / "cache";
}

Node settings_of(const Study& study) {
  Node settings = study.resolved["study"];
  if (study.ensemble) {
    settings.entry("ensemble") = study.resolved["ensemble"];
  }
  return settings;
}

void require_room(const std::vector<Study>& studies, const Path& cache, int threads) {
  for (const Study& study : studies) {
    require_memory(memory_for_statistics(study, threads));
  }
  require_disk_space(cache, disk_for_runs(studies, cache), "the runs of the study");
}

void print_needs(const Study& study, const Path& cache, int threads, std::ostream& output) {
  if (const double memory = memory_for_statistics(study, threads); memory > 0.0) {
    output << fmt::format("# the statistics need about {} of memory\n", describe_bytes(memory));
  }
  output << fmt::format("# the runs that are missing need about {} of disk in the cache\n",
                        describe_bytes(disk_for_runs({&study, 1}, cache)));
}

/// An error that the file asks for by name and does not get is a failure.
std::vector<std::string> shortfalls_of(const Study& study, const StudyResult& result) {
  std::vector<std::string> lines = failures_of(result);
  for (const std::string& quantity : study.names_errors ? result.quantities : study.statistic_quantities()) {
    const auto lacks = [&](const MeshResult& mesh) { return mesh.finished() && !mesh.error(quantity).value; };
    if (std::any_of(result.schemes.begin(), result.schemes.end(), [&](const SchemeResult& scheme) {
          return std::any_of(scheme.meshes.data(), &result.finest_measured(scheme) + 1, lacks);
        })) {
      lines.push_back(
          fmt::format("{}: the error '{}' could not be measured; the others are in the tables", study.name, quantity));
    }
  }
  return lines;
}

}  // namespace

std::vector<Study> read_studies(const std::vector<Path>& files, const ReadStudy& read) {
  std::vector<Study> studies;
  ranks::collectively([&] {
    Mistakes mistakes;
    for (const Path& file : files) {
      if (std::any_of(studies.begin(), studies.end(), [&](const Study& other) { return other.name == file.stem(); })) {
        mistakes.add({file.string()}, "another study has the same stem, so their rows could not be told apart");
      }
      read(file, studies, mistakes);
    }
    if (files.empty()) {
      mistakes.add({}, "no study file is given");
    }
    mistakes.throw_if_any();
  });
  Node all = Node::table();
  for (const Study& study : studies) {
    all.entry(study.name) = settings_of(study);
  }
  require_same_on_all_ranks(Node::table({{"the studies' names", Node::list(all.keys())}, {"study", all}}));
  // Initial data that are not admissible should not wait behind hours of other runs.
  for (const Study& study : studies) {
    for (const StudyScheme& scheme : study.schemes) {
      require_same_on_all_ranks(scheme.meshes.front().run);
      if (!study.ensemble) {  // there it is one sample's failure
        Simulation(scheme.meshes.front().run, 1).start();
      }
    }
  }
  add_keys(studies);
  return studies;
}

FolderClaim claim_study_folder(const std::vector<Study>& studies, const std::vector<Path>& files, const Path& folder,
                               const Options& options, const std::vector<std::string>& further_names) {
  PlannedFiles planned{
      .marker = study_marker,
      .names = {"errors.csv", "errors.tex", "comparison.csv", "study.json", "report.html", "figures", "fields"},
      .inputs = files};
  std::ranges::copy(further_names, std::back_inserter(planned.names));
  const auto reads = [&](const std::vector<const Instance*>& instances) {
    std::ranges::copy(instances, std::back_inserter(planned.instances));
  };
  Node resolved = Node::table();
  for (const Study& study : studies) {
    resolved.entry(study.name + ".toml") = settings_of(study);
    planned.case_files.entry(study.name + ".toml") = study.resolved;
    if (const Node& published = study.resolved["study"]["published"]; published.given()) {
      planned.data.emplace_back(published.text());
    }
    for (const StudyScheme& scheme : study.schemes) {
      reads(instances_of(scheme.meshes.front()));
      reads(scheme.reference ? scheme.reference->all_instances() : std::vector<const Instance*>());
      reads(scheme.file ? std::vector<const Instance*>{&*scheme.file} : std::vector<const Instance*>());
      reads(scheme.survey ? scheme.survey->solver_instances() : std::vector<const Instance*>());
    }
  }
  if (std::ranges::any_of(studies, [](const Study& study) { return study.presentation.tables.given(); })) {
    planned.names.emplace_back("tables");
  }
  if (std::ranges::any_of(studies, [](const Study& study) {
        return std::ranges::any_of(study.schemes, [](const StudyScheme& scheme) { return scheme.wave.has_value(); });
      })) {
    planned.names.emplace_back("dispersion.csv");
  }
  if (studies.front().ensemble) {
    planned.names.emplace_back("samples.csv");
  }
  FolderClaim claim;
  ranks::on_first([&] {
    require_room(studies, cache_folder(folder, options), options.threads);
    if (!options.cache.empty()) {
      require_writable_folder(options.cache);
    }
    claim = claim_folder(folder, planned, resolved, options);
  });
  return claim;
}

StudyFile compute_studies(const std::vector<Study>& studies, const Path& folder, const Options& options,
                          const std::function<void(const StudyResult&)>& on_result) {
  const Stopwatch stopwatch;
  double work = 0.0;
  for (const Study& study : studies) {
    for (const StudyScheme& scheme : study.schemes) {
      work += scheme_work(scheme) * static_cast<double>(study.ensemble ? study.ensemble->samples() : 1);
    }
  }
  Progress progress(work);
  RunStore store(cache_folder(folder, options), folder, options);
  const StudyPlaces places{folder, cache_folder(folder, options), options.threads, &progress, &store, options.force};
  StudyFile file{.version = version(), .processor = processor_name(), .ranks = ranks::count()};
  for (const Study& study : studies) {
    try {
      file.studies.push_back(run_study(study, file.studies.size(), places));
    } catch (const Interrupted& interruption) {
      throw Interrupted(std::string(interruption.what()) + "; the same command goes on from there");
    }
    show_status("");
    on_result(file.studies.back());
  }
  file.wall_seconds = stopwatch.seconds();
  return file;
}

void store_studies(const Path& folder, const StudyFile& file, const Document& for_paper) {
  write_text(folder / "errors.csv", csv_table(error_list(file.studies)));
  write_text(folder / "comparison.csv", csv_table(comparison_list(file.studies)));
  write_text(folder / "errors.tex", latex_text(for_paper));
  for (const auto& [stem, text] : latex_files(for_paper)) {
    std::filesystem::create_directories(folder / "tables");
    write_text(folder / "tables" / (stem + ".tex"), text);
  }
  if (const Table modes = dispersion_list(file.studies); !modes.groups.front().rows.empty()) {
    write_text(folder / "dispersion.csv", csv_table(modes));
  }
  write_study_file(folder, file);
  remove_unfinished_meshes(folder);
}

std::vector<ErrorRow> run_studies(const std::vector<Path>& files, const Options& options, std::ostream& output) {
  const ParsedOptions parsed(options);
  const std::vector<Study> studies =
      read_studies(files, [&](const Path& file, std::vector<Study>& read, Mistakes& mistakes) {
        read.push_back(read_study(read_input(file, parsed, mistakes), file.stem(), parsed.dry_run, mistakes));
      });
  const Path folder = output_folder(studies.size() == 1 ? studies.front().name : "studies", parsed);
  require_same_on_all_ranks(parsed, folder);
  if (parsed.dry_run) {
    for (const Study& study : studies) {
      print_needs(study, cache_folder(folder, parsed), parsed.threads, output);
      output << to_toml(study.resolved);
    }
    return {};
  }
  const FolderClaim claim = claim_study_folder(studies, files, folder, parsed);
  const StudyFile file = compute_studies(studies, folder, parsed, [&](const StudyResult& result) {
    output << terminal_text(study_document({result})) << std::flush;
  });
  ranks::on_first([&] {
    store_studies(folder, file, study_document(file.studies));
    output << "tables: " << printable((folder / "errors.csv").string()) << ", comparison.csv, errors.tex\n"
           << std::flush;
    if (parsed.report) {
      write_study_report(folder, file, false);
      output << "report: " << printable((folder / "report.html").string()) << '\n';
    }
  });
  std::vector<std::string> failures;
  for (std::size_t index = 0; index < studies.size(); ++index) {
    const std::vector<std::string> own = shortfalls_of(studies[index], file.studies[index]);
    failures.insert(failures.end(), own.begin(), own.end());
  }
  if (!failures.empty()) {
    throw RunError(joined(failures, "\n"));
  }
  return error_rows(file.studies);
}

}  // namespace fluxlab::host
