#include "framework/solver/own_numbers.hpp"

#include "framework/mesh/boxes.hpp"

namespace fluxlab::host {

void write_point_values(const Scheme& scheme, std::int64_t count, const Variables& unknowns, const Variables& values) {
  scheme.method.at_points(count, unknowns, values);
  fill_padding(values, count);
}

OwnNumbers::OwnNumbers(const Scheme& scheme, const PointSchemes& points) : scheme_(&scheme), points_(&points) {
  for (std::int64_t own = 0; own < scheme.method.own_count() && scheme.method.works_in_place(); ++own) {
    const auto sides = static_cast<std::uint64_t>(scheme.method.traits().read_across[own]);
    for (std::size_t face = 0; face < read_across_.size(); ++face) {
      if ((sides >> face) % 2 == 1) {
        read_across_[face].push_back(own);
      }
    }
  }
}

Variables OwnNumbers::room_for_points(std::int64_t count) {
  return values_.reset_rows(scheme_->method.point_count() * scheme_->equations().count(), padded(count));
}

void OwnNumbers::start(const Block& block) {
  const std::int64_t count = block.box.count[0];
  const Variables values = room_for_points(count);
  for_each_row(block.box, [&](const Index& first) {
    fill_padding(block.from(first), count);
    if (scheme_->initial.has_midpoints() || scheme_->holds_equilibrium) {
      points_->sample({{first[0], first[1], first[2]}, {count, 1, 1}}, values);
    } else {
      for (std::int64_t row = 0; row < values.count; row += block.variables) {
        copy_cells(block.from(first), rows_of(values, row, block.variables), padded(count));
      }
    }
    scheme_->method.start(count, values, block.from(first));
  });
}

void OwnNumbers::limit_row(const Block& block, const Index& first, const Ranges& ranges) const {
  if (scheme_->method.traits().limiting == FLUXLAB_CELL_LIMITER) {
    const Variables row = block.whole_from(first);
    scheme_->method.limit_cells(block.box.count[0], row, scheme_->method.marks_cells() ? marks_of(row) : nullptr,
                                ranges);
  }
}

void OwnNumbers::limit_cells(const Block& block, const Ranges& ranges) const {
  for_each_row(block.box, [&](const Index& first) { limit_row(block, first, ranges); });
}

void OwnNumbers::survey_row(const Block& block, const Index& first, Surveyor& surveyor) {
  const std::int64_t count = block.box.count[0];
  const std::int64_t n = block.variables;
  const Variables values = room_for_points(count);
  write_point_values(*scheme_, count, block.from(first), values);
  // Starting a survey costs as much as copying some thirty cells, so short rows are joined.
  constexpr std::int64_t short_row = 24;
  if (count > short_row) {
    for (std::int64_t row = 0; row < values.count; row += n) {
      surveyor.add(rows_of(values, row, n), count, values.first);
    }
    return;
  }
  const std::int64_t length = scheme_->method.point_count() * count;
  const Variables joined = joined_.reset_rows(n, padded(length) + FLUXLAB_ROW_PADDING);
  for (std::int64_t v = 0; v < n; ++v) {
    for (std::int64_t i = padded(count) - FLUXLAB_ROW_PADDING; i >= 0; i -= FLUXLAB_ROW_PADDING) {  // the padding first
      const double* from = values[v] + i;
      for (double* to = joined[v] + i; to < joined[v] + length; to += count, from += n * values.pitch) {
        std::memcpy(to, from, FLUXLAB_ROW_PADDING * sizeof(double));
      }
    }
  }
  fill_padding(joined, length);
  surveyor.add(joined, length, joined.first);
}

void OwnNumbers::survey(const Block& block, Surveyor& surveyor) {
  for_each_row(block.box, [&](const Index& first) { survey_row(block, first, surveyor); });
}

Variables OwnNumbers::sources_at_points(const Box& row, const Variables& unknowns, double time, double greatest_speed) {
  const Variables values = room_for_points(row.count[0]);
  write_point_values(*scheme_, row.count[0], unknowns, values);
  points_->take_sources(row, time, greatest_speed, values, state_.reset(scheme_->equations(), row.count[0]));
  fill_padding(values, row.count[0]);
  return values;
}

Variables OwnNumbers::projected(std::int64_t count, const Variables& values) {
  const Variables unknowns = unknowns_.reset_rows(unknown_count(*scheme_), padded(count));
  scheme_->method.project(count, values, unknowns);
  return unknowns;
}

}  // namespace fluxlab::host
