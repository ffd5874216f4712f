// The table [ensemble]: which keys vary, and the values that each sample gives them.
#pragma once

#include <optional>

#include "framework/setup/input.hpp"

namespace fluxlab::host {

class Ensemble {
 public:
  /// Takes the table out of the input. Nothing if there is none, or after a mistake. With `only`, the input becomes
  /// that sample's, and there is no ensemble either.
  static std::optional<Ensemble> take_from(Input& input, Mistakes& mistakes);

  [[nodiscard]] std::int64_t samples() const { return table_["samples"].integer(); }
  /// With every default, but the statistics as they were given.
  [[nodiscard]] const Node& table() const { return table_; }
  /// Sorted, since the order of a table's keys means nothing.
  [[nodiscard]] const std::vector<std::string>& keys() const { return table_["vary"].keys(); }

  /// One for each key.
  [[nodiscard]] std::vector<Node> values_of(std::int64_t index) const;
  /// Those of the first sample, with one key changed to each of its listed values in turn.
  [[nodiscard]] std::vector<std::vector<Node>> listed_variants() const;
  /// The case with these values.
  [[nodiscard]] Node applied_to(Node root, const std::vector<Node>& values, Mistakes& mistakes) const;
  /// "initial.position = 0.43, initial.seed = 7".
  [[nodiscard]] std::string describe(const std::vector<Node>& values) const;

  /// The means of this many consecutive samples count as independent, when so many have finished; 0 if one has.
  [[nodiscard]] std::int64_t batch(std::int64_t finished) const;

 private:
  explicit Ensemble(Node table) : table_(std::move(table)) {}

  Node table_;
};

}  // namespace fluxlab::host
