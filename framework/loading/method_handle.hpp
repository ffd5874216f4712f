#pragma once

#include <optional>
#include <span>

#include "framework/loading/handles.hpp"

namespace fluxlab::host {

/// The case's fluxes and reconstruction, as a method calls them.
class PartsServer {
 public:
  PartsServer(const Flux& flux, const Reconstructor& reconstruction, const Flux* second_flux);
  PartsServer(const PartsServer&) = delete;
  PartsServer& operator=(const PartsServer&) = delete;
  virtual ~PartsServer() = default;

  [[nodiscard]] const fluxlab_parts* parts() const { return &parts_; }

 private:
  /// See fluxlab_parts.
  virtual void restore(const fluxlab_general_faces& row, const Index& first);
  virtual void flux_at(const fluxlab_general_faces& row, const Index& first);
  virtual void reconstruct_at(const fluxlab_general_stencil& row, bool by_cell, const Index& first);
  virtual void finish_rows(std::int64_t /*j*/, std::int64_t /*k*/) {}
  void restore_lent(const fluxlab_face_row& row, const Index& first);

  template <class Row>
  static int serve_flux(void* host, const Row* row, fluxlab_error* error);
  template <class Row, bool ByCell>
  static int serve_reconstruction(void* host, const Row* row, fluxlab_error* error);
  template <class Row>
  static int serve_restore(void* host, const Row* row, const std::int64_t* first, fluxlab_error* error);
  static int serve_second_flux(void* host, const fluxlab_general_faces* row, fluxlab_error* error);
  static int serve_flux_at(void* host, const fluxlab_general_faces* row, const std::int64_t* first,
                           fluxlab_error* error);
  static int serve_finish_rows(void* host, std::int64_t j, std::int64_t k, fluxlab_error* error);

  const Flux* flux_;
  const Flux* second_flux_;
  const Reconstructor* reconstruction_;
  fluxlab_parts parts_;
};

/// A place in a cell: from 0 to 1 along each axis.
using CellPoint = std::array<double, 3>;

class MethodHandle : public Handle<fluxlab_method_functions> {
 public:
  using Handle::Handle;
  static constexpr Kind kind = Kind::method;

  [[nodiscard]] const fluxlab_method_defaults& defaults() const { return defaults_; }
  [[nodiscard]] bool makes_whole_step() const { return defaults_.integrator[0] == '\0'; }

  /// Asks for its traits with these parts. Throws InputError if it refuses them.
  void combine_with(const Flux& flux, const Reconstructor& reconstruction, std::optional<Flux> second_flux = {});
  /// The one that its parameter of Type::flux names; null if it has none.
  [[nodiscard]] const Flux* second_flux() const { return second_flux_ ? &*second_flux_ : nullptr; }
  [[nodiscard]] const fluxlab_method_traits& traits() const { return traits_; }

  void fluxes(const fluxlab_general_block& block) const;
  [[nodiscard]] double step_limit(const Ranges& ranges) const { return ask_step_limit(ranges); }

  [[nodiscard]] bool marks_cells() const { return traits_.marking != FLUXLAB_NO_MARKS; }
  /// Numbers of its own in each cell. The rest is only for a method that has some; see fluxlab_element_row.
  [[nodiscard]] std::int64_t own_count() const { return traits_.own_count; }
  [[nodiscard]] bool works_in_place() const { return own_count() > 0 && traits_.read_across != nullptr; }
  [[nodiscard]] double unknowns_per_cell() const { return own_count() > 0 ? traits_.unknowns_per_cell : 1.0; }
  [[nodiscard]] std::int64_t point_count() const { return traits_.point_count; }
  [[nodiscard]] CellPoint point(std::int64_t number) const {
    return {traits_.points[3 * number], traits_.points[3 * number + 1], traits_.points[3 * number + 2]};
  }
  void project(std::int64_t count, const Variables& values, const Variables& unknowns) const;
  void start(std::int64_t count, const Variables& values, const Variables& unknowns) const;
  void evaluate(std::int64_t count, const Variables& unknowns, const CellPoint& point, const Variables& values) const;
  void at_points(std::int64_t count, const Variables& unknowns, const Variables& values) const;
  void limit_cells(std::int64_t count, const Variables& unknowns, double* marks, const Ranges& ranges) const;
  void limit_block(const fluxlab_general_block& block) const { call(functions().limit_block, &block); }

 private:
  void check_own_numbers() const;
  [[nodiscard]] fluxlab_element_row element_row(std::int64_t count, const Variables& unknowns,
                                                const Variables& values) const;

  std::optional<Flux> second_flux_;
  fluxlab_method_defaults defaults_ = ask(functions().defaults);
  fluxlab_method_traits traits_ = sized<fluxlab_method_traits>();
};

}  // namespace fluxlab::host
