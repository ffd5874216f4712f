#include "framework/study/result_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "framework/config/json.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

constexpr int study_format = 1;

Node or_null(const std::optional<double>& value) { return value ? Node(*value) : Node(); }
std::optional<double> optional_number(const Node& node) {
  return node.is_number() ? std::optional(node.number()) : std::nullopt;
}
/// JSON has null where a number was not finite.
double number_from(const Node& node) { return optional_number(node).value_or(std::nan("")); }
std::int64_t integer_from(const Node& node) { return node.integer(); }
std::string text_from(const Node& node) { return node.text(); }

template <class Item, class Convert>
Node list_of(const std::vector<Item>& items, const Convert& convert) {
  Node list = Node::list();
  for (const Item& item : items) {
    list.append(convert(item));
  }
  return list;
}

template <class Item>
std::vector<Item> items_from(const Node& list, Item (*convert)(const Node&)) {
  std::vector<Item> items;
  items.reserve(list.items().size());
  for (const Node& item : list.items()) {
    items.push_back(convert(item));
  }
  return items;
}

void add_unless_empty(Node& table, const char* key, const std::string& text) {
  if (!text.empty()) {
    table.entry(key) = text;
  }
}

Node error_node(const MeasuredError& error) {
  Node node = Node::table({{"error", or_null(error.value)}, {"order", or_null(error.order)}, {"published", Node()}});
  if (const std::optional<PublishedError>& published = error.published) {
    node.entry("published") = Node::table(
        {{"error", published->error}, {"order", or_null(published->order)}, {"distance", published->distance}});
  }
  add_unless_empty(node, "missing", error.missing);
  return node;
}

MeasuredError error_from(const Node& node) {
  MeasuredError error{optional_number(node["error"]), node["missing"].text(), optional_number(node["order"])};
  if (const Node& published = node["published"]; published.given()) {
    error.published = {published["error"].number(), optional_number(published["order"]),
                       published["distance"].number()};
  }
  return error;
}

Node rates_node(const Rates& rates) {
  Node node = Node::table();
  for (const auto& [label, rate] : rates) {
    node.entry(label) = or_null(rate);
  }
  return node;
}

Rates rates_from(const Node& node) {
  Rates rates;
  for (const std::string& label : node.keys()) {
    rates[label] = optional_number(node[label]);
  }
  return rates;
}

Node theory_node(const TheoryResult& theory) {
  const auto hypothesis_node = [](const HypothesisResult& hypothesis) {
    return Node::table({{"name", hypothesis.name},
                        {"title", hypothesis.title},
                        {"values", Node::list(hypothesis.values)},
                        {"growth", or_null(hypothesis.growth)},
                        {"verdict", hypothesis.verdict}});
  };
  const std::optional<double>& rate = theory.guaranteed_rate;
  std::vector<std::string> sentences(theory.sentences.size());
  std::transform(theory.sentences.begin(), theory.sentences.end(), sentences.begin(), as_sentence);
  return Node::table(
      {{"hypotheses", list_of(theory.hypotheses, hypothesis_node)},
       {"guaranteed_rates", rate ? Node::table({{"relative_energy", *rate}, {"l2", *rate / 2}}) : Node()},
       {"statement", joined(sentences, " ")},
       {"sentences", Node::list(theory.sentences)}});
}

HypothesisResult hypothesis_from(const Node& node) {
  return {node["name"].text(), node["title"].text(), items_from(node["values"], number_from),
          optional_number(node["growth"]), node["verdict"].text()};
}

TheoryResult theory_from(const Node& node) {
  return {items_from(node["hypotheses"], hypothesis_from), optional_number(node["guaranteed_rates"]["relative_energy"]),
          node["sentences"].given() ? items_from(node["sentences"], text_from) : std::vector{node["statement"].text()}};
}

void add_statistics(Node& table, const char* key, const StatisticsResult& statistics) {
  if (!statistics.shown.empty() || !statistics.curves.empty()) {
    table.entry(key) = Node::table({{"shown", Node::list(statistics.shown)},
                                    {"norms", Node::list(statistics.norms)},
                                    {"picture", statistics.picture},
                                    {"curves", to_node(statistics.curves)}});
  }
}

