// What a study found, as plain data. study.json, every table and every figure are made from this.
#pragma once

#include <fluxlab/host.hpp>
#include <map>

#include "framework/statistics/curve.hpp"
#include "framework/stepping/step_counts.hpp"

namespace fluxlab::host {

struct PublishedError {
  double error = 0.0;
  std::optional<double> order{};
  /// Of the computed error from the interval that rounds to the published digits, relative to the published value.
  double distance = 0.0;
};

struct MeasuredError {
  std::optional<double> value{};
  std::string missing{};          ///< why there is no value
  std::optional<double> order{};  ///< against the mesh before
  std::optional<PublishedError> published{};
};

/// A diagnostic through one run.
struct Series {
  std::string label;
  std::string plugin;
  std::string over_time;  ///< how the samples become `value`
  double value = 0.0;
  std::vector<double> times{};
  std::vector<double> values{};
};

/// Of one set of members, beside the errors.
struct StatisticsResult {
  std::vector<std::string> shown{};  ///< the fields of the first variable, and those of no one variable
  std::vector<double> norms{};       ///< of each, in L1
  std::string picture{};             ///< a file in fields/ that holds them one after the other
  std::vector<Curve> curves{};
};

/// With an ensemble, the errors are means over the samples, and the costs are sums.
struct MeshResult {
  std::int64_t n = 0;
  std::string failure{};  ///< if there is one, all else is empty
  std::int64_t steps = 0;
  StepCounts limited_by{};
  double seconds = 0.0;  ///< of the steps alone: the least of `timings` runs
  std::int64_t timings = 1;
  std::int64_t fall_backs = 0;
  std::map<std::string, MeasuredError> errors{};  ///< by quantity
  std::vector<Series> diagnostics{};
  std::vector<std::string> notes{};  ///< why a diagnostic is missing
  std::string picture{};
  StatisticsResult statistics{};
  std::int64_t unknowns = 0;                   ///< of each variable, in the fluid
  std::optional<std::int64_t> marked_cells{};  ///< summed over the stages, if the method marks any

  [[nodiscard]] bool finished() const { return failure.empty(); }
  /// Without a value if the run failed.
  [[nodiscard]] MeasuredError error(const std::string& quantity) const {
    return errors.contains(quantity) ? errors.at(quantity) : MeasuredError{};
  }
  /// Reduced over time; nothing if it is missing.
  [[nodiscard]] std::optional<double> diagnostic(const std::string& label) const {
    const auto found = std::ranges::find(diagnostics, label, &Series::label);
    return found == diagnostics.end() ? std::nullopt : std::optional(found->value);
  }
};

struct HypothesisResult {
  std::string name;
  std::string title;
  std::vector<double> values{};
  std::optional<double> growth{};  ///< the power of n between the two finest meshes
  std::string verdict{};           ///< "held", "undecided", "did not hold" or "not measured"
};

struct TheoryResult {
  std::vector<HypothesisResult> hypotheses{};
  std::optional<double> guaranteed_rate{};  ///< of the relative energy; half of it in L2
  std::vector<std::string> sentences{};
};

/// Fitted orders, by the label of an error or a diagnostic. Those that cannot be fitted are nothing.
using Rates = std::map<std::string, std::optional<double>>;

struct ReferenceCost {
  std::int64_t steps = 0;
  double seconds = 0.0;  ///< NaN if it was not computed in one go on this machine
};

struct SchemeResult {
  std::string label;
  double gamma = 0.0;  ///< NaN for other equations than Euler's
  double time = 0.0;
  std::vector<double> lower{};
  std::vector<double> upper{};
  std::vector<MeshResult> meshes{};
  std::optional<ReferenceCost> reference{};
  // Files in fields/, or empty.
  std::string picture{};            ///< if none of `meshes` has the picture's n
  std::string exact{};              ///< the exact solution's profile
  std::string reference_picture{};  ///< what the errors are measured against
  std::string failure{};            ///< of those files, of the statistics, or of some samples
  Node versions{};
  Rates rates{};
  Rates diagnostic_rates{};
  TheoryResult theory{};
  StatisticsResult reference_statistics{};  ///< only its picture
  std::vector<std::int64_t> failed_samples{};
  Node dispersion{};  ///< as dispersion_of gives it, if it was measured
  std::int64_t picture_fall_backs = 0;
  std::optional<double> unknowns_per_cell{};  ///< of each variable, if the method has numbers of its own
  bool is_mapped = false;                     ///< `lower` and `upper` are then those of xi and eta

