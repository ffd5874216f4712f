// The quantities in the hypotheses and proofs of the paper's error estimates, for any flux.
#include <fluxlab/entropy.hpp>
#include <fluxlab/general/neighbours.hpp>

#include "cross_flow.hpp"

namespace {

using namespace fluxlab;
using CellState = State<double, 3>;

/// One number per cell.
template <double (*Density)(const CellState&, const Gas&)>
class CellQuantity final : public ErrorFunctional {
 public:
  CellQuantity(const Setting& setting, Reduction over_space, Reduction over_time)
      : gas_(setting.gamma), traits_{false, {over_space}, over_time, Reading::states} {}

  [[nodiscard]] FunctionalTraits traits() const override { return traits_; }

  void evaluate(const FunctionalRow& row) const override {
    for (std::int64_t i = 0; i < row.count; ++i) {
      row.integrand[0][i] = Density(load_cell<State>(row.state, i), gas_);
    }
  }

 private:
  Gas gas_;
  FunctionalTraits traits_;
};

double mass_of(const CellState& state, const Gas& /*gas*/) { return state.density; }
double energy_of(const CellState& state, const Gas& gas) { return gas.total_energy(state); }
double entropy_of(const CellState& state, const Gas& gas) { return state.density * specific_entropy(state, gas); }

Index above(Index cell, int axis) {
  ++cell[axis];
  return cell;
}

/// The sum over interior faces of |face| |[U]|^power / h^width_power, with |.| the Euclidean norm.
class JumpSum final : public GeneralErrorFunctional {
 public:
  JumpSum(const Setting& setting, int power, int width_power, Reduction over_time)
      : neighbours_(setting), law_(setting), squared_(power == 2), width_power_(width_power), over_time_(over_time) {
    for (int axis = 0; axis < law_.dimension(); ++axis) {
      weights_[axis] = std::pow(cell_width(setting.mesh, axis), -1 - width_power);  // a face's area is |cell| / h
    }
  }

  [[nodiscard]] FunctionalTraits traits() const override { return {.compares = false, .over_time = over_time_}; }

  void evaluate(const GeneralFunctionalRow& row) const override {
    std::fill_n(row.integrand[0], row.count, 0.0);
    const RowValues lower = RowValues(row.state, row.count).evaluated(law_, Operation::to_conserved);
    for (int axis = 0; axis < law_.dimension(); ++axis) {
      const RowValues upper = RowValues(row.neighbour[axis][1], row.count).evaluated(law_, Operation::to_conserved);
      for_each_cell(row.box, [&](const Index& cell, std::int64_t i) {
        if (!neighbours_.has(row, cell, axis, 1)) {
          return;
        }
        double squares = 0.0;
        for (std::int64_t v = 0; v < row.state.count; ++v) {
          squares += square(upper[v][i] - lower[v][i]);
        }
        row.integrand[0][i] += weight(axis, cell) * (squared_ ? squares : std::sqrt(squares));
      });
    }
  }

 private:
  /// Of a cell's upper face, per volume. On a mapped mesh, h is the distance between the centroids along the normal.
  [[nodiscard]] double weight(int axis, const Index& cell) const {
    const Geometry& geometry = neighbours_.geometry();
    if (!geometry.is_mapped()) {
      return weights_[axis];
    }
    const Index next = above(cell, axis);
    const Vector face(geometry.face_vector(axis, next).data());
    const Vector between = Vector(geometry.centroid(next).data()) - Vector(geometry.centroid(cell).data());
    return face.norm() / geometry.volume(cell) / std::pow(between.dot(face.normalized()), width_power_);
  }

  Neighbours neighbours_;
  Law law_;
  bool squared_;
  int width_power_;
  Reduction over_time_;
  std::array<double, 3> weights_{};
};

class EntropyProduction final : public ErrorFunctional {
 public:
  explicit EntropyProduction(const Setting& setting) : neighbours_(setting), gas_(setting.gamma) {}

  [[nodiscard]] FunctionalTraits traits() const override { return {false, {Reduction::least}, Reduction::least}; }

  void evaluate(const FunctionalRow& row) const override {
    std::fill_n(row.integrand[0], row.count, 0.0);
    for (int axis = 0; axis < neighbours_.geometry().mesh().dimension; ++axis) {
      for_each_cell(row.box, [&](const Index& cell, std::int64_t i) {
        if (neighbours_.has(row, cell, axis, 1)) {
          row.integrand[0][i] = std::min(at_upper_face(row, i, cell, axis), row.integrand[0][i]);
        }
      });
    }
  }

 private:
  [[nodiscard]] double at_upper_face(const FunctionalRow& row, std::int64_t i, const Index& cell, int axis) const {
    const CellState lower = load_cell<State>(row.state, i);
    const CellState upper = load_cell<State>(row.neighbour[axis][1], i);
    if (lower.density == upper.density && lower.velocity == upper.velocity && lower.pressure == upper.pressure) {
      return 0.0;
    }
    const Conserved<double, 3> flux = load_cell<Conserved>(row.flux[axis][1], i);
    const Geometry& geometry = neighbours_.geometry();
    if (!geometry.is_mapped()) {
      return entropy_production(lower, upper, flux, gas_, axis);
    }
    const Vector normal = Vector(geometry.face_vector(axis, above(cell, axis)).data()).normalized();
    const auto potential = [&](const CellState& state) {
      return state.density * Vector(state.velocity.data()).dot(normal);
    };
    return dot(entropy_variables(upper, gas_) - entropy_variables(lower, gas_), flux) +
           (potential(upper) - potential(lower));
  }

  Neighbours neighbours_;
  Gas gas_;
};

/// All here serve mapped meshes.
Description described(const char* name, const char* summary, const char* citation = "") {
  return {.name = name, .summary = summary, .citation = citation, .serves_mapped = true};
}

}  // namespace

FLUXLAB_LIBRARY(library) {
  using enum Reduction;
  library.add_described<theory::CrossFlow>();
  library.add<CellQuantity<mass_of>>(
      described("total_mass", "Diagnostic: the mass. Over time, its greatest relative drift."), integral, drift);
  library.add<CellQuantity<energy_of>>(
      described("total_energy", "Diagnostic: the total energy. Over time, its greatest relative drift."), integral,
      drift);
  library.add<CellQuantity<entropy_of>>(
      described("total_entropy", "Diagnostic: the total physical entropy, which rises between walls."), integral, last);
  library.add<CellQuantity<mass_of>>(
      described("least_density", "Diagnostic: the least density, which the theory assumes bounded below."), least,
      least);
  library.add<CellQuantity<energy_of>>(
      described("greatest_energy",
                "Diagnostic: the greatest total energy per volume, which the theory assumes bounded."),
      greatest, greatest);
  library.add<JumpSum>(described("total_variation",
                                 "Diagnostic: the sum over faces of area times |[U]|. Over time, its greatest value."),
                       1, 0, greatest);
  library.add<JumpSum>(
      described("jump_h1",
                "Diagnostic: the sum over faces of area times |[U]|^2 / h. Over time, its last value, since an "
                "initial jump makes the first one grow like 1 / h."),
      2, 1, last);
  library.add<JumpSum>(
      described("squared_jumps", "Diagnostic: the sum over faces of area times |[U]|^2. Over time, its integral."), 2,
      0, integral);
  library.add<EntropyProduction>(
      described("entropy_production",
                "Diagnostic: the worst entropy production of a face, per area and time, or 0 if none is negative.",
                "E. Tadmor, Math. Comp. 49 (1987) 91-103"));
}
