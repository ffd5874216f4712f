#include "framework/report/requests.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <fluxlab/io/text.hpp>
#include <functional>
#include <map>
#include <set>

#include "framework/config/builtin_tables.hpp"
#include "framework/config/checker.hpp"
#include "framework/text/lists.hpp"
#include "framework/text/spelling.hpp"

namespace fluxlab::host {
namespace {

using Words = std::vector<std::string>;

bool is_among(const std::string& word, const Words& words) { return std::ranges::count(words, word) > 0; }

bool is_rising(const std::vector<double>& numbers) {
  return std::ranges::adjacent_find(numbers, std::greater_equal()) == numbers.end();
}

/// One [[figure]] or [[table]].
class Entry {
 public:
  Entry(const Node& given, std::string table, const Words& further_keys, Mistakes& mistakes)
      : given_(&given),
        table_(std::move(table)),
        mistakes_(&mistakes),
        checked_(check_table(given, builtin_keys(table_), table_, given.location(), mistakes, further_keys)) {}

  [[nodiscard]] const Node& given(const std::string& key) const { return (*given_)[key]; }
  [[nodiscard]] const Node& operator[](const std::string& key) const { return checked_[key]; }
  [[nodiscard]] const Node& checked() const { return checked_; }
  void set(const std::string& key, Node value) { checked_.entry(key) = std::move(value); }

  void refuse(const std::string& key, const std::string& complaint) const {
    mistakes_->add(given(key).given() ? given(key).location() : given_->location(),
                   fmt::format("{}.{} {}", table_, key, complaint));
  }

  /// Nothing after a mistake.
  Node read(const std::string& key, Type type, const std::string& range = "") {
    set(key, check_value(given(key), {key, type, "", "", range}, table_ + "." + key, *mistakes_));
    return checked_[key];
  }

  /// One name or a list, kept as a list.
  void read_names(const std::string& key, const Words& valid, const std::string& advice = "") {
    if (!given(key).given()) {
      return;
    }
    Words names;
    for (const Node& name : as_list(given(key))) {
      if (!name.is_text()) {
        refuse(key, "must be a name in quotes, or a list of them");
      } else if (!is_among(name.text(), valid)) {
        refuse(key, fmt::format("cannot be '{}'{}{}", name.text(), valid.empty() ? "" : suggestion(name.text(), valid),
                                advice.empty() ? "" : ". " + advice));
      } else if (is_among(name.text(), names)) {
        refuse(key, fmt::format("holds '{}' twice", name.text()));
      }
      names.push_back(name.text());
    }
    if (names.empty()) {
      refuse(key, "must hold at least one name");
    }
    set(key, Node::list(names));
  }

  /// It becomes part of a file's name, so it can choose no path, and differs from the others in any letter case.
  void read_name(std::set<std::string>& taken) {
    constexpr std::size_t longest = 60;
    if (!given("name").given()) {
      set("name", checked_["kind"]);
    }
    const std::string name = lower_case(checked_["name"].text());
    if (name.empty() || name.size() > longest ||
        name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-") != std::string::npos) {
      refuse("name", fmt::format("names files, so it needs 1 to {} letters, digits, _ or -", longest));
    } else if (!taken.insert(name).second) {
      refuse("name", fmt::format("is '{}' twice; give each {} its own name", name, table_));
    }
  }

