#pragma once

#include <fluxlab/abi_geometry.h>

#include <fluxlab/plugin.hpp>
#include <fluxlab/point_state.hpp>
#include <fluxlab/quadrature.hpp>
#include <sstream>

namespace fluxlab {

/// Names of boundary plugins: x lower, x upper, y lower, y upper, z lower, z upper. One with parameters is a table
/// of under 64 letters, such as "{ name = 'free_stream', mach = 3 }".
using Sides = std::array<std::string, 6>;

inline Sides all_sides(const std::string& name) { return {name, name, name, name, name, name}; }

/// For the constructor of an initial condition that needs at least so many axes.
inline void require_dimension(const Setting& setting, int least) {
  if (setting.mesh.dimension < least) {
    throw std::invalid_argument("it needs a mesh of at least " + std::to_string(least) +
                                " dimensions, and mesh.cells gives " + std::to_string(setting.mesh.dimension));
  }
}

/// The defaults that an initial condition gives its case.
struct Problem {
  Vector lower = Vector::Zero();
  Vector upper = Vector::Ones();
  double gamma = 1.4;
  double end_time = 0.0;  ///< 0: the case must give one
  Sides boundaries = all_sides("outflow");
  bool has_exact_solution = false;
};

/// What initial conditions for all equations share. The Setting passed to the constructor holds only mesh.dimension,
/// since the rest may come from problem(). Throw there to refuse a dimension. From prepare() on, setting() is complete.
class InitialConditionBase : public Plugin {
 public:
  [[nodiscard]] virtual Problem problem() const = 0;

  /// Called once before any state is asked for.
  virtual void prepare() {}

  static constexpr std::int64_t kind = FLUXLAB_INITIAL;

 protected:
  [[nodiscard]] const Setting& setting() const { return setting_; }

  /// From prepare() on: the least box in x, y and z that holds the mesh. That is the mesh's own, unless it is mapped.
  [[nodiscard]] Cell covered_box() const {
    const fluxlab_geometry* const geometry = setting_.geometry;
    const bool is_mapped = geometry != nullptr && geometry->vertices != nullptr;
    Cell box{Vector::Zero(), Vector::Zero()};
    std::copy_n(is_mapped ? geometry->lower : setting_.mesh.lower, setting_.mesh.dimension, box.lower.data());
    std::copy_n(is_mapped ? geometry->upper : setting_.mesh.upper, setting_.mesh.dimension, box.upper.data());
    return box;
  }

  /// Without those that give states.
  static fluxlab_initial_functions shared_functions() {
    using detail::guarded, detail::instance;
    return {sizeof(fluxlab_initial_functions),
            [](const void* self, fluxlab_problem* problem, fluxlab_error* error) {
              return guarded(error, [&] { instance<InitialConditionBase>(self).export_problem(*problem); });
            },
            [](void* self, const Setting* setting, fluxlab_error* error) {
              return guarded(error, [&] {
                instance<InitialConditionBase>(self).setting_ = detail::whole_setting(*setting);
                instance<InitialConditionBase>(self).prepare();
              });
            },
            nullptr, nullptr};
  }

  /// For prepare(): warns unless a feature of the data, such as "its jump", lies inside the mesh along the axis.
  void expect_inside(const std::string& feature, int axis, double position) {
    const Cell mesh = covered_box();
    if (position <= mesh.lower[axis] || position >= mesh.upper[axis]) {
      std::ostringstream message;
      message << feature << " at "
              << "xyz"[axis] << " = " << position << " is not inside the mesh, which spans [" << mesh.lower[axis]
              << ", " << mesh.upper[axis] << "]; it does not move with mesh.lower and mesh.upper";
      add_warning(message.str());
    }
  }

  /// The same for the centre of a symmetric flow, which may also lie on a side.
  void expect_centre(const Vector& centre, std::int64_t axes) {
    const Cell mesh = covered_box();
    for (int axis = 0; axis < axes; ++axis) {
      const double rounding = 1e-15 * (mesh.upper[axis] - mesh.lower[axis]);
      if (std::min(std::abs(centre[axis] - mesh.lower[axis]), std::abs(centre[axis] - mesh.upper[axis])) > rounding) {
        expect_inside("its centre", axis, centre[axis]);
      }
    }
  }

 private:
  void export_problem(fluxlab_problem& exported) const {
    const Problem defaults = problem();
    for (std::size_t side = 0; side < defaults.boundaries.size(); ++side) {
      detail::copy_name(exported.boundary[side / 2][side % 2], defaults.boundaries[side]);
    }
    for (int axis = 0; axis < 3; ++axis) {
      exported.lower[axis] = defaults.lower[axis];
      exported.upper[axis] = defaults.upper[axis];
    }
    exported.gamma = defaults.gamma;
    exported.end_time = defaults.end_time;
    exported.has_exact_solution = defaults.has_exact_solution ? 1 : 0;
  }

  Setting setting_{};
};

/// For the Euler equations.
class InitialCondition : public InitialConditionBase {
 public:
  /// Thread-safe. The time is 0 unless problem() promises an exact solution.
  [[nodiscard]] virtual Primitive state(const Vector& point, double time) const = 0;

  /// Thread-safe. The cell average of the conserved variables; override it where a jump may cut a cell.
  [[nodiscard]] virtual ConservedVector average(const Cell& cell, double time) const {
    return cell_average(cell, setting().mesh.dimension,
                        [&](const Vector& point) { return conserved(state(point, time)); });
  }

  static const fluxlab_initial_functions* functions() {
    using detail::guarded, detail::instance;
    static const fluxlab_initial_functions table = [] {
      fluxlab_initial_functions own = shared_functions();
      own.averages = [](const void* self, const fluxlab_sample* sample, fluxlab_error* error) {
        return guarded(error, [&] { instance<InitialCondition>(self).export_averages(*sample); });
      };
      own.midpoints = [](const void* self, const fluxlab_sample* sample, fluxlab_error* error) {
        return guarded(error, [&] { instance<InitialCondition>(self).export_midpoints(*sample); });
      };
      return own;
    }();
    return &table;
  }

 protected:
  [[nodiscard]] ConservedVector conserved(const Primitive& state) const { return to_conserved(state, setting().gamma); }

 private:
  void export_averages(const fluxlab_sample& sample) const {
    for_each_cell(sample.box, [&](const Index& index, std::int64_t position) {
      const Cell cell{cell_point(sample.mesh, index, 0.0), cell_point(sample.mesh, index, 1.0)};
      write_conserved(average(cell, sample.time), sample.values, position);
    });
  }

  void export_midpoints(const fluxlab_sample& sample) const {
    for_each_cell(sample.box, [&](const Index& index, std::int64_t position) {
      write_primitive(state(cell_point(sample.mesh, index), sample.time), sample.values, position);
    });
  }
};

}  // namespace fluxlab
