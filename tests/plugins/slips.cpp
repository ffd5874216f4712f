// Plugins with one slip each, of the sorts that their authors make; and two fluxes that only look wrong.
#include <atomic>
#include <fluxlab/central_flux.hpp>
#include <fluxlab/face_method.hpp>
#include <fluxlab/plain_flux.hpp>
#include <fluxlab/time_integrator.hpp>
#include <iostream>

namespace {

using namespace fluxlab;

struct Sides {  // NOLINT(*-member-init): Gas has no default, so neither has this
  PlainState left;
  PlainState right;
  Face face;
  double dimension;

  [[nodiscard]] double c(const PlainState& side) const { return face.gas.sound_speed(side); }
  /// The greater of a speed's values on the two sides.
  template <class Speed>
  [[nodiscard]] double greater(const Speed& speed) const {
    return max(speed(left.velocity[0], c(left)), speed(right.velocity[0], c(right)));
  }
  [[nodiscard]] double fastest() const {
    return greater([](double u, double c) { return abs(u) + c; });
  }
  [[nodiscard]] PlainConserved mean() const { return 0.5 * (face.gas.flux(left) + face.gas.flux(right)); }
  [[nodiscard]] PlainConserved rusanov(double speed) const {
    return mean() - 0.5 * speed * (face.gas.conserved(right) - face.gas.conserved(left));
  }
};

using Formula = PlainConserved (*)(const Sides&);

class FluxWithSlip final : public PlainFlux {
 public:
  FluxWithSlip(const Setting& setting, Formula formula)
      : dimension_(static_cast<double>(setting.mesh.dimension)), formula_(formula) {}

  [[nodiscard]] PlainConserved flux(const PlainState& left, const PlainState& right, const Face& face) const override {
    return formula_({left, right, face, dimension_});
  }

 private:
  double dimension_;
  Formula formula_;
};

void add_fluxes(Library& library) {
  const auto add = [&](const std::string& name, Formula formula) {
    library.add<FluxWithSlip>(
        {.name = name, .summary = "A test's flux.", .claims = name == "unclaimed" ? "" : "stability"}, formula);
  };
  add("sign_reversed", [](const Sides& s) { return s.rusanov(-s.fastest()); });
  add("half_missing", [](const Sides& s) { return s.rusanov(2.0 * s.fastest()); });
  add("unclaimed", [](const Sides& s) { return s.rusanov(2.0 * s.fastest()); });
  add("gamma_missing", [](const Sides& s) {
    return s.rusanov(s.greater([&](double u, double c) { return abs(u) + c / sqrt(s.face.gas.gamma()); }));
  });
  add("root_missing",
      [](const Sides& s) { return s.rusanov(s.greater([](double u, double c) { return abs(u) + c * c; })); });
  add("speeds_too_low", [](const Sides& s) { return s.rusanov(0.8 * s.fastest()); });
  add("speeds_too_high", [](const Sides& s) { return s.rusanov(1.3 * s.fastest()); });
  add("flow_speed_missing", [](const Sides& s) { return s.rusanov(max(s.c(s.left), s.c(s.right))); });
  add("sound_speed_missing",
      [](const Sides& s) { return s.rusanov(s.greater([](double u, double /*c*/) { return abs(u); })); });
  library.add<FluxWithSlip>(
      {.name = "min_for_max", .summary = "A test's flux.", .claims = "positivity"},
      +[](const Sides& s) { return s.rusanov(-s.greater([](double u, double c) { return -abs(u) - c; })); });
  add("no_dissipation", [](const Sides& s) { return s.mean(); });
  add("abs_missing", [](const Sides& s) { return s.rusanov(s.greater([](double u, double c) { return u + c; })); });
  add("left_speed_only", [](const Sides& s) { return s.rusanov(abs(s.left.velocity[0]) + s.c(s.left)); });
  add("mean_not_halved", [](const Sides& s) { return s.mean() + s.rusanov(s.fastest()); });
  add("tangential_speed",
      [](const Sides& s) { return s.rusanov(s.fastest() + abs(s.left.velocity[1] + s.right.velocity[1])); });
  add("divides_by_jump", [](const Sides& s) {
    const double jump = s.right.velocity[0] - s.left.velocity[0];
    return s.rusanov(s.fastest() * jump / jump);
  });
  add("by_dimension", [](const Sides& s) { return s.rusanov(s.fastest() * (1.0 + 0.05 / s.dimension)); });
  add("by_greatest_speed", [](const Sides& s) {
    return s.rusanov(0.5 * (s.face.greatest_wave_speed + square(s.fastest()) / s.face.greatest_wave_speed));
  });
}

/// Each side's state is a weighted sum of the four cells.
class Weighted final : public FaceReconstruction<Weighted, 2> {
 public:
  using Weights = std::array<double, 4>;
  Weighted(const Weights& left, const Weights& right, int order) : left_(left), right_(right), order_(order) {}

