// The exact solution of the Riemann problem, to rounding, for any gamma > 1, in any units, vacuum included.
// The wave curves are those of Toro, Riemann Solvers and Numerical Methods for Fluid Dynamics, chapter 4.
//
// With z = (gamma - 1) / (2 gamma), beta = 1 - z and r = p / p_K, the velocity changes across wave K by
//     f_K(p) = (c_K / gamma) (r^z - 1) / z                 in a rarefaction, r <= 1,
//     f_K(p) = (c_K / gamma) (r - 1) / sqrt(beta r + z)    in a shock,
// and the star pressure solves f_L + f_R + u_R - u_L = 0.
//
// The unknown is t = (p / p_low)^z, with p_low the lower of the two pressures. Rarefactions are linear in t. So two
// of them have a closed form, which is also the first guess for all other cases, since a shock's curve touches a
// rarefaction's to second order. And p is a whole power of t for the usual gases.
#pragma once

#include <fluxlab/gas.hpp>
#include <fluxlab/simd_math.hpp>
#include <span>
#include <stdexcept>

namespace fluxlab::inline FLUXLAB_ISA {

/// One Riemann problem per lane. A side with density 0 is a vacuum.
class ExactRiemann {
 public:
  using Side = State<Pack, 1>;

  /// What depends on gamma alone.
  struct Constants {
    double gamma;
    double inverse_gamma;
    double freedom;  ///< 2 / (gamma - 1), the molecules' degrees of freedom
    double inverse_freedom;
    double z;
    double fan_slope;
    int whole_freedom;  ///< 0 unless it is a small whole number, but for the rounding of gamma

    static Constants of(double gamma) {
      const double plain = 2.0 / (gamma - 1.0);
      const bool is_whole = plain < 8.5 && std::abs(plain - std::round(plain)) < 0x1p-51 * plain;
      const double n = is_whole ? std::round(plain) : plain;
      return {gamma, 1.0 / gamma, n, 1.0 / n, 1.0 / (n + 2.0), 1.0 / (n + 1.0), is_whole ? static_cast<int>(n) : 0};
    }
  };

  ExactRiemann(const Side& left, const Side& right, double gamma) {  // NOLINT(*-member-init): pose does
    pose(left, right, Constants::of(gamma));
    solve({this, 1});
  }

  /// For many at once: pose each, then solve them together. That is faster, since one problem's chain of divisions and
  /// logarithms is too long for the processor to overlap it with the next.
  ExactRiemann() = default;  // NOLINT(*-member-init): an array of them is too long to clear for every row

  /// The sides are sorted by pressure: the low one then has the stronger compression, and mirrored data take the same
  /// arithmetic.
  void pose(const Side& left, const Side& right, const Constants& gas) {
    gas_ = gas;
    swapped_ = right.pressure > left.pressure || (right.pressure == left.pressure && right.density > left.density);
    const Side mirrored{right.density, {-right.velocity[0]}, right.pressure};
    set_outer(high_, select(swapped_, mirrored, left));
    set_outer(low_, select(swapped_, left, mirrored));
    drop_ = low_.outer.pressure / high_.outer.pressure;
    drop_exponent_ = gas.z * log(drop_);
  }

  static void solve(std::span<ExactRiemann> problems) {
    constexpr int most_iterations = 500;  // enough to cross the range of doubles
    const auto for_each_active = [&](const auto& stage) {
      bool found = false;
      for (ExactRiemann& problem : problems) {
        if (any(problem.active_)) {
          stage(problem);
          found = true;
        }
      }
      return found;
    };
    for (ExactRiemann& problem : problems) {
      problem.drop_power_ = exponential(problem.drop_exponent_);
    }
    for (ExactRiemann& problem : problems) {
      problem.solve_two_rarefactions();
    }
    for (ExactRiemann& problem : problems) {
      problem.find_pressure();
    }
    for (int iteration = 0; for_each_active([](ExactRiemann& problem) { problem.find_shocks(); }); ++iteration) {
      if (iteration == most_iterations) {
        throw std::runtime_error("the exact Riemann solver did not converge");
      }
      for_each_active([](ExactRiemann& problem) { problem.take_step(); });
      for_each_active([](ExactRiemann& problem) { problem.find_pressure(); });
    }
    for (ExactRiemann& problem : problems) {
      problem.finish();
    }
  }

