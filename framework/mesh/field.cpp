#include "framework/mesh/field.hpp"

#include <iterator>

#include "framework/mesh/boxes.hpp"
#include "framework/parallel/ranks.hpp"

namespace fluxlab::host {
namespace {

/// Calls body(in the field, in the arrays, count) for each run of cells that the blocks share with `box`.
template <class Body>
void for_each_shared_row(const std::vector<Block>& blocks, const Box& box, const Variables& arrays,
                         std::int64_t first_row, const Body& body) {
  for (const Block& block : blocks) {
    const Box common = intersection(block.box, box);
    if (cell_count(common) > 0) {
      for_each_row(common, [&](const Index& first) {
        body(rows_of(block.from(first), first_row, arrays.count), arrays.from(position_in(box, first)),
             common.count[0]);
      });
    }
  }
}

std::vector<Box> parts_within(const std::vector<Box>& boxes, const Box& region) {
  std::vector<Box> parts;
  for (const Box& box : boxes) {
    if (const Box common = intersection(box, region); !is_empty(common)) {
      parts.push_back(common);
    }
  }
  return parts;
}

}  // namespace

Field::Field(const Decomposition& decomposition, const Equations& equations, bool point_values,
             std::int64_t further_rows)
    : decomposition_(decomposition),
      equations_(equations.shared_from_this()),
      point_values_(point_values),
      rows_(equations.count() + further_rows) {
  std::int64_t size = 0;
  for (const Index& place : decomposition.places_of(ranks::index())) {
    const Box box = decomposition.block_at(place);
    blocks_.push_back({box, equations.count(), rows_, padded(box.count[0]), nullptr, 0});
    size += blocks_.back().size();
  }
  storage_ = AlignedArray(size);
  double* next = storage_.data();
  for (Block& block : blocks_) {
    block.values = next;
    block.field_left = size - (next - storage_.data());
    next += block.size();
  }
}

const std::vector<Box>& Field::own_boxes() const { return decomposition_.boxes_of(ranks::index()); }

std::vector<Box> Field::own_pieces(std::int64_t most_cells) const {
  std::vector<Box> pieces;
  for (const Box& box : own_boxes()) {
    std::ranges::copy(pieces_of(box, most_cells), std::back_inserter(pieces));
  }
  return pieces;
}

Index Field::largest_block() const {
  Index largest{1, 1, 1};
  for (const Block& block : blocks_) {
    for (int axis = 0; axis < 3; ++axis) {
      largest[axis] = std::max(largest[axis], block.box.count[axis]);
    }
  }
  return largest;
}

void Field::read(const Box& box, const Variables& target) const {
  for_each_shared_row(blocks_, box, target, 0, copy_cells);
}

void Field::write(const Box& box, const Variables& source) {
  for_each_shared_row(blocks_, box, source, 0, [](const Variables& own, const Variables& given, std::int64_t count) {
    copy_cells(given, own, count);
  });
}

CellArrays Field::fetch_rows(const Box& wanted, std::int64_t first_row, std::int64_t count) const {
  constexpr int tag = 27;  // the halo uses those below
  const std::vector<std::int64_t> requests = ranks::gather(
      std::array{wanted.first[0], wanted.first[1], wanted.first[2], wanted.count[0], wanted.count[1], wanted.count[2]});

  ranks::Transfers transfers;
  std::vector<CellArrays> outgoing;
  std::vector<std::pair<Box, CellArrays>> incoming;
  for (int rank = 0; rank < ranks::count(); ++rank) {
    const std::int64_t* request = &requests[std::size_t{6} * rank];
    if (rank == ranks::index()) {
      continue;
    }
    const Box requested{{request[0], request[1], request[2]}, {request[3], request[4], request[5]}};
    for (const Box& theirs : parts_within(own_boxes(), requested)) {
      outgoing.push_back(CellArrays::with_rows(count, cell_count(theirs)));
      for_each_shared_row(blocks_, theirs, outgoing.back().arrays(), first_row, copy_cells);
      transfers.send(outgoing.back().storage(), rank, tag);
    }
    for (const Box& mine : parts_within(decomposition_.boxes_of(rank), wanted)) {
      incoming.emplace_back(mine, CellArrays::with_rows(count, cell_count(mine)));
      transfers.receive(incoming.back().second.storage(), rank, tag);
    }
  }
  CellArrays cells = CellArrays::with_rows(count, cell_count(wanted));
  for (const Box& solid : geometry().solids()) {
    const Box common = intersection(solid, wanted);
    for_each_row(common, [&](const Index& first) {
      for (std::int64_t row = 0; row < count; ++row) {
        std::fill_n(cells.arrays(position_in(wanted, first))[row], common.count[0], NAN);
      }
    });
  }
  for_each_shared_row(blocks_, wanted, cells.arrays(), first_row, copy_cells);
  transfers.finish();
  for (const auto& part : incoming) {
    for_each_row(part.first, [&](const Index& first) {
      copy_cells(part.second.arrays(position_in(part.first, first)), cells.arrays(position_in(wanted, first)),
                 part.first.count[0]);
    });
  }
  return cells;
}

CellArrays Field::fetch_primitives(const Box& wanted) const {
  CellArrays cells = fetch(wanted);
  equations_->to_primitive(cell_count(wanted), cells.arrays(), cells.arrays());
  return cells;
}

}  // namespace fluxlab::host
