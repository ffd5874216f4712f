#include "framework/report/figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fluxlab/errors.hpp>

#include "framework/config/json.hpp"
#include "framework/loading/library.hpp"
#include "framework/loading/toolchain.hpp"
#include "framework/report/formats.hpp"
#include "framework/report/markup.hpp"
#include "framework/report/titles.hpp"
#include "framework/system/log.hpp"
#include "framework/system/manifest.hpp"
#include "framework/system/process.hpp"

namespace fluxlab::host {
namespace {

constexpr int without_matplotlib = 3;  // as in draw_figures.py

/// In matplotlib's notation, where only a formula has bare dollar signs.
std::string figure_text(const std::string& text) {
  std::string marked;
  for (const TextPiece& piece : text_pieces(text)) {
    if (piece.is_formula) {
      marked += (marked.ends_with('\\') ? " $" : "$") + piece.text + "$";
      continue;
    }
    for (const char letter : piece.text) {
      marked += letter == '$' ? "\\$" : std::string(1, letter);
    }
  }
  return marked;
}

Node request_table(const FigureRequest& request) {
  Node table = request.details;
  table.entry("subject") = request.subject;
  table.entry("all_data") = request.all_data;
  table.entry("labels") = table.entry("quantities") = Node::table();
  for (const std::string& label : request.labels) {
    table.entry("labels").entry(label) = figure_text(label);
  }
  for (const std::string& label : request.quantities) {
    table.entry("quantities").entry(label) = figure_text(quantity_title(label));
  }
  return table;
}

Drawings read_answer(const Node& answer, const Path& folder) {
  Drawings drawings;
  for (const Node& figure : answer["figures"].items()) {
    drawings.figures[figure["place"].text()][figure["study"].integer()].push_back(
        {figure["stem"].text(), figure["caption"].text(), figure["animated"].boolean(), figure["has_data"].boolean()});
    for (const Node& name : figure["files"].items()) {
      Manifest::note(folder / "figures" / name.text());
    }
  }
  for (const Node& warning : answer["warnings"].items()) {
    log_warning(warning.text());
    drawings.warnings.push_back({warning.text()});
  }
  return drawings;
}

}  // namespace

void Drawings::add_to(Section& section, const std::string& place, std::size_t study) const {
  if (figures.contains(place) && figures.at(place).contains(study)) {
    const std::vector<Figure>& placed = figures.at(place).at(study);
    section.passages.insert(section.passages.end(), placed.begin(), placed.end());
  }
}

Drawings draw_figures(const Path& folder, const FigureRequest& request) {
  const std::string script = shared_data_folder() / "python" / "draw_figures.py";
  const std::vector<std::string> pythons = python_interpreters();
  const Path exchange = std::filesystem::absolute(temporary_name(folder / "figures.json"));
  write_text(exchange, to_json(request_table(request)));
  std::optional<Drawings> drawings;
  bool failed = false;
  for (auto python = pythons.begin(); python != pythons.end() && !drawings; ++python) {
    const std::optional<ProgramResult> result = capture_program({*python, "-B", script, exchange});
    if (!result || result->status == without_matplotlib) {
      continue;
    }
    if (!result->output.empty()) {
      log_warning(result->output);
    }
    drawings = result->status == 0 ? std::optional(read_answer(read_json_file(exchange), folder)) : std::nullopt;
    failed = failed || result->status != 0;
  }
  std::filesystem::remove(exchange);
  if (drawings) {
    return *drawings;
  }
  if (failed) {
    return {.warnings = {{"The figures could not be drawn."}}, .failed = true};
  }
  const std::string advice =
      "install python3-matplotlib, or name an interpreter in FLUXLAB_PYTHON, then run `fluxlab report` on ";
  log_warning("the tables are written, but figures need Python with matplotlib: " + advice + folder.string());
  return {.warnings = {{"Figures need Python with matplotlib: " + advice + "this folder."}}};
}

void write_page(const Path& folder, const std::string& title, const std::string& subtitle, Document document,
                const Drawings& drawings) {
  document.insert(document.begin(), Section{.passages = {drawings.warnings.begin(), drawings.warnings.end()}});
  write_text(folder / "report.html", html_page(title, subtitle, document, folder));
  if (drawings.failed) {
    throw RunError(fmt::format("the figures could not be drawn; the tables in {} are whole", folder.string()));
  }
}

}  // namespace fluxlab::host