  [[nodiscard]] Pack star_pressure() const { return low_.outer.pressure * low_.ratio; }

  /// The speed of the contact; in a vacuum, a speed inside it.
  [[nodiscard]] Pack star_velocity() const {
    return select(swapped_, -0.5, 0.5) * (high_.star_velocity - low_.star_velocity);
  }

  /// The speeds at which the solution is not smooth, in rising order. The two of a shock coincide.
  [[nodiscard]] std::array<Pack, 5> wave_speeds() const {
    const Wave left = high_or_low(!swapped_);
    const Wave right = high_or_low(swapped_);
    return {head_speed(left), tail_speed(left), star_velocity(), -tail_speed(right), -head_speed(right)};
  }

  struct Sample {
    Side state;
    Mask from_left;  ///< whose tangential velocity the gas carries
  };

  /// The solution at x / t = speed.
  [[nodiscard]] Sample sample(Pack speed) const {
    const Mask from_left = speed <= star_velocity();
    const Pack sign = select(from_left, 1.0, -1.0);
    Side state = sample_wave(high_or_low((from_left && !swapped_) || (swapped_ && !from_left)), sign * speed);
    state.velocity[0] *= sign;
    return {state, from_left};
  }

 private:
  /// Each is seen as a left wave: the velocities of the right one are negated.
  struct Wave {
    Side outer;
    Pack sound_speed;
    Pack star_velocity;
    Pack ratio;        // p* / p
    Pack sound_ratio;  // c* / c behind a rarefaction
  };

  struct CurvePoint {
    Pack change;  // f(p)
    Pack slope;   // its first and second derivatives by ln p
    Pack bend;
  };

  /// The solution, if the step that was found last was short enough.
  struct Estimate {
    Pack contact;
    Pack low_ratio;
    Pack high_sound_ratio;
  };

  void set_outer(Wave& wave, const Side& side) const {
    wave.outer = side;
    wave.sound_speed = select(side.density > 0.0, sqrt(gas_.gamma * (side.pressure / side.density)), 0.0);
  }

  [[nodiscard]] Wave high_or_low(Mask high) const {
    return {select(high, high_.outer, low_.outer), select(high, high_.sound_speed, low_.sound_speed),
            select(high, high_.star_velocity, low_.star_velocity), select(high, high_.ratio, low_.ratio),
            select(high, high_.sound_ratio, low_.sound_ratio)};
  }

  /// (1 + x)^(freedom + More)
  template <int More>
  [[nodiscard]] Pack isentropic_power(Pack x) const {
    if (gas_.whole_freedom == 0) {
      return exp(log1p(x) * (gas_.freedom + More));
    }
    Pack base = 1.0 + x;
    Pack product = fma(gas_.freedom + More, x - (base - 1.0), base);  // restores what rounding 1 + x lost
    for (int rest = gas_.whole_freedom + More - 1; rest != 0; rest /= 2, base *= base) {
      product = rest % 2 == 1 ? product * base : product;
    }
    return product;
  }

  /// The lanes where the closed form does not hold, because t > 1, stay active.
  void solve_two_rarefactions() {
    const Pack u_high = high_.outer.velocity[0];
    const Pack u_low = low_.outer.velocity[0];
    const Pack high_sound = high_.sound_speed * drop_power_.value;  // these two at p_low
    const Pack high_velocity = u_high - gas_.freedom * high_.sound_speed * drop_power_.minus_one;
    const Pack inverse = 1.0 / (low_.sound_speed + high_sound);
    const Pack t_minus_one = (high_velocity + u_low) * inverse * gas_.inverse_freedom;

    const Mask low_is_empty = !(low_.outer.density > 0.0);
    vacuum_ = t_minus_one <= -1.0 || low_is_empty;
    has_shock_ = active_ = t_minus_one > 0.0 && !vacuum_;
    // For two strong shocks the guess is far too high, and its pressure might overflow.
    const Pack highest = (6.0 * gas_.z - drop_power_.minus_one) / drop_power_.value;
    t_minus_one_ = select(vacuum_, -1.0, min(highest, t_minus_one));
    const Pack contact = (low_.sound_speed * high_velocity - high_sound * u_low) * inverse;
    high_.star_velocity = select(vacuum_, u_high + gas_.freedom * high_.sound_speed, contact);
    low_.star_velocity =
        select(vacuum_ && !low_is_empty, u_low + gas_.freedom * low_.sound_speed, -high_.star_velocity);
    last_ = {};
  }

