#include "framework/solver/own_numbers.hpp"

#include "framework/mesh/boxes.hpp"
#include "framework/solver/shown_rows.hpp"

namespace fluxlab::host {

void write_point_values(const Scheme& scheme, std::int64_t count, const Variables& unknowns, const Variables& values) {
  scheme.method.at_points(count, unknowns, values);
  fill_padding(values, count);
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

void OwnNumbers::limit_cells(const Block& block, const Ranges& ranges) const {
  if (scheme_->method.traits().limiting == FLUXLAB_CELL_LIMITER) {
    for_each_row(block.box, [&](const Index& first) {
      const Variables row = block.whole_from(first);
      scheme_->method.limit_cells(block.box.count[0], row, scheme_->method.marks_cells() ? marks_of(row) : nullptr,
                                  ranges);
    });
  }
}

void OwnNumbers::survey(const Block& block, Surveyor& surveyor) {
  const std::int64_t count = block.box.count[0];
  const Variables values = room_for_points(count);
  for_each_row(block.box, [&](const Index& first) {
    write_point_values(*scheme_, count, block.from(first), values);
    for (std::int64_t row = 0; row < values.count; row += block.variables) {
      surveyor.add(rows_of(values, row, block.variables), count, values.first);
    }
  });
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
