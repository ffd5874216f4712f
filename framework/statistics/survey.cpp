#include "framework/statistics/survey.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fluxlab/errors.hpp>

#include "framework/parallel/ranks.hpp"

namespace fluxlab::host {
namespace {

/// Whether the two keys are the same, or one is a table that holds the other.
bool overlap(const std::string& a, const std::string& b) {
  return (a + ".").starts_with(b + ".") || (b + ".").starts_with(a + ".");
}

/// What a sample cannot have of its own, if it does.
std::string departure_from_first(const Case& sample, const Case& first) {
  const auto at_one_time = [](const SnapshotTime& a, const SnapshotTime& b) { return a.time == b.time; };
  if (sample.scheme.equations().name() != first.scheme.equations().name()) {
    return "the samples must share their equations, of which only the parameters may vary";
  }
  if (sample.resolved["mesh"] != first.resolved["mesh"]) {
    return "the samples must share one mesh; give mesh.lower and mesh.upper, and any mesh.solid or mesh.map";
  }
  if (!std::ranges::equal(sample.outputs.snapshots, first.outputs.snapshots, at_one_time)) {
    return "the samples must have their snapshots at the same times; give output.times that all reach";
  }
  return "";
}

class SampleSurveyor {
 public:
  SampleSurveyor(const Ensemble& ensemble, const Node& root, const ResolveSample& resolve)
      : ensemble_(&ensemble), root_(&root), resolve_(&resolve) {}

  std::optional<Case> check(const std::vector<Node>& values, const std::string& name, Mistakes& mistakes) const {
    const std::size_t before = mistakes.count();
    std::optional<Case> sample = (*resolve_)(ensemble_->applied_to(*root_, values, mistakes), mistakes);
    if (sample && !survey_.variants.empty()) {
      if (const std::string complaint = departure_from_first(*sample, survey_.first()); !complaint.empty()) {
        mistakes.add(ensemble_->table().location(), complaint);
      }
    }
    if (mistakes.count() == before) {
      return sample;
    }
    mistakes.explain(fmt::format("(in {}, with {})", name, ensemble_->describe(values)));
    return std::nullopt;
  }

  bool add_variant(const std::vector<Node>& values, const std::string& name, Mistakes& mistakes) {
    std::optional<Case> sample = check(values, name, mistakes);
    if (sample) {
      survey_.variants.push_back(std::move(*sample));
    }
    return sample.has_value();
  }

  Survey finish() {
    const std::vector<std::string>& varied = ensemble_->keys();
    survey_.resolved = survey_.first().resolved;
    for (const Case& variant : survey_.variants) {
      survey_.bytes_per_sample = std::max(survey_.bytes_per_sample, variant.bytes_per_rank());
      for (const std::string& key : differing_keys(survey_.first().resolved, variant.resolved)) {
        if (std::none_of(varied.begin(), varied.end(), [&](const std::string& own) { return overlap(own, key); })) {
          const std::string table = key.substr(0, key.find('.'));
          survey_.resolved.entry(table) = (*root_)[table];
        }
      }
    }
    return std::move(survey_);
  }

 private:
  const Ensemble* ensemble_;
  const Node* root_;
  const ResolveSample* resolve_;
  Survey survey_;
};

}  // namespace

EquationsPointer Survey::common_equations(const Equations& first_own) const {
  const bool differ = std::any_of(variants.begin(), variants.end(), [&](const Case& variant) {
    return variant.resolved["gas"] != first().resolved["gas"] ||
           variant.resolved["equations"] != first().resolved["equations"];
  });
  return differ ? first_own.without_parameters() : first_own.shared_from_this();
}

std::vector<const Instance*> Survey::solver_instances() const {
  std::vector<const Instance*> all;
  for (const Case& variant : variants) {
    const std::vector<const Instance*> own = variant.solver_instances();
    all.insert(all.end(), own.begin(), own.end());
  }
  return all;
}

std::optional<Survey> survey_samples(const Ensemble& ensemble, const Node& root, const ResolveSample& resolve,
                                     Mistakes& mistakes) {
  const int rank = ranks::index();
  const int rank_count = ranks::count();
  const ranks::Alone alone;
  SampleSurveyor surveyor(ensemble, root, resolve);
  if (!surveyor.add_variant(ensemble.values_of(0), "sample 0", mistakes)) {
    return std::nullopt;
  }
  // The second sample shows what depends on the random numbers, however many samples there are.
  Mistakes found_again_below;
  surveyor.add_variant(ensemble.values_of(1), "", found_again_below);
  for (const std::vector<Node>& values : ensemble.listed_variants()) {
    if (!surveyor.add_variant(values, "a sample that may be drawn", mistakes)) {
      return std::nullopt;
    }
  }
  const std::vector<std::int64_t> checked = ensemble.checked_samples();
  for (std::size_t place = rank + 1; place < checked.size(); place += rank_count) {
    const std::int64_t index = checked[place];
    if (!surveyor.check(ensemble.values_of(index), fmt::format("sample {}", index), mistakes)) {
      return std::nullopt;
    }
  }
  return surveyor.finish();
}

}  // namespace fluxlab::host