  void find_pressure() { low_.ratio = isentropic_power<2>(t_minus_one_); }

  /// The inverse Mach numbers, if both waves were shocks.
  void find_shocks() {
    const double beta = 1.0 - gas_.z;
    high_slowness_ = 1.0 / sqrt(fma(beta, low_.ratio * drop_, gas_.z));
    low_slowness_ = 1.0 / sqrt(fma(beta, low_.ratio, gas_.z));
  }

  [[nodiscard]] CurvePoint shock_curve(Pack scale, Pack ratio, Pack slowness) const {
    const Pack factor = scale * slowness;
    const Pack change = factor * (ratio - 1.0);
    const Pack slope = factor * ratio * fma(0.5, square(slowness), 0.5);
    const Pack weakness = gas_.z * square(slowness);
    return {change, slope, fma(square(fma(-0.5, weakness, 0.5)), change, weakness * slope)};
  }

  /// (p / p_high)^z. Its two factors carry the rounding of ln(drop), so after a steep drop it is worked out anew.
  [[nodiscard]] Exponential high_power() const {
    const Exponential product{fma(t_minus_one_, drop_power_.value, drop_power_.value),
                              fma(t_minus_one_, drop_power_.value, drop_power_.minus_one)};
    const Mask steep = has_shock_ && drop_ < 0x1p-8;
    if (!any(steep)) {
      return product;
    }
    const Exponential anew = exponential(gas_.z * log(low_.ratio * drop_));
    return {select(steep, anew.value, product.value), select(steep, anew.minus_one, product.minus_one)};
  }

  [[nodiscard]] CurvePoint high_curve(const Exponential& power) const {
    const Pack scale = high_.sound_speed * gas_.inverse_gamma;
    const Pack ratio = low_.ratio * drop_;
    const CurvePoint shock = shock_curve(scale, ratio, high_slowness_);
    const Pack change = gas_.freedom * high_.sound_speed * power.minus_one;
    const Pack slope = scale * power.value;
    const Mask expands = ratio < 1.0;
    return {select(expands, change, shock.change), select(expands, slope, shock.slope),
            select(expands, gas_.z * slope, shock.bend)};
  }

  /// Halley's method, of third order. Far from the root it takes the bend of sqrt(p) instead of the curves' own. It is
  /// then a shortened Newton step in sqrt(p), in which both curves are concave, so it cannot pass the root from below.
  ///
  /// A lane that has converged keeps its t and leaves its last step to finish(). Further turns then find the same
  /// again, so its bits do not depend on the other lanes.
  void take_step() {
    constexpr double converged = 4e-6;  // the error after such a step is below its cube
    const Exponential power = high_power();
    const CurvePoint high = high_curve(power);
    const CurvePoint low = shock_curve(low_.sound_speed * gas_.inverse_gamma, low_.ratio, low_slowness_);
    const Pack from_high = high_.outer.velocity[0] - high.change;
    const Pack from_low = low.change - low_.outer.velocity[0];
    const Pack inverse = 1.0 / (high.slope + low.slope);
    const Pack step = max(-2.0, (from_high - from_low) * inverse);  // Newton's, in ln p
    const Pack bend = select(abs(step) < 1.0, (high.bend + low.bend) * inverse, 0.5);
    const Pack t_growth = gas_.z * step / fma(bend - gas_.z, 0.5 * step, 1.0);
    // Weighted so that the stiffer side decides: the mean would carry the other side's rounding.
    const Pack skew = high.slope * low.bend - low.slope * high.bend;
    const Pack contact = fma(0.5 * square(step), skew, low.slope * from_high + high.slope * from_low) * inverse;

    // Where the velocities dwarf the sound speeds, their rounding is the limit.
    const Pack noise = 0x1p-50 * (abs(high_.outer.velocity[0]) + abs(low_.outer.velocity[0]) + abs(high.change));
    active_ = active_ && abs(step) > converged && abs(from_high - from_low) > noise;
    t_minus_one_ = select(active_, max(fma(1.0 + t_minus_one_, t_growth, t_minus_one_), 0.0), t_minus_one_);
    last_ = {contact, fma(fma(fma(-0.5, bend, 0.5) * step, step, step), low_.ratio, low_.ratio),
             fma(power.value, t_growth, power.value)};
  }

