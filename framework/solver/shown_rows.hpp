// What a cell shows to its neighbours and to the method: the primitive variables; then, if the method has numbers of
// its own, the conserved averages and those; then its mark, if there are marks.
#pragma once

#include "framework/mesh/cell_arrays.hpp"
#include "framework/solver/scheme.hpp"

namespace fluxlab::host {

/// The first row of the field that is shown as it is.
inline std::int64_t first_row_shown(const Scheme& scheme) {
  return scheme.has_own_numbers() ? 0 : scheme.equations().count();
}
inline std::int64_t shown_row_count(const Scheme& scheme) {
  return std::int64_t{2} * scheme.equations().count() + scheme.further_rows() - first_row_shown(scheme);
}
inline std::int64_t unknown_count(const Scheme& scheme) {
  return scheme.equations().count() + scheme.method.own_count();
}

/// Of a method that works in place: the own numbers that the cell beyond each side reads, by 2 axis + side.
using NumbersBySide = std::array<std::vector<std::int64_t>, 6>;

inline Variables primitives_of(const Scheme& scheme, const Variables& shown) {
  return rows_of(shown, 0, scheme.equations().count());
}
inline Variables unknowns_of(const Scheme& scheme, const Variables& shown) {
  return rows_of(shown, scheme.equations().count(), unknown_count(scheme));
}
/// Of shown rows, or of a field's whole rows.
inline double* marks_of(const Variables& rows) { return rows[rows.count - 1]; }

}  // namespace fluxlab::host
