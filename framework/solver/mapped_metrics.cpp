#include "framework/solver/mapped_metrics.hpp"

#include <cmath>

#include "framework/parallel/threads.hpp"
#include "framework/solver/mapped_mesh.hpp"
#include "framework/solver/sources.hpp"

namespace fluxlab::host {
namespace {

void write_direction(const SizedDirection& direction, const Variables& cell, std::int64_t row) {
  *cell[row] = direction.x;
  *cell[row + 1] = direction.y;
  *cell[row + 2] = direction.size;
}

SizedDirection between_faces(const SizedDirection& lower, const SizedDirection& upper, double volume) {
  const double x = lower.size * lower.x + upper.size * upper.x;
  const double y = lower.size * lower.y + upper.size * upper.y;
  const double length = std::sqrt(x * x + y * y);
  return length > 0.0 ? SizedDirection{x / length, y / length, 0.5 * length / volume} : SizedDirection{1.0, 0.0, 0.0};
}

void write_metrics(const Scheme& scheme, const Index& cell, const Variables& target) {
  const Index inside = index_in_mesh(scheme, cell);
  const double volume = scheme.geometry().volume(inside);
  *target[FLUXLAB_INVERSE_VOLUME] = 1.0 / volume;
  for (int axis = 0; axis < 2; ++axis) {
    write_direction(mapped_face(scheme, axis, 0, cell), target, FLUXLAB_FACE_DIRECTIONS + 3 * axis);
    if (target.count == FLUXLAB_METRIC_COUNT) {
      write_direction(between_faces(mapped_face(scheme, axis, 0, inside), mapped_face(scheme, axis, 1, inside), volume),
                      target, FLUXLAB_CELL_DIRECTIONS + 3 * axis);
    }
  }
}

/// The host's own sweep at first order needs no directions of cells.
std::int64_t metric_count(const Scheme& scheme) {
  return scheme.is_first_order() ? FLUXLAB_CELL_DIRECTIONS : FLUXLAB_METRIC_COUNT;
}

/// A block with its ghost cells, their upper faces, and the padding of a row that starts at any of them.
Box with_metric_margins(const Scheme& scheme, std::int64_t columns, std::int64_t rows) {
  const std::int64_t reach = scheme.reach();
  const bool is_line = scheme.dimension() == 1;
  return {{-FLUXLAB_MAX_GHOST_CELLS, is_line ? 0 : -reach, 0},
          {FLUXLAB_MAX_GHOST_CELLS + padded(columns + reach + 1) + FLUXLAB_ROW_PADDING,
           is_line ? 1 : rows + 2 * reach + 1, 1}};
}

}  // namespace

BlockMetrics::BlockMetrics(const Scheme& scheme, const Box& box) : box_(box) {
  const Box held = with_metric_margins(scheme, box.count[0], box.count[1]);
  stride_ = metric_count(scheme) * held.count[0];
  storage_ = AlignedArray(held.count[1] * stride_ + FLUXLAB_ROW_PADDING);
  rows_ = {storage_.data() - held.first[0] - held.first[1] * stride_, held.count[0], metric_count(scheme)};
  for_each_cell(held, [&](const Index& cell, std::int64_t /*position*/) {
    write_metrics(scheme, {box.first[0] + cell[0], box.first[1] + cell[1], 0}, from(cell).rows);
  });
}

double BlockMetrics::bytes_per_cell(const Scheme& scheme, const Index& block) {
  const std::int64_t numbers = metric_count(scheme) * cell_count(with_metric_margins(scheme, block[0], block[1]));
  return scheme.geometry().is_mapped()
             ? static_cast<double>(numbers) * sizeof(double) / static_cast<double>(block[0] * block[1])
             : 0.0;
}

FieldMetrics::FieldMetrics(const Scheme& scheme, const Field& field, int threads) {
  if (!scheme.geometry().is_mapped()) {
    return;
  }
  const std::vector<Block>& blocks = field.blocks();
  for (const Block& block : blocks) {
    blocks_.try_emplace({block.box.first[0], block.box.first[1]});
  }
  parallel_for(std::ssize(blocks), threads, [&](std::int64_t index, int /*thread*/) {
    const Box& box = blocks[index].box;
    blocks_.at({box.first[0], box.first[1]}) = BlockMetrics(scheme, box);
  });
}

}  // namespace fluxlab::host
