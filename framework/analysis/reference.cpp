#include "framework/analysis/reference.hpp"

#include "framework/analysis/interpolation.hpp"
#include "framework/analysis/overlap.hpp"
#include "framework/analysis/point_comparison.hpp"
#include "framework/analysis/volumes.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/solver/sampling.hpp"

namespace fluxlab::host {
namespace {

/// Adds up the shares of the fine cells in each coarse one, times a factor.
CellArrays summed_down(const CellArrays& fine, const Overlap& overlap, double factor) {
  CellArrays sums = CellArrays::with_rows(fine.arrays().count, cell_count(overlap.coarse()));
  for (std::int64_t variable = 0; variable < fine.arrays().count; ++variable) {
    const double* source = fine.arrays()[variable];
    double* target = sums.arrays()[variable];
    std::fill_n(target, cell_count(overlap.coarse()), 0.0);
    for (std::int64_t index = 0; index < overlap.row_count(); ++index) {
      const Segment row = overlap.row(index);
      for (const Segment& x : overlap.along(0)) {
        target[row.coarse + x.coarse] += factor * row.share * x.share * source[row.fine + x.fine];
      }
    }
  }
  return sums;
}

/// Mapped cells have straight edges, so the fine ones do not quite fill a coarse one. Their own volume is taken, so
/// that a constant stays. It changes `fine`.
CellArrays average_down(const CellArrays& fine, const Geometry& geometry, const Overlap& overlap, double volume_ratio) {
  if (!geometry.is_mapped()) {
    return summed_down(fine, overlap, volume_ratio);
  }
  const std::vector<double> stretches = stretches_of(geometry, overlap.fine());
  const CellArrays fine_volumes = CellArrays::with_rows(1, std::ssize(stretches));
  std::ranges::copy(stretches, fine_volumes.arrays()[0]);
  for (std::int64_t variable = 0; variable < fine.arrays().count; ++variable) {
    double* const values = fine.arrays()[variable];
    std::transform(stretches.begin(), stretches.end(), values, values, std::multiplies());
  }
  const CellArrays volumes = summed_down(fine_volumes, overlap, 1.0);
  CellArrays averages = summed_down(fine, overlap, 1.0);
  for (std::int64_t variable = 0; variable < fine.arrays().count; ++variable) {
    double* const values = averages.arrays()[variable];
    std::transform(values, values + cell_count(overlap.coarse()), volumes.arrays()[0], values, std::divides());
  }
  return averages;
}

/// Collective.
CellArrays restricted_field(const Law& equations, const Reference& reference, const Mesh& mesh, const Box& wanted,
                            bool point_values) {
  const Field& field = *reference.field;
  if (point_values && reference.method != nullptr && reference.method->own_count() > 0 &&
      !std::ranges::equal(mesh.cells, reference.mesh.cells)) {
    return polynomials_at_midpoints(reference, mesh, wanted);
  }
  if (total_cells(mesh) < total_cells(reference.mesh)) {
    const bool same_kind = point_values == field.holds_point_values();
    const bool cuts_cells = !std::ranges::equal(reference.mesh.cells, mesh.cells,
                                                [](std::int64_t fine, std::int64_t n) { return fine % n == 0; });
    if (reference.high_order && (!same_kind || (cuts_cells && !point_values))) {
      return resample(field, mesh, wanted, point_values);
    }
    if (point_values) {
      return interpolate_at_midpoints(field, mesh, wanted);
    }
  }
  const Overlap overlap(mesh, wanted, reference.mesh);
  CellArrays values = field.fetch(overlap.fine());
  ranks::collectively([&] {
    values = average_down(values, field.geometry(), overlap, total_cells(mesh) / total_cells(reference.mesh));
    convert_to_primitive(equations, values, cell_count(wanted));
  });
  return values;
}

/// It is not asked for any state within a solid.
CellArrays sampled_exact(const Law& equations, const Initial& exact, const Geometry& geometry, const Box& wanted,
                         bool point_values, double time) {
  CellArrays values(equations, cell_count(wanted));
  for (const Box& part : fluid_parts(geometry, wanted)) {
    const CellArrays own(equations, cell_count(part));
    if (point_values) {
      sample_midpoints(exact, geometry, part, time, own.arrays());
    } else {
      sample_averages(exact, geometry, part, time, own.arrays());
      convert_to_primitive(equations, own, cell_count(part));
    }
    copy_part(part, own.arrays(), wanted, values.arrays());
  }
  return values;
}

}  // namespace

void convert_to_primitive(const Law& equations, const CellArrays& cells, std::int64_t count) {
  const Variables arrays = cells.arrays();
  equations.to_primitive(count, arrays, arrays);
  const auto is_undefined = [](double value) { return !std::isfinite(value); };
  for (std::int64_t variable = 0; variable < arrays.count; ++variable) {
    for (std::int64_t i = 0; i < count; ++i) {
      if (!is_undefined(arrays[variable][i])) {
        continue;
      }
      CellValues state = read_cell(arrays, i);
      if (std::ranges::count(equations.evaluate(Operation::bounded, state), 0.0) > 0) {
        std::replace_if(state.begin(), state.end(), is_undefined, 0.0);
        write_cell(state, arrays, i);
      }
    }
  }
}

CellArrays reference_values(const Law& equations, const Reference& reference, const Geometry& geometry,
                            const Box& wanted, bool point_values, double time) {
  CellArrays values;
  if (reference.field != nullptr) {
    values = restricted_field(equations, reference, geometry.mesh(), wanted, point_values);
  } else {
    ranks::collectively(
        [&] { values = sampled_exact(equations, *reference.exact, geometry, wanted, point_values, time); });
  }
  blank_solid_cells(geometry, wanted, values.arrays());
  return values;
}

}  // namespace fluxlab::host
