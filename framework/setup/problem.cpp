// [initial], [gas], [mesh] and [boundary].
#include <fmt/format.h>

#include <cmath>

#include "framework/config/builtin_tables.hpp"
#include "framework/config/checker.hpp"
#include "framework/config/toml.hpp"
#include "framework/mesh/boxes.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/setup/resolver.hpp"
#include "framework/system/log.hpp"
#include "framework/text/amounts.hpp"

namespace fluxlab::host {
namespace {

/// A unit mesh with these cells; nothing if they are not valid.
std::optional<Mesh> read_cells(const Node& cells, Mistakes& mistakes) {
  constexpr double most_cells = 0x1p53;  // cells are also counted in doubles
  if (!cells.given()) {
    return std::nullopt;
  }
  Mesh mesh{std::ssize(cells.items()), {1, 1, 1}, {0.0, 0.0, 0.0}, {1.0, 1.0, 1.0}};
  if (mesh.dimension < 1 || mesh.dimension > 3) {
    mistakes.add(cells.location(),
                 fmt::format("mesh.cells needs 1, 2 or 3 numbers, one per axis, not {}", mesh.dimension));
    return std::nullopt;
  }
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    mesh.cells[axis] = cells.items()[axis].integer();
  }
  if (total_cells(mesh) > most_cells) {
    const double bytes = total_cells(mesh) * sizeof(double);
    mistakes.add(cells.location(),
                 fmt::format("this mesh has {:.3g} cells, too many to count, and needs {} of memory for each variable",
                             total_cells(mesh), describe_bytes(bytes)));
    return std::nullopt;
  }
  return mesh;
}

void read_corner(Node& table, const std::string& key, std::span<const double> defaults, std::span<double> corner,
                 Mistakes& mistakes) {
  Node& given = table.entry(key);
  if (given.given() && given.items().size() != defaults.size()) {
    mistakes.add(given.location(), fmt::format("mesh.{} needs one number per axis, {} as in mesh.cells, but has {}",
                                               key, defaults.size(), given.items().size()));
    given = {};
  }
  if (!given.given()) {
    given = Node::list(defaults).locate(table.location());
  }
  std::copy_n(given.numbers().begin(), defaults.size(), corner.begin());
}

void read_domain(Node& table, const fluxlab_problem& problem, Mesh& mesh, Mistakes& mistakes) {
  const auto dimension = static_cast<std::size_t>(mesh.dimension);
  read_corner(table, "lower", {problem.lower, dimension}, mesh.lower, mistakes);
  read_corner(table, "upper", {problem.upper, dimension}, mesh.upper, mistakes);
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    const double width = cell_width(mesh, axis);
    const double farthest = std::max(std::abs(mesh.lower[axis]), std::abs(mesh.upper[axis]));
    if (!std::isnormal(width) || width < 0.0 || farthest + 0.5 * width == farthest) {
      mistakes.add(table["upper"].location(),
                   fmt::format("mesh.upper must exceed mesh.lower by a length that doubles can divide into cells, but "
                               "along {} they are {} and {}",
                               "xyz"[axis], mesh.upper[axis], mesh.lower[axis]));
    }
  }
}

void check_sides(const Boundary& lower, const Boundary& upper, const Initial* initial, Mistakes& mistakes) {
  if (lower.periodic() != upper.periodic()) {
    const Choice& periodic = (lower.periodic() ? lower : upper).choice();
    const Choice& other = (lower.periodic() ? upper : lower).choice();
    mistakes.add((periodic.values.location().line > 0 ? periodic : other).values.location(),
                 fmt::format("{} is periodic, but its partner {} is '{}'; make both periodic or neither", periodic.key,
                             other.key, other.plugin->description.name));
  }
  for (const Boundary* side : {&lower, &upper}) {
    if (side->needs_exact_solution() && initial != nullptr && !initial->has_exact_solution()) {
      mistakes.add(side->choice().values.location(), fmt::format("the {} needs an exact solution, and the {} has none",
                                                                 side->plugin().title(), initial->plugin().title()));
    }
  }
}

/// An initial `riemann` takes one number along its axis, so users expect the same of a side across y or z.
void warn_of_vector_along_x(const Choice& choice, const std::string& vector) {
  for (const Parameter& parameter : choice.plugin->description.parameters) {
    const Node& value = choice.values[parameter.name];
    const bool formulas = parameter.type == Type::expressions && parameter.name == vector;
    const std::vector<Node> given =
        formulas || parameter.type == Type::state ? (formulas ? value : value[vector]).items() : std::vector<Node>();
    if (given.size() != 1) {
      continue;
    }
    if (const Node& only = given.front();
        formulas ? only.text() != "0" && only.text() != "0.0" : only.number() != 0.0) {
      log_warning(value.location().precede(
          fmt::format("{} has a {} of one component, which is along x and so parallel to that side; give one "
                      "per axis, as in [0, 2]",
                      choice.key, vector)));
    }
  }
}

/// Each given key's resolved plugin, or false after a mistake. Keys that others override are checked too.
Node check_given_sides(const Node& table, std::int64_t dimension, const Resolver& resolver) {
  Node chosen = Node::table();
  for (const std::string& key : boundary_keys()) {
    if (!table[key].given()) {
      continue;
    }
    const Choice choice = choose_plugin(table[key], Kind::boundary, "boundary." + key, resolver.registry,
                                        *resolver.equations, resolver.mistakes);
    chosen.entry(key) = choice.plugin ? choice.values : Node(false);
    if (key != "all" && key[0] - 'x' >= dimension) {
      log_warning(
          table[key].location().precede(fmt::format("boundary.{} has no effect on a {}D mesh", key, dimension)));
    } else if (key[0] >= 'y' && choice.plugin) {
      for (const NamedVariable& variable : resolver.equations->primitive_variables()) {
        if (variable.is_vector()) {
          warn_of_vector_along_x(choice, variable.name);
        }
      }
    }
  }
  return chosen;
}

