// Hancock's half step: one change of the primitive variables per cell, which is added to all its edges.
#pragma once

#include <fluxlab/general/pack_equations.hpp>
#include <functional>

#include "case_method.hpp"
#include "mapped_half_step.hpp"

namespace methods::half_step {

/// The edges of a row of cells, by axis.
struct EdgeRows {
  std::array<Variables, 3> lower{};
  std::array<Variables, 3> upper{};
};

/// Some cells of a row, with room for what the passes over them leave.
class GeneralPiece {
 public:
  GeneralPiece(const GeneralBlock& block, const Law& law, const EdgeRows& edges, const Index& first, std::int64_t start,
               std::int64_t length)
      : block_(&block), law_(&law), edges_(&edges), first_(moved(first, 0, start)), start_(start), length_(length) {}

  /// A cell that this would make inadmissible, as at the shore of a dry bed, keeps its edges as they are.
  void move_edges() {
    const Variables before = rows(0);
    const Variables after = rows(1);
    law_->to_conserved(length_, block_->row(block_->cells, first_), before);
    block_->metrics == nullptr ? take_step(before, after) : take_mapped_step(before, after);
    law_->to_primitive(length_, after, after);
    law_->to_primitive(length_, before, before);  // rounded alike, so that a cell without a change gets none
    keep_admissible(before, after);
    with_constant<1, 3>(block_->dimension, [&](auto dimension) { add_to_edges<dimension()>(before, after); });
  }

 private:
  [[nodiscard]] Variables rows(int chunk) { return room_[chunk].rows(law_->count(), length_); }

  /// A chunk has no gaps, so all its variables go in one loop.
  template <class Formula, class... Inputs>
  void combine(const Variables& result, const Formula& formula, const Inputs&... inputs) const {
    transform_rows(result.count * length_, {result.first, 0, 1}, formula, inputs...);
  }

  /// Of the lower and the upper edges across `axis`.
  std::array<Variables, 2> fluxes(int axis, int along) {
    law_->evaluate(Operation::flux, length_, edges_->lower[axis].from(start_), rows(2), block_->along(along));
    law_->evaluate(Operation::flux, length_, edges_->upper[axis].from(start_), rows(3), block_->along(along));
    return {rows(2), rows(3)};
  }

  /// The axes are added to each other before the cell, which keeps the symmetry between x and y.
  void take_step(const Variables& before, const Variables& after) {
    const std::int64_t last = block_->dimension - 1;
    for (int axis = 0; axis <= last; ++axis) {
      const auto [lower, upper] = fluxes(axis, axis);
      const auto change = [factor = -0.5 * block_->step / block_->width[axis]](Pack a, Pack b) {
        return factor * (b - a);
      };
      const auto added = [=](Pack sum, Pack a, Pack b) { return sum + change(a, b); };
      if (axis == 0 && axis < last) {
        combine(after, change, lower, upper);
      } else if (axis == 0 || axis < last) {
        combine(after, added, axis == 0 ? before : after, lower, upper);
      } else {
        combine(
            after, [=](Pack cell, Pack sum, Pack a, Pack b) { return cell + added(sum, a, b); }, before, after, lower,
            upper);
      }
    }
  }

  void take_mapped_step(const Variables& before, const Variables& after) {
    const RowMetrics metrics(*block_->metrics, first_);
    for (int axis = 0; axis < block_->dimension; ++axis) {
      for (int component = 0; component < block_->dimension; ++component) {
        const auto [lower, upper] = fluxes(axis, component);
        add_mapped_change(metrics, axis, component, -0.5 * block_->step, length_, lower, upper, after);
      }
    }
    combine(after, std::plus(), before, after);
  }

  void keep_admissible(const Variables& before, const Variables& after) {
    const Variables bounded = room_[2].rows(law_->bounded_count(), length_);
    law_->evaluate(Operation::bounded, length_, after, bounded);
    for (std::int64_t i = 0; i < length_; i += lanes) {
      const Mask admissible = is_within_bounds(*law_, bounded, i);
      for (std::int64_t v = 0; v < after.count && !all(admissible); ++v) {
        select(admissible, Pack::load(after[v] + i), Pack::load(before[v] + i)).store(after[v] + i);
      }
    }
  }

  template <int D>
  void add_to_edges(const Variables& before, const Variables& after) const {
    const std::int64_t length = length_;
    for (std::int64_t v = 0; v < after.count; ++v) {
      std::array<double*, std::size_t{2} * D> edges{};
      for (std::size_t edge = 0; edge < edges.size(); ++edge) {
        edges[edge] = (edge % 2 == 0 ? edges_->lower : edges_->upper)[edge / 2][v] + start_;
      }
      for (std::int64_t i = 0; i < length; i += lanes) {
        const Pack change = Pack::load(after[v] + i) - Pack::load(before[v] + i);
        for (double* const edge : edges) {
          (Pack::load(edge + i) + change).store(edge + i);
        }
      }
    }
  }

  const GeneralBlock* block_;
  const Law* law_;
  const EdgeRows* edges_;
  Index first_;
  std::int64_t start_;
  std::int64_t length_;
  std::array<Chunk, 4> room_;
};

/// For any equations, from the fluxes of the edges.
[[gnu::flatten, gnu::noinline]] inline void by_fluxes(const GeneralBlock& block, const Index& first, std::int64_t count,
                                                      const EdgeRows& edges, const Law& law) {
  for_each_chunk(std::max(law.count(), law.bounded_count()), count, [&](std::int64_t start, std::int64_t length) {
    GeneralPiece(block, law, edges, first, start, length).move_edges();
  });
}

}  // namespace methods::half_step
