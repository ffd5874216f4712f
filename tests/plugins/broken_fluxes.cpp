// The Rusanov flux, broken in one way under each name.
#include <atomic>
#include <fluxlab/numerical_flux.hpp>
#include <thread>

namespace {

using namespace fluxlab;
using Values = Conserved<double, 3>;

struct Input {  // NOLINT(*-member-init): Gas has no default, so neither has this
  State<double, 3> left;
  State<double, 3> right;
  Gas gas;
  std::int64_t position;
  std::thread::id creator;
  std::int64_t call;

  [[nodiscard]] double speed() const {
    return max(abs(left.velocity[0]) + gas.sound_speed(left), abs(right.velocity[0]) + gas.sound_speed(right));
  }
  [[nodiscard]] Values with_speed(double speed) const {
    return 0.5 * (gas.flux(left) + gas.flux(right) - speed * (gas.conserved(right) - gas.conserved(left)));
  }
  /// With more diffusion where `extra` is true.
  [[nodiscard]] Values rusanov(bool extra = false) const { return with_speed((extra ? 1.25 : 1.0) * speed()); }
};

using Formula = Values (*)(const Input&);

class Broken final : public NumericalFlux {
 public:
  explicit Broken(Formula formula) : formula_(formula) {}

  void compute(const FaceRow& row) const override {
    const std::int64_t call = ++calls_;
    for (std::int64_t i = 0; i < row.count; ++i) {
      const Values flux =
          formula_({load_cell<State>(row.left, i), load_cell<State>(row.right, i), Gas(row.gamma), i, creator_, call});
      row.flux.slot[FLUXLAB_DENSITY][i] = flux.mass;
      for (int d = 0; d < row.dimension; ++d) {
        row.flux.slot[FLUXLAB_MOMENTUM + d][i] = flux.momentum[d];
      }
      row.flux.slot[FLUXLAB_ENERGY][i] = flux.energy;
    }
  }

 private:
  Formula formula_;
  std::thread::id creator_ = std::this_thread::get_id();
  mutable std::atomic<std::int64_t> calls_{0};
};

struct OwnException : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct NotAStandardException {};

void add_broken_requirements(Library& library) {
  const auto add = [&](const char* name, Formula formula) { library.add<Broken>({name, "A test's flux."}, formula); };
  add("sound", [](const Input& in) { return in.rusanov(); });
  add("breaks_consistency", [](const Input& in) { return 1.001 * in.rusanov(); });
  add("breaks_mirror_symmetry", [](const Input& in) { return in.rusanov(in.left.density > in.right.density); });
  add("breaks_rotation_symmetry",
      [](const Input& in) { return in.rusanov(in.left.velocity[2] != in.right.velocity[2]); });
  add("breaks_finite", [](const Input& in) {
    return (max(in.left.density, in.right.density) > 1e9 * min(in.left.density, in.right.density) ? HUGE_VAL : 1.0) *
           in.rusanov();
  });
  add("breaks_row_independence", [](const Input& in) { return in.rusanov(in.position % 8 == 5); });
  add("breaks_thread_independence",
      [](const Input& in) { return in.rusanov(std::this_thread::get_id() != in.creator); });
  add("throws",
      [](const Input& in) { return in.call < 100 ? in.rusanov() : throw OwnException("call 100 was one too many"); });
  add("throws_anything", [](const Input& in) { return in.call < 100 ? in.rusanov() : throw NotAStandardException{}; });
  add("throws_in_dense_gas",
      [](const Input& in) { return in.left.density < 50.0 ? in.rusanov() : throw OwnException("too dense"); });
  add("returns_nan", [](const Input& in) { return (in.call < 10 ? 1.0 : std::nan("")) * in.rusanov(); });
}

void add_broken_claims(Library& library) {
  const auto add = [&](const std::string& claim, Formula formula) {
    library.add<Broken>({.name = "breaks_" + claim, .summary = "A test's flux.", .claims = claim}, formula);
  };
  add("galilean_invariance", [](const Input& in) {
    return in.with_speed(
        in.speed() + 0.1 * sqrt(dot(in.left.velocity, in.left.velocity) + dot(in.right.velocity, in.right.velocity)));
  });
  add("scale_invariance", [](const Input& in) { return in.with_speed(in.speed() + 0.001); });
  // A standing expansion shock has equal fluxes on both sides; a flux that keeps it destroys entropy.
  add("entropy_inequality",
      [](const Input& in) { return in.with_speed(in.right.velocity[0] > in.left.velocity[0] ? 0.0 : in.speed()); });
  add("positivity", [](const Input& in) { return in.with_speed(0.05 * in.speed()); });
  // Diffusion that vanishes where the flow turns supersonic, as in Roe's flux without a fix.
  add("no_sonic_glitch", [](const Input& in) {
    const double left = abs(in.left.velocity[0]) - in.gas.sound_speed(in.left);
    const double right = abs(in.right.velocity[0]) - in.gas.sound_speed(in.right);
    return in.with_speed(left * right < 0.0 && in.right.velocity[0] > in.left.velocity[0] ? 0.0 : in.speed());
  });
  // Anti-diffusion between rows that barely move towards each other.
  add("no_odd_even_decoupling", [](const Input& in) {
    return in.with_speed((abs(in.left.velocity[0]) + abs(in.right.velocity[0]) < 0.1 && in.left.pressure > 20.0 &&
                                  in.right.pressure > 20.0
                              ? -0.02
                              : 1.0) *
                         in.speed());
  });
  for (const char* claim : {"standing_contacts", "standing_shocks", "exact", "everything"}) {
    add(claim, [](const Input& in) { return in.rusanov(); });
  }
}

}  // namespace

FLUXLAB_LIBRARY(library) {
  add_broken_requirements(library);
  add_broken_claims(library);
}
