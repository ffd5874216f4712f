// resampling.hpp for any equations.
#pragma once

#include <fluxlab/general/law.hpp>
#include <fluxlab/resampling.hpp>

namespace fluxlab {

/// A view of conserved variables on a box of cells, x running fastest. Solid cells hold NaN, and no stencil
/// reaches into them.
class GeneralCellData {
 public:
  /// What a cell gives depends on no cell further away than this.
  static constexpr std::int64_t reach = CellData::reach;

  GeneralCellData() = default;
  /// Until find_smooth_cells is called, the data are constant in each cell. `conserved` must be padded.
  GeneralCellData(const Law& law, const Index& cells, const Variables& conserved, bool point_values)
      : law_(&law), cells_(cells), conserved_(conserved), point_values_(point_values) {}

  /// `greatest` has each conserved variable's greatest absolute value over the whole mesh, of which the box may be a
  /// part. Euler's equations are judged by their local density and pressure instead.
  void find_smooth_cells(const CellValues& greatest) {
    smooth_ = law_->name() == "euler" ? smooth_cells(cells_, gas_states()) : smooth_beside(greatest);
  }

  [[nodiscard]] bool is_smooth_anywhere() const {
    return std::find(smooth_.begin(), smooth_.end(), true) != smooth_.end();
  }

  /// The same data for another instance of the same equations, or taken for another kind of values.
  [[nodiscard]] GeneralCellData seen_by(const Law& law, bool point_values, bool constant) const {
    GeneralCellData data(law, cells_, conserved_, point_values);
    data.smooth_ = constant ? std::vector<bool>() : smooth_;
    return data;
  }

  /// The mean of the conserved variables over a region, measured in cells from the box's corner. It may be a point.
  [[nodiscard]] CellValues mean(const Cell& region) const {
    Box covered{};
    for (int axis = 0; axis < 3; ++axis) {
      covered.first[axis] = std::min(static_cast<std::int64_t>(region.lower[axis]), cells_[axis] - 1);
      covered.count[axis] =
          std::max<std::int64_t>(1, static_cast<std::int64_t>(std::ceil(region.upper[axis])) - covered.first[axis]);
    }
    CellValues sum = law_->zeros();
    for_each_cell(covered, [&](const Index& cell, std::int64_t /*position*/) {
      double share = 1.0;
      for (int axis = 0; axis < 3; ++axis) {
        const auto face = static_cast<double>(cell[axis]);
        share *=
            covered.count[axis] == 1 ? 1.0 : share_below(region, axis, face + 1.0) - share_below(region, axis, face);
      }
      sum += share * mean_within(cell, region);
    });
    return sum;
  }

 private:
  [[nodiscard]] Box whole() const { return {{0, 0, 0}, {cells_[0], cells_[1], cells_[2]}}; }
  [[nodiscard]] Index strides() const { return {1, cells_[0], cells_[0] * cells_[1]}; }
  [[nodiscard]] std::int64_t size() const { return cells_[0] * cells_[1] * cells_[2]; }
  [[nodiscard]] std::int64_t position_of(const Index& cell) const {
    return cell[0] + cells_[0] * (cell[1] + cells_[1] * cell[2]);
  }

  [[nodiscard]] std::vector<StoredState> gas_states() const {
    std::vector<StoredState> states(size());
    std::array<double, std::size_t{FLUXLAB_SLOTS} * FLUXLAB_ROW_PADDING> room{};
    const Variables row{room.data(), FLUXLAB_ROW_PADDING, law_->count()};
    for (std::int64_t cell = 0; cell < size(); ++cell) {
      if (cell % FLUXLAB_ROW_PADDING == 0) {
        law_->to_primitive(FLUXLAB_ROW_PADDING, conserved_.from(cell), row);
      }
      for (std::int64_t v = 0; v < row.count; ++v) {
        states[cell][v + 1 == row.count ? std::int64_t{FLUXLAB_PRESSURE} : v] = row[v][cell % FLUXLAB_ROW_PADDING];
      }
    }
    return states;
  }

