#pragma once

#include <functional>
#include <span>

#include "framework/solver/patch.hpp"

namespace fluxlab::host {

/// Evaluates a method on a block whose faces need other ghost cells along each axis; see Surroundings. The whole block
/// is evaluated once, and only the cells near a corner that differs again for each other axis. It serves one thread.
class CornerViews {
 public:
  explicit CornerViews(const Scheme& scheme);

  struct Outputs {
    std::span<const PatchArray> fluxes;  ///< by axis; each comes from its axis's view
    const PatchArray* further;           ///< own numbers and marks, if any: the mean and the greatest of the views'
  };

  /// show(view) sets the patch, and call(part, is_last) runs the method on a part of the block.
  void evaluate(const Box& block, const Patch& patch, const Outputs& outputs,
                const std::function<void(std::size_t)>& show, const std::function<void(const Box&, bool)>& call);

 private:
  struct Corner {
    Direction direction{};
    Box ghosts{};
    std::array<CellArrays, 4> seen{};  // by axis, and a spare
  };
  struct Part {
    Box cells{};
    std::array<CellArrays, 3> fluxes{};   // by axis
    std::array<CellArrays, 3> further{};  // likewise
  };

  void read_views(const Box& block, const Patch& patch, const std::function<void(std::size_t)>& show);
  void choose_parts(const Box& block, std::int64_t rows);
  void turn_to(int axis, const Patch& patch) const;
  static void keep(int axis, const Outputs& outputs, Part& part);
  void merge(const Outputs& outputs, const Part& part) const;

  const Scheme* scheme_;
  std::vector<Corner> corners_;
  std::vector<Part> parts_;
};

}  // namespace fluxlab::host