/// The one key of [gas], which is for the default equations alone.
double resolve_gamma(Resolver& resolver, double of_problem) {
  if (!resolver.equations->are_default()) {
    return NAN;
  }
  Node& gas = resolver.resolved.entry("gas");
  if (!gas["gamma"].given()) {
    gas.entry("gamma") = check_value(Node(of_problem).locate(gas.location()), builtin_keys("gas").front(),
                                     "the initial condition's gamma", resolver.mistakes);
  }
  return gas["gamma"].number();
}

/// The default equations are left out unless they must be named, so that a case is the same whether it names them or
/// not.
void record_equations(Resolver& resolver) {
  const Equations& equations = *resolver.equations;
  if (!equations.are_default() || implied_equations(resolver.input, resolver.registry) != default_equations) {
    resolver.resolved.entry("equations") = equations.instance().choice().values;
  }
  resolver.resolved.entry("initial");  // next in the resolved file
  if (equations.are_default()) {
    resolver.table("gas");
  } else if (const Node& gas = resolver.input["gas"]; gas.given()) {
    resolver.mistakes.add(gas.location(),
                          fmt::format("[gas] is for the equations '{}'; the parameters of the {} belong in [equations]",
                                      default_equations, equations.instance().plugin().title()));
  }
}

}  // namespace

std::optional<Initial> resolve_problem(Resolver& resolver) {
  Mistakes& mistakes = resolver.mistakes;
  Node mesh_table = check_table(resolver.input["mesh"], builtin_keys("mesh"), "mesh", resolver.input.location(),
                                mistakes, {"solid", "map"});
  std::optional<Mesh> mesh = read_cells(mesh_table["cells"], mistakes);
  resolver.makes_plugins = mesh.has_value();
  resolver.equations = resolve_equations(resolver.input, mesh ? mesh->dimension : 3, resolver.registry, mistakes);
  if (!resolver.equations) {
    return std::nullopt;
  }
  record_equations(resolver);
  std::optional<Initial> initial;
  if (resolver.input["initial"].given()) {
    initial = resolver.plugin<Initial>("initial", "");
  } else {
    mistakes.add(resolver.input.location(), R"([initial] is missing: name an initial condition, as in name = "sod")");
  }
  if (!mesh) {
    return std::nullopt;
  }

  // Without an initial condition the case has failed already; stand-ins let the other plugins be checked.
  const fluxlab_problem problem =
      initial ? initial->problem() : fluxlab_problem{0, {}, {1.0, 1.0, 1.0}, 1.4, 0.0, {}, 0};
  const std::size_t before = mistakes.count();
  const double gamma = resolve_gamma(resolver, problem.gamma);
  read_domain(mesh_table, problem, *mesh, mistakes);
  resolver.resolved.entry("mesh") = mesh_table;
  resolver.shape = resolve_shape(resolver, initial ? &*initial : nullptr);
  if (resolver.shape.mapping.plugin) {
    // The vertices are made before the solver can say what it needs.
    const double cells = resolver.shape.solids.empty() ? total_cells(*mesh) / ranks::count() : 0.0;
    check_memory(bytes_of_vertices(resolver.shape, *mesh) + cells * resolver.equations->count() * sizeof(double),
                 " at the least", mesh_table, mistakes);
  }
  resolver.makes_plugins = false;
  try {
    if (mistakes.count() == before) {
      resolver.equations = make_equations(resolver.equations->instance().choice(), gamma, *mesh, resolver.shape);
      resolver.makes_plugins = true;
    }
    if (initial && resolver.makes_plugins) {
      initial->prepare(resolver.equations->setting());
      initial->log_warnings();
    }
  } catch (const InputError& error) {
    mistakes.add({}, error.what());
  }
  return initial;
}

std::vector<Boundary> resolve_boundaries(Resolver& resolver, const Initial* initial) {
  const Node& given = resolver.input["boundary"];
  const Node table = given.is_text() ? Node::table({{"all", given}}) : given;
  check_table(table, {}, "boundary", resolver.input.location(), resolver.mistakes, boundary_keys());
  const std::int64_t dimension = resolver.equations->dimension();

  const Node chosen = check_given_sides(table, dimension, resolver);
  std::vector<Boundary> boundaries;
  for (int face = 0; face < 2 * dimension && initial != nullptr; ++face) {
    const std::string axis(1, "xyz"[face / 2]);
    const std::string side = axis + (face % 2 == 0 ? "_lower" : "_upper");
    const std::string usual = buffer_text(initial->problem().boundary[face / 2][face % 2]);
    const Location file{resolver.input.location().source};
    Node value = usual.starts_with('{') ? parse_value(usual, file) : Node(usual).locate(file);
    for (const std::string& key : {std::string("all"), axis, side}) {
      value = chosen[key].given() ? chosen[key] : value;
    }
    if (value == Node(false)) {
      continue;  // already reported
    }
    const Choice choice = choose_plugin(value, Kind::boundary, "boundary." + side, resolver.registry,
                                        *resolver.equations, resolver.mistakes);
    resolver.resolved.entry("boundary").entry(side) = choice.values;
    if (std::optional<Boundary> boundary = resolver.create<Boundary>(choice)) {
      boundaries.push_back(std::move(*boundary));
    }
  }
  for (std::size_t lower = 0; std::ssize(boundaries) == 2 * dimension && lower < boundaries.size(); lower += 2) {
    check_sides(boundaries[lower], boundaries[lower + 1], initial, resolver.mistakes);
  }
  return boundaries;
}

}  // namespace fluxlab::host
