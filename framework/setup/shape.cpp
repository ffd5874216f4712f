// mesh.solid and mesh.map, which by default are the initial condition's.
#include <fmt/format.h>

#include "framework/config/builtin_tables.hpp"
#include "framework/config/checker.hpp"
#include "framework/config/overlay.hpp"
#include "framework/config/toml.hpp"
#include "framework/setup/resolver.hpp"

namespace fluxlab::host {
namespace {

constexpr const char* no_mapping = "none";

/// A text such as "initial.mach" or "gas.gamma" stands for that key's value.
// NOLINTNEXTLINE(misc-no-recursion)
void fill_in_keys(Node& node, const Node& resolved) {
  if (node.text().starts_with("initial.") || node.text().starts_with("gas.")) {
    const Node& value = value_at(resolved, node.text());
    node = value.given() ? value : node;
  }
  for (Node& item : node.items()) {
    fill_in_keys(item, resolved);
  }
}

/// A problem's box reaches the mesh's corner along the axes where its own is infinite, or has no number.
void complete_corner(Node& corner, const Node& of_mesh) {
  std::vector<Node> numbers = of_mesh.items();
  for (std::size_t axis = 0; axis < std::min(numbers.size(), corner.items().size()); ++axis) {
    numbers[axis] = std::isinf(corner.items()[axis].number()) ? numbers[axis] : corner.items()[axis];
  }
  corner.items() = numbers;
}

Node geometry_defaults(const Resolver& resolver, const Initial* initial) {
  if (initial == nullptr || initial->plugin().description.geometry_defaults.empty()) {
    return {};
  }
  const Location& location = initial->choice().values["name"].location();
  Node defaults = parse_value(initial->plugin().description.geometry_defaults, {location.describe()});
  check_table(defaults, {}, "geometry_defaults of the " + initial->plugin().title(), location, resolver.mistakes,
              {"solid", "map"});
  if (!defaults.is_table()) {
    return {};
  }
  fill_in_keys(defaults, resolver.resolved);
  for (Node& solid : defaults.entry("solid").items()) {
    for (const char* key : {"lower", "upper"}) {
      if (solid[key].is_list()) {
        complete_corner(solid.entry(key), resolver.resolved["mesh"][key]);
      }
    }
  }
  return defaults;
}

/// Appends its resolved table to `tables`.
SolidBox read_solid(const Node& given, std::int64_t dimension, Node& tables, Mistakes& mistakes) {
  const std::size_t before = mistakes.count();
  const Node table = check_table(given, builtin_keys("mesh.solid"), "mesh.solid", given.location(), mistakes);
  tables.append(table);
  SolidBox solid{.location = given.location()};
  for (const auto& [key, corner] : {std::pair("lower", &solid.lower), std::pair("upper", &solid.upper)}) {
    if (const std::vector<double> numbers = table[key].numbers(); std::ssize(numbers) == dimension) {
      std::ranges::copy(numbers, corner->begin());
    } else if (table[key].given()) {
      mistakes.add(table[key].location(),
                   fmt::format("mesh.solid.{} needs one number per axis, {} as in mesh.cells, but has {}", key,
                               dimension, numbers.size()));
    }
  }
  for (int axis = 0; axis < dimension && mistakes.count() == before; ++axis) {
    if (solid.upper[axis] <= solid.lower[axis]) {
      mistakes.add(table["upper"].location(), fmt::format("mesh.solid.upper must exceed mesh.solid.lower, but along {} "
                                                          "they are {} and {}; a thin wall needs a layer of cells",
                                                          "xyz"[axis], solid.upper[axis], solid.lower[axis]));
    }
  }
  return solid;
}

/// The case's boxes replace the problem's. One that leaves out a corner has that of the problem's box in its place.
std::vector<SolidBox> resolve_solids(Resolver& resolver, const Node& defaults) {
  const Node& given = resolver.input["mesh"]["solid"];
  const std::vector<Node> usual = as_list(defaults);
  std::vector<Node> values = given.given() ? as_list(given) : usual;
  const std::int64_t dimension = resolver.equations->dimension();
  if (dimension == 1 && !values.empty()) {
    resolver.mistakes.add(
        values.front().location(),
        R"(solid boxes need a mesh of 2 or 3 dimensions; in 1D, end the mesh there with the boundary "wall")");
    return {};
  }
  std::vector<SolidBox> solids;
  Node tables = Node::list();
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (k < usual.size() && usual[k].is_table() && values[k].is_table()) {
      values[k] = Node(usual[k]).update(values[k]).locate(values[k].location());
    }
    solids.push_back(read_solid(values[k], dimension, tables, resolver.mistakes));
  }
  // An empty list is kept only where it says something, so that a case is the same with it and without.
  if (!values.empty() || !usual.empty()) {
    resolver.resolved.entry("mesh").entry("solid") = tables;
  }
  return solids;
}

/// The case's keys change the problem's mapping, unless they name another.
Choice resolve_mapping(Resolver& resolver, const Node& defaults) {
  const auto as_table = [](const Node& map) {
    return map.is_text() ? Node::table({{"name", map}}).locate(map.location()) : map;
  };
  Node value = as_table(defaults);
  if (const Node& given = resolver.input["mesh"]["map"]; given.given()) {
    lay_over(value, as_table(given), resolver.mistakes);
  }
  if (!value.given() || lower_case(value["name"].text()) == no_mapping) {
    check_table(value, {}, "mesh.map", value.location(), resolver.mistakes, {"name"});
    if (defaults.given()) {
      resolver.resolved.entry("mesh").entry("map") = no_mapping;
    }
    return {};
  }
  Choice choice =
      choose_plugin(value, Kind::mapping, "mesh.map", resolver.registry, *resolver.equations, resolver.mistakes);
  resolver.resolved.entry("mesh").entry("map") = choice.values;
  return choice;
}

}  // namespace

Shape resolve_shape(Resolver& resolver, const Initial* initial) {
  const Node defaults = geometry_defaults(resolver, initial);
  return {resolve_solids(resolver, defaults["solid"]), resolve_mapping(resolver, defaults["map"])};
}

}  // namespace fluxlab::host
