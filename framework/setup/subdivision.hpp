// The key `subdivide` of an output: its writer is made for a finer mesh than the case's.
#pragma once

#include "framework/loading/handles.hpp"

namespace fluxlab::host {

/// So many times finer along each of its axes.
inline Mesh subdivided(Mesh mesh, std::int64_t factor) {
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    mesh.cells[axis] *= factor;
  }
  return mesh;
}

/// 0 for the cells' own values. A writer that declares a parameter of that name keeps it.
inline std::int64_t subdivision_of(const Choice& writer) {
  const bool is_own = std::ranges::count(writer.plugin->description.parameters, "subdivide", &Parameter::name) > 0;
  return is_own ? 0 : writer.values["subdivide"].integer();
}

/// Throws InputError.
inline Writer make_writer(const Choice& choice, const Equations& equations) {
  const std::int64_t factor = subdivision_of(choice);
  const EquationsPointer own =
      factor > 1 ? equations.on(subdivided(equations.setting().mesh, factor)) : equations.shared_from_this();
  return {choice, own->setting()};
}

}  // namespace fluxlab::host
