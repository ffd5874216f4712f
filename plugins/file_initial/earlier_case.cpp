#include "earlier_case.hpp"

#include <toml++/toml.h>

#include <fluxlab/io/text.hpp>
#include <fluxlab/io/text_output.hpp>

namespace file_initial {
namespace {

/// Empty if it is damaged, which `inherit` reports.
toml::table parsed_if_whole(const std::string& resolved_case) {
  try {
    return toml::parse(resolved_case);
  } catch (const toml::parse_error&) {
    return {};
  }
}

/// As a Problem takes it: "{ name = 'free_stream', mach = 3 }". Only the name, if the rest is more than a few numbers.
std::string with_its_numbers(const std::string& name, const toml::table& boundary) {
  constexpr std::size_t longest = 63;
  std::string text = "{ name = '" + name + "'";
  for (const auto& [key, value] : boundary) {
    if (key != "name" && !value.is_number()) {
      return name;
    }
    text += key == "name" ? "" : ", " + std::string(key.str()) + " = " + fluxlab::number_text(value.value_or(0.0));
  }
  text += " }";
  return boundary.size() > 1 && text.size() <= longest ? text : name;
}

}  // namespace

void inherit(const std::string& resolved_case, const std::string& source, fluxlab::Problem& problem) {
  try {
    const toml::table root = toml::parse(resolved_case);
    problem.gamma = root["gas"]["gamma"].value_or(problem.gamma);
    for (std::size_t side = 0; side < problem.boundaries.size(); ++side) {
      const std::string key = "xyz"[side / 2] + std::string(side % 2 == 0 ? "_lower" : "_upper");
      problem.boundaries.at(side) = root["boundary"][key]["name"].value_or(problem.boundaries.at(side));
      // Results without a geometry have always passed on the names alone.
      if (const toml::table* boundary = root["boundary"][key].as_table();
          boundary != nullptr && (root["mesh"]["solid"] || root["mesh"]["map"])) {
        problem.boundaries.at(side) = with_its_numbers(problem.boundaries.at(side), *boundary);
      }
    }
  } catch (const toml::parse_error& error) {
    throw fluxlab::FileError(source + ": the case of the run that wrote it is damaged: " + error.what());
  }
}

std::vector<std::string> changed_parameters(const std::string& resolved_case, const fluxlab::Law& law) {
  const toml::table root = toml::parse(resolved_case);  // `inherit` has read it
  std::vector<std::string> changed;
  for (const fluxlab_value& value : law.parameter_values()) {
    const auto earlier = root["equations"][value.name];
    bool same = true;
    for (std::int64_t index = 0; index < value.number_count; ++index) {
      same = same &&
             (earlier.is_array() ? earlier[index] : earlier).value_or(value.numbers[index]) == value.numbers[index];
    }
    if (!same && root["equations"]["name"].value_or(std::string()) == law.name()) {
      changed.emplace_back(value.name);
    }
  }
  return changed;
}

Written how_written(const std::string& resolved_case, bool is_table) {
  const toml::table root = parsed_if_whole(resolved_case);
  Written written;
  written.is_mapped = root["mesh"]["map"].is_table();
  for (std::size_t index = 0; root["output"][index]; ++index) {
    const std::string name = root["output"][index]["name"].value_or("");
    if (is_table ? name == "csv" : name == "vtkhdf" || name == "hdf5") {
      written.subdivision = root["output"][index]["subdivide"].value_or(std::int64_t{0});
    }
  }
  const std::string method = root["method"]["name"].value_or(root.empty() ? "" : "midpoint");
  const bool is_subdivided = written.subdivision > 0;
  if (method == "galerkin") {
    written.values = is_subdivided ? "points" : "averages";
  } else if (method == "flux_differencing") {
    written.values = is_subdivided ? "constant" : "points";
  } else if (method == "midpoint" || method == "quadrature" || method == "muscl_hancock") {
    written.values = is_subdivided ? "constant" : "averages";
  }
  return written;
}

void take_box(const std::string& resolved_case, fluxlab::Mesh& mesh) {
  const toml::table root = parsed_if_whole(resolved_case);
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    mesh.lower[axis] = root["mesh"]["lower"][axis].value_or(mesh.lower[axis]);
    mesh.upper[axis] = root["mesh"]["upper"][axis].value_or(mesh.upper[axis]);
  }
}

bool take_ends(const std::string& resolved_case, std::int64_t subdivision, fluxlab::Mesh& mesh) {
  const toml::table root = parsed_if_whole(resolved_case);
  const std::int64_t factor = std::max<std::int64_t>(subdivision, 1);
  fluxlab::Mesh stated = mesh;
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    stated.lower[axis] = root["mesh"]["lower"][axis].value_or(0.0);
    stated.upper[axis] = root["mesh"]["upper"][axis].value_or(0.0);
    const auto agrees = [&](std::int64_t cell) {
      const double offset = fluxlab::cell_midpoint(stated, axis, cell) - fluxlab::cell_midpoint(mesh, axis, cell);
      // A single layer is taken to be 1 wide, and its ends are rounded accordingly.
      return std::abs(offset) < 0.1 * fluxlab::cell_width(stated, axis) + (mesh.cells[axis] == 1 ? 1e-10 : 0.0);
    };
    if (mesh.cells[axis] % factor != 0 ||
        root["mesh"]["cells"][axis].value<std::int64_t>() != mesh.cells[axis] / factor || !agrees(0) ||
        !agrees(mesh.cells[axis] - 1)) {
      return false;
    }
  }
  mesh = stated;
  return true;
}

}  // namespace file_initial
