#include "framework/stepping/state_speeds.hpp"

#include <algorithm>
#include <cmath>

#include "framework/solver/mapped_faces.hpp"
#include "framework/solver/mapped_mesh.hpp"
#include "framework/solver/sources.hpp"

namespace fluxlab::host {

CellArrays faces_of_cells(const Scheme& scheme, const Box& box) {
  if (!scheme.geometry().is_mapped()) {
    return {};
  }
  CellArrays faces = CellArrays::with_rows(std::int64_t{6} * scheme.dimension(), cell_count(box));
  for_each_cell(box, [&](const Index& cell, std::int64_t i) {
    const Index inside = index_in_mesh(scheme, cell);
    for (int face = 0; face < 2 * scheme.dimension(); ++face) {
      const SizedDirection normal = mapped_face(scheme, face / 2, face % 2, inside);
      write_cell({normal.x, normal.y, 0.5 * normal.size / scheme.geometry().volume(inside)},
                 rows_of(faces.arrays(), std::int64_t{3} * face, 3), i);
    }
  });
  return faces;
}

template <class Weight>
void StateSpeeds::include(int axis, const Variables& states, int along, const Weight& weight) const {
  const Variables found = found_.arrays();
  const Variables both = rows_of(found, found.count - 2, 2);
  equations_->evaluate(Operation::speeds, count_, states, both, {along});
  for (std::int64_t i = 0; i < count_; ++i) {
    const double size = std::max(-both[0][i], both[1][i]);
    found[0][i] += size * weight(i);
    found[1 + axis][i] = std::max(found[1 + axis][i], size);
  }
}

StateSpeeds::StateSpeeds(const Equations& equations, const Variables& states, std::int64_t count,
                         const Variables& faces)
    : equations_(&equations),
      states_(states),
      count_(count),
      found_(CellArrays::with_rows(equations.dimension() + 3, count)),
      bounded_(CellArrays::with_rows(equations.bounded_count(), count)) {
  equations.evaluate(Operation::bounded, count, states, bounded_.arrays());
  std::ranges::fill(found_.storage(), 0.0);
  if (faces.count == 0) {
    for (int axis = 0; axis < equations.dimension(); ++axis) {
      const double inverse_width = 1.0 / cell_width(equations.setting().mesh, axis);
      include(axis, states, axis, [inverse_width](std::int64_t /*i*/) { return inverse_width; });
    }
    return;
  }
  const CellArrays turned(equations, count);
  const std::uint64_t vectors = equations.dimension() > 1 ? vector_bits(equations.primitive_variables()) : 0;
  for (int face = 0; face < 2 * equations.dimension(); ++face) {
    const Variables own = rows_of(faces, std::int64_t{3} * face, 3);
    turning_kernels().turn({count, own[0], own[1], vectors}, states, turned.arrays());
    include(face / 2, turned.arrays(), 0, [&](std::int64_t i) { return own[2][i]; });
  }
}

bool StateSpeeds::is_admissible(std::int64_t i) const {
  bool admissible = std::isfinite(unchecked_rate(i));
  for (std::int64_t variable = 0; variable < states_.count; ++variable) {
    admissible = admissible && std::isfinite(states_[variable][i]);
  }
  for (int quantity = 0; quantity < equations_->bounded_count(); ++quantity) {
    admissible = admissible && equations_->is_within_bound(quantity, bounded_.arrays()[quantity][i]);
  }
  return admissible;
}

double StateSpeeds::rate(std::int64_t i) const { return is_admissible(i) ? unchecked_rate(i) : 0.0; }

Extremes StateSpeeds::extremes() const {
  const CellArrays signal = CellArrays::with_rows(1, count_);
  equations_->evaluate(Operation::signal_speed, count_, states_, signal.arrays());
  Extremes found = no_extremes(*equations_);
  const auto raise = [&](int which, double value) { found[which] = std::max(found[which], value); };
  const int bounded = equations_->bounded_count();
  for (std::int64_t i = 0; i < count_; ++i) {
    if (!is_admissible(i)) {
      raise(inadmissible, 1.0);
      continue;
    }
    raise(wave_rate, unchecked_rate(i));
    raise(greatest_signal, signal.arrays()[0][i]);
    for (int axis = 0; axis < equations_->dimension(); ++axis) {
      raise(wave_speed + axis, speed(axis, i));
    }
    for (int quantity = 0; quantity < spanned_count(*equations_); ++quantity) {
      const double value = quantity < bounded ? bounded_.arrays()[quantity][i] : states_[quantity - bounded][i];
      raise(minus_least_of(quantity), -value);
      raise(greatest_of(quantity), value);
    }
  }
  return found;
}

}  // namespace fluxlab::host
