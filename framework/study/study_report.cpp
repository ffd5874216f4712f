#include "framework/study/study_report.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "framework/report/titles.hpp"
#include "framework/study/journal_tables.hpp"
#include "framework/study/tables.hpp"
#include "framework/study/theory.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

using Level = Section::Level;

std::string paragraph_of(std::vector<std::string> clauses) {
  std::transform(clauses.begin(), clauses.end(), clauses.begin(), as_sentence);
  return joined(clauses, " ");
}

/// How near the published errors are.
std::vector<std::string> agreement_of(const StudyResult& study) {
  std::vector<std::string> clauses;
  for (const SchemeResult& scheme : study.schemes) {
    std::vector<double> distances;
    for (const MeshResult& mesh : scheme.meshes) {
      for (const auto& [quantity, error] : mesh.errors) {
        if (error.published) {
          distances.push_back(error.published->distance);
        }
      }
    }
    if (!distances.empty()) {
      clauses.push_back(
          fmt::format("the {0} published errors are within {2:.2f}% of those of {1}, beyond their rounding",
                      distances.size(), scheme.label, 100.0 * *std::max_element(distances.begin(), distances.end())));
    }
  }
  return clauses;
}

bool measures_hypotheses(const SchemeResult& scheme) {
  return std::any_of(scheme.theory.hypotheses.begin(), scheme.theory.hypotheses.end(),
                     [](const HypothesisResult& hypothesis) { return !hypothesis.values.empty(); });
}

Section theory_section(StudyResult study) {
  std::erase_if(study.schemes, [&](const SchemeResult& scheme) {
    return !study.presentation.theory.value_or(is_about(scheme.theory));
  });
  Section section{Level::section, "What the theory says"};
  std::vector<std::vector<std::string>> sentences;
  sentences.reserve(study.schemes.size());
  for (const SchemeResult& scheme : study.schemes) {
    sentences.push_back(scheme.theory.sentences);
  }
  if (std::ranges::any_of(study.schemes, measures_hypotheses)) {
    section.passages.emplace_back(theory_table(study));
  } else if (std::ranges::none_of(study.schemes, is_left_out, &SchemeResult::theory)) {
    return {};
  }
  section.passages.emplace_back(Paragraph{paragraph_of(said_once(labels_of(study), sentences))});
  return section;
}

std::string members_words(const StudyResult& study) {
  const bool sampled = study.samples > 0;
  std::string words =
      sampled ? fmt::format("The members are {} samples, the same on every mesh. The costs are sums over them.",
                            study.samples)
              : "The members at n are the solutions on all meshes up to n.";
  if (study.against == ReferenceKind::none) {
    return words;
  }
  words += sampled ? " The errors of single solutions are means over them." : "";
  if (study.against == ReferenceKind::successive) {
    words += " A statistic's error is its L1 distance from that of the next finer mesh.";
  } else {
    words += sampled ? " The reference has the same samples."
                     : " The reference's are all of them and the reference solution.";
    words += " A statistic's error is its L1 distance from the reference's.";
  }
  return words +
         (sampled ? "" : " As the two sets share members, the last errors understate the distance from a limit.");
}

Section statistics_section(const StudyResult& study, std::size_t number, const Drawings& drawings) {
  Section section{Level::section, "Statistics"};
  if (Table table = statistics_table(study); table.columns.size() > 1) {
    section.passages.emplace_back(std::move(table));
  }
  drawings.add_to(section, "statistics", number);
  if (section.passages.empty()) {
    return {};
  }
  section.passages.insert(section.passages.begin(), Paragraph{members_words(study)});
  return section;
}

std::string method_of(const StudyResult& study) {
  if (study.against == ReferenceKind::none) {
    return "No errors are measured.";
  }
  if (study.averages) {
    return "Each cell is compared with the reference's value for that cell.";
  }
  const std::string mesh =
      study.against == ReferenceKind::successive ? "the next finer mesh" : fmt::format("n = {}", study.reference_n);
  return fmt::format("Errors are integrated on {}.{}", mesh,
                     study.has_own_numbers() ? " A method with numbers of its own is measured as the function that it "
                                               "holds in each cell, by a quadrature of its own."
                                             : "");
}