  [[nodiscard]] std::optional<double> rate(const std::string& quantity) const {
    return rates.contains(quantity) ? rates.at(quantity) : std::nullopt;
  }
  void add_failure(const std::string& more) { failure += (failure.empty() ? "" : "\n") + more; }
  /// On all meshes together.
  [[nodiscard]] std::int64_t fall_backs() const;
  [[nodiscard]] std::optional<std::int64_t> marked_cells() const;
};

/// How the scorecard of `fluxlab compare` ranks the schemes, by the study's first error.
struct Score {
  std::string measure = "error";  ///< or "order", "cost" or "diagnostic"
  double negligible = 0.0;        ///< errors below it count as equal
  std::string diagnostic{};       ///< the label of the one whose distance from `target` stands for the error
  double target = 0.0;
};

/// What a study's file says of its tables and figures.
struct Presentation {
  std::string title{};
  std::int64_t picture_n = 0;
  std::string picture_field{};
  std::size_t baseline = 0;  ///< the scheme that ratios refer to
  std::vector<double> cut{};
  std::vector<double> zoom{};
  Score score{};
  std::optional<bool> theory{};
  Node figures{};  ///< the checked [[figure]] entries
  Node tables{};

  /// Whether a figure shows the solutions on this mesh.
  [[nodiscard]] bool shows(std::int64_t n) const;
};

enum class ReferenceKind : std::uint8_t { exact, mesh, successive, file, none };

/// As study files and study.json spell it.
std::string name_of(ReferenceKind kind);
ReferenceKind reference_kind_named(const std::string& name);

struct StudyResult {
  std::string name;
  Presentation presentation{};
  std::int64_t dimension = 0;
  std::vector<double> aspect{};  ///< cells along each axis, over n
  ReferenceKind against = ReferenceKind::exact;
  bool common_reference = false;  ///< one scheme makes the reference for all
  std::int64_t reference_n = 0;
  bool averages = false;
  std::vector<std::string> quantities{};
  std::vector<std::string> warnings{};
  std::string input{};  ///< the study file with every default
  std::vector<SchemeResult> schemes{};
  std::int64_t samples = 0;  ///< of its ensemble
  bool normalized = false;   ///< integrals are divided by the domain's size
  Node equations{};          ///< as variables_of gives them

  /// Whether some scheme has, so that n alone no longer tells the size of a run.
  [[nodiscard]] bool has_own_numbers() const;
  [[nodiscard]] bool marks_cells() const;
  /// Solid ones too.
  [[nodiscard]] double cells_on(std::int64_t n) const;

  /// The finest mesh that has errors: against each next mesh, the last has none.
  [[nodiscard]] const MeshResult& finest_measured(const SchemeResult& scheme) const {
    return scheme.meshes[scheme.meshes.size() - (against == ReferenceKind::successive ? 2 : 1)];
  }
};

std::vector<ErrorRow> error_rows(const std::vector<StudyResult>& studies);

/// One line for each run that failed.
std::vector<std::string> failures_of(const StudyResult& study);

/// One sentence for each error or diagnostic that a finished run lacks, with the reason.
std::vector<std::string> gaps_of(const StudyResult& study);

/// One sentence for each scheme that took steps shorter than its CFL number asks.
std::vector<std::string> short_steps_of(const StudyResult& study);

/// Each distinct sentence once, after the labels of the schemes that it is true of, unless that is all of them.
std::vector<std::string> said_once(const std::vector<std::string>& labels,
                                   const std::vector<std::vector<std::string>>& sentences);

/// With a capital and a full stop.
std::string as_sentence(std::string clause);

std::vector<std::string> labels_of(const StudyResult& study);

}  // namespace fluxlab::host