  void finish() {
    low_.sound_ratio = min(1.0 + t_minus_one_, 1.0);
    high_.sound_ratio = select(vacuum_, 0.0, low_.sound_ratio * drop_power_.value);
    low_.ratio = select(has_shock_, max(last_.low_ratio, 1.0), low_.ratio);
    high_.sound_ratio = select(has_shock_, last_.high_sound_ratio, high_.sound_ratio);
    high_.star_velocity = select(has_shock_, last_.contact, high_.star_velocity);
    low_.star_velocity = select(has_shock_, -last_.contact, low_.star_velocity);
    high_.ratio = select(vacuum_, 0.0, low_.ratio * drop_);
  }

  [[nodiscard]] Pack head_speed(const Wave& wave) const {
    const Pack mach = sqrt(fma(1.0 - gas_.z, max(wave.ratio - 1.0, 0.0), 1.0));
    return select(wave.outer.density > 0.0, wave.outer.velocity[0] - wave.sound_speed * mach, wave.star_velocity);
  }

  [[nodiscard]] Pack tail_speed(const Wave& wave) const {
    return select(wave.ratio > 1.0, head_speed(wave), wave.star_velocity - wave.sound_speed * wave.sound_ratio);
  }

  [[nodiscard]] Side sample_wave(const Wave& wave, Pack speed) const {
    const Side& outer = wave.outer;
    const double beta = 1.0 - gas_.z;
    const Mask shock = wave.ratio > 1.0;
    const Pack compression = select(shock, fma(beta, wave.ratio, gas_.z), wave.ratio) /
                             select(shock, fma(gas_.z, wave.ratio, beta), square(wave.sound_ratio));
    const Side star{
        select(star_pressure() > 0.0, outer.density * compression, 0.0), {wave.star_velocity}, star_pressure()};

    const Mask ahead = speed <= head_speed(wave);
    const Mask in_fan = !ahead && speed < tail_speed(wave);
    Side state = select(ahead, outer, star);
    // A whole power costs less than a branch that is hard to predict.
    if (gas_.whole_freedom != 0 || any(in_fan)) {
      const Pack mach = (outer.velocity[0] - speed) / wave.sound_speed;
      const Pack sound_change = max(gas_.fan_slope * (mach - 1.0), -1.0);
      const Pack sound_ratio = 1.0 + sound_change;
      const Pack expansion = isentropic_power<0>(sound_change);
      const Side fan{outer.density * expansion,
                     {fma(wave.sound_speed, sound_ratio, speed)},
                     outer.pressure * expansion * square(sound_ratio)};
      state = select(in_fan, fan, state);
    }
    return state;
  }

  Constants gas_;
  Wave high_;
  Wave low_;
  // What one stage of solving hands to the next.
  Pack drop_;  // p_low / p_high
  Pack drop_exponent_;
  Exponential drop_power_;  // drop^z
  Pack t_minus_one_;
  Pack high_slowness_;
  Pack low_slowness_;
  Estimate last_;
  Mask swapped_;
  Mask vacuum_;
  Mask has_shock_;
  Mask active_;
};

}  // namespace fluxlab::inline FLUXLAB_ISA