/// Tables that the file asks for take the place of the usual ones in print.
void add_study(Document& document, const StudyResult& study, std::size_t number, const std::string& stem,
               const Drawings& drawings) {
  const std::vector<Table> requested = requested_tables(study, stem);
  const auto usual = [&](Table table, const char* name) {
    table.label = fmt::format("tab:{}-{}", stem, name);
    table.for_paper = requested.empty();
    return table;
  };
  const std::vector<Table> printed = requested.empty() ? side_by_side_tables(study, stem) : requested;
  const std::string& title = study.presentation.title;
  Section opening{Level::chapter, title};
  Section convergence{Level::section, study.quantities.empty() ? "Costs" : "Convergence"};
  if (study.schemes.size() > 1) {
    opening.passages.emplace_back(usual(comparison_table(study), "comparison"));
  }
  Section& with_errors = study.schemes.size() > 1 ? convergence : opening;
  drawings.add_to(convergence, "errors", number);
  // With one mesh and no errors, it would only repeat the opening table.
  if (opening.passages.empty() || !study.quantities.empty() || study.schemes.front().meshes.size() > 1) {
    with_errors.passages.emplace_back(usual(convergence_table(study), "convergence"));
  }
  if (const std::vector<std::string> agreement = agreement_of(study); !agreement.empty()) {
    with_errors.passages.emplace_back(Paragraph{paragraph_of(agreement)});
  }
  if (const std::vector<std::string> short_steps = short_steps_of(study); !short_steps.empty()) {
    with_errors.passages.emplace_back(Paragraph{paragraph_of(short_steps)});
  }
  const std::vector<Passage> warnings = study_warnings(study);
  opening.passages.insert(opening.passages.end(), warnings.begin(), warnings.end());

  Section figures{Level::section, "Figures"};
  drawings.add_to(figures, "requested", number);
  Section solutions{Level::section, "Solutions"};
  drawings.add_to(solutions, "solution", number);
  Section diagnostics{Level::folded, "Diagnostics"};
  for (const SchemeResult& scheme : study.schemes) {
    if (Table table = diagnostics_table(scheme); !table.groups.front().rows.empty()) {
      diagnostics.passages.emplace_back(std::move(table));
    }
  }
  drawings.add_to(diagnostics, "diagnostics", number);
  const Section input{
      Level::folded,
      "The input, with every default",
      {Paragraph{fmt::format("The study {}, in {}D. {}", study.name, study.dimension, method_of(study))},
       Listing{study.input}}};
  document.insert(document.end(), {opening,
                                   figures,
                                   solutions,
                                   convergence,
                                   {Level::folded, "Tables for a paper", {printed.begin(), printed.end()}},
                                   statistics_section(study, number, drawings),
                                   theory_section(study),
                                   diagnostics,
                                   input});
}

}  // namespace

std::vector<Passage> study_warnings(const StudyResult& study) {
  std::vector<Passage> warnings;
  for (const std::vector<std::string>& clauses : {study.warnings, gaps_of(study)}) {
    for (const std::string& clause : clauses) {
      warnings.emplace_back(Warning{as_sentence(clause)});
    }
  }
  for (const SchemeResult& scheme : study.schemes) {
    for (const MeshResult& mesh : scheme.meshes) {
      if (!mesh.finished()) {
        warnings.emplace_back(Warning{fmt::format("For {}, n = {} failed: {}.", scheme.label, mesh.n, mesh.failure)});
      }
    }
    if (!scheme.failure.empty()) {
      warnings.emplace_back(Warning{fmt::format("For {}, {}.", scheme.label, scheme.failure)});
    }
  }
  return warnings;
}

Document study_document(const std::vector<StudyResult>& studies, const Drawings& drawings) {
  std::vector<std::string> names(studies.size());
  std::ranges::transform(studies, names.begin(), &StudyResult::name);
  const std::vector<std::string> stems = safe_stems(names);
  Document document;
  for (std::size_t number = 0; number < studies.size(); ++number) {
    add_study(document, studies[number], number, stems[number], drawings);
  }
  return document;
}

FigureRequest figure_request(const std::string& subject, const StudyFile& file, bool all_data) {
  FigureRequest request{.subject = subject, .all_data = all_data};
  for (const StudyResult& study : file.studies) {
    request.quantities.insert(request.quantities.end(), study.quantities.begin(), study.quantities.end());
    for (const SchemeResult& scheme : study.schemes) {
      request.labels.push_back(scheme.label);
      for (const MeshResult& mesh : scheme.meshes) {
        request.quantities.insert(request.quantities.end(), mesh.statistics.shown.begin(), mesh.statistics.shown.end());
      }
      for (const auto& [label, rate] : scheme.diagnostic_rates) {
        request.quantities.push_back(label);
      }
    }
  }
  return request;
}

std::string provenance(const StudyFile& file) { return fmt::format("fluxlab {} on {}", file.version, file.processor); }

void write_study_report(const Path& folder, const StudyFile& file, bool all_data) {
  const Drawings drawings = draw_figures(folder, figure_request("study", file, all_data));
  write_page(folder, "Convergence report", provenance(file), study_document(file.studies, drawings), drawings);
}

}  // namespace fluxlab::host
