#include "framework/compare/entries.hpp"

#include "framework/setup/resolver.hpp"
#include "framework/study/read_study.hpp"
#include "framework/study/schemes.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

Input with_contestants(Input input, const std::vector<SchemeChoice>& choices) {
  if (input.root["study"].is_table()) {
    replace_schemes(input.root, choices);
  }
  return input;
}

Input with_default_scheme(Input input) {
  for (const char* part : {"method", "flux", "reconstruction", "integrator"}) {
    input.root.erase(part);
    input.settings.erase(part);
  }
  return with_contestants(std::move(input), {});
}

/// Whether the method and its parts go together in an empty box of some dimension.
bool has_sound_scheme(const Input& input) {
  Mistakes in_overlay;
  const std::vector<SchemeInput> schemes = expand_schemes(input.root, input.settings, input.registry, in_overlay);
  for (std::int64_t dimension = 1; dimension <= 3 && in_overlay.count() == 0; ++dimension) {
    const Node& root = schemes.front().root;
    Mistakes mistakes;
    Resolver resolver{root, input.registry, mistakes, Node::table(),
                      resolve_equations(root, dimension, input.registry, mistakes)};
    if (resolver.equations && resolve_method(resolver)) {
      return true;
    }
  }
  return false;
}

/// The first mistake, without its place: the scorecard names the test and the scheme. Empty if there is none.
std::string reason_in(const Mistakes& mistakes, const Path& file, const SchemeChoice& choice) {
  try {
    mistakes.throw_if_any();
    return "";
  } catch (const InputError& error) {
    const std::vector<std::string> lines = split(error.what(), '\n');
    const std::string& line = lines[lines.size() > 1 && lines.front().ends_with(" mistakes") ? 1 : 0];
    for (const std::string& source : {file.string(), choice.plugin.location().source}) {
      if (const std::size_t end = line.find(": ", source.size());
          line.starts_with(source) && end != std::string::npos) {
        return line.substr(end + 2);
      }
    }
    return line;
  }
}

}  // namespace

std::optional<Study> read_test(const Path& file, const ParsedOptions& options, const std::vector<SchemeChoice>& choices,
                               std::vector<NotApplicable>& excused, Mistakes& mistakes) {
  const Input input = read_input(file, options, mistakes);
  const auto read = [&](Input variant, Mistakes& found) {
    return read_study(std::move(variant), file.stem(), options.dry_run, found);
  };
  Mistakes with_all;
  if (Study study = read(with_contestants(input, choices), with_all); with_all.count() == 0) {
    return study;
  }
  Mistakes in_test;
  const std::string title = read(with_default_scheme(input), in_test).presentation.title;
  std::vector<SchemeChoice> entered;
  for (const SchemeChoice& choice : choices) {
    const Input alone = with_contestants(input, {choice});
    Mistakes refusals;
    static_cast<void>(read(alone, refusals));
    if (refusals.count() > 0 && in_test.count() == 0 && has_sound_scheme(alone)) {
      excused.push_back({file.stem(), title, choice.label, reason_in(refusals, file, choice)});
    } else {
      entered.push_back(choice);
    }
  }
  return entered.empty() ? std::nullopt : std::optional(read(with_contestants(input, entered), mistakes));
}

}  // namespace fluxlab::host
