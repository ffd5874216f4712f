#include "framework/solver/halo.hpp"

#include <tuple>

#include "framework/mesh/boxes.hpp"
#include "framework/solver/shown_rows.hpp"

namespace fluxlab::host {
namespace {

Direction opposite(const Direction& direction) { return {-direction[0], -direction[1], -direction[2]}; }

/// The sides, then the corners if wanted; each is followed by its opposite.
std::vector<Direction> link_directions(int dimension, bool corners) {
  std::vector<Direction> directions;
  for (int axes = 1; axes <= (corners ? dimension : 1); ++axes) {
    const std::vector<Direction> all = directions_along(dimension, axes, axes);
    for (std::size_t index = all.size() / 2; index-- > 0;) {
      directions.insert(directions.end(), {all[index], opposite(all[index])});
    }
  }
  return directions;
}

/// A place in the grid along one axis, and the cells that it has as seen from a block.
struct Stretch {
  std::int64_t place;
  std::int64_t first;
  std::int64_t count;
};

/// Those that reach into the cells up to `depth` from a block, from the nearest on. Periodic sides may repeat them.
std::vector<Stretch> stretches_from(const Cuts& cuts, std::int64_t place, int sign, std::int64_t depth, bool periodic) {
  const std::int64_t places = std::ssize(cuts) - 1;
  const std::int64_t own = cuts[place + 1] - cuts[place];
  if (sign == 0) {
    return {{place, 0, own}};
  }
  std::vector<Stretch> found;
  for (std::int64_t gap = 0, next = place + sign; gap < depth && (periodic || (next >= 0 && next < places));
       next += sign) {
    const std::int64_t at = wrapped(next, places);
    const std::int64_t count = cuts[at + 1] - cuts[at];
    found.push_back({at, sign < 0 ? -gap - count : own + gap, count});
    gap += count;
  }
  return found;
}

/// So many of a block's rows from one on, over a box.
void copy_box(const Block& block, std::int64_t first_row, const Box& box, const Variables& target) {
  if (box.count[0] > 1 || box.count[1] < block.box.count[1]) {
    for_each_row(box, [&](const Index& first) {
      copy_cells(rows_of(block.from(first), first_row, target.count), target.from(position_in(box, first)),
                 box.count[0]);
    });
    return;
  }
  const Variables start = rows_of(block.from({box.first[0], box.first[1], box.first[2]}), first_row, target.count);
  const std::int64_t rows = cell_count(box);
  const std::int64_t stride = block.row_size();
  for (std::int64_t variable = 0; variable < target.count; ++variable) {
    const double* column = start[variable];
    double* copy = target[variable];
    for (std::int64_t row = 0; row < rows; ++row) {
      copy[row] = column[row * stride];
    }
  }
}

void copy_some(const Variables source, const Variables target, const std::vector<std::int64_t>& rows,
               std::int64_t count) {
  if (count == 1) {
    for (const std::int64_t row : rows) {
      *target[row] = *source[row];
    }
    return;
  }
  for (const std::int64_t row : rows) {
    copy_numbers(source[row], target[row], count);
  }
}

}  // namespace

Halo::Halo(const Scheme& scheme, const Field& field)
    : scheme_(&scheme), field_(&field), reach_(scheme.reach()), rows_(shown_row_count(scheme)) {
  const std::vector<Direction> directions = link_directions(scheme.dimension(), scheme.needs_corners());
  for (const Index& place : field.decomposition().places_of(ranks::index())) {
    Member& member = members_.emplace_back(Member{Surroundings(scheme, field.decomposition().block_at(place))});
    for (const Direction& direction : directions) {
      member.links.push_back(connect(place, member.surroundings, direction));
    }
  }
  for (std::size_t block = 0; block < members_.size(); ++block) {
    list_corners(members_[block], field.blocks()[block].box);
    for (const Link& link : members_[block].links) {
      for (const Neighbour& neighbour : link.neighbours) {
        if (neighbour.owner.rank != ranks::index()) {
          outgoing_.push_back({&link, &neighbour});
        }
      }
    }
  }
  // Messages with one tag arrive in the order of sending. A block is as far from its neighbour as that from it.
  std::ranges::sort(outgoing_, {}, [](const Message& message) {
    const Index& distance = message.to->distance;
    return std::tuple(message.to->owner.number, distance[2], distance[1], distance[0]);
  });
}

Halo::Link Halo::connect(const Index& place, const Surroundings& surroundings, const Direction& direction) const {
  const Decomposition& decomposition = field_->decomposition();
  const Box box = decomposition.block_at(place);
  const bool is_side = axes_of(direction) == 1;
  std::array<std::vector<Stretch>, 3> stretches;
  Box distances{};
  for (int axis = 0; axis < 3; ++axis) {
    const int sign = direction[axis];
    const Line& line = surroundings.line(axis);
    const std::int64_t fluid = sign < 0 ? -line.lower : line.upper - box.count[axis];
    stretches[axis] = stretches_from(decomposition.cuts(axis), place[axis], sign, is_side ? fluid : reach_,
                                     sign != 0 && scheme_->boundary(axis, 0).periodic());
    distances.count[axis] = std::ssize(stretches[axis]);
  }
  Link link{direction, {rim(box, direction, reach_)}};
  if (is_side) {
    const auto axis = static_cast<int>(std::ranges::find_if(direction, std::identity()) - direction.begin());
    const std::int64_t layers = link.shown.front().count[axis];
    link.shown.clear();
    for (std::int64_t layer = 0; layer < layers; ++layer) {
      link.shown.push_back(layer_of(box, axis, direction[axis] < 0 ? 0 : 1, layer));
    }
  }
  for_each_cell(distances, [&](const Index& distance, std::int64_t /*position*/) {
    const auto [x, y, z] = std::tuple(stretches[0][distance[0]], stretches[1][distance[1]], stretches[2][distance[2]]);
    Neighbour neighbour{decomposition.owner_at({x.place, y.place, z.place}),
                        distance,
                        {{x.first, y.first, z.first}, {x.count, y.count, z.count}}};
    if (neighbour.owner.rank >= 0 && neighbour.owner.rank != ranks::index()) {
      neighbour.received = CellArrays::with_rows(rows_, cell_count(rim(neighbour.box, opposite(direction), reach_)));
    }
    if (neighbour.owner.rank >= 0) {
      link.neighbours.push_back(std::move(neighbour));
    }
  });
  // A boundary condition reads a side's own layers too.
  for (CellArrays& copy : link.published) {
    if (is_side || !link.neighbours.empty()) {
      copy = CellArrays::with_rows(rows_, cell_count(rim(box, direction, reach_)));
    }
  }
  return link;
}

void Halo::list_corners(Member& member, const Box& box) const {
  for (std::size_t number = std::size_t{2} * scheme_->dimension(); number < member.links.size(); ++number) {
    const Link& link = member.links[number];
    for (const Neighbour& neighbour : link.neighbours) {
      const Box held = rim(neighbour.box, opposite(link.direction), reach_);
      const Box part = intersection(held, beyond(from_origin(box), link.direction, reach_));
      for (int copy = 0; copy < 2; ++copy) {
        member.corners[copy].push_back({held, part, incoming(neighbour, number, copy)});
      }
    }
  }
}

void Halo::publish_own_numbers(std::size_t block, const Index& first, const NumbersBySide& read_across) {
  const Block& cells = field_->blocks()[block];
  const Member& member = members_[block];
  const std::int64_t n = cells.variables;
  for (int face = 0; face < 2 * scheme_->dimension(); ++face) {
    const int axis = face / 2;
    const Box& layer = member.links[face].shown.front();
    if (axis > 0 && first[axis] != layer.first[axis]) {
      continue;
    }
    const Index start{layer.first[0], first[1], first[2]};
    const Variables own = rows_of(cells.from(start), n, scheme_->method.own_count());
    const Variables shown =
        rows_of(member.links[face].published[1 - current_].arrays(position_in(layer, start)), 2 * n, own.count);
    // A boundary condition reads whole cells, and those of a single layer from the lower side.
    const auto& ends = member.surroundings.line(axis).ends;
    if (ends[face % 2] != End::none || (cells.box.count[axis] == 1 && ends[1] != End::none)) {
      copy_cells(own, shown, layer.count[0]);
    } else {
      copy_some(own, shown, read_across[face], layer.count[0]);
    }
  }
}

void Halo::publish(std::size_t block, bool with_own_numbers) {
  const Block& cells = field_->blocks()[block];
  const std::int64_t variables = cells.variables;
  const auto copy = [&](const Box& box, const Variables& shown) {
    copy_box(cells, 0, box, rows_of(shown, 0, variables));
    if (!with_own_numbers) {
      copy_box(cells, 0, box, rows_of(shown, variables, variables));
    } else if (rows_ > variables) {
      copy_box(cells, first_row_shown(*scheme_), box, rows_of(shown, variables, rows_ - variables));
    }
  };
  for (const Link& link : members_[block].links) {
    const CellArrays& room = link.published[1 - current_];
    if (room.capacity() == 0) {
      continue;
    }
    std::int64_t count = 0;
    for (const Box& box : link.shown) {
      copy(box, room.arrays(count));
      count += cell_count(box);
    }
    room.reset_padding(count);
    const Variables states = rows_of(room.arrays(), 0, variables);
    scheme_->equations().to_primitive(count, states, states);
  }
}

void Halo::start_exchange() {
  for (std::size_t block = 0; block < members_.size() && !outgoing_.empty(); ++block) {
    for (const Link& link : members_[block].links) {
      for (const Neighbour& neighbour : link.neighbours) {
        if (neighbour.received.capacity() > 0) {
          transfers_.receive(neighbour.received.storage(), neighbour.owner.rank, number_of(opposite(link.direction)));
        }
      }
    }
  }
  for (const auto& [link, to] : outgoing_) {
    transfers_.send(link->published[current_].storage(), to->owner.rank, number_of(link->direction));
  }
}

bool Halo::waits_for_other_rank(std::size_t block) const {
  return std::ranges::any_of(members_[block].links, [](const Link& link) {
    return std::ranges::any_of(link.neighbours, [](const Neighbour& one) { return one.received.capacity() > 0; });
  });
}

Variables Halo::incoming(const Neighbour& neighbour, std::size_t link, int copy) const {
  return (neighbour.received.capacity() > 0 ? neighbour.received
                                            : members_[neighbour.owner.number].links[link ^ 1U].published[copy])
      .arrays();
}

/// The layers that are other blocks' cells.
Variables Halo::gather_side(std::size_t block, int axis, int side, GhostScratch& scratch) const {
  const std::size_t link = std::size_t{2} * axis + side;
  const std::vector<Neighbour>& neighbours = members_[block].links[link].neighbours;
  if (!neighbours.empty() && neighbours.front().box.count[axis] >= reach_) {
    return incoming(neighbours.front(), link, current_);
  }
  const std::int64_t face = face_cells(field_->blocks()[block].box, axis);
  const Variables layers = scratch.layers[axis][side].reset_rows(rows_, reach_ * face);
  std::int64_t depth = 0;
  for (const Neighbour& neighbour : neighbours) {
    const std::int64_t count = std::min(neighbour.box.count[axis], reach_ - depth);
    copy_cells(incoming(neighbour, link, current_), layers.from(depth * face), count * face);
    depth += count;
  }
  return layers;
}

Ghosts Halo::ghosts(std::size_t block, double time, GhostScratch& scratch) const {
  const Member& member = members_[block];
  Ghosts ghosts{{}, member.corners[current_], &member.surroundings};
  for (int axis = 0; axis < scheme_->dimension(); ++axis) {
    ghosts.sides[axis] = {gather_side(block, axis, 0, scratch), gather_side(block, axis, 1, scratch)};
    if (member.surroundings.line(axis).ends != std::array{End::none, End::none}) {
      fill_beyond_ends(block, axis, time, ghosts, scratch.maker);
    }
  }
  return ghosts;
}

void Halo::fill_beyond_ends(std::size_t block, int axis, double time, const Ghosts& ghosts, GhostMaker& maker) const {
  const Box& box = field_->blocks()[block].box;
  const Line& line = ghosts.surroundings->line(axis);
  const std::int64_t count = box.count[axis];
  const std::int64_t face = face_cells(box, axis);
  const auto layer_at = [&](std::int64_t place) {
    if (place < 0 || place >= count) {
      return place < 0 ? ghosts.sides[axis][0].from((-1 - place) * face)
                       : ghosts.sides[axis][1].from((place - count) * face);
    }
    return place < reach_ ? published(block, axis, 0, place * face)
                          : published(block, axis, 1, (count - 1 - place) * face);
  };
  for_each_end_layer(line, count, reach_, [&](const EndLayer& layer) {
    maker.fill(placed({axis, layer.side, with_range(from_origin(box), axis, layer.ghost, layer.ghost + 1), time,
                       layer_at(layer.mirror), layer_at(layer.nearest), layer_at(layer.ghost),
                       line.ends[layer.side] == End::solid, layer.face},
                      box, *scheme_));
  });
}

bool Halo::ghosts_match_block(std::size_t block, const Ghosts& ghosts) const {
  const Variables first = published(block, 0, 0);
  for (int face = 0; face < 2 * scheme_->dimension(); ++face) {
    const std::int64_t count = reach_ * face_cells(field_->blocks()[block].box, face / 2);
    for (std::int64_t variable = 0; variable < first.count; ++variable) {
      const double* values = ghosts.sides[face / 2][face % 2][variable];
      if (!same_bits(values, first[variable], 1) || !same_bits(values, values + 1, count - 1)) {
        return false;
      }
    }
  }
  return true;
}

}  // namespace fluxlab::host