  [[nodiscard]] ReconstructionTraits reconstruction_traits() const override { return {.order = order_}; }

  template <class Real, int D>
  [[nodiscard]] FaceStates<Real, D> face_states(const Stencil<Real, D, 2>& cells, const Gas& gas) const {
    const auto sum = [&](const Weights& weights) {
      Conserved<Real, D> total{};
      for (std::size_t k = 0; k < cells.size(); ++k) {
        total += weights[k] * gas.conserved(cells[k]);
      }
      return gas.primitive(total);
    };
    return {sum(left_), sum(right_)};
  }

 private:
  Weights left_;
  Weights right_;
  int order_;
};

void add_reconstructions(Library& library) {
  const auto add = [&](const char* name, Weighted::Weights left, Weighted::Weights right, int order) {
    library.add<Weighted>({.name = name, .summary = "A test's reconstruction.", .claims = "no_overshoot"}, left, right,
                          order);
  };
  add("weights_too_small", {0, 0.99, 0, 0}, {0, 0, 0.99, 0}, 0);
  add("one_sided", {0, 0.5, 0.5, 0}, {0, 0, 1, 0}, 0);
  add("unlimited", {-0.25, 1, 0.25, 0}, {0, 0.25, 1, -0.25}, 2);
  add("steepening", {0, 0.49, 0.51, 0}, {0, 0.51, 0.49, 0}, 1);
  add("overstated", {0, 1, 0, 0}, {0, 0, 1, 0}, 2);
}

class FirstOrderInTime final : public TimeIntegrator {
 public:
  static Description describe() { return {"first_order_in_time", "A test's integrator."}; }
  [[nodiscard]] std::vector<Stage> stages() const override { return {{0.0, 0.5}, {0.0, 0.5}}; }
  [[nodiscard]] int order() const override { return 2; }
};

/// The midpoint rule, with a flux that leans towards the lower cell.
class Lopsided final : public FaceMethod<Lopsided, 1> {
 public:
  static Description describe() { return {"lopsided", "A test's method."}; }
  [[nodiscard]] MethodDefaults defaults() const override { return {"rusanov", "constant", "ssprk2", 0.5}; }

  template <class Real, int D>
  [[nodiscard]] Conserved<Real, D> flux(const Around<Real, D>& face, const Conserved<Real, D>& midpoint) const {
    return 0.9 * midpoint + 0.1 * face.euler_flux(face.cell(0));
  }
};

/// Its fluxes depend on the block, as they do when it reads what it has not declared.
class ByBlock final : public Method {
 public:
  static Description describe() { return {"by_block", "A test's method."}; }
  [[nodiscard]] MethodDefaults defaults() const override { return {.cfl = 0.5}; }
  [[nodiscard]] MethodTraits traits(const Parts& /*parts*/) const override { return {}; }

  void fluxes(const MethodBlock& block) const override {
    for (int axis = 0; axis < block.dimension; ++axis) {
      block.for_each_face_row(axis, [&](const Index& first, std::int64_t count) {
        for (double* values : block.row(block.flux[axis], first).slot) {
          for (std::int64_t i = 0; i < count && values != nullptr; ++i) {
            values[i] = 1e-3 * static_cast<double>(i * i) / static_cast<double>(count * count);
          }
        }
      });
    }
  }
};

/// At rest, hllc_lm hardly damps sound, and forward Euler then amplifies it.
class Ringing final : public FaceMethod<Ringing, 1> {
 public:
  static Description describe() { return {.name = "ringing", .summary = "A test's method.", .claims = "sound_waves"}; }
  [[nodiscard]] MethodDefaults defaults() const override { return {"hllc_lm", "constant", "euler", 0.5}; }
  [[nodiscard]] MethodTraits traits(const Parts& /*parts*/) const override {
    return {.order = 1, .scratch_count = MethodBlock::reconstruction_scratch};
  }

  template <class Real, int D>
  [[nodiscard]] Conserved<Real, D> flux(const Around<Real, D>& /*face*/, const Conserved<Real, D>& midpoint) const {
    return midpoint;
  }
};

/// Diffuses the mass alone, which changes the velocity and the pressure wherever the density jumps.
class MassDiffusion final : public FaceMethod<MassDiffusion, 2> {
 public:
  static Description describe() {
    return {.name = "mass_diffusion", .summary = "A test's method.", .claims = "moving_contacts"};
  }
  [[nodiscard]] MethodDefaults defaults() const override { return {"hllc", "muscl", "ssprk2", 0.4}; }

