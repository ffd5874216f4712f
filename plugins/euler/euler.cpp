#include <fluxlab/characteristics.hpp>
#include <fluxlab/entropy.hpp>
#include <fluxlab/equations.hpp>
#include <fluxlab/scaling.hpp>
#include <sstream>

namespace euler_equations {

using namespace fluxlab;

class Euler final : public ConservationLaw<Euler> {
 public:
  static Description describe() {
    return {"euler", "The Euler equations of a perfect gas, whose ratio of specific heats is gas.gamma."};
  }

  static constexpr std::array conserved_variables{Variable{"mass"}, Variable{"momentum", per_axis}, Variable{"energy"}};
  static constexpr std::array primitive_variables{Variable{"density"}, Variable{"velocity", per_axis},
                                                  Variable{"pressure"}};
  template <class Real, int D>
  using State = fluxlab::State<Real, D>;
  template <class Real, int D>
  using Conserved = fluxlab::Conserved<Real, D>;

  explicit Euler(const Setting& setting) : gas_(setting.gamma) {}

  [[nodiscard]] Advice advice() const override { return {"godunov", "godunov hlle rusanov", "sound speed", "the gas"}; }

  [[nodiscard]] auto primitive(const auto& u) const { return gas_.primitive(u); }
  [[nodiscard]] auto conserved(const auto& q) const { return gas_.conserved(q); }
  [[nodiscard]] auto positive(const auto& q) const { return join(q.density, q.pressure); }
  [[nodiscard]] auto flux(const auto& q, int axis) const { return turned(gas_.flux(turned(q, axis)), axis); }

  /// The conversion to primitive variables has the same reciprocal.
  [[nodiscard]] auto signal_speed(const auto& q) const { return sqrt(gas_.gamma() * q.pressure * (1.0 / q.density)); }
  [[nodiscard]] auto speeds(const auto& q, int axis) const {
    const auto u = q.velocity.data()[axis];
    return join(u - signal_speed(q), u + signal_speed(q));
  }

  [[nodiscard]] auto greatest_speed(const auto& q, int axis) const {
    return abs(q.velocity.data()[axis]) + signal_speed(q);
  }

  /// The negative of the physical entropy, which is concave.
  [[nodiscard]] auto entropy(const auto& q) const { return -q.density * specific_entropy(q, gas_); }
  [[nodiscard]] auto entropy_variables(const auto& q) const { return -fluxlab::entropy_variables(q, gas_); }

  [[nodiscard]] auto to_waves(const auto& q, const auto& jump, int axis) const {
    return Characteristics(turned(q, axis), gas_).waves(turned(jump, axis));
  }
  template <int D>
  [[nodiscard]] auto from_waves(const State<Pack, D>& q, const Numbers<Pack, D + 2>& waves, int axis) const {
    return turned(Characteristics(turned(q, axis), gas_).conserved_jump(__builtin_bit_cast(Waves<Pack, D>, waves)),
                  axis);
  }

  template <int D>
  [[nodiscard]] State<Pack, D> scale(State<Pack, D> q) const {
    q.velocity.fill(sqrt(dot(q.velocity, q.velocity)) + gas_.sound_speed(q));
    return q;
  }
  template <int D>
  [[nodiscard]] Conserved<Pack, D> conserved_scale(Conserved<Pack, D> u) const {
    u.momentum.fill(sqrt(u.mass) * sqrt(u.energy));
    return u;
  }

  /// Without a division.
  template <int D>
  [[nodiscard]] Mask keeps(const Conserved<Pack, D>& trial, const State<Pack, D>& cell, double share) const {
    const Pack spare_energy = trial.energy - (share * gas_.heat_capacity()) * cell.pressure;
    const Pack unit = unit_scale(cell.density);  // or the products would leave the range of doubles in extreme units
    return trial.mass > share * cell.density &&
           2.0 * (unit * trial.mass) * spare_energy > dot((unit * trial).momentum, trial.momentum);
  }

