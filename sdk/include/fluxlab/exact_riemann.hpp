// The exact solution of the Riemann problem, to rounding, for any gamma > 1, in any units, vacuum included.
// The wave curves are those of Toro, Riemann Solvers and Numerical Methods for Fluid Dynamics, chapter 4.
//
// With z = (gamma - 1) / (2 gamma), beta = 1 - z and r = p / p_K, the velocity changes across wave K by
//     f_K(p) = (c_K / gamma) (r^z - 1) / z                 in a rarefaction, r <= 1,
//     f_K(p) = (c_K / gamma) (r - 1) / sqrt(beta r + z)    in a shock,
// and the star pressure solves f_L + f_R + u_R - u_L = 0.
#pragma once

#include <fluxlab/gas.hpp>
#include <fluxlab/simd_math.hpp>
#include <stdexcept>

namespace fluxlab::inline FLUXLAB_ISA {

/// One Riemann problem per lane. A side with density 0 is a vacuum.
class ExactRiemann {
 public:
  using Side = State<Pack, 1>;

  ExactRiemann(const Side& left, const Side& right, double gamma)
      : gamma_(gamma), z_(0.5 * (gamma - 1.0) / gamma), left_(make_wave(left)), right_(make_wave(right)) {
    solve();
  }

  [[nodiscard]] Pack star_pressure() const { return star_pressure_; }

  /// The speed of the contact; in a vacuum, a speed inside it.
  [[nodiscard]] Pack star_velocity() const { return 0.5 * (left_.star_velocity + right_.star_velocity); }

  /// The speeds at which the solution is not smooth, in rising order. The two of a shock coincide.
  [[nodiscard]] std::array<Pack, 5> wave_speeds() const {
    const Wave right = mirrored(right_);
    return {head_speed(left_), tail_speed(left_), star_velocity(), -tail_speed(right), -head_speed(right)};
  }

  struct Sample {
    Side state;
    Mask from_left;  ///< whose tangential velocity the gas carries
  };

  /// The solution at x / t = speed.
  [[nodiscard]] Sample sample(Pack speed) const {
    const Mask from_left = speed <= star_velocity();
    const Pack sign = select(from_left, 1.0, -1.0);
    Side state = sample_left_wave(select_wave(from_left, left_, mirrored(right_)), sign * speed);
    state.velocity[0] *= sign;
    return {state, from_left};
  }

 private:
  struct Wave {
    Side outer;
    Pack sound_speed;
    Pack star_velocity;
    Pack sound_ratio;  // c* / c behind a rarefaction
  };

  struct CurvePoint {
    Pack change;  // f(p)
    Pack slope;   // p f'(p)
  };

  [[nodiscard]] Wave make_wave(const Side& side) const {
    return {side, select(side.density > 0.0, sqrt(gamma_ * (side.pressure / side.density)), 0.0), 0.0, 0.0};
  }

  static Wave mirrored(Wave wave) {
    wave.outer.velocity[0] = -wave.outer.velocity[0];
    wave.star_velocity = -wave.star_velocity;
    return wave;
  }

  static Wave select_wave(Mask mask, const Wave& a, const Wave& b) {
    return {select(mask, a.outer, b.outer), select(mask, a.sound_speed, b.sound_speed),
            select(mask, a.star_velocity, b.star_velocity), select(mask, a.sound_ratio, b.sound_ratio)};
  }

  /// Solves in the frame where the higher pressure is on the left: the right wave is then the stronger
  /// compression, and mirrored data take the same arithmetic.
  void solve() {
    const Mask swap = right_.outer.pressure > left_.outer.pressure ||
                      (right_.outer.pressure == left_.outer.pressure && right_.outer.density > left_.outer.density);
    Wave high = select_wave(swap, mirrored(right_), left_);
    Wave low = select_wave(swap, mirrored(left_), right_);
    const Mask has_shock = solve_two_rarefactions(high, low);
    if (any(has_shock)) {
      solve_with_shock(high, low, has_shock);
    }
    left_ = select_wave(swap, mirrored(low), high);
    right_ = select_wave(swap, mirrored(high), low);
  }

