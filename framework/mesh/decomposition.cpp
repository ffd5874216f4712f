#include "framework/mesh/decomposition.hpp"

#include <cmath>

#include "framework/mesh/boxes.hpp"

namespace fluxlab::host {
namespace {

/// Where part `index` of `parts` nearly equal ones starts.
std::int64_t cut(std::int64_t cells, std::int64_t parts, std::int64_t index) {
  return cells / parts * index + cells % parts * index / parts;
}

/// The same, on whole vectors where the parts are long enough.
std::int64_t aligned_cut(std::int64_t cells, std::int64_t parts, std::int64_t index) {
  constexpr std::int64_t vector = FLUXLAB_ROW_PADDING;
  const std::int64_t plain = cut(cells, parts, index);
  return index == parts || cells / parts < 2 * vector ? plain : plain / vector * vector;
}

/// The grid that uses the most ranks, and among those the one with the least surface between them.
Index rank_grid(const Mesh& mesh, int reach, int ranks) {
  const auto most_parts = [&](int axis, std::int64_t available) {
    return std::clamp<std::int64_t>(mesh.cells[axis] / reach, 1, available);
  };
  std::pair<std::int64_t, double> best{0, 0.0};
  Index chosen{1, 1, 1};
  for (std::int64_t x = 1; x <= most_parts(0, ranks); ++x) {
    for (std::int64_t y = 1; y <= most_parts(1, ranks / x); ++y) {
      const Index grid{x, y, most_parts(2, ranks / (x * y))};
      double surface = 0.0;
      for (int axis = 0; axis < 3; ++axis) {
        surface += static_cast<double>(grid[axis] - 1) / static_cast<double>(mesh.cells[axis]);
      }
      if (const std::pair merit{x * y * grid[2], -surface}; merit > best) {
        best = merit;
        chosen = grid;
      }
    }
  }
  return chosen;
}

constexpr std::int64_t blocks_per_thread = 4;  // some slack, since blocks with waves cost more

/// Within each rank's box.
Index block_grid(const Mesh& mesh, const Index& ranks, int reach, const Index& preferred, int threads) {
  Index most{};
  Index blocks{};
  for (int axis = 0; axis < 3; ++axis) {
    const std::int64_t cells = mesh.cells[axis] / ranks[axis];
    most[axis] = std::max<std::int64_t>(1, cells / reach);
    blocks[axis] = std::min(most[axis], (cells + preferred[axis] - 1) / preferred[axis]);
  }
  // Rows stay long: the outer axes are cut first.
  for (int axis = 2; axis >= 0 && threads > 1; --axis) {
    while (blocks[0] * blocks[1] * blocks[2] < blocks_per_thread * threads && blocks[axis] < most[axis]) {
      ++blocks[axis];
    }
  }
  return blocks;
}

/// Appends the ends of so many parts of the cells up to `end`.
void cut_up_to(Cuts& cuts, int axis, std::int64_t end, std::int64_t parts) {
  const std::int64_t first = cuts.back();
  for (std::int64_t index = 1; index <= parts; ++index) {
    cuts.push_back(first + (axis == 0 ? aligned_cut : cut)(end - first, parts, index));
  }
}

}  // namespace

Decomposition::Decomposition(const Geometry& geometry, int reach, const Index& preferred, int ranks, int threads)
    : mesh_(geometry.mesh()), cuts_{Cuts{0}, Cuts{0}, Cuts{0}}, boxes_(ranks) {
  if (geometry.has_solids()) {
    deal_in_stretches(geometry, preferred, ranks, threads);
  } else {
    deal_as_grid(reach, preferred, ranks, threads);
  }
  std::vector<std::size_t> counts(ranks);
  for (Owner& owner : owners_) {
    owner.number = owner.rank < 0 ? 0 : counts[owner.rank]++;
  }
}

void Decomposition::deal_as_grid(int reach, const Index& preferred, int ranks, int threads) {
  const Index parts = rank_grid(mesh_, reach, ranks);
  const Index blocks = block_grid(mesh_, parts, reach, preferred, threads);
  for (int axis = 0; axis < 3; ++axis) {
    for (std::int64_t part = 1; part <= parts[axis]; ++part) {
      cut_up_to(cuts_[axis], axis, cut(mesh_.cells[axis], parts[axis], part), blocks[axis]);
    }
  }
  const Box all_ranks{{0, 0, 0}, {parts[0], parts[1], parts[2]}};
  for_each_cell(grid(), [&](const Index& place, std::int64_t /*position*/) {
    const Index part{place[0] / blocks[0], place[1] / blocks[1], place[2] / blocks[2]};
    owners_.push_back({static_cast<int>(position_in(all_ranks, part))});
  });
  for_each_cell(all_ranks, [&](const Index& part, std::int64_t rank) {
    Box& box = boxes_[rank].emplace_back();
    for (int axis = 0; axis < 3; ++axis) {
      box = with_range(box, axis, cuts_[axis][part[axis] * blocks[axis]], cuts_[axis][(part[axis] + 1) * blocks[axis]]);
    }
  });
}

void Decomposition::deal_in_stretches(const Geometry& geometry, Index preferred, int ranks, int threads) {
  constexpr std::int64_t blocks_per_rank = 32;  // a share is then right to a few per cent
  const double cells = fluid_cells(geometry);
  const std::int64_t wanted = std::max(ranks > 1 ? blocks_per_rank : 1, threads > 1 ? blocks_per_thread * threads : 1);
  const double largest = cells / static_cast<double>(ranks * wanted);
  for (int axis = 0; axis < 3; ++axis) {
    preferred[axis] = std::min(preferred[axis], mesh_.cells[axis]);
  }
  while (static_cast<double>(preferred[0] * preferred[1] * preferred[2]) > std::max(largest, 1.0)) {
    // Rows stay some times longer than the rest.
    const int outer = preferred[2] >= preferred[1] ? 2 : 1;
    std::int64_t& length = preferred[preferred[0] > 4 * preferred[outer] || preferred[outer] == 1 ? 0 : outer];
    length = (length + 1) / 2;
  }
  for (int axis = 0; axis < 3; ++axis) {
    for (const std::int64_t end : solid_cuts(geometry, axis)) {
      cut_up_to(cuts_[axis], axis, end, (end - cuts_[axis].back() + preferred[axis] - 1) / preferred[axis]);
    }
  }
  double before = 0.0;
  for_each_cell(grid(), [&](const Index& place, std::int64_t /*position*/) {
    const Box block = block_at(place);
    Owner& owner = owners_.emplace_back();
    if (!geometry.is_solid({block.first[0], block.first[1], block.first[2]})) {
      const auto own = static_cast<double>(cell_count(block));
      owner.rank = static_cast<int>((before + 0.5 * own) / cells * ranks);
      boxes_[owner.rank].push_back(block);
      before += own;
    }
  });
}

std::vector<Index> Decomposition::places_of(int rank) const {
  std::vector<Index> places;
  for_each_cell(grid(), [&](const Index& place, std::int64_t position) {
    if (owners_[position].rank == rank) {
      places.push_back(place);
    }
  });
  return places;
}

Box Decomposition::grid() const {
  return {{0, 0, 0}, {std::ssize(cuts_[0]) - 1, std::ssize(cuts_[1]) - 1, std::ssize(cuts_[2]) - 1}};
}

Box Decomposition::block_at(const Index& place) const {
  Box block{};
  for (int axis = 0; axis < 3; ++axis) {
    block = with_range(block, axis, cuts_[axis][place[axis]], cuts_[axis][place[axis] + 1]);
  }
  return block;
}

const Decomposition::Owner& Decomposition::owner_at(const Index& place) const {
  return owners_[position_in(grid(), place)];
}

BlockEstimate estimate_blocks(const Geometry& geometry, int reach, const Index& preferred, int ranks) {
  const Mesh& mesh = geometry.mesh();
  const Index parts = rank_grid(mesh, reach, ranks);
  const Index blocks = block_grid(mesh, parts, reach, preferred, 1);
  BlockEstimate estimate{{}, fluid_cells(geometry) / static_cast<double>(parts[0] * parts[1] * parts[2])};
  for (int axis = 0; axis < 3; ++axis) {
    estimate.block[axis] = mesh.cells[axis] / parts[axis] / blocks[axis];
  }
  return estimate;
}

}  // namespace fluxlab::host
