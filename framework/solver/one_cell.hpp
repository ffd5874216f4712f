// One cell's variables, for work that is not worth vectors. Components beyond the dimension are zero.
#pragma once

#include <fluxlab/positivity.hpp>

namespace fluxlab::host {

using CellState = State<double, 3>;
using CellVector = Conserved<double, 3>;

template <template <class, int> class Variables>
void store_cell(const Variables<double, 3>& values, const fluxlab_arrays& arrays, std::int64_t index) {
  const auto& [first, vector, last] = values;
  arrays.slot[FLUXLAB_DENSITY][index] = first;
  for (int d = 0; d < 3 && arrays.slot[FLUXLAB_VELOCITY + d] != nullptr; ++d) {
    arrays.slot[FLUXLAB_VELOCITY + d][index] = vector[d];
  }
  arrays.slot[FLUXLAB_PRESSURE][index] = last;
}

}  // namespace fluxlab::host
