#pragma once

#include <functional>
#include <utility>

#include "framework/solver/halo.hpp"

namespace fluxlab::host {

/// What all blocks share during one Runge-Kutta stage.
struct Stage {
  StageConstants constants{};
  double time = 0.0;
  bool saves_start = false;
  bool skips_repeats = false;          ///< in 2D, copies a row's result from the row before if it must be the same
  std::array<double, 3> wave_speed{};  ///< the greatest over the mesh, by axis
  std::array<double, 3> exposure{};    ///< see Kernels::protect_fluxes; 0 leaves the fluxes alone
};

/// How often higher order gave way to first order.
struct FallBacks {
  std::int64_t states = 0;
  std::int64_t fluxes = 0;
};

/// One thread's pass over a block, row by row. Only the primitive variables of the stencil's rows and the fluxes
/// of the row before are kept, so each cell crosses the memory bus once per stage.
class Sweep {
 public:
  Sweep(const Scheme& scheme, const Field& field);

  /// `start` is the same block of the field that holds U^n; it is used only by integrators of several stages.
  void advance(const Block& block, const Block& start, const Ghosts& ghosts, const Stage& stage,
               LaneExtremes& extremes);

  /// Shows each row with its neighbours and fluxes, and changes nothing.
  void observe(const Block& block, const Ghosts& ghosts, const Stage& stage,
               const std::function<void(fluxlab_functional_row&)>& observer);

  /// Since the last call.
  FallBacks take_fall_backs() { return std::exchange(fall_backs_, {}); }

 private:
  using RowFluxes = Arrays[3][2];

  template <int D, class Visitor, class Shortcut>
  void visit_rows(RowFluxes& fluxes, const Visitor& visitor, const Shortcut& shortcut);
  template <int D, class Visitor>
  void visit_layer(std::int64_t outer, RowFluxes& fluxes, const Visitor& visitor);
  template <int D, int Axis>
  void step_up(std::int64_t j, std::int64_t k, double*& below, double*& above, RowFluxes& fluxes);
  template <int D>
  void load_layer(std::int64_t outer);
  template <int D>
  void load_row(std::int64_t j, std::int64_t k);
  template <int D>
  [[nodiscard]] double* primitive_row(std::int64_t j, std::int64_t k) const;
  template <int D, int Axis>
  void compute_fluxes(std::int64_t j, std::int64_t k, double* target);
  template <int D, int Axis>
  void compute_reconstructed_fluxes(std::int64_t j, std::int64_t k);

  void begin(const Block& block, const Ghosts& ghosts, const Stage& stage, int ring_layers);
  [[nodiscard]] bool equals_row_before(std::int64_t j) const;
  bool repeat_row(std::int64_t j, const Block& start);
  [[nodiscard]] Box row_box(std::int64_t j, std::int64_t k) const;
  Arrays source_rates(const Arrays& state, std::int64_t j, std::int64_t k);

  const Scheme* scheme_;
  const Kernels* kernels_;
  int reach_;
  std::int64_t pitch_ = 0;  // between the variables of a scratch row
  std::int64_t row_size_ = 0;
  std::int64_t layer_rows_ = 1;  // rows in one layer of the ring, ghosts included
  std::vector<double*> layers_;  // by index along the outermost axis, from -reach on
  AlignedArray storage_;
  double* ring_ = nullptr;
  double* left_ = nullptr;
  double* right_ = nullptr;
  double* source_ = nullptr;
  double* x_flux_ = nullptr;
  double* spare_flux_ = nullptr;
  double* middle_flux_ = nullptr;  // below the current row, along y in 3D
  double* middle_spare_ = nullptr;
  std::vector<double*> outer_fluxes_;  // below the current layer, one per row
  std::array<fluxlab_face_row, 3> faces_{};

  const Block* block_ = nullptr;
  const Ghosts* ghosts_ = nullptr;
  const Stage* stage_ = nullptr;
  FallBacks fall_backs_;
  FallBacks before_last_row_;
  std::int64_t equal_rows_ = 0;  // how many rows in a line, up to the last one read, equal the row before them
};

}  // namespace fluxlab::host