  template <class Real, int D>
  [[nodiscard]] Conserved<Real, D> flux(const Around<Real, D>& face, Conserved<Real, D> midpoint) const {
    const auto across = [&](int k) { return face.cell(k + 1).density - face.cell(-k).density; };
    midpoint.mass += 1e-3 * (across(1) - 3.0 * across(0));
    return midpoint;
  }
};

/// Diffuses a little more along z, which no run in 2D shows.
class FavoursZ final : public FaceMethod<FavoursZ, 1> {
 public:
  static Description describe() {
    return {.name = "favours_z", .summary = "A test's method.", .claims = "symmetry_at_sides"};
  }
  [[nodiscard]] MethodDefaults defaults() const override { return {"hllc", "muscl", "ssprk2", 0.4}; }

  template <class Real, int D>
  [[nodiscard]] Conserved<Real, D> flux(const Around<Real, D>& face, const Conserved<Real, D>& midpoint) const {
    return midpoint -
           (face.axis == 2 ? 1e-3 : 0.0) * (face.gas.conserved(face.cell(1)) - face.gas.conserved(face.cell(0)));
  }
};

/// Central differences of order 4, with a share of Rusanov's diffusion: twice what the reconstruction leaves of the
/// cells' jump, in one norm for all variables. That has order 4 until noise in one variable has grown through the
/// others. It claims nothing.
class Stalling final : public FaceMethod<Stalling, 3, true> {
 public:
  static Description describe() { return {"stalling", "A test's method."}; }
  [[nodiscard]] MethodDefaults defaults() const override { return {"rusanov", "weno5", "ssprk104", 2.4}; }
  [[nodiscard]] MethodTraits traits(const Parts& parts) const override {
    MethodTraits traits = FaceMethod::traits(parts);
    traits.order = 4;
    return traits;
  }

  template <class Real, int D>
  [[nodiscard]] Conserved<Real, D> flux(const Around<Real, D>& face) const {
    const State<Real, D> below = face.cell(0);
    const State<Real, D> above = face.cell(1);
    const Real speed = fastest_wave(below, above, face.gas);
    const auto size = [&](const State<Real, D>& a, const State<Real, D>& b) {
      const State<Real, D> jump = componentwise(std::minus(), b, a);
      return abs(jump.density) / (below.density + above.density) +
             abs(jump.pressure) / (below.pressure + above.pressure) + sqrt(dot(jump.velocity, jump.velocity)) / speed;
    };
    const auto [left, right] = face.reconstructed();
    const Real whole = size(below, above);
    const Real left_over = 2.0 * size(left, right);
    const Real share = select(left_over < whole, left_over / whole, 1.0);
    const auto pair = [&](int k) { return face.gas.flux(face.cell(-k)) + face.gas.flux(face.cell(k + 1)); };
    return (7.0 / 12.0) * pair(0) - (1.0 / 12.0) * pair(1) -
           (0.5 * share * speed) * (face.gas.conserved(above) - face.gas.conserved(below));
  }
};

/// First order, and it counts the cells or faces that it is asked for.
class Counting final : public Reconstruction {
 public:
  static Description describe() { return {"counting", "A test's reconstruction."}; }
  Counting() = default;
  Counting(const Counting&) = delete;
  Counting& operator=(const Counting&) = delete;
  ~Counting() override { std::cerr << "counted " << cells_ << " cells and " << faces_ << " faces\n"; }

  [[nodiscard]] int reach() const override { return 1; }
  [[nodiscard]] ReconstructionTraits reconstruction_traits() const override { return {.order = 1, .has_edges = true}; }
  void reconstruct(const StencilRow& row) const override {
    faces_ += row.count;
    copy(row, 1);
  }
  void reconstruct_edges(const StencilRow& row) const override {
    cells_ += row.count;
    copy(row, 0);
  }

 private:
  static void copy(const StencilRow& row, int right) {
    for (int slot = 0; slot < FLUXLAB_SLOTS; ++slot) {
      if (row.left.slot[slot] != nullptr) {
        std::copy_n(row.cells[0].slot[slot], row.count, row.left.slot[slot]);
        std::copy_n(row.cells[right].slot[slot], row.count, row.right.slot[slot]);
      }
    }
  }

  mutable std::atomic<std::int64_t> cells_ = 0;
  mutable std::atomic<std::int64_t> faces_ = 0;
};

}  // namespace

FLUXLAB_LIBRARY(library) {
  add_fluxes(library);
  add_reconstructions(library);
  library.add_described<FirstOrderInTime, Lopsided, ByBlock, Ringing, MassDiffusion, FavoursZ, Stalling, Counting>();
}
