// The case's equations: all that the host knows of the physics.
#pragma once

#include <fluxlab/general/law.hpp>

#include "framework/loading/handle.hpp"
#include "framework/loading/mesh_geometry.hpp"

namespace fluxlab::host {

/// One instance, for one mesh. Every plugin and field that is made for it keeps it alive. Failures name the plugin.
class Equations final : public Law, public std::enable_shared_from_this<Equations> {
 public:
  /// Use make_equations.
  Equations(Choice choice, double gamma, const Mesh& mesh, Shape shape);
  Equations(const Equations&) = delete;
  Equations& operator=(const Equations&) = delete;
  ~Equations() override = default;

  /// What other plugins are made for.
  [[nodiscard]] const Setting& setting() const { return setting_; }
  [[nodiscard]] const Instance& instance() const { return handle_; }
  /// Whether they are those that plugins serve which declare nothing.
  [[nodiscard]] bool are_default() const { return name() == default_equations; }
  [[nodiscard]] const MeshGeometry& geometry() const { return geometry_; }
  /// The same equations and geometry on another mesh. Throws InputError if a solid box misses its faces.
  [[nodiscard]] std::shared_ptr<const Equations> on(const Mesh& mesh) const { return on(mesh, geometry_.shape()); }
  /// With another shape; the default one is an empty Cartesian box.
  [[nodiscard]] std::shared_ptr<const Equations> on(const Mesh& mesh, Shape shape) const;
  /// For statistics of samples that differ in the parameters: they have the variables, but no operation and no gamma.
  [[nodiscard]] std::shared_ptr<const Equations> without_parameters() const;

  void survey(const fluxlab_survey& row) const { handle_.call(exported_.functions->survey, &row); }
  void restore(const fluxlab_fall_back& row, std::int64_t& count) const {
    handle_.call(exported_.functions->restore, &row, &count);
  }
  void guard(const fluxlab_fall_back& row, std::int64_t& count) const {
    handle_.call(exported_.functions->guard, &row, &count);
  }
  /// Replaces each of some padded primitive states that is out of bounds by the original one.
  void keep_admissible(std::int64_t count, const Variables& changed, const Variables& original) const;
  [[nodiscard]] double collision_speed(const Ranges& ranges, int axis) const;

  /// The keys of a parameter of Type::state.
  [[nodiscard]] std::vector<Parameter> state_keys() const;
  /// "density 1, velocity (0, 2), pressure 1".
  [[nodiscard]] std::string describe(const CellValues& state) const;
  /// "density and pressure must be positive and finite".
  [[nodiscard]] std::string requirement() const;
  /// What the equations know of a state that is not admissible, and of initial data; often empty.
  [[nodiscard]] std::string cause(const CellValues& state) const;
  [[nodiscard]] std::string caution(const Ranges& ranges) const;

 private:
  struct Own : Handle<fluxlab_equations_functions> {
    using Handle::call, Handle::call_during_setup, Handle::fail, Handle::functions, Handle::Handle, Handle::self;
  };
  struct Exported : fluxlab_equations {
    const Equations* owner;
  };
  friend const Equations& equations_of(const Setting& setting);

  void report(const fluxlab_error& error) const override { handle_.fail(error); }
  void check_traits() const;
  void check_variables(const std::vector<NamedVariable>& variables) const;

  MeshGeometry geometry_;
  Setting setting_;
  Own handle_;
  FlatValues values_;
  fluxlab_equations_traits traits_ = sized<fluxlab_equations_traits>();
  Exported exported_{};
};

using EquationsPointer = std::shared_ptr<const Equations>;

/// `gamma` is for the default equations, and is ignored by others. Throws InputError.
EquationsPointer make_equations(Choice choice, double gamma, const Mesh& mesh, Shape shape = {});
/// The default equations, for a command that has no case.
EquationsPointer make_default_equations(const Registry& registry, double gamma, const Mesh& mesh);

/// Of a setting that came from Equations::setting().
inline const Equations& equations_of(const Setting& setting) {
  // NOLINTNEXTLINE(*-static-cast-downcast): a struct of C has no other way
  return *static_cast<const Equations::Exported*>(setting.equations)->owner;
}

}  // namespace fluxlab::host
