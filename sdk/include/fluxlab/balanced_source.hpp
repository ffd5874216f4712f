#pragma once

#include <fluxlab/cell_places.hpp>
#include <fluxlab/source_term.hpp>

namespace fluxlab {

/// The case's state at time 0. Valid during prepare() only.
class InitialData {
 public:
  explicit InitialData(const fluxlab_initial_data& data) : data_(&data) {}

  /// At the midpoint of a cell of the mesh.
  [[nodiscard]] Primitive operator()(const Index& cell) const {
    ConservedVector values = ConservedVector::Zero();
    const Box box{{cell[0], cell[1], cell[2]}, {1, 1, 1}};
    const Arrays arrays{{values.data(), &values[1], &values[2], &values[3], &values[4]}};
    detail::call_host(data_->read, data_->host, &box, &arrays);
    return read_primitive(arrays, 0);
  }

 private:
  const fluxlab_initial_data* data_;
};

/// A source with a steady solution. The host subtracts the rate that the scheme would give that solution, so it stays
/// at rest to rounding with any method, and the error of a flow near it is in proportion to their difference.
class BalancedSource : public SourceTerm {
 public:
  explicit BalancedSource(const Setting& setting) : setting_(setting) {}

  /// Thread-safe. It must solve the equations with this source alone. Ghost cells ask for points outside the mesh.
  [[nodiscard]] virtual Primitive equilibrium(const Vector& point) const = 0;

  /// Called once before equilibrium(), for a source that chooses it to suit the initial data.
  virtual void prepare(const InitialData& /*initial*/) {}

  /// False makes it a plain source.
  [[nodiscard]] virtual bool is_balanced() const { return true; }

  [[nodiscard]] bool depends_on_time() const override { return false; }

  static const fluxlab_source_functions* functions() {
    using detail::guarded, detail::instance;
    static const fluxlab_source_functions table{
        sizeof(table),
        SourceTerm::functions()->add,
        SourceTerm::functions()->step_limit,
        [](const void* self, fluxlab_source_traits* traits, fluxlab_error* error) {
          const int status = SourceTerm::functions()->traits(self, traits, error);
          return status != 0
                     ? status
                     : guarded(error, [&] { traits->balanced = instance<BalancedSource>(self).is_balanced() ? 1 : 0; });
        },
        [](void* self, const fluxlab_initial_data* initial, fluxlab_error* error) {
          return guarded(error, [&] { instance<BalancedSource>(self).prepare(InitialData(*initial)); });
        },
        [](const void* self, const fluxlab_sample* sample, std::int64_t point_values, fluxlab_error* error) {
          return guarded(error, [&] { instance<BalancedSource>(self).export_equilibrium(*sample, point_values != 0); });
        }};
    return &table;
  }

 protected:
  [[nodiscard]] const Setting& setting() const { return setting_; }

 private:
  void export_equilibrium(const fluxlab_sample& sample, bool point_values) const {
    const auto conserved = [&](const Vector& point) { return to_conserved(equilibrium(point), setting_.gamma); };
    const Geometry geometry = sampled_geometry(setting_, sample.mesh);
    for_each_cell(sample.box, [&](const Index& cell, std::int64_t position) {
      write_conserved(point_values ? conserved(cell_centroid(geometry, cell)) : cell_average(geometry, cell, conserved),
                      sample.values, position);
    });
  }

  Setting setting_;
};

}  // namespace fluxlab