 private:
  const Node* given_;
  std::string table_;
  Mistakes* mistakes_;
  Node checked_;
};

/// A key that would have no effect is a mistake.
void check_keys_of_kind(const Entry& figure, const Showable& showable) {
  static const std::map<std::string, Words> kinds_with{
      {"field", {"profile", "field", "series", "errors", "cost"}},
      {"zoom", {"profile", "field", "series"}},
      {"range", {"profile", "field", "series", "errors", "cost"}},
      {"scale", {"profile", "field", "series", "errors", "cost"}},
      {"against", {"errors", "cost"}},
      {"cells", {"profile", "field", "series"}},
      {"height", {"profile", "series", "errors", "cost", "dispersion"}},
      {"reference", {"profile", "field"}},
      {"cut", {"profile"}},
      {"style", {"field"}},
      {"levels", {"field"}}};
  const std::string& kind = figure["kind"].text();
  for (const auto& [key, kinds] : kinds_with) {
    if (figure.given(key).given() && !is_among(kind, kinds)) {
      figure.refuse(key, fmt::format("has no meaning for the kind '{}', only for: {}", kind, joined(kinds)));
    }
  }
  for (const char* key : {"range", "levels"}) {
    if (figure.given(key).given() && figure["style"].text() == "schlieren") {
      figure.refuse(key, "has no meaning for the style 'schlieren'");
    }
  }
  for (const char* key : {"schemes", "cells", "reference"}) {
    const bool may_have_exact = std::string_view(key) == "reference" && showable.lower.size() == 1;
    if (figure.given(key).given() && !showable.is_study && !may_have_exact) {
      figure.refuse(key, "is for a study, and this is a run");
    }
  }
}

void read_shown_names(Entry& figure, const Showable& showable) {
  const std::string kind = figure["kind"].text();
  const bool is_named = figure.given("field").given();
  if (kind == "profile" || kind == "field") {
    if (showable.fields.empty()) {
      figure.refuse("kind", fmt::format("is '{}', but no field is kept. {}", kind, showable.advice_on_fields));
      return;
    }
    figure.set("field", Node::list(Words{showable.fields.front()}));
    figure.read_names("field", showable.fields);
    if (kind == "field" && figure["field"].items().size() > 1) {
      figure.refuse("field", "must be one name, since the panels share one scale; write a [[figure]] for each");
    }
  } else if (kind == "series") {
    figure.read_names("field", showable.diagnostics, showable.advice_on_diagnostics);
    if (!is_named) {
      figure.refuse("field", "is missing: the diagnostic to draw against time");
    }
  } else if (!showable.is_study) {
    figure.refuse("kind", fmt::format("is '{}', which is for a study, and this is a run", kind));
  } else if (kind == "errors" && showable.errors.empty()) {
    figure.refuse("kind", "is 'errors', but this study measures none");
  } else if (figure["against"].text() == "time" && showable.errors.empty()) {
    figure.refuse("against", "is 'time', but this study measures no errors; its time can be drawn against the others");
  } else {
    figure.read_names("field", showable.errors, "It names one of study.errors");
  }
}

/// It may reach beyond the data, but must show some.
void check_window(const Entry& figure, const std::vector<double>& ends, double lower, double upper,
                  const std::string& form) {
  if (ends.size() != 2 || !is_rising(ends)) {
    figure.refuse("zoom", "needs rising ends, as " + form);
  } else if (ends[1] <= lower || ends[0] >= upper) {
    figure.refuse("zoom", fmt::format("has {}, but the data lie in [{}, {}]", ends, lower, upper));
  }
}

void read_zoom(Entry& figure, const Showable& showable) {
  const std::string kind = figure["kind"].text();
  const Node zoom = figure.read("zoom", kind == "field" ? Type::rows : Type::reals);
  const std::vector<double> cut = figure["cut"].numbers();
  if (!zoom.given()) {
    return;
  }
  if (kind == "series") {
    check_window(figure, zoom.numbers(), 0.0, showable.end_time, "[t0, t1]");
  } else if (kind == "profile" && cut.size() == 4) {
    const std::size_t axis = std::abs(cut[3] - cut[1]) > std::abs(cut[2] - cut[0]) ? 1 : 0;
    check_window(figure, zoom.numbers(), std::min(cut[axis], cut[2 + axis]), std::max(cut[axis], cut[2 + axis]),
                 "[x0, x1]");
  } else if (kind == "profile") {
    check_window(figure, zoom.numbers(), showable.lower[0], showable.upper[0], "[x0, x1]");
  } else if (zoom.items().size() != 2) {
    figure.refuse("zoom", "needs two rows, as [[x0, x1], [y0, y1]]");
  } else {
    for (const std::size_t axis : {0, 1}) {
      check_window(figure, zoom.items()[axis].numbers(), showable.lower[axis], showable.upper[axis],
                   "[[x0, x1], [y0, y1]]");
    }
  }
}

void check_dimension(const Entry& figure, const Showable& showable) {
  const std::string& kind = figure["kind"].text();
  const std::vector<double> cut = figure["cut"].numbers();
  if (showable.lower.size() == 1) {
    if (kind == "field") {
      figure.refuse("kind", "is 'field', which is for 2D and 3D; in 1D write 'profile'");
    } else if (figure["cut"].given()) {
      figure.refuse("cut", "is for 2D and 3D");
    }
    return;
  }
  bool valid = cut.size() == 4 && (cut[0] != cut[2] || cut[1] != cut[3]);
  for (std::size_t index = 0; valid && index < cut.size(); ++index) {
    const double lower = showable.lower[index % 2];
    const double upper = showable.upper[index % 2];
    const double rounding = 1e-12 * (upper - lower);  // of a mapping's vertices
    valid = cut[index] >= lower - rounding && cut[index] <= upper + rounding;
  }
  if (kind == "profile" && !valid) {
    figure.refuse("cut", fmt::format("must give the line of a profile in 2D or 3D: two points of the mesh, as "
                                     "[x1, y1, x2, y2], with x in [{:g}, {:g}] and y in [{:g}, {:g}]",
                                     showable.lower[0], showable.upper[0], showable.lower[1], showable.upper[1]));
  }
}

void read_values(Entry& figure) {
  constexpr std::size_t most_levels = 1000;
  const std::string kind = figure["kind"].text();
  const bool logarithmic =
      figure["scale"].given() ? figure["scale"].text() == "log" : kind == "errors" || kind == "cost";
  const auto check_rising = [&](const char* key, bool has_count, const char* form) {
    const std::vector<double> numbers = figure[key].numbers();
    if (figure[key].given() && (!has_count || !is_rising(numbers))) {
      figure.refuse(key, fmt::format("needs rising numbers, as {}", form));
    } else if (figure[key].given() && logarithmic && numbers.front() <= 0.0) {
      figure.refuse(key, "must be positive on a logarithmic scale");
    }
  };
  check_rising("range", figure["range"].items().size() == 2, "[least, greatest]");
  if (figure.given("levels").is_list()) {
    const std::size_t count = figure.read("levels", Type::reals).items().size();
    check_rising("levels", count > 0 && count <= most_levels, "[0.5, 1, 2], and at most 1000");
  } else if (figure.given("levels").given()) {
    figure.read("levels", Type::integer, fmt::format("[1, {}]", most_levels));
  }
}

void check_meshes(const Entry& figure, const Showable& showable) {
  std::vector<std::int64_t> valid = showable.meshes;
  if (figure["kind"].text() != "series" && showable.picture_n > 0 &&
      std::ranges::count(valid, showable.picture_n) == 0) {
    valid.push_back(showable.picture_n);
  }
  const std::vector<Node>& cells = figure["cells"].items();
  const auto is_valid = [&](const Node& n) { return std::ranges::count(valid, n.integer()) > 0; };
  if (figure["cells"].given() &&
      (cells.empty() || !std::ranges::all_of(cells, is_valid) || !is_rising(figure["cells"].numbers()))) {
    figure.refuse("cells", fmt::format("must be one or several of the meshes {}, rising", valid));
  }
}

void check_room(const Entry& figure) {
  constexpr double margin = 1.5;  // centimetres, for the lettering of an axis
  const double least = figure["kind"].text() == "field" ? 1.5 : 3.0;
  const double needed = margin + least * std::max(1.0, figure["columns"].number());
  if (figure["width"].given() && figure["width"].number() < needed) {
    figure.refuse("width", fmt::format("leaves no room beside the lettering; it needs {:g} centimetres", needed));
  }
}

/// `complete` goes on with an entry whose declared keys are sound.
Node read_entries(const Node& given, const std::string& table, const Words& further_keys, Mistakes& mistakes,
                  const std::function<void(Entry&)>& complete) {
  Node entries = Node::list();
  std::set<std::string> names;
  for (const Node& item : as_list(given)) {
    const std::size_t before = mistakes.count();
    Entry entry(item, table, further_keys, mistakes);
    if (mistakes.count() == before) {
      entry.read_name(names);
      complete(entry);
      entries.append(entry.checked());
    }
  }
  return entries;
}

}  // namespace

Node read_figures(const Node& given, const Showable& showable, Mistakes& mistakes) {
  return read_entries(given, "figure", {"field", "zoom", "levels", "schemes"}, mistakes, [&](Entry& figure) {
    const std::size_t before = mistakes.count();
    check_keys_of_kind(figure, showable);
    check_dimension(figure, showable);
    if (mistakes.count() > before) {
      return;
    }
    read_shown_names(figure, showable);
    figure.read_names("schemes", showable.schemes);
    if (figure.given("zoom").given()) {
      read_zoom(figure, showable);
    }
    read_values(figure);
    check_meshes(figure, showable);
    check_room(figure);
  });
}

Node read_tables(const Node& given, const Showable& showable, Mistakes& mistakes) {
  return read_entries(given, "table", {"errors", "schemes"}, mistakes, [&](Entry& table) {
    const std::string kind = table["kind"].text();
    table.read_names("errors", showable.errors, "It names some of study.errors");
    table.read_names("schemes", showable.schemes);
    if (kind == "errors" && showable.errors.empty()) {
      table.refuse("kind", "is 'errors', but this study measures none; 'cost' gives its times");
    }
    for (const char* key : {"errors", "time"}) {
      if (kind == "cost" && table.given(key).given()) {
        table.refuse(key, "has no meaning for the kind 'cost'");
      }
    }
    const std::string label = lower_case(table["label"].text());
    if (table["label"].given() &&
        (label.empty() || label.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-:.") != std::string::npos)) {
      table.refuse("label", "needs letters, digits, or any of _ - : .");
    }
  });
}

Node take_key(Node& root, const std::string& key) {
  Node value = root[key];
  root.erase(key);
  return value;
}

}  // namespace fluxlab::host