StatisticsResult statistics_from(const Node& node) {
  return {items_from(node["shown"], text_from), items_from(node["norms"], number_from), node["picture"].text(),
          curves_from(node["curves"])};
}

/// The errors come in the study's order.
Node mesh_node(const MeshResult& mesh, const StudyResult& study) {
  if (!mesh.finished()) {
    return Node::table({{"n", mesh.n}, {"failure", mesh.failure}});
  }
  Node node = Node::table({{"n", mesh.n},
                           {"steps", mesh.steps},
                           {"steps_limited_by", mesh.limited_by.table()},
                           {"wall_seconds", mesh.seconds},
                           {"timings", mesh.timings},
                           {"fall_backs", mesh.fall_backs},
                           {"errors", Node::table()},
                           {"diagnostics", Node::table()},
                           {"notes", Node::list(mesh.notes)}});
  if (study.has_own_numbers() || static_cast<double>(mesh.unknowns) != study.cells_on(mesh.n)) {
    node.entry("unknowns") = mesh.unknowns;
  }
  if (mesh.marked_cells) {
    node.entry("marked_cells") = *mesh.marked_cells;
  }
  for (const std::string& quantity : study.quantities) {
    node.entry("errors").entry(quantity) = error_node(mesh.error(quantity));
  }
  for (const Series& series : mesh.diagnostics) {
    node.entry("diagnostics").entry(series.label) = to_node(series);
  }
  add_unless_empty(node, "picture", mesh.picture);
  add_statistics(node, "statistics", mesh.statistics);
  return node;
}

MeshResult mesh_result_from(const Node& node) {
  MeshResult mesh{node["n"].integer(),
                  node["failure"].text(),
                  node["steps"].integer(),
                  StepCounts(node["steps_limited_by"], node["steps"].integer()),
                  node["wall_seconds"].number(),
                  std::max<std::int64_t>(1, node["timings"].integer()),
                  node["fall_backs"].integer(),
                  {},
                  series_from(node["diagnostics"]),
                  items_from(node["notes"], text_from),
                  node["picture"].text(),
                  statistics_from(node["statistics"]),
                  node["unknowns"].integer(),
                  node["marked_cells"].given() ? std::optional(node["marked_cells"].integer()) : std::nullopt};
  for (const std::string& quantity : node["errors"].keys()) {
    mesh.errors[quantity] = error_from(node["errors"][quantity]);
  }
  return mesh;
}

Node scheme_node(const SchemeResult& scheme, const StudyResult& study) {
  Node node =
      Node::table({{"label", scheme.label},
                   {"gamma", scheme.gamma},
                   {"time", scheme.time},
                   {"lower", Node::list(scheme.lower)},
                   {"upper", Node::list(scheme.upper)},
                   {"meshes", list_of(scheme.meshes, [&](const MeshResult& mesh) { return mesh_node(mesh, study); })},
                   {"versions", scheme.versions},
                   {"rates", rates_node(scheme.rates)},
                   {"diagnostic_rates", rates_node(scheme.diagnostic_rates)},
                   {"theory", theory_node(scheme.theory)}});
  if (const std::optional<ReferenceCost>& reference = scheme.reference) {
    node.entry("reference") = Node::table({{"steps", reference->steps}, {"wall_seconds", reference->seconds}});
  }
  add_unless_empty(node, "picture", scheme.picture);
  add_unless_empty(node, "exact", scheme.exact);
  add_unless_empty(node, "reference_picture", scheme.reference_picture);
  add_unless_empty(node, "failure", scheme.failure);
  if (scheme.picture_fall_backs > 0) {
    node.entry("picture_fall_backs") = scheme.picture_fall_backs;
  }
  if (scheme.unknowns_per_cell) {
    node.entry("own_numbers") = true;
    node.entry("unknowns_per_cell") = *scheme.unknowns_per_cell;
  }
  if (scheme.is_mapped) {
    node.entry("mapped") = true;
  }
  if (scheme.dispersion.given()) {
    node.entry("dispersion") = scheme.dispersion;
  }
  add_statistics(node, "reference_statistics", scheme.reference_statistics);
  if (!scheme.failed_samples.empty()) {
    node.entry("failed_samples") = Node::list(scheme.failed_samples);
  }
  return node;
}

