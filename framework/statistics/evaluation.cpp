#include "framework/statistics/evaluation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>

#include "framework/analysis/volumes.hpp"
#include "framework/mesh/boxes.hpp"
#include "framework/parallel/exact_sum.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/parallel/threads.hpp"
#include "framework/system/failure.hpp"

namespace fluxlab::host {
namespace {

using Fields = std::vector<StatisticSet::Field>;

constexpr double unset = std::numeric_limits<double>::quiet_NaN();

/// So many that a piece stays in cache, but enough that a read is worth its call.
std::int64_t cells_per_piece(double members, std::int64_t variables) {
  constexpr double values_per_piece = 1 << 17;
  return static_cast<std::int64_t>(
      std::clamp(values_per_piece / members / static_cast<double>(variables), 16.0, 4096.0));
}

/// Calls body(task, thread) for this rank's share of the tasks.
void share_out(std::int64_t tasks, int threads, const std::function<void(std::int64_t, int)>& body) {
  const std::int64_t rank = ranks::index();
  const std::int64_t count = ranks::count();
  ranks::collectively([&] {
    parallel_for((tasks - rank + count - 1) / count, threads,
                 [&](std::int64_t task, int thread) { body(task * count + rank, thread); });
  });
}

std::vector<Index> fluid_cells_in(const Box& box, const Grid& grid, const Geometry& geometry) {
  std::vector<Index> cells;
  for_each_cell(box, [&](const Index& cell, std::int64_t /*position*/) {
    if (!geometry.has_solids() || !geometry.is_solid(grid.cell_in(geometry.mesh(), cell))) {
      cells.push_back(cell);
    }
  });
  return cells;
}

std::vector<double> volumes_of(const std::vector<Index>& cells, const Grid& grid, const Geometry& geometry) {
  std::vector<double> volumes(cells.size());
  std::ranges::transform(cells, volumes.begin(), [&](const Index& cell) {
    return grid.volume(cell) * (geometry.is_mapped() ? stretch_of(geometry, grid.cell_in(geometry.mesh(), cell)) : 1.0);
  });
  return volumes;
}

/// The members of one set in the fluid cells of one piece of a grid, and the fields made from them.
class Piece {
 public:
  void read(const MemberSet& members, const Grid& grid, const std::vector<Index>& cells) {
    members_ = &members;
    count_ = std::ssize(cells);
    members.read(grid, cells, scratch_, values_);
  }

  /// For members that are the first of another piece's.
  void copy(const MemberSet& members, const Piece& other) {
    members_ = &members;
    count_ = other.count_;
    values_.clear();
    for (auto row = other.values_.begin(); row != other.values_.end(); row += other.members_->size()) {
      values_.insert(values_.end(), row, row + members.size());
    }
  }

  /// Of the statistics that have a wanted field; those that compare only if there is a reference.
  void evaluate(const StatisticSet& set, const Fields& wanted, const Piece* reference) {
    fields_.resize(set.statistics().size());
    for (std::size_t index = 0; index < fields_.size(); ++index) {
      const StatisticHandle& statistic = set.statistics()[index];
      fields_[index].assign(count_ * statistic.field_outputs().size(), unset);
      const bool compares = statistic.compares();
      if ((reference != nullptr || !compares) &&
          std::any_of(wanted.begin(), wanted.end(), [&](const auto& field) { return field.statistic == index; })) {
        statistic.fields({sizeof(fluxlab_member_row), count_, (*members_)[0].store->variables(), members_->size(),
                          values_.data(), compares ? reference->members_->size() : 0,
                          compares ? reference->values_.data() : nullptr, members_->batch(), fields_[index].data()});
      }
    }
  }

  [[nodiscard]] double value(const StatisticSet::Field& field, std::int64_t cell) const {
    const std::vector<double>& own = fields_[field.statistic];
    return own[cell * (std::ssize(own) / count_) + field.position];
  }

  [[nodiscard]] FieldSize size_of(const StatisticSet::Field& field, const Piece& reference,
                                  const std::vector<double>& volumes) const {
    FieldSize size;
    for (std::int64_t cell = 0; cell < count_; ++cell) {
      const double own = value(field, cell);
      size.norm += volumes[cell] * std::abs(own);
      size.distance +=
          volumes[cell] * std::abs(field.role == FLUXLAB_DISTANCE ? own : own - reference.value(field, cell));
    }
    return size;
  }

