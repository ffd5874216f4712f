// Which contestants take part in a test.
#pragma once

#include "framework/compare/contestants.hpp"
#include "framework/setup/input.hpp"
#include "framework/study/result_file.hpp"
#include "framework/study/study.hpp"

namespace fluxlab::host {

/// A test's study with those contestants that can run it; nothing if none can. The others are added to `excused`.
///
/// A contestant is excused if it is sound by itself, and so is the test with the default scheme, but the two are
/// refused together. All other faults are `mistakes`.
std::optional<Study> read_test(const Path& file, const ParsedOptions& options, const std::vector<SchemeChoice>& choices,
                               std::vector<NotApplicable>& excused, Mistakes& mistakes);

}  // namespace fluxlab::host
