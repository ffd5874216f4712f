#pragma once

#include <fluxlab/abi_geometry.h>

#include <cmath>

#include "framework/loading/handle.hpp"

namespace fluxlab::host {

class MappingHandle : public Handle<fluxlab_mapping_functions> {
 public:
  MappingHandle(Choice choice, const Mesh& mesh) : Handle(std::move(choice), {sizeof(Setting), NAN, mesh}) {}

  /// Throws InputError.
  void map(const fluxlab_point_row& row) const { call_during_setup(functions().map, &row); }
};

}  // namespace fluxlab::host
