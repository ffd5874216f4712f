#include "framework/solver/method_sweep.hpp"

#include <fluxlab/errors.hpp>
#include <iterator>
#include <numeric>

#include "framework/mesh/boxes.hpp"
#include "framework/solver/shown_rows.hpp"

namespace fluxlab::host {

namespace {

bool hands_over_sources(const Scheme& scheme) {
  return scheme.has_sources() && scheme.has_own_numbers() && scheme.method.traits().takes_sources != 0;
}

/// The rows of the sources' arrays.
std::vector<std::int64_t> source_rows(const Scheme& scheme) {
  const std::int64_t n = scheme.equations().count();
  if (hands_over_sources(scheme)) {
    return {scheme.method.point_count() * n, n};
  }
  std::vector<std::int64_t> rows(
      scheme.has_sources() && !scheme.has_own_numbers() ? PatchSources::array_count(scheme) : 0, n);
  return rows;
}

/// Of the cells, the fluxes by axis, the method's scratch arrays, its further rows, and the sources' arrays.
std::vector<std::int64_t> array_rows(const Scheme& scheme) {
  std::vector<std::int64_t> rows(1 + scheme.dimension() + scheme.method.traits().scratch_count,
                                 scheme.equations().count());
  if (!scheme.method.works_in_place()) {
    rows.front() = shown_row_count(scheme);
    rows.push_back(scheme.further_rows());
  }
  std::ranges::copy(source_rows(scheme), std::back_inserter(rows));
  return rows;
}

}  // namespace

MethodSweep::MethodSweep(const Scheme& scheme, const Field& field, const PointSchemes* points)
    : BlockSweep(scheme, field),
      PartsServer(scheme.flux, scheme.reconstruction, scheme.method.second_flux()),
      arrays_(PatchArray::make(scheme.equations(), field.largest_block(), scheme.reach(), array_rows(scheme))),
      patch_(scheme, arrays_.front(), points),
      fluxes_(std::span(arrays_).subspan(1, scheme.dimension())),
      source_arrays_(std::span(arrays_).last(source_rows(scheme).size())),
      views_(scheme) {
  for (std::int64_t index = 0; index < scheme.method.traits().scratch_count; ++index) {
    scratch_.push_back(arrays_[1 + scheme.dimension() + index].at({}));
  }
  if (scheme.method.works_in_place()) {
    // An odd number of cache lines, so that the rows fall into different cache sets.
    further_in_place_ =
        CellArrays::with_rows(scheme.further_rows(), padded(field.largest_block()[0]) | FLUXLAB_ROW_PADDING);
  } else if (scheme.further_rows() > 0) {
    further_ = &arrays_[1 + fluxes_.size() + scratch_.size()];
  }
  if (points != nullptr) {
    own_.emplace(scheme, *points);
  } else if (scheme.has_sources()) {
    sources_.emplace(scheme, field, source_arrays_);
  }
}

double MethodSweep::bytes(const Scheme& scheme, const Index& largest_block) {
  auto cells = static_cast<double>(Rows::room_before + padded(largest_block[0]) + Rows::room_after);
  for (int axis = 1; axis < scheme.dimension(); ++axis) {
    cells *= static_cast<double>(largest_block[axis]) + 2.0 * scheme.reach();
  }
  const std::vector<std::int64_t> rows = array_rows(scheme);
  return static_cast<double>(std::accumulate(rows.begin(), rows.end(), std::int64_t{0})) * cells * sizeof(double);
}

void MethodSweep::evaluate(const Block& block, const Ghosts& ghosts, const Stage& stage, Task task, Advance* early) {
  early_ = early;
  meet(block.box, ghosts, stage);
  block_ = &block;
  ghosts_ = &ghosts;
  box_ = block.box;
  stage_ = &stage;
  for (int axis = 0; axis < scheme().dimension(); ++axis) {
    faces_[axis] = face_row(box_, axis, stage);
  }
  const auto show = [&](std::size_t view) {
    if (view > 0 && !(sources_ && scheme().method.makes_whole_step())) {  // they would have moved the cells
      patch_.turn_to(view);
      return;
    }
    patch_.load(block, ghosts, stage.time, view);
    if (sources_) {
      sources_->prepare(box_, stage, patch_);
    }
    if (hands_over_sources(scheme()) && task == Task::fluxes) {
      for_each_row(from_origin(box_), [&](const Index& first) {
        copy_cells(sources_at_points(first[1], first[2]), source_arrays_[0].at(first), padded(box_.count[0]));
      });
    }
  };
  const auto call = [&](const Box& part, bool is_last) {
    counts_fall_backs_ = is_last;
    call_method(part, task);
  };
  if (ghosts.surroundings->views().size() > 1) {
    views_.evaluate(box_, patch_, {fluxes_.first(task == Task::fluxes ? fluxes_.size() : 0), further_}, show, call);
  } else {
    show(0);
    call(from_origin(box_), true);
  }
}

void MethodSweep::call_method(const Box& part, Task task) {
  part_ = part;
  const Index origin{part.first[0], part.first[1], part.first[2]};
  auto request = sized<fluxlab_general_block>();
  request.dimension = scheme().dimension();
  request.ranges = stage_->ranges;
  request.stage_step = stage_->stage_step;
  request.box = part;
  request.time = stage_->time;
  request.step = stage_->step;
  request.cells = patch_.cells().at(origin);
  request.scratch = scratch_.data();
  request.parts = parts();
  for (int axis = 0; axis < 3; ++axis) {
    request.box.first[axis] += box_.first[axis];
    request.width[axis] = cell_width(scheme().setting.mesh, axis);
    request.stride[axis] = patch_.cells().stride()[axis];
  }
  for (int axis = 0; axis < scheme().dimension(); ++axis) {
    request.flux[axis] = fluxes_[axis].at(origin);
  }
  if (further_ != nullptr) {
    add_further_arrays(part, task, request);
  }
  const fluxlab_metrics metrics = metrics_from(origin);
  request.metrics = metrics.rows.first == nullptr ? nullptr : &metrics;
  fluxlab_rows_in_place in_place{};
  if (scheme().method.works_in_place()) {
    in_place = rows_in_place();
    request.in_place = &in_place;
  }
  task == Task::fluxes ? scheme().method.fluxes(request) : scheme().method.limit_block(request);
}

fluxlab_rows_in_place MethodSweep::rows_in_place() const {
  auto rows = sized<fluxlab_rows_in_place>();
  rows.unknowns = rows_of(block_->row(0, 0), 0, unknown_count(scheme()));
  rows.row_stride = block_->row_size();
  for (int face = 0; face < 2 * scheme().dimension(); ++face) {
    rows.beyond[face / 2][face % 2] = unknowns_of(scheme(), ghosts_->sides[face / 2][face % 2]);
  }
  rows.rates = own_row(0, 0);
  rows.marks = scheme().method.marks_cells() ? marks_of(further_row(0, 0)) : nullptr;
  return rows;
}

void MethodSweep::add_further_arrays(const Box& part, Task task, fluxlab_general_block& request) {
  const Index origin{part.first[0], part.first[1], part.first[2]};
  const Variables shown = patch_.shown().at(origin);
  const Variables further = further_->at(origin);
  if (scheme().method.marks_cells()) {
    request.marks = marks_of(shown);
    request.new_marks = marks_of(further);
  }
  if (own_) {
    request.unknowns = unknowns_of(scheme(), shown);
    request.own = rows_of(further, 0, scheme().method.own_count());
  }
  if (hands_over_sources(scheme()) && task == Task::fluxes) {
    request.sources = source_arrays_[0].at(origin);
    request.average_sources = source_arrays_[1].at(origin);
  }
  // Marks, and the numbers that a limiter may change, start as they were.
  const std::int64_t kept = further.count - (task == Task::limiting ? 0 : scheme().method.own_count());
  for_each_row(part, [&](const Index& first) {
    copy_cells(rows_of(patch_.shown().at(first), shown.count - kept, kept),
               rows_of(further_->at(first), further.count - kept, kept), padded(part.count[0]));
  });
}

std::pair<Variables, Variables> MethodSweep::cells_beside(int axis, const Index& face) const {
  const Variables above = patch_.cells().at(face);
  return {above.from(-patch_.cells().stride()[axis]), above};
}

void MethodSweep::restore(const fluxlab_general_faces& row, const Index& first) {
  const int axis = static_cast<int>(row.axis);
  bool inside = axis >= 0 && axis < scheme().dimension();
  for (int along = 0; along < 3 && inside; ++along) {
    const std::int64_t ghosts = along < scheme().dimension() ? scheme().reach() : 0;
    const std::int64_t last = first[along] + (along == 0 ? row.count - FLUXLAB_ROW_PADDING : 0);
    inside = first[along] - (along == axis ? 1 : 0) >= -ghosts && last < part_.count[along] + ghosts;
  }
  if (!inside) {
    throw RunError("it asked to restore the states of faces beyond its reach");
  }
  if (scheme().guards()) {
    const Index face = in_block(first);
    const auto [left, right] = cells_beside(axis, face);
    std::int64_t uncounted = 0;
    equations().restore(fall_back_row(box_, face, row, left, right, 0.0),
                        counts_fall_backs_ ? fall_backs().states : uncounted);
  }
}

void MethodSweep::guard(int axis, const Index& first) {
  if (stage_->exposure[axis] == 0.0) {
    return;
  }
  fluxlab_general_faces& faces = faces_[axis];
  faces.flux = fluxes_[axis].at(first);
  const auto [left, right] = cells_beside(axis, first);
  guard_flux(fall_back_row(box_, first, faces, left, right, stage_->exposure[axis]), first);
}

void MethodSweep::guard_row(std::int64_t j, std::int64_t k, RowFluxes& fluxes) {
  for (int axis = 0; axis < scheme().dimension(); ++axis) {
    const Index lower{0, j, k};
    Index upper = lower;
    ++upper[axis];
    if (lower[axis] == 0) {
      guard(axis, lower);
    }
    if (axis > 0) {
      guard(axis, upper);
    }
    fluxes[axis][0] = fluxes_[axis].at(lower);
    fluxes[axis][1] = fluxes_[axis].at(upper);
  }
}

Variables MethodSweep::further_row(std::int64_t j, std::int64_t k) const {
  return further_ == nullptr ? further_in_place_.arrays() : further_->row(j, k);
}

Variables MethodSweep::own_row(std::int64_t j, std::int64_t k) const {
  return rows_of(further_row(j, k), 0, scheme().method.own_count());
}

Variables MethodSweep::sources_at_points(std::int64_t j, std::int64_t k) {
  // NOLINTNEXTLINE(bugprone-unchecked-optional-access): only a method with own numbers has points
  return own_->sources_at_points(row_of(box_, j, k), rows_of(block_->row(j, k), 0, unknown_count(scheme())),
                                 stage_->time, stage_->greatest_speed());
}

Variables MethodSweep::row_sources(std::int64_t j, std::int64_t k, const RowUpdate& update) {
  if (sources_) {
    return sources_->rates(box_, j, k, *stage_, patch_, update);
  }
  if (!own_ || !scheme().has_sources()) {
    return {};
  }
  if (hands_over_sources(scheme())) {
    return source_arrays_[1].row(j, k);
  }
  const std::int64_t n = equations().count();
  const Variables rates = own_->projected(box_.count[0], sources_at_points(j, k));
  const Variables own = own_row(j, k);
  for (std::int64_t row = 0; row < own.count; ++row) {
    std::transform(own[row], own[row] + box_.count[0], rates[n + row], own[row], std::plus());
  }
  return rows_of(rates, 0, n);
}

void MethodSweep::advance(const BlockCopies& block, const Ghosts& ghosts, const Stage& stage, Surveyor& surveyor) {
  Advance advance{&block, &surveyor};
  const bool waits = ghosts.surroundings->views().size() > 1;  // beside a solid's corner, fluxes are merged afterwards
  try {
    evaluate(*block.cells, ghosts, stage, Task::fluxes, waits ? nullptr : &advance);
  } catch (...) {
    std::rethrow_exception(advance.failure ? advance.failure : std::current_exception());
  }
  if (scheme().method.works_in_place() && advance.rows_done < box_.count[1] * box_.count[2]) {
    throw RunError("the " + scheme().method.plugin().title() + " works in place, but does not finish each row once");
  }
  update_rows(advance, box_.count[1] * box_.count[2]);
}

void MethodSweep::finish_rows(std::int64_t j, std::int64_t k) {
  if (j < 0 || j >= part_.count[1] || k < 0 || k >= part_.count[2]) {
    throw RunError("it has finished a row that is not in its block");
  }
  if (early_ == nullptr) {
    return;
  }
  const std::int64_t row = k * box_.count[1] + j;
  if (scheme().method.works_in_place() && row != early_->rows_done) {
    throw RunError("it works in place, but does not finish each row once, in their order");
  }
  try {
    update_rows(*early_, row + 1);
  } catch (...) {
    early_->failure = std::current_exception();
    throw;
  }
}

void MethodSweep::update_rows(Advance& advance, std::int64_t end) {
  const BlockCopies& block = *advance.block;
  RowUpdate& update = advance.update;
  const bool only_rises = scheme().method.traits().marking == FLUXLAB_RISING_MARKS;
  for (; advance.rows_done < end; ++advance.rows_done) {
    const std::int64_t j = advance.rows_done % box_.count[1];
    const std::int64_t k = advance.rows_done / box_.count[1];
    guard_row(j, k, update.flux);
    update.metrics = metrics_from({0, j, k});
    update.source = row_sources(j, k, update);
    update_row(block, j, k, 2, *stage_, update, *advance.surveyor);
    if (own_) {
      apply_rates(block, j, k, equations().count(), own_row(j, k), *stage_);
    }
    if (scheme().method.marks_cells() && stage_->keeps_marks) {
      const double* const given = marks_of(further_row(j, k));
      double* const marks = block.cells->row(j, k)[block.cells->rows - 1];
      std::transform(marks, marks + box_.count[0], given, marks,
                     [=](double old, double now) { return only_rises ? std::max(old, now) : now; });
    }
    if (block.after_row) {
      block.after_row({box_.first[0], box_.first[1] + j, box_.first[2] + k});
    }
  }
}

void MethodSweep::limit(const Block& block, const Ghosts& ghosts, const Stage& stage) {
  evaluate(block, ghosts, stage, Task::limiting);
  for_each_row(from_origin(box_), [&](const Index& first) {
    const Variables target = rows_of(block.row(first[1], first[2]), block.variables, further_->count());
    copy_cells(further_->at(first), target, box_.count[0]);
  });
}

void MethodSweep::observe(const Block& block, const Ghosts& ghosts, const Stage& stage, const RowObserver& observer) {
  evaluate(block, ghosts, stage, Task::fluxes);
  std::vector<std::pair<Index, fluxlab_general_functional_row>> rows;
  for_each_row({{0, 0, 0}, {box_.count[0], box_.count[1], box_.count[2]}}, [&](const Index& first) {
    fluxlab_general_functional_row& row = rows.emplace_back(first, observed_row(box_, stage.time)).second;
    guard_row(first[1], first[2], row.flux);
  });
  if (sources_) {
    patch_.load(block, ghosts, stage.time);  // they may have moved the cells
  }
  for (auto& [first, row] : rows) {
    row.box = row_of(box_, first[1], first[2]);
    row.state = patch_.cells().at(first);
    for (int face = 0; face < 2 * scheme().dimension(); ++face) {
      Index neighbour = first;
      neighbour[face / 2] += face % 2 == 0 ? -1 : 1;
      row.neighbour[face / 2][face % 2] = patch_.cells().at(neighbour);
    }
    observer(row);
  }
}

}  // namespace fluxlab::host