SchemeResult scheme_from(const Node& node) {
  const Node& reference = node["reference"];
  return {node["label"].text(),
          number_from(node["gamma"]),
          node["time"].number(),
          node["lower"].numbers(),
          node["upper"].numbers(),
          items_from(node["meshes"], mesh_result_from),
          reference.given()
              ? std::optional(ReferenceCost{reference["steps"].integer(), number_from(reference["wall_seconds"])})
              : std::nullopt,
          node["picture"].text(),
          node["exact"].text(),
          node["reference_picture"].text(),
          node["failure"].text(),
          node["versions"],
          rates_from(node["rates"]),
          rates_from(node["diagnostic_rates"]),
          theory_from(node["theory"]),
          statistics_from(node["reference_statistics"]),
          items_from(node["failed_samples"], integer_from),
          node["dispersion"],
          node["picture_fall_backs"].integer(),
          optional_number(node["unknowns_per_cell"]),
          node["mapped"].boolean()};
}

Node study_node(const StudyResult& study) {
  const Presentation& shown = study.presentation;
  Node reference = Node::table({{"kind", name_of(study.against)}, {"cells", study.reference_n}});
  if (study.common_reference) {
    reference.entry("common") = true;
  }
  const auto scheme_in_study = [&](const SchemeResult& scheme) { return scheme_node(scheme, study); };
  Node node =
      Node::table({{"name", study.name},
                   {"title", shown.title},
                   {"dimension", study.dimension},
                   {"equations", study.equations},
                   {"aspect", Node::list(study.aspect)},
                   {"reference", reference},
                   {"compare", study.averages ? "averages" : "points"},
                   {"picture_cells", shown.picture_n},
                   {"picture_field", shown.picture_field},
                   {"baseline", static_cast<std::int64_t>(shown.baseline)},
                   {"cut", Node::list(shown.cut)},
                   {"zoom", Node::list(shown.zoom)},
                   {"score", Node::table({{"measure", shown.score.measure}, {"negligible", shown.score.negligible}})},
                   {"quantities", Node::list(study.quantities)},
                   {"warnings", Node::list(study.warnings)},
                   {"input", study.input},
                   {"schemes", list_of(study.schemes, scheme_in_study)}});
  node.update(Node::table(
      {{"theory", shown.theory ? Node(*shown.theory) : Node()}, {"figures", shown.figures}, {"tables", shown.tables}}));
  if (!shown.score.diagnostic.empty()) {
    node.entry("score").update(Node::table({{"diagnostic", shown.score.diagnostic}, {"target", shown.score.target}}));
  }
  if (study.samples > 0) {
    node.entry("samples") = study.samples;
  }
  if (study.normalized) {
    node.entry("normalize") = true;
  }
  return node;
}

StudyResult study_from(const Node& node) {
  StudyResult study{node["name"].text(),
                    {node["title"].text(),
                     node["picture_cells"].integer(),
                     node["picture_field"].text(),
                     static_cast<std::size_t>(node["baseline"].integer()),
                     node["cut"].numbers(),
                     node["zoom"].numbers(),
                     {node["score"]["measure"].text(), node["score"]["negligible"].number(),
                      node["score"]["diagnostic"].text(), node["score"]["target"].number()},
                     node["theory"].given() ? std::optional(node["theory"].boolean()) : std::nullopt,
                     node["figures"],
                     node["tables"]},
                    node["dimension"].integer(),
                    node["aspect"].numbers(),
                    reference_kind_named(node["reference"]["kind"].text()),
                    node["reference"]["common"].boolean(),
                    node["reference"]["cells"].integer(),
                    node["compare"].text() == "averages",
                    items_from(node["quantities"], text_from),
                    items_from(node["warnings"], text_from),
                    node["input"].text(),
                    items_from(node["schemes"], scheme_from),
                    node["samples"].integer(),
                    node["normalize"].boolean(),
                    node["equations"]};
  for (SchemeResult& scheme : study.schemes) {
    for (MeshResult& mesh : scheme.meshes) {
      mesh.unknowns = mesh.unknowns == 0 && mesh.finished() ? std::llround(study.cells_on(mesh.n)) : mesh.unknowns;
    }
  }
  return study;
}

