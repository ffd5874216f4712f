#include <fmt/format.h>

#include <array>
#include <fluxlab/errors.hpp>
#include <fstream>
#include <sstream>

#include "framework/report/formats.hpp"
#include "framework/report/layout.hpp"
#include "framework/report/markup.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

constexpr std::string_view page_opening =
    "<!DOCTYPE html>\n"
    R"(<html lang="en"><head><meta charset="utf-8"><meta name="generator" content="fluxlab">)";

constexpr const char* style_sheet = R"(
body { font: 15px/1.45 system-ui, sans-serif; color: #1d232a; background: #fff; max-width: 76rem; margin: 2rem auto;
       padding: 0 1rem; overflow-wrap: break-word; }
p, figcaption { max-width: 54rem; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #c9d0d8; }
.scroll { overflow-x: auto; margin: .6rem 0 1.2rem; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: 13px; white-space: nowrap;
        border-top: 2px solid; border-bottom: 2px solid; }
th, td { padding: .15rem .5rem; text-align: right; }
.words { text-align: left; }
.key { position: sticky; left: 0; background: #fff; }
.group { text-align: center; background: linear-gradient(#9aa4af, #9aa4af) bottom / calc(100% - .8rem) 1px no-repeat; }
tbody { border-top: 1px solid; }
.aside { color: #59636e; }
.wins { background: #d7ebf7; font-weight: 600; }
.loses { background: #fde9cf; }
.breaks { background: #9c2f00; color: #fff; font-weight: 600; }
.wins::after { content: " ▲"; }
.loses::after { content: " ▽"; }
.formula { font-family: "STIX Two Text", "Cambria", "DejaVu Serif", serif; white-space: nowrap; }
.formula sub, .formula sup { line-height: 0; }
.upright var { font-style: normal; }
.overlined { text-decoration: overline; }
.warning { border-left: 4px solid #d55e00; padding: .3rem .8rem; background: #fdf3ec; }
figure { margin: 1.5rem 0; }
img { max-width: 100%; }
@media (max-width: 40rem) { figure img { max-width: 44rem; } .key { white-space: normal; min-width: 6rem; } }
figcaption, .note { color: #59636e; font-size: 13.5px; }
pre { background: #f3f5f7; padding: .8rem; overflow-x: auto; }
summary { cursor: pointer; margin: .4rem 0; }
)";

std::string html_words(std::string_view text) {
  std::string html;
  for (const TextPiece& piece : text_pieces(text)) {
    html += piece.is_formula ? R"(<span class="formula">)" + piece.html + "</span>" : escaped_for_html(piece.text);
  }
  return html;
}

std::string element(std::string_view tag, std::string_view content, std::string_view classes = "") {
  return fmt::format("<{0}{1}>{2}</{0}>", tag, classes.empty() ? "" : fmt::format(R"( class="{}")", classes), content);
}

std::string html_head(const Table& table, const std::vector<std::string>& classes) {
  std::string groups;
  bool has_groups = false;
  for (const ColumnSpan span : column_spans(table)) {
    const std::string& group = table.columns[span.first].group;
    has_groups = has_groups || !group.empty();
    groups += group.empty() ? "<th></th>"
                            : fmt::format(R"(<th class="group" colspan="{}">{}</th>)", span.count, html_words(group));
  }
  std::string titles;
  for (std::size_t column = 0; column < table.columns.size(); ++column) {
    titles += element("th", html_words(table.columns[column].printed_title()), classes[column]);
  }
  return element("thead", (has_groups ? element("tr", groups) : "") + element("tr", titles));
}

std::string html_table(const Table& table) {
  constexpr std::array<const char*, 4> marks{"", " wins", " loses", " breaks"};
  std::vector<std::string> classes;
  classes.reserve(table.columns.size());
  for (const Column& column : table.columns) {
    classes.push_back(fmt::format("{}{}{}", holds_text(table, classes.size()) ? "words" : "",
                                  classes.empty() ? " key" : "", column.role == Column::Role::aside ? " aside" : ""));
  }
  std::string html = html_head(table, classes);
  for (const RowGroup& group : table.groups) {
    std::string rows = group.heading.empty() ? ""
                                             : fmt::format(R"(<tr><th class="words" colspan="{}">{}</th></tr>)",
                                                           classes.size(), html_words(group.heading));
    for (const std::vector<TableCell>& row : group.rows) {
      std::string cells;
      for (std::size_t column = 0; column < row.size(); ++column) {
        const std::string text = cell_text(row[column]);
        cells += element("td", text == "-" ? "–" : html_words(row[column].title.empty() ? text : row[column].title),
                         classes[column] + marks.at(static_cast<std::size_t>(row[column].mark)));
      }
      rows += element("tr", cells) + "\n";
    }
    html += element("tbody", rows);
  }
  return element("p", html_words(table.caption)) + element("div", element("table", html), "scroll") +
         (table.footnote.empty() ? "" : element("p", html_words(table.footnote), "note"));
}

std::string base64(std::string_view bytes) {
  constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t first = 0; first < bytes.size(); first += 3) {
    std::uint32_t bits = 0;
    for (std::size_t index = first; index < first + 3; ++index) {
      bits = (bits << 8U) | (index < bytes.size() ? static_cast<unsigned char>(bytes[index]) : 0U);
    }
    for (std::size_t digit = 0; digit < 4; ++digit) {
      text += first + digit <= bytes.size() ? digits[(bits >> (18 - 6 * digit)) & 0x3FU] : '=';
    }
  }
  return text;
}

/// The caption names every file, by which a later command knows which ones it may remove.
std::string html_figure(const Figure& figure, const Path& folder) {
  const char* const type = figure.animated ? "gif" : "png";
  const Path file = folder / "figures" / (figure.stem + "." + type);
  std::ostringstream bytes;
  if (!(bytes << std::ifstream(file, std::ios::binary).rdbuf())) {
    throw RunError("cannot read " + file.string());
  }
  const std::string stem = "figures/" + escaped_for_html(figure.stem);
  return fmt::format(R"(<figure><div class="scroll"><img alt="{}" src="data:image/{};base64,{}"{}></div>)"
                     "<figcaption>{} Also as {}{}{}.</figcaption></figure>",
                     escaped_for_html(figure.caption), type, base64(bytes.str()),
                     figure.animated ? "" : R"( style="zoom: 0.8")", html_words(figure.caption), stem,
                     figure.animated ? ".gif" : ".pdf and .png",
                     figure.has_data ? ", with its data in " + stem + ".csv" : "");
}

struct PassageWriter {
  const Path& folder;

  std::string operator()(const Table& table) const { return html_table(with_even_numbers(table, 3)); }
  std::string operator()(const Paragraph& paragraph) const { return element("p", html_words(paragraph.text)); }
  std::string operator()(const Warning& warning) const { return element("p", html_words(warning.text), "warning"); }
  std::string operator()(const Listing& listing) const { return element("pre", escaped_for_html(listing.text)); }
  std::string operator()(const Figure& figure) const { return html_figure(figure, folder); }
};

}  // namespace

std::string html_page(const std::string& title, const std::string& subtitle, const Document& document,
                      const Path& folder) {
  std::vector<std::string> links;
  std::string body;
  for (const Section& section : document) {
    std::string passages;
    for (const Passage& passage : section.passages) {
      passages += std::visit(PassageWriter{folder}, passage) + "\n";
    }
    const std::string heading = html_words(section.heading);
    if (section.level == Section::Level::chapter) {
      body += fmt::format(R"(<h2 id="study-{}">{}</h2>{})", links.size(), heading, passages);
      links.push_back(fmt::format(R"(<a href="#study-{}">{}</a>)", links.size(), heading));
    } else if (!passages.empty()) {
      body += section.level == Section::Level::folded ? element("details", element("summary", heading) + passages)
                                                      : (heading.empty() ? "" : element("h3", heading)) + passages;
    }
  }
  return fmt::format(R"({}<meta name="viewport" content="width=device-width, initial-scale=1">)"
                     "<title>{}</title><style>{}</style></head>\n<body><h1>{}</h1>{}{}\n{}</body></html>\n",
                     page_opening, escaped_for_html(title), style_sheet, html_words(title),
                     element("p", escaped_for_html(subtitle), "note"),
                     links.size() > 1 ? element("nav", joined(links, " · ")) : "", body);
}

}  // namespace fluxlab::host
