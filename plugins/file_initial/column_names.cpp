#include "column_names.hpp"

#include <fluxlab/parameters.hpp>

namespace file_initial {
namespace {

using Names = std::vector<std::string>;

/// The name in final.csv, then those of other codes and of books.
const std::vector<Names>& spellings() {
  static const std::vector<Names> all{
      {"x", "x1", "x1v"},
      {"y", "x2", "x2v"},
      {"z", "x3", "x3v"},
      {"density", "rho", "ρ", "dens", "den", "d"},
      {"velocity_x", "u", "ux", "u_x", "u1", "vx", "v_x", "v1", "vx1", "vel1", "velx", "vel_x", "xvel", "x_velocity"},
      {"velocity_y", "v", "uy", "u_y", "u2", "vy", "v_y", "v2", "vx2", "vel2", "vely", "vel_y", "yvel", "y_velocity"},
      {"velocity_z", "w", "uz", "u_z", "u3", "vz", "v_z", "v3", "vx3", "vel3", "velz", "vel_z", "zvel", "z_velocity"},
      {"pressure", "p", "press", "pres", "prs", "pre"},
      {"depth", "h"}};
  return all;
}

bool has(const Names& names, std::string_view name) { return std::ranges::find(names, name) != names.end(); }

/// Those of a final.csv of that dimension, in lower case as a header is read.
Names columns_in(int dimension, const Layout& layout) {
  Names names{"x", "y", "z"};
  names.resize(dimension);
  for (const Column& column : layout.columns) {
    if (!column.is_per_axis || column.axis < dimension) {
      names.push_back(fluxlab::lower_case(column.name()));
    }
  }
  return names;
}

/// Those that every table needs.
Names least_columns(const Layout& layout) {
  Names names{"x"};
  for (const Column& column : layout.columns) {
    if (column.axis == 0 || column.default_value.empty()) {
      names.push_back(fluxlab::lower_case(column.name()));
    }
  }
  return names;
}

/// A name of final.csv that is there already keeps its column, so that `u` beside it may be an energy.
void translate(Names& header, const Layout& layout) {
  const Names known = columns_in(3, layout);
  // Between spaces, a unit such as [m] is a field of its own.
  std::erase_if(header, [](const std::string& name) { return name.starts_with('[') || name.starts_with('('); });
  for (std::string& name : header) {
    name.erase(std::min(name.size(), name.find_first_of("[(")));
    std::ranges::replace(name, '-', '_');
    name.erase(name.find_last_not_of('_') + 1);
  }
  for (Names names : spellings()) {
    const std::string own = names.front();
    if (own == "velocity_x" && !has(header, "y")) {
      names.insert(names.end(), {"velocity", "vel"});
      // After the velocity along x, v is that across it. Before `u`, it may be the velocity beside an energy.
      if (std::ranges::find(header, "v") < std::ranges::find_first_of(header, names)) {
        names.emplace_back("v");
      }
    }
    if (has(known, own) && !has(header, own)) {
      std::ranges::replace_if(
          header, [&](const std::string& name) { return has(names, name) && !has(known, name); }, own);
    }
  }
}

std::string listed(const Names& names) {
  std::string text;
  for (const std::string& name : names) {
    text += (text.empty() ? "[\"" : ", \"") + name + '"';
  }
  return text + "]";
}

/// Those of a final.csv with so many; none if it cannot have them.
Names usual_columns(std::size_t count, const Layout& layout) {
  for (int dimension = 1; dimension <= 3; ++dimension) {
    if (Names names = columns_in(dimension, layout); names.size() == count) {
      return names;
    }
  }
  return {};
}

}  // namespace

Names checked_columns(const Names& given, const Layout& layout) {
  Names names;
  for (const std::string& name : given) {
    names.push_back(fluxlab::lower_case(fluxlab::trimmed(name)));
    std::ranges::replace(names.back(), ' ', '_');
  }
  translate(names, layout);
  const Names known = columns_in(3, layout);
  for (const std::string& name : names) {
    if (!name.empty() && !has(known, name)) {
      throw fluxlab::InvalidParameter(
          "columns", "has '" + name + "'; use names from " + listed(known) + R"(, and "" to pass over a column)");
    }
    if (!name.empty() && std::ranges::count(names, name) > 1) {
      throw fluxlab::InvalidParameter("columns", "has '" + name + "' twice");
    }
  }
  Names required{"x", has(names, "z") ? "y" : "x"};
  for (const Column& column : layout.columns) {
    required.push_back(column.default_value.empty() ? fluxlab::lower_case(column.name()) : "x");
  }
  for (const std::string& needed : required) {
    if (!has(names, needed)) {
      throw fluxlab::InvalidParameter("columns", "lacks '" + needed + "'");
    }
  }
  return names;
}

FoundColumns find_columns(fluxlab::CsvReader& table, const std::string& source, const Layout& layout,
                          const Names& names) {
  if (!names.empty()) {
    const std::size_t fields = table.find_numbers(names.size()).fields;
    if (fields != names.size()) {
      throw fluxlab::FileError(fields == 0 ? source + ": it has no row of numbers"
                                           : table.place() + ": this row has " + std::to_string(fields) +
                                                 " fields, and `columns` " + std::to_string(names.size()) +
                                                 R"(; give each field a name, or "" to pass over it)");
    }
    table.name_columns(names);
    return {};
  }
  const std::string advice = ". To name the columns yourself, write as in columns = " + listed(columns_in(1, layout));
  bool is_logical = false;
  const std::string fault = table.find_header(least_columns(layout), [&](Names& header) {
    translate(header, layout);
    if (has(header, "xi") && !has(header, "x")) {
      is_logical = true;
      // The first, since a variable may be called so too.
      for (const auto& [logical, axis] : {std::pair{"xi", "x"}, std::pair{"eta", "y"}}) {
        if (const auto found = std::ranges::find(header, logical); found != header.end()) {
          *found = axis;
        }
      }
    }
  });
  if (fault.empty()) {
    try {
      for (const std::string& name : least_columns(layout)) {
        static_cast<void>(table.column(name));
      }
    } catch (const fluxlab::FileError& twice) {
      throw fluxlab::FileError(twice.what() + (", perhaps under two names" + advice));
    }
    return {"", is_logical};
  }
  const fluxlab::CsvReader::FirstRow row = table.find_numbers(0);
  const Names assumed = usual_columns(row.follows_text ? 0 : row.fields, layout);
  if (assumed.empty()) {
    throw fluxlab::FileError(fault + advice);
  }
  table.name_columns(assumed);
  return {"the table names no columns that are known, and is read as with columns = " + listed(assumed) +
          "; give that parameter to confirm or change this"};
}

}  // namespace file_initial
