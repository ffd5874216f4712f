// The [[figure]] and [[table]] entries of a file, checked before anything is computed.
#pragma once

#include <string>
#include <vector>

#include "framework/config/mistakes.hpp"

namespace fluxlab::host {

/// What a run or a study will have to show.
struct Showable {
  bool is_study = false;
  std::vector<double> lower{};  ///< the domain's corners, in x, y and z
  std::vector<double> upper{};
  double end_time = 0.0;
  std::vector<std::string> fields{};
  std::vector<std::string> diagnostics{};
  std::vector<std::string> errors{};
  std::vector<std::string> schemes{};
  std::vector<std::int64_t> meshes{};
  std::int64_t picture_n = 0;  ///< a further mesh, of which there are fields only
  // What the user must do to have fields or diagnostics, if there are none.
  std::string advice_on_fields{};
  std::string advice_on_diagnostics{};
};

/// Each returns a list of the checked entries, which all have a `name` and a `kind`, and can be read again.
Node read_figures(const Node& given, const Showable& showable, Mistakes& mistakes);
Node read_tables(const Node& given, const Showable& showable, Mistakes& mistakes);

/// Removes a top-level key, and returns its value.
Node take_key(Node& root, const std::string& key);

}  // namespace fluxlab::host
