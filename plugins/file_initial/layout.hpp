// What a file must hold for the case's equations.
#pragma once

#include <fluxlab/general/law.hpp>
#include <functional>

namespace file_initial {

/// One number of a stored state. A vector has three, whatever the dimension, since the file's need not be the mesh's.
struct Column {
  std::string variable;
  int axis = -1;              ///< of a vector's component
  bool is_per_axis = false;   ///< it is in a result only if the mesh has that axis
  std::string default_value;  ///< of a scalar that a file may leave out

  [[nodiscard]] std::string name() const { return axis < 0 ? variable : variable + "_" + "xyz"[axis]; }
};

struct Layout {
  std::vector<Column> columns;
  /// What is wrong with a stored state; empty if nothing is.
  std::function<std::string(const double*)> fault;
  /// Differs for equations that would read or convert a file differently.
  std::string identity;
  std::string volume_name;  ///< of the column that a mapped result has
};

/// It refers to the law.
Layout layout_of(const fluxlab::Law& law, double gamma);

/// The primitive variables of a stored state.
fluxlab::CellValues state_in(const double* stored, const fluxlab::Law& law);

}  // namespace file_initial
