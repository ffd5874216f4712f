// The table [ensemble]: which keys vary, and the values that each sample gives them.
#pragma once

#include <optional>

#include "framework/setup/input.hpp"
#include "framework/statistics/sampling.hpp"

namespace fluxlab::host {

class Ensemble {
 public:
  /// Takes the table out of the input. Nothing if there is none, or after a mistake. With `only`, the input becomes
  /// that sample's, and there is no ensemble either.
  static std::optional<Ensemble> take_from(Input& input, Mistakes& mistakes, bool dry_run = false);

  [[nodiscard]] std::int64_t samples() const { return table_["samples"].integer(); }
  /// With every default, but the statistics as they were given.
  [[nodiscard]] const Node& table() const { return table_; }
  /// Sorted, since the order of a table's keys means nothing.
  [[nodiscard]] const std::vector<std::string>& keys() const { return table_["vary"].keys(); }

  /// One for each key.
  [[nodiscard]] std::vector<Node> values_of(std::int64_t index) const;
  /// Those of the first sample, with one key changed to each of its listed values in turn.
  [[nodiscard]] std::vector<std::vector<Node>> listed_variants() const;
  /// The samples to check before any runs: all, but for a dry run only the first ones and those in which a key is least
  /// or greatest.
  [[nodiscard]] std::vector<std::int64_t> checked_samples() const;
  /// The case with these values.
  [[nodiscard]] Node applied_to(Node root, const std::vector<Node>& values, Mistakes& mistakes) const;
  /// "initial.position = 0.43, initial.seed = 7".
  [[nodiscard]] std::string describe(const std::vector<Node>& values) const;

  /// The finished samples, in an order in which the means of `batch` consecutive ones count as independent.
  struct Batches {
    std::vector<std::int64_t> samples;
    std::int64_t batch = 0;  ///< 0 for one sample
  };
  [[nodiscard]] Batches in_batches(std::vector<std::int64_t> finished) const;
  /// Unless those batches give a standard error that can be relied on.
  void warn_of_rough_errors() const;

 private:
  Ensemble(Node table, bool dry_run);

  [[nodiscard]] bool is_sobol() const { return table_["sampling"].text() == "sobol"; }
  [[nodiscard]] std::int64_t scramblings() const { return std::max<std::int64_t>(1, table_["scramblings"].integer()); }

  Node table_;
  bool dry_run_;
  std::vector<std::string> random_keys_;
  Points points_;
};

}  // namespace fluxlab::host