Node excuse_node(const NotApplicable& excuse) {
  return Node::table(
      {{"test", excuse.test}, {"title", excuse.title}, {"scheme", excuse.scheme}, {"reason", excuse.reason}});
}

NotApplicable excuse_from(const Node& node) {
  return {node["test"].text(), node["title"].text(), node["scheme"].text(), node["reason"].text()};
}

/// What the tables take for granted.
bool is_whole(const StudyResult& study) {
  return (!study.quantities.empty() || study.against == ReferenceKind::none) &&
         study.presentation.baseline < study.schemes.size() &&
         std::all_of(
             study.schemes.begin(), study.schemes.end(),
             [&](const SchemeResult& scheme) {
               const SchemeResult& first = study.schemes.front();
               return scheme.meshes.size() >= (study.against == ReferenceKind::successive ? 2 : 1) &&
                      scheme.meshes.size() == first.meshes.size() &&
                      scheme.theory.hypotheses.size() == first.theory.hypotheses.size();
             });
}

}  // namespace

Node to_node(const Series& series) {
  return Node::table({{"plugin", series.plugin},
                      {"over_time", series.over_time},
                      {"value", series.value},
                      {"last", series.values.back()},
                      {"times", Node::list(series.times)},
                      {"values", Node::list(series.values)}});
}

std::vector<Series> series_from(const Node& summary) {
  std::vector<Series> all;
  for (const std::string& label : summary.keys()) {
    const Node& entry = summary[label];
    all.push_back({label, entry["plugin"].text(), entry["over_time"].text(), number_from(entry["value"]),
                   items_from(entry["times"], number_from), items_from(entry["values"], number_from)});
  }
  return all;
}

void write_study_file(const Path& folder, const StudyFile& file) {
  Node node = Node::table({{"format_version", study_format},
                           {"fluxlab", file.version},
                           {"processor", file.processor},
                           {"ranks", file.ranks},
                           {"wall_seconds", file.wall_seconds},
                           {"studies", list_of(file.studies, study_node)}});
  if (file.audits.given()) {
    node.entry("audits") = file.audits;
  }
  if (!file.not_applicable.empty()) {
    node.entry("contestants") = Node::list(file.contestants);
    node.entry("not_applicable") = list_of(file.not_applicable, excuse_node);
  }
  write_text(folder / "study.json", to_json(node));
}

StudyFile read_study_file(const Path& folder) {
  const std::string name = folder / "study.json";
  Node node;
  try {
    node = read_json_file(name);
  } catch (const RunError& error) {
    throw RunError(fmt::format("{} is damaged: {}", name, error.what()));
  }
  if (node["format_version"].integer() != study_format) {
    throw RunError(fmt::format("{} has format {}, and this program reads format {}", name,
                               node["format_version"].integer(), study_format));
  }
  StudyFile file{items_from(node["studies"], study_from),
                 node["fluxlab"].text(),
                 node["processor"].text(),
                 node["ranks"].integer(),
                 node["wall_seconds"].number(),
                 node["audits"],
                 items_from(node["contestants"], text_from),
                 items_from(node["not_applicable"], excuse_from)};
  if (file.studies.empty() || !std::all_of(file.studies.begin(), file.studies.end(), is_whole)) {
    throw RunError(name + " is damaged: a study lacks its schemes, meshes or errors");
  }
  if (file.audits.given() && file.contestants.empty()) {
    file.contestants = labels_of(file.studies.front());
  }
  return file;
}

}  // namespace fluxlab::host
