#include "framework/loading/method_handle.hpp"

#include <fmt/format.h>

#include <fluxlab/errors.hpp>
#include <fluxlab/plugin.hpp>

namespace fluxlab::host {

template <class Row>
int PartsServer::serve_flux(void* host, const Row* row, fluxlab_error* error) {
  return detail::guarded(error, [&] { static_cast<PartsServer*>(host)->flux_->compute(*row); });
}

template <class Row, bool ByCell>
int PartsServer::serve_reconstruction(void* host, const Row* row, fluxlab_error* error) {
  PartsServer& server = *static_cast<PartsServer*>(host);
  return detail::guarded(error, [&] {
    if constexpr (std::is_same_v<Row, fluxlab_general_stencil>) {
      if (row->first != nullptr) {
        server.reconstruct_at(*row, ByCell, {row->first[0], row->first[1], row->first[2]});
        return;
      }
    }
    ByCell ? server.reconstruction_->edges(*row) : server.reconstruction_->reconstruct(*row);
  });
}

template <class Row>
int PartsServer::serve_restore(void* host, const Row* row, const std::int64_t* first, fluxlab_error* error) {
  return detail::guarded(error, [&] {
    if constexpr (std::is_same_v<Row, fluxlab_face_row>) {
      static_cast<PartsServer*>(host)->restore_lent(*row, {first[0], first[1], first[2]});
    } else {
      static_cast<PartsServer*>(host)->restore(*row, {first[0], first[1], first[2]});
    }
  });
}

int PartsServer::serve_second_flux(void* host, const fluxlab_general_faces* row, fluxlab_error* error) {
  return detail::guarded(error, [&] { static_cast<PartsServer*>(host)->second_flux_->compute(*row); });
}

int PartsServer::serve_flux_at(void* host, const fluxlab_general_faces* row, const std::int64_t* first,
                               fluxlab_error* error) {
  return detail::guarded(error,
                         [&] { static_cast<PartsServer*>(host)->flux_at(*row, {first[0], first[1], first[2]}); });
}

int PartsServer::serve_finish_rows(void* host, std::int64_t j, std::int64_t k, fluxlab_error* error) {
  return detail::guarded(error, [&] { static_cast<PartsServer*>(host)->finish_rows(j, k); });
}

PartsServer::PartsServer(const Flux& flux, const Reconstructor& reconstruction, const Flux* second_flux)
    : flux_(&flux),
      second_flux_(second_flux),
      reconstruction_(&reconstruction),
      parts_{sizeof(parts_),
             this,
             &reconstruction.traits(),
             &serve_flux<fluxlab_face_row>,
             &serve_reconstruction<fluxlab_stencil_row, false>,
             &serve_reconstruction<fluxlab_stencil_row, true>,
             &serve_restore<fluxlab_face_row>,
             &serve_flux<fluxlab_general_faces>,
             &serve_reconstruction<fluxlab_general_stencil, false>,
             &serve_reconstruction<fluxlab_general_stencil, true>,
             &serve_restore<fluxlab_general_faces>,
             second_flux == nullptr ? nullptr : &serve_second_flux,
             &serve_flux_at,
             &serve_finish_rows} {}

void PartsServer::flux_at(const fluxlab_general_faces& row, const Index& /*first*/) { flux_->compute(row); }

void PartsServer::reconstruct_at(const fluxlab_general_stencil& row, bool by_cell, const Index& /*first*/) {
  by_cell ? reconstruction_->edges(row) : reconstruction_->reconstruct(row);
}

void PartsServer::restore_lent(const fluxlab_face_row& row, const Index& first) {
  if (row.axis < 0 || row.axis >= row.dimension) {
    throw RunError("it asked to restore the states of faces beyond its reach");
  }
  const LentSlots left(row.left, row.dimension, row.axis, row.count);
  const LentSlots right(row.right, row.dimension, row.axis, row.count);
  restore({sizeof(fluxlab_general_faces),
           row.count,
           row.axis,
           row.width,
           row.greatest_wave_speed,
           0.0,
           left.variables(),
           right.variables(),
           {}},
          first);
  left.give_back();
  right.give_back();
}

void PartsServer::restore(const fluxlab_general_faces& /*row*/, const Index& /*first*/) {
  throw RunError("states can be restored only while a block is computed");
}

void MethodHandle::fluxes(const fluxlab_general_block& block) const {
  if (is_general()) {
    call(functions().general_fluxes, &block);
    return;
  }
  std::vector<Arrays> scratch(traits_.scratch_count);
  const fluxlab_block released = released_row(block, gamma(), scratch);
  call(functions().fluxes, &released);
}

void MethodHandle::combine_with(const Flux& flux, const Reconstructor& reconstruction,
                                std::optional<Flux> second_flux) {
  constexpr std::int64_t most_scratch_arrays = 64;
  second_flux_ = std::move(second_flux);
  const PartsServer server(flux, reconstruction, this->second_flux());
  traits_ = sized<fluxlab_method_traits>();
  call_during_setup(functions().traits, server.parts(), &traits_);
  if (traits_.reach < 1 || traits_.reach > FLUXLAB_MAX_GHOST_CELLS) {
    refuse(fmt::format("its reach with the {} is {}, and must be 1 to {}", reconstruction.plugin().title(),
                       traits_.reach, FLUXLAB_MAX_GHOST_CELLS));
  }
  if (traits_.scratch_count < 0 || traits_.scratch_count > most_scratch_arrays) {
    refuse(fmt::format("it wants {} scratch arrays, and may have 0 to {}", traits_.scratch_count, most_scratch_arrays));
  }
  if (traits_.marking < FLUXLAB_NO_MARKS || traits_.marking > FLUXLAB_RISING_MARKS) {
    refuse("its way of marking cells is unknown");
  }
  if ((marks_cells() || own_count() != 0) && (!is_general() || traits_.midpoint_rule != 0)) {
    refuse("to mark cells or have numbers of its own, it must be a GeneralMethod, and not the midpoint rule");
  }
  if (own_count() != 0) {
    check_own_numbers();
  }
}

void MethodHandle::check_own_numbers() const {
  constexpr std::int64_t most = 4096;
  if (own_count() < 0 || own_count() > most * equations().count() || point_count() < 1 || point_count() > most ||
      traits_.points == nullptr) {
    refuse(fmt::format(
        "it has {} numbers of its own and {} points; it may have up to {} for each variable, and 1 to {} points",
        own_count(), point_count(), most, most));
  }
  if (!std::all_of(traits_.points, traits_.points + 3 * point_count(), [](double x) { return x >= 0.0 && x <= 1.0; })) {
    refuse("its points must lie in the cell, from 0 to 1 along each axis");
  }
  if (traits_.point_values != 0) {
    refuse("beside numbers of its own it must have averages, not values at the midpoints");
  }
  if (works_in_place() && (traits_.reach != 1 || traits_.corners != 0 || traits_.takes_sources != 0 ||
                           traits_.limiting == FLUXLAB_BLOCK_LIMITER || traits_.marking == FLUXLAB_RISING_MARKS)) {
    refuse(
        "to work in place it must have a reach of 1, and no corners, rising marks, limiter of blocks, or sources that "
        "it takes itself");
  }
  const fluxlab_method_functions& table = functions();
  const bool has_limiter = traits_.limiting == FLUXLAB_NO_LIMITER ||
                           (traits_.limiting == FLUXLAB_CELL_LIMITER && table.limit_cells != nullptr) ||
                           (traits_.limiting == FLUXLAB_BLOCK_LIMITER && table.limit_block != nullptr);
  if (table.project == nullptr || table.start == nullptr || table.evaluate == nullptr || table.at_points == nullptr ||
      !has_limiter) {
    refuse("it has numbers of its own, but lacks a function that they need");
  }
}

fluxlab_element_row MethodHandle::element_row(std::int64_t count, const Variables& unknowns,
                                              const Variables& values) const {
  const Variables numbers{unknowns.first, unknowns.pitch, equations().count() + own_count()};
  return {sizeof(fluxlab_element_row), count, numbers, values, {}, nullptr, nullptr};
}

void MethodHandle::project(std::int64_t count, const Variables& values, const Variables& unknowns) const {
  const fluxlab_element_row row = element_row(count, unknowns, values);
  call(functions().project, &row);
}

void MethodHandle::start(std::int64_t count, const Variables& values, const Variables& unknowns) const {
  const fluxlab_element_row row = element_row(count, unknowns, values);
  call(functions().start, &row);
}

void MethodHandle::evaluate(std::int64_t count, const Variables& unknowns, const CellPoint& point,
                            const Variables& values) const {
  fluxlab_element_row row = element_row(count, unknowns, values);
  std::copy_n(point.begin(), 3, row.point);
  call(functions().evaluate, &row);
}

void MethodHandle::at_points(std::int64_t count, const Variables& unknowns, const Variables& values) const {
  const fluxlab_element_row row = element_row(count, unknowns, values);
  call(functions().at_points, &row);
}

// NOLINTNEXTLINE(readability-non-const-parameter): the method writes the marks
void MethodHandle::limit_cells(std::int64_t count, const Variables& unknowns, double* marks,
                               const Ranges& ranges) const {
  fluxlab_element_row row = element_row(count, unknowns, {});
  row.marks = marks;
  row.ranges = &ranges;
  call(functions().limit_cells, &row);
}

}  // namespace fluxlab::host