  /// The closed form, in t = (p* / p_low)^z. Returns the lanes where it does not hold because t > 1.
  Mask solve_two_rarefactions(Wave& high, Wave& low) {
    const double escape = 2.0 / (gamma_ - 1.0);
    const Pack u_high = high.outer.velocity[0];
    const Pack u_low = low.outer.velocity[0];
    const Exponential q = exponential(z_ * log(low.outer.pressure / high.outer.pressure));
    const Pack high_sound = high.sound_speed * q.value;
    const Pack inverse = 1.0 / (low.sound_speed + high_sound);
    const Pack high_velocity = u_high - escape * high.sound_speed * q.minus_one;  // at p_low
    const Pack t_minus_one = (high_velocity - u_low) * inverse * (1.0 / escape);

    const Mask low_is_empty = !(low.outer.density > 0.0);
    const Mask vacuum = t_minus_one <= -1.0 || low_is_empty;
    const Mask has_shock = t_minus_one > 0.0 && !vacuum;
    star_pressure_ = 0.0;
    if (!all(has_shock)) {
      star_pressure_ = select(vacuum, 0.0, low.outer.pressure * exp(log1p(t_minus_one) * (1.0 / z_)));
    }
    low.sound_ratio = select(vacuum, 0.0, 1.0 + t_minus_one);
    high.sound_ratio = select(vacuum, 0.0, low.sound_ratio * q.value);
    const Pack contact = (low.sound_speed * high_velocity + high_sound * u_low) * inverse;
    high.star_velocity = select(vacuum, u_high + escape * high.sound_speed, contact);
    low.star_velocity =
        select(low_is_empty, high.star_velocity, select(vacuum, u_low - escape * low.sound_speed, contact));
    return has_shock;
  }

  [[nodiscard]] CurvePoint shock_curve(Pack scale, Pack ratio) const {
    const double beta = 1.0 - z_;
    const Pack inverse = 1.0 / fma(beta, ratio, z_);
    const Pack factor = scale * sqrt(inverse);
    return {factor * (ratio - 1.0), factor * ratio * (1.0 - 0.5 * beta * (ratio - 1.0) * inverse)};
  }

  /// The root with both waves linearised about the acoustic guess as shocks.
  [[nodiscard]] Pack first_guess(const Wave& high, const Wave& low) const {
    const Pack ratio = high.outer.pressure / low.outer.pressure;
    const Pack approach = gamma_ * (high.outer.velocity[0] - low.outer.velocity[0]);
    const auto root = [&](Pack high_slope, Pack low_slope) {
      return max((high_slope * ratio + low_slope + approach) / (high_slope + low_slope), 1.0);
    };
    const Pack acoustic = root(high.sound_speed / ratio, low.sound_speed);
    const double beta = 1.0 - z_;
    return low.outer.pressure * root(high.sound_speed / (ratio * sqrt(fma(beta, acoustic / ratio, z_))),
                                     low.sound_speed / sqrt(fma(beta, acoustic, z_)));
  }

