#include "framework/study/result.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "framework/text/lists.hpp"

namespace fluxlab::host {

namespace {

constexpr std::array<std::string_view, 5> reference_kind_names{"exact", "mesh", "successive", "file", "none"};

}  // namespace

std::string name_of(ReferenceKind kind) { return std::string(reference_kind_names.at(static_cast<std::size_t>(kind))); }

ReferenceKind reference_kind_named(const std::string& name) {
  const auto* const found = std::ranges::find(reference_kind_names, name);
  return found == reference_kind_names.end() ? ReferenceKind::exact
                                             : static_cast<ReferenceKind>(found - reference_kind_names.begin());
}

std::int64_t SchemeResult::fall_backs() const {
  return std::accumulate(meshes.begin(), meshes.end(), std::int64_t{0},
                         [](std::int64_t sum, const MeshResult& mesh) { return sum + mesh.fall_backs; });
}

std::optional<std::int64_t> SchemeResult::marked_cells() const {
  std::optional<std::int64_t> sum;
  for (const MeshResult& mesh : meshes) {
    if (mesh.marked_cells) {
      sum = sum.value_or(0) + *mesh.marked_cells;
    }
  }
  return sum;
}

bool StudyResult::has_own_numbers() const {
  return std::ranges::any_of(schemes, [](const SchemeResult& scheme) { return scheme.unknowns_per_cell.has_value(); });
}

bool StudyResult::marks_cells() const {
  return std::ranges::any_of(schemes, [](const SchemeResult& scheme) { return scheme.marked_cells().has_value(); });
}

double StudyResult::cells_on(std::int64_t n) const {
  return std::accumulate(aspect.begin(), aspect.end(), 1.0,
                         [&](double cells, double factor) { return cells * factor * static_cast<double>(n); });
}

std::vector<ErrorRow> error_rows(const std::vector<StudyResult>& studies) {
  std::vector<ErrorRow> rows;
  for (const StudyResult& study : studies) {
    for (const SchemeResult& scheme : study.schemes) {
      for (const MeshResult& mesh : scheme.meshes) {
        for (const std::string& quantity : study.quantities) {
          if (const MeasuredError error = mesh.error(quantity); error.value) {
            rows.push_back({study.name, scheme.label, mesh.n, quantity, *error.value, error.order, mesh.seconds});
          }
        }
      }
    }
  }
  return rows;
}

std::vector<std::string> failures_of(const StudyResult& study) {
  std::vector<std::string> failures;
  for (const SchemeResult& scheme : study.schemes) {
    for (const MeshResult& mesh : scheme.meshes) {
      if (!mesh.finished()) {
        failures.push_back(fmt::format("{}, {}, n = {}: {}", study.name, scheme.label, mesh.n, mesh.failure));
      }
    }
    if (!scheme.failure.empty()) {
      failures.push_back(fmt::format("{}, {}, {}", study.name, scheme.label, scheme.failure));
    }
  }
  return failures;
}

std::vector<std::string> gaps_of(const StudyResult& study) {
  std::vector<std::vector<std::string>> gaps;
  for (const SchemeResult& scheme : study.schemes) {
    std::vector<std::string>& own = gaps.emplace_back();
    for (const MeshResult& mesh : scheme.meshes) {
      for (const auto& [quantity, error] : mesh.errors) {
        if (!error.missing.empty()) {
          own.push_back(fmt::format("the error '{}' is missing, because {}", quantity, error.missing));
        }
      }
      own.insert(own.end(), mesh.notes.begin(), mesh.notes.end());
    }
  }
  return said_once(labels_of(study), gaps);
}

std::vector<std::string> short_steps_of(const StudyResult& study) {
  std::vector<std::vector<std::string>> sentences;
  for (const SchemeResult& scheme : study.schemes) {
    StepCounts counts;
    std::vector<std::string> meshes;
    for (const MeshResult& mesh : scheme.meshes) {
      if (!mesh.limited_by.shortfall().empty()) {
        counts += mesh.limited_by;
        meshes.push_back(std::to_string(mesh.n));
      }
    }
    sentences.emplace_back(meshes.empty() ? 0 : 1, fmt::format("on n = {}, {}", joined(meshes), counts.shortfall()));
  }
  return said_once(labels_of(study), sentences);
}

std::vector<std::string> said_once(const std::vector<std::string>& labels,
                                   const std::vector<std::vector<std::string>>& sentences) {
  std::vector<std::string> in_order;
  std::map<std::string, std::vector<std::string>> true_of;
  for (std::size_t scheme = 0; scheme < labels.size(); ++scheme) {
    for (const std::string& sentence : sentences[scheme]) {
      std::vector<std::string>& schemes = true_of[sentence];
      if (schemes.empty()) {
        in_order.push_back(sentence);
      }
      if (schemes.empty() || schemes.back() != labels[scheme]) {
        schemes.push_back(labels[scheme]);
      }
    }
  }
  for (std::string& sentence : in_order) {
    if (const std::vector<std::string>& schemes = true_of[sentence]; schemes.size() < labels.size()) {
      sentence = fmt::format("for {}: {}", joined(schemes), sentence);
    }
  }
  return in_order;
}

std::string as_sentence(std::string clause) {
  if (!clause.empty() && clause.front() >= 'a' && clause.front() <= 'z') {
    clause.front() = static_cast<char>(clause.front() - 'a' + 'A');
  }
  return clause.ends_with('.') ? clause : clause + ".";
}

std::vector<std::string> labels_of(const StudyResult& study) {
  std::vector<std::string> labels(study.schemes.size());
  std::transform(study.schemes.begin(), study.schemes.end(), labels.begin(),
                 [](const SchemeResult& scheme) { return scheme.label; });
  return labels;
}

}  // namespace fluxlab::host