 private:
  const MemberSet* members_ = nullptr;
  std::int64_t count_ = 0;
  MemberSet::Scratch scratch_;
  std::vector<double> values_;
  std::vector<std::vector<double>> fields_;  // by statistic
};

/// Some sums for each thread.
class Sums {
 public:
  Sums(std::size_t count, int threads) : sums_(threads, std::vector<ExactSum>(count)) {}

  void add(int thread, std::size_t index, double value) { sums_[thread][index].add({&value, 1}); }

  /// Collective.
  [[nodiscard]] double total(std::size_t index) const {
    ExactSum sum;
    for (const std::vector<ExactSum>& own : sums_) {
      sum.add(own[index]);
    }
    sum.add_over_ranks();
    return sum.value();
  }

 private:
  std::vector<std::vector<ExactSum>> sums_;
};

/// Each value is set on one rank, and is zero on the others.
void merge_over_ranks(std::vector<double>& values) {
  constexpr std::size_t at_once = 1 << 20;
  std::vector<std::int64_t> bits;
  for (std::size_t first = 0; first < values.size() && ranks::count() > 1; first += at_once) {
    bits.resize(std::min(at_once, values.size() - first));
    std::memcpy(bits.data(), &values[first], bits.size() * sizeof(double));
    ranks::take_sum(bits);
    std::memcpy(&values[first], bits.data(), bits.size() * sizeof(double));
  }
}

/// Variable after variable, with the NaN of solid cells.
void read_whole(const Member& member, const Mesh& mesh, MemberSet::Scratch& scratch, std::vector<double>& values) {
  const std::int64_t cells = cell_count(whole_box(mesh));
  const std::int64_t variables = member.store->variables();
  const Grid grid({mesh});
  const MemberSet alone({member}, 0);
  values.resize(cells * variables);
  std::vector<double> by_cell;
  std::int64_t first = 0;
  for (const Box& piece : pieces_of(grid.whole(), cells_per_piece(1, variables))) {
    alone.read(grid, fluid_cells_in(piece, grid, Geometry(mesh, nullptr)), scratch, by_cell);
    for (std::int64_t cell = 0; cell < cell_count(piece); ++cell) {
      for (std::int64_t variable = 0; variable < variables; ++variable) {
        values[variable * cells + first + cell] = by_cell[cell * variables + variable];
      }
    }
    first += cell_count(piece);
  }
}

}  // namespace

double bytes_for_members(double members, std::int64_t variables) {
  return members * static_cast<double>(cells_per_piece(members, variables) * variables) * sizeof(double);
}

NamedValues fields_on(const Mesh& mesh, const MemberSet& members, const StatisticSet& set, const Fields& wanted,
                      int threads) {
  const Grid grid({mesh});
  const std::vector<Box> boxes =
      pieces_of(grid.whole(), cells_per_piece(static_cast<double>(members.size()), members[0].store->variables()));
  NamedValues result{names_of(wanted), {wanted.size(), std::vector<double>(cell_count(grid.whole()))}};
  std::vector<Piece> pieces(threads);
  share_out(wanted.empty() ? 0 : std::ssize(boxes), threads, [&](std::int64_t task, int thread) {
    const std::vector<Index> cells = fluid_cells_in(boxes[task], grid, set.geometry());
    Piece& piece = pieces[thread];
    if (!cells.empty()) {
      piece.read(members, grid, cells);
      piece.evaluate(set, wanted, nullptr);
    }
    for (std::size_t field = 0; field < wanted.size(); ++field) {
      std::vector<double>& values = result.values[field];
      for_each_row(boxes[task], [&](const Index& first) {
        std::fill_n(&values[position_in(grid.whole(), first)], boxes[task].count[0], unset);
      });
      for (std::int64_t i = 0; i < std::ssize(cells); ++i) {
        values[position_in(grid.whole(), cells[i])] = piece.value(wanted[field], i);
      }
    }
  });
  std::for_each(result.values.begin(), result.values.end(), merge_over_ranks);
  return result;
}

std::vector<FieldSizes> compare_members(std::span<const ComparedSet> sets, const MemberSet& reference, int threads) {
  std::vector<Mesh> meshes = reference.meshes();
  std::vector<Fields> wanted;
  std::vector<Sums> sums;  // of each field, its norm and its distance
  for (const auto& [members, statistics] : sets) {
    if (!reference.starts_with(*members)) {
      std::ranges::copy(members->meshes(), std::back_inserter(meshes));
    }
    wanted.push_back(statistics->fields(members->batch() > 0, true));
    sums.emplace_back(2 * wanted.back().size(), threads);
  }
  const Grid grid(meshes);
  const auto held = static_cast<double>(sets.back().members->size() + reference.size());
  const std::vector<Box> boxes = pieces_of(grid.whole(), cells_per_piece(held, reference[0].store->variables()));
  std::vector<std::array<Piece, 2>> pieces(threads);
  share_out(wanted.back().empty() ? 0 : std::ssize(boxes), threads, [&](std::int64_t task, int thread) {
    auto& [own, other] = pieces[thread];
    const std::vector<Index> cells = fluid_cells_in(boxes[task], grid, sets.back().statistics->geometry());
    if (cells.empty()) {
      return;
    }
    other.read(reference, grid, cells);
    for (std::size_t set = 0; set < sets.size(); ++set) {
      const std::vector<double> volumes = volumes_of(cells, grid, sets[set].statistics->geometry());
      const MemberSet& members = *sets[set].members;
      reference.starts_with(members) ? own.copy(members, other) : own.read(members, grid, cells);
      own.evaluate(*sets[set].statistics, wanted[set], &other);
      other.evaluate(*sets[set].statistics, wanted[set], nullptr);  // anew, as a statistic is made for one mesh
      for (std::size_t index = 0; index < wanted[set].size(); ++index) {
        const FieldSize size = own.size_of(wanted[set][index], other, volumes);
        sums[set].add(thread, 2 * index, size.norm);
        sums[set].add(thread, 2 * index + 1, size.distance);
      }
    }
  });
  std::vector<FieldSizes> sizes(sets.size());
  for (std::size_t set = 0; set < sets.size(); ++set) {
    for (std::size_t index = 0; index < wanted[set].size(); ++index) {
      sizes[set][wanted[set][index].name] = {sums[set].total(2 * index), sums[set].total(2 * index + 1)};
    }
  }
  return sizes;
}

namespace {

fluxlab_whole_member whole_member(const Scheme& scheme, const std::vector<double>& values,
                                  std::vector<double>& curves) {
  fluxlab_whole_member member{sizeof(member), scheme.setting.mesh, {}, values.data(), curves.data()};
  for (int axis = 0; axis < scheme.dimension(); ++axis) {
    member.periodic[axis] = scheme.boundary(axis, 0).periodic() ? 1 : 0;
  }
  return member;
}

}  // namespace

std::vector<Curve> curves_of(const Scheme& scheme, const MemberSet& members, const StatisticSet& set, int threads) {
  std::vector<Curve> curves;
  for (const StatisticHandle& statistic : set.statistics()) {
    const fluxlab_statistic_traits& traits = statistic.traits();
    const std::size_t count = traits.curve_count * traits.point_count;
    Sums sums(count, threads);
    share_out(count == 0 ? 0 : members.size(), threads, [&](std::int64_t index, int thread) {
      MemberSet::Scratch scratch;
      std::vector<double> values;
      read_whole(members[index], scheme.setting.mesh, scratch, values);
      std::vector<double> own(count, unset);
      statistic.curves(whole_member(scheme, values, own));
      for (std::size_t at = 0; at < count; ++at) {
        sums.add(thread, at, own[at]);
      }
    });
    std::size_t at = 0;
    for (const StatisticHandle::Output& output : statistic.curve_outputs()) {
      Curve& curve = curves.emplace_back(Curve{output.name,
                                               buffer_text(traits.abscissa),
                                               traits.points_in_cells != 0,
                                               {traits.points, traits.points + traits.point_count}});
      while (curve.values.size() < curve.points.size()) {
        const double mean = sums.total(at++) / static_cast<double>(members.size());
        curve.values.push_back(traits.root > 0.0 ? std::pow(mean, 1.0 / traits.root) : mean);
        if (!std::isfinite(curve.values.back())) {
          throw_failure({.message = fmt::format("the {} gives a value of {} that is not finite",
                                                statistic.plugin().title(), curve.name)});
        }
      }
    }
  }
  return curves;
}

}  // namespace fluxlab::host
