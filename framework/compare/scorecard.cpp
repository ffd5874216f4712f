#include "framework/compare/scorecard.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>

#include "framework/compare/scores.hpp"
#include "framework/report/titles.hpp"
#include "framework/study/study_report.hpp"
#include "framework/study/tables.hpp"

namespace fluxlab::host {
namespace {

using Level = Section::Level;
using Role = Column::Role;
using Row = std::vector<TableCell>;

std::vector<Column> columns_for(const StudyFile& file, std::vector<Column> leading) {
  for (const std::string& label : file.contestants) {
    leading.push_back({label});
  }
  return leading;
}

bool has_own_numbers(const StudyFile& file) { return std::ranges::any_of(file.studies, &StudyResult::has_own_numbers); }

/// `row`, and then for each contestant its cell among those of the study's schemes.
Row for_contestants(Row row, const StudyFile& file, const std::vector<std::string>& schemes, const Row& cells) {
  for (const std::string& label : file.contestants) {
    const std::size_t place = std::ranges::find(schemes, label) - schemes.begin();
    row.push_back(place < cells.size() ? cells[place] : TableCell{Content::count, std::nullopt, "n/a"});
  }
  return row;
}

/// Only of the tests that all can run, so that each total is of the same tests.
std::vector<Row> total_rows(const StudyFile& file) {
  constexpr std::array names{"wins", "loses", "breaks", "fall-backs", "marked cells"};
  constexpr std::size_t fall_backs = 3;
  constexpr std::size_t marked_cells = 4;
  std::vector totals(names.size(), std::vector<std::int64_t>(file.contestants.size()));
  for (const StudyResult& study : file.studies) {
    const Row scores = study.schemes.size() == file.contestants.size() ? scores_of(study) : Row();
    for (std::size_t scheme = 0; scheme < scores.size(); ++scheme) {
      if (scores[scheme].mark != Mark::none) {
        ++totals[static_cast<std::size_t>(scores[scheme].mark) - 1][scheme];
      }
      totals[fall_backs][scheme] += study.schemes[scheme].fall_backs();
      totals[marked_cells][scheme] += study.schemes[scheme].marked_cells().value_or(0);
    }
  }
  totals.resize(std::ranges::any_of(file.studies, &StudyResult::marks_cells) ? names.size() : marked_cells);
  std::vector<Row> rows;
  for (const std::vector<std::int64_t>& counts : totals) {
    Row row{TableCell::of(rows.empty() ? "In all" : ""), TableCell::of(names.at(rows.size()))};
    std::ranges::transform(counts, std::back_inserter(row), TableCell::counted);
    rows.push_back(std::move(row));
  }
  return rows;
}

Table test_table(const StudyFile& file) {
  Table table{
      "A scheme wins a test if it is within 5% of the best (15% in cost, 0.1 in order), unless all are. It loses at "
      "1.5 times the best (0.5 less in order), and breaks if a run fails.",
      columns_for(file, {{.name = "test", .role = Role::key}, {.name = "measure", .role = Role::dispensable}}),
      {{}}};
  if (!file.not_applicable.empty()) {
    table.caption +=
        " It is not ranked on a test that it cannot run (n/a), and the totals are of the tests that all can run.";
  }
  std::vector<Row>& rows = table.groups.front().rows;
  std::set<std::string> shown;
  for (const StudyResult& study : file.studies) {
    const TableCell measure{.text = measure_name(study), .title = quantity_title(measure_name(study))};
    rows.push_back(
        for_contestants({TableCell::of(study.presentation.title), measure}, file, labels_of(study), scores_of(study)));
    shown.insert(study.name);
  }
  for (const NotApplicable& excuse : file.not_applicable) {
    if (shown.insert(excuse.test).second) {
      rows.push_back(for_contestants({TableCell::of(excuse.title), {}}, file, {}, {}));
    }
  }
  std::ranges::move(total_rows(file), std::back_inserter(rows));
  return table;
}

Table unknowns_table(const StudyFile& file) {
  Table table{
      "The unknowns of one variable, on the mesh that is ranked. All schemes have the same cells, so weigh their "
      "errors against these numbers and the cost.",
      columns_for(file, {{.name = "test", .role = Role::key}}),
      {{}}};
  for (const StudyResult& study : file.studies) {
    Row counts;
    for (const SchemeResult& scheme : study.schemes) {
      const MeshResult& finest = study.finest_measured(scheme);
      counts.push_back(finest.finished() ? TableCell::counted(finest.unknowns) : TableCell{Content::count});
    }
    table.groups.front().rows.push_back(
        for_contestants({TableCell::of(study.presentation.title)}, file, labels_of(study), counts));
  }
  return table;
}

/// Whatever audits there are, by their names. One that only measures has no result to show.
Table audit_table(const StudyFile& file) {
  Table table{"The audits look at each plugin alone. It breaks an audit that is required, or that it claims.",
              columns_for(file, {{.name = "audit", .role = Role::key}}),
              {{}}};
  std::vector<Row>& rows = table.groups.front().rows;
  for (std::size_t column = 1; column < table.columns.size(); ++column) {
    for (const Node& audit : file.audits[table.columns[column].name].items()) {
      if (audit["name"].text() == "throughput") {
        continue;
      }
      auto row = std::find_if(rows.begin(), rows.end(),
                              [&](const Row& other) { return other.front().text == audit["name"].text(); });
      if (row == rows.end()) {
        row = rows.insert(row, Row(table.columns.size(), {Content::count}));
        row->front() = TableCell::of(audit["name"].text());
      }
      const Mark on_failure = audit["role"].text() == "optional" ? Mark::loses : Mark::breaks;
      (*row)[column] = {Content::count, std::nullopt, audit["result"].text(),
                        audit["result"].text() == "fails" ? on_failure : Mark::none};
    }
  }
  return table;
}

/// The advice at the end of a diagnosis is for a user's own run.
std::vector<Passage> breakdowns(const StudyFile& file) {
  std::vector<Passage> passages;
  for (const StudyResult& study : file.studies) {
    for (const SchemeResult& scheme : study.schemes) {
      if (const MeshResult* mesh = first_failure(scheme)) {
        passages.emplace_back(
            Paragraph{fmt::format("{} breaks on '{}', n = {}: {}.", scheme.label, study.presentation.title, mesh->n,
                                  mesh->failure.substr(0, mesh->failure.find(". Likely cause")))});
      }
    }
  }
  return passages;
}

/// On the finest mesh.
Table last_diagnostics_table(const StudyResult& study) {
  const Score& score = study.presentation.score;
  Table table{
      fmt::format("The diagnostics. The test ranks '{}', which should be {:.6g}.", score.diagnostic, score.target),
      {{.name = "scheme", .role = Role::key}},
      {{}}};
  const auto count = [](const SchemeResult& scheme) { return scheme.diagnostic_rates.size(); };
  for (const auto& [label, rate] : std::ranges::max_element(study.schemes, {}, count)->diagnostic_rates) {
    table.columns.push_back({label, quantity_title(label)});
  }
  for (const SchemeResult& scheme : study.schemes) {
    Row& row = table.groups.front().rows.emplace_back(Row{TableCell::of(scheme.label)});
    for (std::size_t column = 1; column < table.columns.size(); ++column) {
      row.push_back({Content::number, scheme.meshes.back().diagnostic(table.columns[column].name)});
    }
  }
  return table;
}

Section audit_details(const StudyFile& file) {
  Table table{"What each audit measured.",
              {{.name = "audit", .role = Role::key}, {"role"}, {"result"}, {"measured"}},
              {},
              false};
  for (const std::string& label : file.audits.keys()) {
    RowGroup& group = table.groups.emplace_back(RowGroup{label});
    for (const Node& audit : file.audits[label].items()) {
      Row& row = group.rows.emplace_back();
      for (const char* key : {"name", "role", "result", "detail"}) {
        row.push_back(TableCell::of(audit[key].text()));
      }
    }
  }
  return {Level::folded, "The audits in detail", {table}};
}

}  // namespace

Document scorecard_document(const StudyFile& file) {
  Section card{Level::chapter, "Scorecard", {test_table(file), audit_table(file)}};
  if (has_own_numbers(file)) {
    card.passages.emplace(card.passages.begin() + 1, unknowns_table(file));
  }
  if (file.contestants.size() == 1) {
    card.passages.emplace_back(
        Paragraph{"To see where it wins and loses, name others beside it; `fluxlab plugins` lists them."});
  }
  Section excuses{Level::section, "Not applicable"};
  for (const NotApplicable& excuse : file.not_applicable) {
    excuses.passages.emplace_back(Paragraph{excuse.text() + (excuse.reason.ends_with('.') ? "" : ".")});
  }
  return {card, {Level::section, "Breakdowns", breakdowns(file)}, excuses, audit_details(file)};
}

Document scorecard_with_tests(const StudyFile& file, const Drawings& drawings) {
  Document document = scorecard_document(file);
  Section waves{Level::section, "Dispersion and dissipation"};
  drawings.add_to(waves, "dispersion");
  if (!waves.passages.empty() && has_own_numbers(file)) {
    waves.passages.emplace_back(
        Paragraph{"A method with numbers of its own is left out: it has several modes for each wave number."});
  }
  document.insert(document.begin() + 1, waves);
  for (std::size_t number = 0; number < file.studies.size(); ++number) {
    const StudyResult& study = file.studies[number];
    Section chapter{Level::chapter, study.presentation.title, study_warnings(study)};
    chapter.passages.emplace(chapter.passages.begin(), comparison_table(study));
    if (!study.presentation.score.diagnostic.empty()) {
      chapter.passages.emplace(chapter.passages.begin(), last_diagnostics_table(study));
    }
    drawings.add_to(chapter, "requested", number);
    drawings.add_to(chapter, "solution", number);
    drawings.add_to(chapter, "errors", number);
    document.insert(document.end(),
                    {chapter, {Level::folded, "The input, with every default", {Listing{study.input}}}});
  }
  return document;
}

Table scorecard_list(const StudyFile& file) {
  constexpr std::array outcomes{"finishes", "wins", "loses", "breaks"};
  Table table{"", {{"scheme"}, {"test"}, {"measure"}, {"value"}}, {{}}};
  const auto add = [&](const std::string& scheme, const std::string& test, const std::string& measure,
                       const TableCell& value) {
    table.groups.front().rows.push_back({TableCell::of(scheme), TableCell::of(test), TableCell::of(measure), value});
  };
  for (const StudyResult& study : file.studies) {
    const Row scores = scores_of(study);
    for (std::size_t index = 0; index < scores.size(); ++index) {
      const SchemeResult& scheme = study.schemes[index];
      if (scores[index].value) {
        add(scheme.label, study.name, measure_name(study), scores[index]);
      }
      add(scheme.label, study.name, "outcome",
          TableCell::of(outcomes.at(static_cast<std::size_t>(scores[index].mark))));
      add(scheme.label, study.name, "fall_backs", TableCell::counted(scheme.fall_backs()));
      if (const MeshResult& finest = study.finest_measured(scheme); has_own_numbers(file) && finest.finished()) {
        add(scheme.label, study.name, "unknowns", TableCell::counted(finest.unknowns));
      }
      if (const std::optional<std::int64_t> marked = scheme.marked_cells()) {
        add(scheme.label, study.name, "marked_cells", TableCell::counted(*marked));
      }
    }
  }
  for (const NotApplicable& excuse : file.not_applicable) {
    add(excuse.scheme, excuse.test, "outcome", TableCell::of("not applicable"));
    add(excuse.scheme, excuse.test, "reason", TableCell::of(excuse.reason));
  }
  for (const std::string& label : file.audits.keys()) {
    for (const Node& audit : file.audits[label].items()) {
      add(label, "audits", audit["name"].text(), TableCell::of(audit["result"].text()));
    }
  }
  return table;
}

void write_scorecard_report(const Path& folder, const StudyFile& file, bool all_data) {
  const Drawings drawings = draw_figures(folder, figure_request("scorecard", file, all_data));
  write_page(folder, "Comparison of schemes", provenance(file), scorecard_with_tests(file, drawings), drawings);
}

}  // namespace fluxlab::host
