#include "framework/config/builtin_tables.hpp"

#include <map>

namespace fluxlab::host {
namespace {

Parameter optional(std::string name, Type type, std::string meaning, std::string range = "") {
  return {std::move(name), type, std::move(meaning), "", std::move(range), true};
}

/// Keys of one table that share a role. The table's first group also gives the role of what is not declared in it,
/// such as a plugin's parameters.
struct KeyGroup {
  std::string table;
  KeyRole role;
  std::vector<Parameter> keys{};
};

std::vector<KeyGroup> declare_keys() {
  const std::string positive = "(0, inf)";
  const std::string counting = "[1, inf)";
  return {
      {"plugin_path", KeyRole::machine},
      {"equations", KeyRole::problem},
      {"initial", KeyRole::problem},
      {"boundary", KeyRole::problem},
      {"source", KeyRole::problem},
      {"method", KeyRole::scheme},
      {"flux", KeyRole::scheme},
      {"reconstruction", KeyRole::scheme},
      {"integrator", KeyRole::scheme},
      {"ensemble.vary", KeyRole::problem},
      {"ensemble.statistics", KeyRole::extent},
      {"gas",
       KeyRole::problem,
       {optional("gamma", Type::real, "ratio of specific heats; by default the initial condition's", "(1, inf)")}},
      {"mesh",
       KeyRole::problem,
       {{"cells", Type::integers, "cells along each axis; its length is the dimension", "", counting},
        optional("lower", Type::reals, "lower corner; by default the initial condition's"),
        optional("upper", Type::reals, "upper corner; by default the initial condition's")}},
      {"mesh.solid",
       KeyRole::problem,
       {{"lower", Type::reals,
         "lower corner of a solid box, on faces of the cells; in xi and eta if the mesh is mapped"},
        {"upper", Type::reals, "its upper corner; the box may reach beyond the mesh"}}},
      {"time", KeyRole::end, {optional("end", Type::real, "end time; by default the initial condition's", "[0, inf)")}},
      {"time",
       KeyRole::steps,
       {optional("cfl", Type::real, "CFL number; by default one that is stable for the scheme", positive),
        optional("step", Type::real, "a fixed time step, instead of cfl", positive),
        optional("control", Type::choice,
                 "by default the step also resolves sources and boundaries; \"cfl\" takes the textbook step",
                 "resolve|cfl"),
        optional("max_step", Type::real, "no step is longer than this; it goes with cfl", positive)}},
      {"time",
       KeyRole::extent,
       {{"max_steps", Type::integer, "a run that would need more steps ends with a diagnosis", "100000000", counting}}},
      {"solver",
       KeyRole::scheme,
       {{"positivity", Type::boolean, "at higher order, fall back to first order at faces that endanger positivity",
         "true"}}},
      {"solver",
       KeyRole::machine,
       {{"skip_uniform", Type::boolean,
         "pass over blocks that no wave has reached, and repeated rows; the bits are the same", "true"}}},
      {"output",
       KeyRole::presentation,
       {optional("times", Type::reals, "times of snapshots; 0 is the initial state", "[0, inf)"),
        optional("every", Type::real, "a snapshot at each positive multiple of this time", positive),
        optional("subdivide", Type::integer,
                 "writes the values at the midpoints of so many subcells per axis, in place of the cells'",
                 "[1, 64]")}},
      {"checkpoint",
       KeyRole::checkpoints,
       {optional("every", Type::real, "a checkpoint after the first step past each multiple of this time", positive),
        {"wall_seconds", Type::real, "a checkpoint whenever so many seconds have passed", "600", positive},
        {"keep", Type::integer, "how many of the newest checkpoints are kept", "2", counting},
        optional("at_end", Type::boolean, "also one at the end, to extend the run from; true if this table is given")}},
      {"diagnostics",
       KeyRole::measurement,
       {{"stride", Type::integer, "steps between samples", "1", counting},
        {"growth", Type::real, "widens that gap to this fraction of the steps taken", "0", "[0, 1]"},
        {"refinement", Type::integer, "quadrature points per cell and axis for errors against time", "2",
         "[1, 1024]"}}},
      {"figure",
       KeyRole::drawing,
       {optional("name", Type::text, "of its files; by default its kind"),
        {"kind", Type::choice, "what it shows", "", "profile|field|series|errors|cost|dispersion"},
        optional("range", Type::reals, "the least and the greatest value shown; by default those of the data"),
        optional("scale", Type::choice, "of the values; by default linear, but log for errors and cost", "linear|log"),
        optional("style", Type::choice, "of a field; by default black contours on white", "contours|colour|schlieren"),
        optional("against", Type::choice, "what errors are drawn against; by default width, but time for cost",
                 "width|time|unknowns"),
        optional("cut", Type::reals, "x and y of the two ends of a profile's line, in 2D and 3D"),
        optional("cells", Type::integers, "n of the meshes shown; by default the finest, or study.picture_cells",
                 counting),
        optional("reference", Type::boolean, "whether it is shown; by default in a profile, and not in a field"),
        optional("columns", Type::integer, "of the grid of panels", "[1, 12]"),
        optional("width", Type::real, "in centimetres; by default 8.4, or 17.4 if the columns need it", "(0, 100]"),
        optional("height", Type::real, "of each plot's frame, in centimetres", "[1.5, 50]"),
        optional("caption", Type::text, "on the report's page")}},
      {"table",
       KeyRole::drawing,
       {optional("name", Type::text, "of its file; by default its kind"),
        {"kind", Type::choice,
         "the schemes side by side, with errors or costs; a row for each scheme; or the schemes one below the other",
         "errors", "errors|cost|comparison|convergence"},
        optional("time", Type::boolean, "whether the times of the steps are shown; by default they are"),
        optional("caption", Type::text, "in place of the usual one"),
        optional("label", Type::text, "for LaTeX; by default tab:STUDY-NAME"),
        optional("width", Type::real, "in centimetres, beyond which it is split; by default 12.1", "[4, 100]")}},
      {"ensemble",
       KeyRole::extent,
       {{"samples", Type::integer, "how many; a later command with more computes only the new ones", "", "[1, 1e6]"}}},
      {"ensemble",
       KeyRole::problem,
       {{"seed", Type::integer, "with its index, it determines a sample's random numbers", "1", "[0, inf)"},
        {"sampling", Type::choice, "independent numbers, or scrambled Sobol points, best in a power of 2", "random",
         "random|sobol"},
        optional("scramblings", Type::integer,
                 "deals Sobol samples out to so many independent scramblings, whose scatter gives the standard error",
                 "[2, 1e6]"),
        optional("only", Type::integer, "runs the sample of this index alone, as an ordinary case", "[0, 1e6)")}},
      {"study",
       KeyRole::measurement,
       {{"cells", Type::integers, "n of each mesh, rising; the ratios need not be 2", "", counting},
        optional("aspect", Type::integers, "a mesh has n times this many cells along each axis; sets the dimension",
                 counting),
        {"compare", Type::choice, "each cell's value with the reference's values inside it, or with their average",
         "points", "points|averages"},
        optional("normalize", Type::boolean, "divides each integral by the domain's size, before any root is taken")}},
      {"study",
       KeyRole::presentation,
       {optional("published", Type::path, "a CSV file of errors to print beside the computed ones"),
        optional("picture_cells", Type::integer, "n of the solutions in the figures; by default the finest mesh",
                 counting),
        optional("picture_field", Type::text,
                 "what the figures show in 2D and 3D: a variable, a component, or speed; by default the first "
                 "variable, or the surface over a bed")}},
      {"study",
       KeyRole::steps,
       {optional("step_power", Type::real,
                 "from the coarsest mesh on, the time step shrinks like this power of h; 5/3 hides a third-order "
                 "integrator from a fifth-order scheme",
                 "[1, 8]")}},
      {"study",
       KeyRole::presentation,
       {optional("baseline", Type::text, "the label of the scheme that ratios refer to; by default the first"),
        optional("zoom", Type::reals,
                 "in 1D, the two ends of the figures' zoom; by default where the schemes differ most"),
        optional("cut", Type::reals,
                 "in 2D and 3D, x and y of the two ends of the figures' cut; by default along x where the schemes "
                 "differ most"),
        optional("theory", Type::boolean,
                 "whether the report says what the paper's theory gives; by default for the Godunov scheme only"),
        optional("title", Type::text, "the heading in the report; by default the file's stem")}},
      {"study.reference",
       KeyRole::measurement,
       {{"kind", Type::choice, "the exact solution, a finer mesh, each next mesh of the study, a file, or none",
         "exact", "exact|mesh|successive|file|none"},
        optional(
            "cells", Type::integer,
            "n of the reference mesh; for exact and a table, by default 16, 4 or 2 times the finest in 1D, 2D or 3D",
            counting),
        optional("path", Type::path, "for file: a table, a .hdf file or a result folder"),
        optional("columns", Type::expressions, "for file: as for the initial condition file"),
        optional("values", Type::choice, "for file: as for the initial condition file", "averages|points|constant")}},
      {"study.scheme",
       KeyRole::measurement,
       {optional("label", Type::text, "its name in tables and figures; by default its flux's"),
        optional("step_power", Type::real, "as study.step_power, for this scheme", "[1, 8]")}},
      {"study.score",
       KeyRole::presentation,
       {{"measure", Type::choice,
         "what `fluxlab compare` ranks: the first error on the finest mesh, its order there, that run's time, or the "
         "distance of its first diagnostic from `target`",
         "error", "error|order|cost|diagnostic"},
        optional("target", Type::real,
                 "the true value of that diagnostic, by default 0; the distance from any other is relative"),
        {"negligible", Type::real, "errors below this count as equal", "1e-12", "[0, inf)"}}},
      {"study.sweep",
       KeyRole::measurement,
       {{"key", Type::text, "the dotted key that takes each of `values` in turn"}}},
  };
}

}  // namespace

const std::vector<BuiltinTable>& builtin_tables() {
  static const std::vector<BuiltinTable> tables = [] {
    std::vector<BuiltinTable> joined;
    for (const KeyGroup& group : declare_keys()) {
      if (!joined.empty() && joined.back().name == group.table) {
        joined.back().keys.insert(joined.back().keys.end(), group.keys.begin(), group.keys.end());
      } else if (!group.keys.empty()) {
        joined.push_back({group.table, group.keys});
      }
    }
    return joined;
  }();
  return tables;
}

KeyRole role_of(std::string_view key) {
  static const auto roles = [] {
    std::map<std::string, KeyRole, std::less<>> all;
    for (const KeyGroup& group : declare_keys()) {
      all.emplace(group.table, group.role);
      for (const Parameter& parameter : group.keys) {
        all.emplace(group.table + "." + parameter.name, group.role);
      }
    }
    return all;
  }();
  if (const auto found = roles.find(key); found != roles.end()) {
    return found->second;
  }
  const std::size_t dot = key.rfind('.');
  return dot == std::string_view::npos ? KeyRole::problem : role_of(key.substr(0, dot));
}

const std::vector<Parameter>& builtin_keys(std::string_view table) {
  for (const BuiltinTable& candidate : builtin_tables()) {
    if (candidate.name == table) {
      return candidate.keys;
    }
  }
  throw std::logic_error("no built-in table is named " + std::string(table));
}

const std::vector<Parameter>& label_keys() {
  static const std::vector<Parameter> keys{
      optional("label", Type::text, "its name in tables; by default the plugin's")};
  return keys;
}

const std::vector<std::string>& boundary_keys() {
  static const std::vector<std::string> keys{"all",     "x",       "y",       "z",       "x_lower",
                                             "x_upper", "y_lower", "y_upper", "z_lower", "z_upper"};
  return keys;
}

const std::vector<std::string>& case_keys() {
  static const std::vector<std::string> keys{
      "plugin_path",    "equations",  "initial", "gas",  "mesh",   "boundary", "method",      "flux",
      "reconstruction", "integrator", "source",  "time", "solver", "output",   "diagnostics", "checkpoint"};
  return keys;
}

}  // namespace fluxlab::host
