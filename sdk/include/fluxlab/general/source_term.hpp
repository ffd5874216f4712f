#pragma once

#include <fluxlab/cell_places.hpp>
#include <fluxlab/general/law.hpp>
#include <fluxlab/source_term.hpp>
#include <functional>

namespace fluxlab {

using GeneralSourceRow = fluxlab_general_source_row;

/// As SourceTerm, for the equations that its description names, or else for any.
class GeneralSourceTerm : public SourceTermBase {
 public:
  /// Thread-safe. The rates of the conserved variables, from the primitive ones.
  [[nodiscard]] virtual CellValues rate(const CellValues& state, const Index& cell, double time) const = 0;

  /// The longest step from this time, where you know better than the host.
  [[nodiscard]] virtual double step_limit(const Ranges& /*ranges*/, double /*time*/) const { return HUGE_VAL; }

  static std::string served_equations() { return "any"; }
  static const fluxlab_source_functions* functions() {
    using detail::guarded, detail::instance;
    static constexpr fluxlab_source_functions table = [] {
      fluxlab_source_functions own{};
      own.size = sizeof(own);
      own.traits = &exported_traits;
      own.general_add = [](const void* self, const GeneralSourceRow* row, fluxlab_error* error) {
        return guarded(error, [&] { instance<GeneralSourceTerm>(self).add(*row); });
      };
      own.general_step_limit = [](const void* self, const Ranges* ranges, double time, double* step,
                                  fluxlab_error* error) {
        return guarded(error, [&] { *step = instance<GeneralSourceTerm>(self).step_limit(*ranges, time); });
      };
      return own;
    }();
    return &table;
  }

 private:
  void add(const GeneralSourceRow& row) const {
    for_each_cell(row.box, [&](const Index& cell, std::int64_t position) {
      write_cell(read_cell(row.rate, position) + rate(read_cell(row.state, position), cell, row.time), row.rate,
                 position);
    });
  }
};

/// As BalancedSource.
class GeneralBalancedSource : public GeneralSourceTerm {
 public:
  /// The primitive variables at time 0 at the midpoint of a cell of the mesh.
  using InitialState = std::function<CellValues(const Index&)>;

  explicit GeneralBalancedSource(const Setting& setting) : setting_(setting), law_(setting) {}

  /// Thread-safe. Primitive variables that solve the equations with this source alone, also outside the mesh.
  [[nodiscard]] virtual CellValues equilibrium(const Vector& point) const = 0;

  /// Called once before equilibrium(), for a source that chooses it to suit the initial data.
  virtual void prepare(const InitialState& /*initial*/) {}

  /// False makes it a plain source.
  [[nodiscard]] virtual bool is_balanced() const { return true; }

  [[nodiscard]] bool depends_on_time() const override { return false; }

  static const fluxlab_source_functions* functions() {
    using detail::guarded, detail::instance;
    using Self = GeneralBalancedSource;
    static const fluxlab_source_functions table = [] {
      fluxlab_source_functions own = *GeneralSourceTerm::functions();
      own.traits = [](const void* self, fluxlab_source_traits* traits, fluxlab_error* error) {
        const int status = exported_traits(self, traits, error);
        return status != 0 ? status
                           : guarded(error, [&] { traits->balanced = instance<Self>(self).is_balanced() ? 1 : 0; });
      };
      own.general_prepare = [](void* self, const fluxlab_general_reader* initial, fluxlab_error* error) {
        return guarded(error, [&] { instance<Self>(self).prepare_from(*initial); });
      };
      own.general_equilibrium = [](const void* self, const fluxlab_general_sample* sample, std::int64_t point_values,
                                   fluxlab_error* error) {
        return guarded(error, [&] { instance<Self>(self).export_equilibrium(*sample, point_values != 0); });
      };
      return own;
    }();
    return &table;
  }

 protected:
  [[nodiscard]] const Setting& setting() const { return setting_; }
  [[nodiscard]] const Law& law() const { return law_; }

 private:
  void prepare_from(const fluxlab_general_reader& initial) {
    prepare([&](const Index& cell) {
      CellValues state = law_.zeros();
      const Box box{{cell[0], cell[1], cell[2]}, {1, 1, 1}};
      const Variables values{state.data(), 1, state.size()};
      detail::call_host(initial.read, initial.host, &box, &values);
      return state;
    });
  }

  void export_equilibrium(const fluxlab_general_sample& sample, bool point_values) const {
    const auto conserved = [&](const Vector& point) { return law_.conserved(equilibrium(point)); };
    const Geometry geometry = sampled_geometry(setting_, sample.mesh);
    for_each_cell(sample.box, [&](const Index& cell, std::int64_t position) {
      write_cell(point_values ? conserved(cell_centroid(geometry, cell)) : cell_average(geometry, cell, conserved),
                 sample.values, position);
    });
  }

  Setting setting_;
  Law law_;
};

}  // namespace fluxlab