  /// A force f adds the kinetic energy K = (f dt)^2 / (2 rho), which one stage takes from the internal energy e. With
  /// w = share / (2 kinetic_share e), the measure sqrt(w f^2 / rho) dt reaches `share` when K = kinetic_share share e.
  template <int D>
  [[nodiscard]] Pack pace(const State<Pack, D>& q, const Conserved<Pack, D>& rate, double share,
                          bool forward_euler) const {
    constexpr double kinetic_share = 0.05;
    // Forward Euler loses the kinetic energy of each push from the internal energy. Summed over the steps, that is half
    // the work of one step, so the work may be only a tenth of the share.
    constexpr double work_share = 0.1;
    const Pack volume = 1.0 / q.density;
    const Pack inverse_energy = (gas_.gamma() - 1.0) / q.pressure;
    const Pack push_weight = 0.5 / kinetic_share * share * inverse_energy;
    std::array<Pack, D> force{};
    std::array<Pack, D> acceleration{};
    std::array<Pack, D> weighted{};
    for (int d = 0; d < D; ++d) {
      force[d] = rate.momentum[d] - q.velocity[d] * rate.mass;
      acceleration[d] = force[d] * volume;
      weighted[d] = force[d] * push_weight;
    }
    const Pack work = dot(q.velocity, force);
    const Pack heating = rate.energy - work - 0.5 * dot(q.velocity, q.velocity) * rate.mass;
    const Pack energy = max(forward_euler ? (1.0 / work_share) * abs(work) : Pack(0.0), abs(heating));
    return max(sqrt(dot(acceleration, weighted)), max(energy * inverse_energy, abs(rate.mass) * volume));
  }

  [[nodiscard]] std::string cause(const double* state) const override {
    constexpr double rounding = 0x1p-46;
    double kinetic = 0.0;
    for (int d = 1; d <= dimension(); ++d) {
      kinetic += 0.5 * state[0] * state[d] * state[d];
    }
    return state[0] > 0.0 && std::abs(state[dimension() + 1]) / (gas_.gamma() - 1.0) < rounding * kinetic
               ? "the pressure is lost to rounding: the internal energy is below the precision of the total energy at "
                 "this Mach number. Raise the pressure, or move to a frame with a lower velocity"
               : "";
  }

  [[nodiscard]] std::string caution(const Ranges& ranges) const override {
    constexpr double mach_with_four_digits_left = 1e6;
    const double speed = *std::max_element(ranges.greatest_wave_speed, ranges.greatest_wave_speed + dimension());
    std::ostringstream text;
    text.precision(2);
    if (speed > mach_with_four_digits_left * ranges.greatest_signal_speed) {
      text << "at Mach " << speed / ranges.greatest_signal_speed
           << ", most digits of the pressure are lost to rounding";
    }
    return text.str();
  }

  /// A cold gas that runs into another at the greatest speed of the flow drives a shock of (gamma + 1) / 2 that speed.
  [[nodiscard]] double collision_speed(const Ranges& ranges, int axis) const override {
    return 0.5 * (gas_.gamma() + 1.0) * (ranges.greatest_wave_speed[axis] - ranges.greatest_signal_speed);
  }

 private:
  /// With the component along the axis first; turning again undoes it.
  template <template <class, int> class Set, int D>
  static Set<Pack, D> turned(const Set<Pack, D>& variables, int axis) {
    const auto& [first, vector, last] = variables;
    const auto place = [axis](int d) { return d == axis ? 0 : d; };
    // Listed one by one: in 3D, g++ would make a changed copy in memory.
    const Pack* const components = vector.data();
    return [&]<int... Rest>(std::integer_sequence<int, Rest...>, Pack lowest, Pack highest) {
      return Set<Pack, D>{lowest, {components[axis], components[place(Rest + 1)]...}, highest};
    }(std::make_integer_sequence<int, D - 1>(), first, last);
  }

  Gas gas_;
};

}  // namespace euler_equations

FLUXLAB_EXPORT_PLUGINS(euler_equations::Euler)
