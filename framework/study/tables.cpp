#include "framework/study/tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

#include "framework/report/layout.hpp"
#include "framework/report/titles.hpp"

namespace fluxlab::host {
namespace {

using Role = Column::Role;
using Row = std::vector<TableCell>;

TableCell error_cell(const MeshResult& mesh, const std::string& quantity) {
  const MeasuredError error = mesh.error(quantity);
  const char* const lack = error.missing.empty() ? "" : "missing";  // the finest of successive meshes has none
  return {Content::error, error.value, mesh.finished() ? lack : "failed"};
}

std::optional<double> cost_of(const MeshResult& mesh) {
  return mesh.finished() ? std::optional(mesh.seconds) : std::nullopt;
}

TableCell ratio_cell(const std::optional<double>& value, const std::optional<double>& baseline) {
  return {Content::ratio, value && baseline && *baseline != 0.0 ? std::optional(*value / *baseline) : std::nullopt};
}

const MeshResult& baseline_of(const StudyResult& study) {
  return study.finest_measured(study.schemes[study.presentation.baseline]);
}

/// How many meshes have errors.
std::size_t measured_meshes(const StudyResult& study) {
  const SchemeResult& first = study.schemes.front();
  return &study.finest_measured(first) - first.meshes.data() + 1;
}

bool falls_back(const SchemeResult& scheme) { return scheme.fall_backs() > 0; }

TableCell count_cell(const MeshResult& mesh, std::int64_t count) {
  return mesh.finished() ? TableCell::counted(count) : TableCell{Content::count};
}

TableCell unknowns_cell(const MeshResult& mesh) { return count_cell(mesh, mesh.unknowns); }

TableCell marked_cell(const std::optional<std::int64_t>& count) {
  return count ? TableCell::counted(*count) : TableCell{Content::count};
}

/// What a caption says of the columns that only some studies have.
std::string words_on_counts(const StudyResult& study, const char* marks_are_summed_over = nullptr) {
  std::string words = study.has_own_numbers() ? " Unknowns are counted for one variable." : "";
  if (marks_are_summed_over != nullptr && study.marks_cells()) {
    words += fmt::format(" Marked cells are summed over {}.", marks_are_summed_over);
  }
  return words;
}

/// A row for each mesh, with the `cells` of each scheme in turn.
RowGroup rows_by_mesh(const StudyResult& study, std::size_t count, const std::function<Row(const MeshResult&)>& cells) {
  RowGroup group;
  for (std::size_t place = 0; place < count; ++place) {
    Row& row = group.rows.emplace_back(Row{TableCell::counted(study.schemes.front().meshes[place].n)});
    for (const SchemeResult& scheme : study.schemes) {
      std::ranges::copy(cells(scheme.meshes[place]), std::back_inserter(row));
    }
  }
  return group;
}

/// The columns `names` under each scheme's label. A dagger marks one that fell back.
Table table_by_scheme(const StudyResult& study, const std::string& caption, const std::vector<std::string>& names) {
  Table table{caption, {{"n", "$n$", "", Role::key}}};
  for (const SchemeResult& scheme : study.schemes) {
    for (const std::string& name : names) {
      table.columns.push_back({name, "", scheme.label + (falls_back(scheme) ? "†" : "")});
    }
  }
  table.footnote = std::ranges::any_of(study.schemes, falls_back) ? "† fell back to first order at some faces" : "";
  return table;
}

std::string reference_name(const StudyResult& study) {
  if (study.against != ReferenceKind::mesh) {
    constexpr std::array words{"the exact solution", "", "the next finer mesh", "the reference file", "no reference"};
    return words.at(static_cast<std::size_t>(study.against));
  }
  return fmt::format("{} on n = {}", study.common_reference ? "one reference solution" : "the same scheme",
                     study.reference_n);
}

std::string reference_words(const StudyResult& study) {
  return reference_name(study) + (study.normalized ? " (integrals divided by the domain's size)" : "");
}

bool has_published(const StudyResult& study, const std::string& quantity) {
  return std::any_of(study.schemes.begin(), study.schemes.end(), [&](const SchemeResult& scheme) {
    return std::any_of(scheme.meshes.begin(), scheme.meshes.end(),
                       [&](const MeshResult& mesh) { return mesh.error(quantity).published.has_value(); });
  });
}

/// Two labels may have one title, as `density` and `density_l2` do, and their columns must not merge.
std::string group_of(const StudyResult& study, const std::string& quantity) {
  const auto alike = std::count_if(study.quantities.begin(), study.quantities.end(), [&](const std::string& other) {
    return quantity_title(other) == quantity_title(quantity);
  });
  return alike > 1 ? quantity : quantity_title(quantity);
}

void append(Row& row, std::initializer_list<TableCell> cells) { row.insert(row.end(), cells); }

RowGroup convergence_rows(const StudyResult& study, const SchemeResult& scheme, const std::vector<bool>& published) {
  RowGroup group{scheme.label};
  for (const MeshResult& mesh : scheme.meshes) {
    Row& row = group.rows.emplace_back(Row{TableCell::counted(mesh.n), unknowns_cell(mesh)});
    for (std::size_t index = 0; index < study.quantities.size(); ++index) {
      const MeasuredError error = mesh.error(study.quantities[index]);
      append(row, {error_cell(mesh, study.quantities[index]), {Content::order, error.order}});
      if (published[index]) {
        append(row, {{Content::number, error.published ? std::optional(error.published->error) : std::nullopt},
                     {Content::order, error.published ? error.published->order : std::nullopt}});
      }
    }
    append(row, {{Content::seconds, cost_of(mesh)}, count_cell(mesh, mesh.fall_backs), marked_cell(mesh.marked_cells)});
  }
  if (measured_meshes(study) > 1 && !study.quantities.empty()) {
    Row& fit = group.rows.emplace_back(Row{TableCell::of("fit"), {}});
    for (std::size_t index = 0; index < study.quantities.size(); ++index) {
      append(fit, {{}, {Content::order, scheme.rate(study.quantities[index])}});
      fit.resize(fit.size() + (published[index] ? 2 : 0));
    }
    fit.resize(fit.size() + 3);
  }
  return group;
}

/// The table's second column counts unknowns, and its last two count fall-backs and marks. The `count` before those
/// have times. A column of zeros says nothing, nor one of orders from a single mesh.
Table with_needed_columns(const Table& table, const StudyResult& study, std::size_t count, bool with_times) {
  const std::size_t fall_backs = table.columns.size() - 2;
  return with_columns(table, [&](std::size_t column) {
    if (table.columns[column].name == "order" && measured_meshes(study) == 1) {
      return false;
    }
    if (column >= fall_backs) {
      return column == fall_backs ? std::ranges::any_of(study.schemes, falls_back) : study.marks_cells();
    }
    return column == 1 ? study.has_own_numbers() : with_times || column + count < fall_backs;
  });
}

/// The last two columns of a CSV file are only for studies that need them.
Table with_needed_counts(const Table& table, const std::vector<StudyResult>& studies) {
  return with_columns(table, [&](std::size_t column) {
    return column + 2 < table.columns.size() ||
           std::ranges::any_of(
               studies, column + 1 < table.columns.size() ? &StudyResult::has_own_numbers : &StudyResult::marks_cells);
  });
}

}  // namespace

Table comparison_table(const StudyResult& study, bool with_times) {
  const MeshResult& baseline = baseline_of(study);
  const std::size_t place = measured_meshes(study) - 1;
  const std::string orders =
      place == 0 ? "" : fmt::format(", with the orders from n = {}", study.schemes.front().meshes[place - 1].n);
  const std::string subject = study.quantities.empty() ? fmt::format("Costs on n = {}", baseline.n)
                                                       : fmt::format("Errors on n = {} against {}{}", baseline.n,
                                                                     reference_words(study), orders);
  Table table{fmt::format("{}. Ratios are to {}.{}{}{}", subject, study.schemes[study.presentation.baseline].label,
                          with_times ? " The cost is the time of the steps." : "",
                          std::ranges::any_of(study.schemes, falls_back)
                              ? " Fall-backs to first order are summed over the meshes."
                              : "",
                          words_on_counts(study, "the stages and the meshes")),
              {{.name = "scheme", .role = Role::key}, {.name = "unknowns", .role = Role::pinned}},
              {{}}};
  for (const std::string& quantity : study.quantities) {
    const std::string group = group_of(study, quantity);
    const Role ratio_role = quantity == study.quantities.front() ? Role::plain : Role::dispensable;
    table.columns.insert(table.columns.end(),
                         {{quantity, "error", group}, {"order", "", group}, {"ratio", "", group, ratio_role}});
  }
  table.columns.insert(table.columns.end(), {{"cost", "time", "cost", Role::pinned},
                                             {"ratio", "", "cost", Role::pinned},
                                             {.name = "fall-backs", .role = Role::pinned},
                                             {.name = "marked", .role = Role::pinned}});
  for (const SchemeResult& scheme : study.schemes) {
    const MeshResult& finest = study.finest_measured(scheme);
    Row& row = table.groups.front().rows.emplace_back(Row{TableCell::of(scheme.label), unknowns_cell(finest)});
    for (const std::string& quantity : study.quantities) {
      append(row, {error_cell(finest, quantity),
                   {Content::order, finest.error(quantity).order},
                   ratio_cell(finest.error(quantity).value, baseline.error(quantity).value)});
    }
    append(row, {{Content::seconds, cost_of(finest)},
                 ratio_cell(cost_of(finest), cost_of(baseline)),
                 TableCell::counted(scheme.fall_backs()),
                 marked_cell(scheme.marked_cells())});
  }
  return with_needed_columns(table, study, 2, with_times);
}

Table side_by_side_table(const StudyResult& study, const std::vector<std::string>& quantities, bool with_times) {
  const std::vector<std::string> names{"unknowns", "error", "order", "time"};
  Table table = table_by_scheme(study,
                                fmt::format("Errors against {}, and orders of convergence{}.{}", reference_words(study),
                                            with_times ? ", with the time of the steps" : "", words_on_counts(study)),
                                names);
  for (const std::string& quantity : quantities) {
    table.groups.push_back(rows_by_mesh(study, measured_meshes(study), [&](const MeshResult& mesh) {
      return Row{unknowns_cell(mesh),
                 error_cell(mesh, quantity),
                 {Content::order, mesh.error(quantity).order},
                 {Content::seconds, cost_of(mesh)}};
    }));
    table.groups.back().heading = group_of(study, quantity);
  }
  return with_columns(table, [&](std::size_t column) {
    const std::string& name = table.columns[column].name;
    return name == "unknowns" ? study.has_own_numbers() : with_times || name != "time";
  });
}

Table cost_table(const StudyResult& study) {
  Table table = table_by_scheme(study, "The number of steps, and their time." + words_on_counts(study, "the stages"),
                                {"unknowns", "steps", "time", "marked"});
  table.groups.push_back(rows_by_mesh(study, study.schemes.front().meshes.size(), [](const MeshResult& mesh) {
    return Row{unknowns_cell(mesh),
               count_cell(mesh, mesh.steps),
               {Content::seconds, cost_of(mesh)},
               marked_cell(mesh.marked_cells)};
  }));
  return with_columns(table, [&](std::size_t column) {
    const std::string& name = table.columns[column].name;
    return name == "unknowns" ? study.has_own_numbers() : study.marks_cells() || name != "marked";
  });
}

Table convergence_table(const StudyResult& study, bool with_times) {
  Table table{study.quantities.empty()
                  ? "The time of the steps."
                  : fmt::format("Errors against {}, and orders of convergence.", reference_words(study)),
              {{"n", "$n$", "", Role::key}, {.name = "unknowns", .role = Role::pinned}}};
  table.caption += words_on_counts(study, "the stages");
  std::vector<bool> published;
  for (const std::string& quantity : study.quantities) {
    const std::string group = group_of(study, quantity);
    table.columns.insert(table.columns.end(), {{quantity, "error", group}, {"order", "", group}});
    published.push_back(has_published(study, quantity));
    if (published.back()) {
      table.columns.insert(table.columns.end(),
                           {{"published", "", group, Role::aside}, {"order", "", group, Role::aside}});
    }
  }
  table.columns.insert(table.columns.end(), {{"cost", "time", "", Role::pinned},
                                             {.name = "fall-backs", .role = Role::pinned},
                                             {.name = "marked", .role = Role::pinned}});
  for (const SchemeResult& scheme : study.schemes) {
    table.groups.push_back(convergence_rows(study, scheme, published));
  }
  return with_needed_columns(table, study, 1, with_times);
}

Table theory_table(const StudyResult& study) {
  Table table{"The hypotheses of the error estimates, judged across these meshes.",
              {{.name = "schemes", .role = Role::key}},
              {{}},
              false};
  for (const HypothesisResult& hypothesis : study.schemes.front().theory.hypotheses) {
    table.columns.push_back({hypothesis.title});
  }
  std::vector<Row>& rows = table.groups.front().rows;
  for (const SchemeResult& scheme : study.schemes) {
    Row own{TableCell::of(scheme.label)};
    for (const HypothesisResult& hypothesis : scheme.theory.hypotheses) {
      own.push_back(TableCell::of(hypothesis.verdict));
    }
    rows.push_back(own);
  }
  const auto agrees = [&](const Row& row) {
    return std::equal(row.begin() + 1, row.end(), rows.front().begin() + 1,
                      [](const TableCell& a, const TableCell& b) { return a.text == b.text; });
  };
  if (rows.size() > 1 && std::all_of(rows.begin(), rows.end(), agrees)) {
    rows.resize(1);
    rows.front().front().text = "all";
  }
  return table;
}

Table diagnostics_table(const SchemeResult& scheme) {
  Table table{fmt::format("Diagnostics of {}, each reduced over time to one number.", scheme.label),
              {{.name = "diagnostic", .role = Role::key}, {"over time"}},
              {{}},
              false};
  std::vector<Row>& rows = table.groups.front().rows;
  std::vector<std::string> labels;
  for (const MeshResult& mesh : scheme.meshes) {
    for (const Series& series : mesh.diagnostics) {
      const std::size_t row = std::find(labels.begin(), labels.end(), series.label) - labels.begin();
      if (row == labels.size()) {
        labels.push_back(series.label);
        rows.push_back({TableCell::of(quantity_title(series.label)), TableCell::of(series.over_time)});
        rows.back().resize(2 + scheme.meshes.size(), {Content::number});
        const auto rate = scheme.diagnostic_rates.find(series.label);
        rows.back().push_back({Content::order, rate == scheme.diagnostic_rates.end() ? std::nullopt : rate->second});
      }
      rows[row][table.columns.size()].value = series.value;
    }
    table.columns.push_back({fmt::format("n = {}", mesh.n)});
  }
  table.columns.push_back({"fitted order"});
  return table;
}

Table statistics_table(const StudyResult& study) {
  Table table{"The statistics themselves, in the L1 norm.", {{"n", "$n$", "", Role::key}}};
  std::vector<std::string> names;
  for (const SchemeResult& scheme : study.schemes) {
    RowGroup& group = table.groups.emplace_back(RowGroup{scheme.label});
    for (const MeshResult& mesh : scheme.meshes) {
      const StatisticsResult& statistics = mesh.statistics;
      Row& row = group.rows.emplace_back(Row{TableCell::counted(mesh.n)});
      for (std::size_t index = 0; index < std::min(statistics.shown.size(), statistics.norms.size()); ++index) {
        const std::size_t column = std::find(names.begin(), names.end(), statistics.shown[index]) - names.begin();
        if (column == names.size()) {
          names.push_back(statistics.shown[index]);
          table.columns.push_back({names.back(), quantity_title(names.back())});
        }
        row.resize(table.columns.size(), {Content::error});
        row[1 + column].value = statistics.norms[index];
      }
    }
  }
  for (RowGroup& group : table.groups) {
    for (Row& row : group.rows) {
      row.resize(table.columns.size(), {Content::error});
    }
  }
  return table;
}

Table error_list(const std::vector<StudyResult>& studies) {
  Table table{"",
              {{"case"},
               {"scheme"},
               {"n"},
               {"quantity"},
               {"error"},
               {"order"},
               {"wall_seconds"},
               {"fall_backs"},
               {"unknowns"},
               {"marked_cells"}},
              {{}}};
  for (const StudyResult& study : studies) {
    for (const SchemeResult& scheme : study.schemes) {
      for (const MeshResult& mesh : scheme.meshes) {
        for (const std::string& quantity : study.quantities) {
          if (const MeasuredError error = mesh.error(quantity); error.value) {
            table.groups.front().rows.push_back({TableCell::of(study.name),
                                                 TableCell::of(scheme.label),
                                                 TableCell::counted(mesh.n),
                                                 TableCell::of(quantity),
                                                 {Content::error, error.value},
                                                 {Content::order, error.order},
                                                 {Content::seconds, mesh.seconds},
                                                 TableCell::counted(mesh.fall_backs),
                                                 unknowns_cell(mesh),
                                                 marked_cell(mesh.marked_cells)});
          }
        }
      }
    }
  }
  return with_needed_counts(table, studies);
}

Table comparison_list(const std::vector<StudyResult>& studies) {
  Table table{"",
              {{"case"},
               {"scheme"},
               {"n"},
               {"quantity"},
               {"error"},
               {"fitted_order"},
               {"error_ratio"},
               {"wall_seconds"},
               {"cost_ratio"},
               {"fall_backs"},
               {"order"},
               {"unknowns"},
               {"marked_cells"}},
              {{}}};
  for (const StudyResult& study : studies) {
    const MeshResult& baseline = baseline_of(study);
    for (const SchemeResult& scheme : study.schemes) {
      const MeshResult& finest = study.finest_measured(scheme);
      for (const std::string& quantity : study.quantities) {
        const std::optional<double> error = finest.error(quantity).value;
        table.groups.front().rows.push_back({TableCell::of(study.name),
                                             TableCell::of(scheme.label),
                                             TableCell::counted(finest.n),
                                             TableCell::of(quantity),
                                             {Content::error, error},
                                             {Content::order, scheme.rate(quantity)},
                                             ratio_cell(error, baseline.error(quantity).value),
                                             {Content::seconds, cost_of(finest)},
                                             ratio_cell(cost_of(finest), cost_of(baseline)),
                                             TableCell::counted(scheme.fall_backs()),
                                             {Content::order, finest.error(quantity).order},
                                             unknowns_cell(finest),
                                             marked_cell(scheme.marked_cells())});
      }
    }
  }
  return with_needed_counts(table, studies);
}

}  // namespace fluxlab::host
