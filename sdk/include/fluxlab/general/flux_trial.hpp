// What a method can find out about a flux by trying it.
#pragma once

#include <fluxlab/general/flux.hpp>
#include <fluxlab/general/row_values.hpp>

namespace fluxlab {

/// Two unlike states, in both orders, along each axis, with two time steps.
class FluxTrial {
 public:
  /// `compute` takes a row of GeneralFaces, as Parts::general_flux does.
  template <class Compute>
  FluxTrial(const Law& law, const Mesh& mesh, const Compute& compute) {
    const std::array<CellValues, 2> states{sample(law, 0.8, 5), sample(law, 0.4, 7)};
    RowValues left(law.count(), 2);
    RowValues right(law.count(), 2);
    RowValues result(law.count(), 2);
    for (int i = 0; i < FLUXLAB_ROW_PADDING; ++i) {
      write_cell(states[i % 2], left.arrays(), i);
      write_cell(states[1 - i % 2], right.arrays(), i);
    }
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      const double width = cell_width(mesh, axis);
      const double speed = std::max(law.greatest_speed(states[0], {axis}), law.greatest_speed(states[1], {axis}));
      const auto flux_with = [&](double step) {
        compute(GeneralFaces{sizeof(GeneralFaces), 2, axis, width, speed, step, left.arrays(), right.arrays(),
                             result.arrays()});
        return read_cell(result.arrays(), 0);
      };
      const CellValues flux = flux_with(0.1 * width);
      is_symmetric_ = is_symmetric_ && !differ(flux, read_cell(result.arrays(), 1));
      depends_on_step_ = depends_on_step_ || (!differ(flux, flux) && differ(flux, flux_with(0.05 * width)));
    }
  }

  /// In its two states.
  [[nodiscard]] bool is_symmetric() const { return is_symmetric_; }
  [[nodiscard]] bool depends_on_step() const { return depends_on_step_; }

 private:
  /// An admissible state on the way from the equations' example to one whose variables are so many times as large.
  static CellValues sample(const Law& law, double least_factor, int period) {
    const CellValues example = law.example();
    CellValues way = CellValues::generate(law.count(), [&](std::int64_t v) {
      const double factor = least_factor + 0.03 * static_cast<double>(v % period);
      return factor * (example[v] == 0.0 ? 0.5 : example[v]) - example[v];
    });
    for (int halving = 0; halving < 20 && !law.is_admissible(example + way); ++halving) {
      way = 0.5 * way;
    }
    return law.is_admissible(example + way) ? example + way : example;
  }

  /// By more than rounding. NaN differs from everything.
  static bool differ(const CellValues& one, const CellValues& other) {
    double size = 0.0;
    double difference = 0.0;
    for (std::int64_t v = 0; v < one.size(); ++v) {
      size += std::abs(one[v]);
      difference += std::abs(one[v] - other[v]);
    }
    return std::isnan(difference) || difference > 1e-12 * size;
  }

  bool is_symmetric_ = true;
  bool depends_on_step_ = false;
};

}  // namespace fluxlab