  [[nodiscard]] detail::Differences differences_above(const Index& cell, int axis, const CellValues& scale) const {
    const std::int64_t stride = strides()[axis];
    const bool long_enough = cells_[axis] >= detail::stencil_cells;
    const std::int64_t start = long_enough ? std::clamp<std::int64_t>(cell[axis] - 2, 0, cells_[axis] - 6) : 0;
    double first = 0.0;
    double fifth = 0.0;
    for (std::int64_t v = 0; v < conserved_.count; ++v) {
      const double* const own = conserved_[v] + position_of(cell);
      const auto at = [&](std::int64_t k) { return own[(start - cell[axis] + k) * stride]; };
      first += std::abs(own[stride] - own[0]) / scale[v];
      if (long_enough) {
        fifth += std::abs((at(5) - at(0)) - 5.0 * (at(4) - at(1)) + 10.0 * (at(3) - at(2))) / scale[v];
      }
    }
    if (std::isnan(first + fifth)) {
      return {0.0F, HUGE_VALF};
    }
    return {static_cast<float>(first), static_cast<float>(long_enough ? fifth : first)};
  }

  /// As smooth_cells. A variable that is mere rounding beside the others has no say.
  [[nodiscard]] std::vector<bool> smooth_beside(CellValues scale) const {
    const double least = std::max(1e-6 * *std::max_element(scale.begin(), scale.end()), 1e-300);
    std::transform(scale.begin(), scale.end(), scale.begin(), [least](double own) { return std::max(own, least); });
    std::vector<detail::Differences> found(size());
    for (int axis = 0; axis < 3; ++axis) {
      for_each_cell(whole(), [&](const Index& cell, std::int64_t position) {
        if (cell[axis] + 1 < cells_[axis]) {
          found[position].include(differences_above(cell, axis, scale));
        }
      });
    }
    for (int axis = 0; axis < 3; ++axis) {
      const std::vector<detail::Differences> own = found;
      for_each_cell(whole(), [&](const Index& cell, std::int64_t position) {
        const auto [first, count] = detail::stencil_of(cell[axis], cells_[axis]);
        for (std::int64_t other = first; other < first + count; ++other) {
          found[position].include(own[position + (other - cell[axis]) * strides()[axis]]);
        }
      });
    }
    std::vector<bool> smooth(found.size());
    std::transform(found.begin(), found.end(), smooth.begin(),
                   [](const detail::Differences& near) { return near.fifth < 0.25F * near.first; });
    return smooth;
  }

  /// Over the part of the region that lies in the cell.
  [[nodiscard]] CellValues mean_within(const Index& cell, const Cell& region) const {
    CellValues own = read_cell(conserved_, position_of(cell));
    if (smooth_.empty() || !smooth_[position_of(cell)]) {
      return own;
    }
    Box stencil{{cell[0], cell[1], cell[2]}, {1, 1, 1}};
    std::array<detail::StencilValues, 3> weights{{{1.0}, {1.0}, {1.0}}};
    for (int axis = 0; axis < 3; ++axis) {
      const double midpoint = static_cast<double>(cell[axis]) + 0.5;
      const double lower = std::max(-0.5, region.lower[axis] - midpoint);
      const double upper = std::min(0.5, region.upper[axis] - midpoint);
      const bool is_stored = point_values_ ? lower == 0.0 && upper == 0.0 : upper - lower == 1.0;
      if (const auto [first, count] = detail::stencil_of(cell[axis], cells_[axis]); count > 1 && !is_stored) {
        stencil.first[axis] = first;
        stencil.count[axis] = count;
        weights[axis] = detail::stencil_weights(point_values_, cell[axis] - first, lower, upper);
      }
    }
    if (stencil.count[0] * stencil.count[1] * stencil.count[2] == 1) {
      return own;
    }
    CellValues excess = law_->zeros();
    for_each_cell(stencil, [&](const Index& other, std::int64_t /*position*/) {
      const double weight = weights[0][other[0] - stencil.first[0]] * weights[1][other[1] - stencil.first[1]] *
                            weights[2][other[2] - stencil.first[2]];
      for (std::int64_t v = 0; v < conserved_.count; ++v) {
        excess.data()[v] += weight * (conserved_[v][position_of(other)] - own.data()[v]);
      }
    });
    const CellValues values = own + excess;
    return law_->is_admissible(law_->primitive(values)) ? values : own;
  }

  const Law* law_ = nullptr;
  Index cells_{};
  Variables conserved_{};
  bool point_values_ = false;
  std::vector<bool> smooth_;
};

}  // namespace fluxlab