  /// Newton's method in sqrt(p), in which both curves are concave and a strong shock is nearly linear: after
  /// the first step it rises monotonically to the root. A lane stops changing once it has converged, so its
  /// bits do not depend on the other lanes.
  void solve_with_shock(Wave& high, Wave& low, Mask active) {
    constexpr int most_iterations = 200;
    constexpr double converged = 1e-8;  // the error after such a step is its square
    const Pack high_scale = high.sound_speed * (1.0 / gamma_);
    const Pack low_scale = low.sound_speed * (1.0 / gamma_);
    Pack pressure = first_guess(high, low);
    for (int iteration = 0; any(active); ++iteration) {
      if (iteration == most_iterations) {
        throw std::runtime_error("the exact Riemann solver did not converge");
      }
      const CurvePoint low_curve = shock_curve(low_scale, pressure / low.outer.pressure);
      const Pack ratio = pressure / high.outer.pressure;
      CurvePoint high_curve = shock_curve(high_scale, ratio);
      const Mask expands = ratio < 1.0;
      Pack sound_ratio = 1.0;
      if (any(expands && active)) {
        const Exponential power = exponential(z_ * log(ratio));
        sound_ratio = select(expands, power.value, 1.0);
        high_curve = {select(expands, high_scale * power.minus_one * (1.0 / z_), high_curve.change),
                      select(expands, high_scale * power.value, high_curve.slope)};
      }
      const Pack from_high = high.outer.velocity[0] - high_curve.change;
      const Pack from_low = low.outer.velocity[0] + low_curve.change;
      const Pack inverse = 1.0 / (high_curve.slope + low_curve.slope);
      const Pack step = (from_high - from_low) * inverse;
      // Weighted so that the stiffer side decides: the mean would carry the other side's rounding.
      const Pack contact = (low_curve.slope * from_high + high_curve.slope * from_low) * inverse;
      pressure = max(pressure * square(max(fma(0.5, step, 1.0), 0.0)), low.outer.pressure);

      star_pressure_ = select(active, pressure, star_pressure_);
      high.star_velocity = select(active, contact, high.star_velocity);
      low.star_velocity = select(active, contact, low.star_velocity);
      high.sound_ratio = select(active, sound_ratio * fma(z_, step, 1.0), high.sound_ratio);
      low.sound_ratio = select(active, 1.0, low.sound_ratio);
      // Where the velocities dwarf the sound speeds, their rounding is the limit.
      const Pack noise = 0x1p-50 * (abs(high.outer.velocity[0]) + abs(low.outer.velocity[0]) + abs(high_curve.change));
      active = active && abs(step) > converged && abs(from_high - from_low) > noise;
    }
  }

  [[nodiscard]] Pack head_speed(const Wave& wave) const {
    const Pack compression = select(is_shock(wave), star_pressure_ / wave.outer.pressure - 1.0, 0.0);
    const Pack speed = wave.outer.velocity[0] - wave.sound_speed * sqrt(fma(1.0 - z_, compression, 1.0));
    return select(wave.outer.density > 0.0, speed, wave.star_velocity);
  }

  [[nodiscard]] Pack tail_speed(const Wave& wave) const {
    return select(is_shock(wave), head_speed(wave), wave.star_velocity - wave.sound_speed * wave.sound_ratio);
  }

  [[nodiscard]] Mask is_shock(const Wave& wave) const { return star_pressure_ > wave.outer.pressure; }

  [[nodiscard]] Side sample_left_wave(const Wave& wave, Pack speed) const {
    const Side& outer = wave.outer;
    const double beta = 1.0 - z_;
    const Pack ratio = star_pressure_ / outer.pressure;
    const Pack compression = select(is_shock(wave), fma(beta, ratio, z_), ratio) /
                             select(is_shock(wave), fma(z_, ratio, beta), square(wave.sound_ratio));
    const Side star{
        select(star_pressure_ > 0.0, outer.density * compression, 0.0), {wave.star_velocity}, star_pressure_};

    const Mask ahead = speed <= head_speed(wave);
    const Mask in_fan = !ahead && speed < tail_speed(wave);
    Side state = select(ahead, outer, star);
    if (any(in_fan)) {
      const Pack mach = (outer.velocity[0] - speed) / wave.sound_speed;
      const Pack sound_change = max((gamma_ - 1.0) / (gamma_ + 1.0) * (mach - 1.0), -1.0);
      const Pack sound_ratio = 1.0 + sound_change;
      const Pack expansion = exp(log1p(sound_change) * (2.0 / (gamma_ - 1.0)));
      const Side fan{outer.density * expansion,
                     {fma(wave.sound_speed, sound_ratio, speed)},
                     outer.pressure * expansion * square(sound_ratio)};
      state = select(in_fan, fan, state);
    }
    return state;
  }

  double gamma_;
  double z_;
  Wave left_;
  Wave right_;
  Pack star_pressure_ = 0.0;
};

}  // namespace fluxlab::inline FLUXLAB_ISA
