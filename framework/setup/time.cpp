// [time], and what the scheme asks of it.
#include <fmt/format.h>

#include "framework/setup/resolver.hpp"
#include "framework/system/log.hpp"

namespace fluxlab::host {
namespace {

/// The method's CFL number is for its own integrator. With another, the forward Euler steps inside keep their length.
double cfl_of_method(const Resolver& resolver, const Scheme& scheme, double greatest_cfl) {
  const double declared = scheme.method.defaults().cfl;
  if (scheme.method.makes_whole_step()) {
    return declared;
  }
  Mistakes ignored;  // the method's own integrator is only a yardstick here
  const Choice own = choose_plugin(default_value(scheme.method.defaults().integrator), Kind::integrator, "integrator",
                                   resolver.registry, scheme.equations(), ignored);
  if (!own.plugin || own.values == scheme.integrator.choice().values) {
    return declared;
  }
  return std::min(0.9 * greatest_cfl,
                  declared * scheme.integrator.euler_steps() / Integrator(own, scheme.setting).euler_steps());
}

double default_cfl(const Resolver& resolver, const Scheme& scheme, double greatest_cfl) {
  constexpr double first_order_cfl = 0.9;
  const double steps = scheme.integrator.euler_steps();
  // To twelve digits, so that the resolved case says 2.4 and not 2.4000000000000004.
  const auto lengthened = [steps](double cfl) {
    return steps > 1.0 ? std::round(cfl * steps * 1e12) / 1e12 : cfl * steps;
  };
  const auto asked = [&](const fluxlab_stability& stability) {
    return stability.cfl > 0.0 ? lengthened(stability.cfl) : HUGE_VAL;
  };
  if (scheme.method.defaults().cfl > 0.0) {
    const double own = cfl_of_method(resolver, scheme, greatest_cfl);
    // A method knows what its own flux can take.
    const bool has_own_flux =
        default_value(default_flux(resolver, scheme.method.defaults()))["name"] == scheme.flux.choice().values["name"];
    return has_own_flux ? own : std::min(own, asked(scheme.flux.stability()));
  }
  return std::min({lengthened(first_order_cfl), first_order_cfl * greatest_cfl, asked(scheme.flux.stability()),
                   asked(scheme.reconstruction.stability())});
}

}  // namespace

TimeControl resolve_time(Resolver& resolver, const Initial* initial) {
  Node& table = resolver.table("time");
  if (!resolver.input["time"]["end"].given() && initial != nullptr) {
    if (initial->problem().end_time > 0.0) {
      table.entry("end") = initial->problem().end_time;
    } else {
      resolver.mistakes.add(table.location(),
                            fmt::format("time.end is missing, and the {} gives none", initial->plugin().title()));
    }
  }
  const TimeControl time{table["end"].number(),
                         table["cfl"].number(),
                         table["step"].number(),
                         table["max_steps"].integer(),
                         table["max_step"].given() ? table["max_step"].number() : HUGE_VAL,
                         table["control"].text() != "cfl" && !table["step"].given()};
  for (const char* key : {"max_step", "control"}) {
    if (table[key].given() && time.fixed_step > 0.0) {
      resolver.mistakes.add(table[key].location(),
                            fmt::format("time.{} goes with time.cfl; time.step fixes the step already", key));
    }
  }
  if (time.cfl > 0.0 && time.fixed_step > 0.0) {
    resolver.mistakes.add(table["step"].location(), "give time.cfl or time.step, not both");
  }
  for (const char* key : {"step", "max_step"}) {
    const double steps = time.end / table[key].number();
    if (table[key].given() && time.max_steps > 0 && steps > static_cast<double>(time.max_steps) + 0.5) {
      resolver.mistakes.add(
          table[key].location(),
          fmt::format("time.{} needs {:.3g} steps, more than time.max_steps = {}", key, steps, time.max_steps));
    }
  }
  return time;
}

void resolve_stability(Resolver& resolver, const Scheme& scheme, TimeControl& time) {
  const std::int64_t order = scheme.integrator.stages().order;
  const auto check_order = [&](const fluxlab_stability& asked, const PluginInfo& plugin) {
    if (scheme.method.makes_whole_step()) {
      if (asked.least_time_order > scheme.method.traits().order) {
        log_warning(fmt::format(
            "the {} is unstable with the {}, whose single stage has order {}; choose a method that takes an "
            "integrator, "
            "and one of order {} or more",
            plugin.title(), scheme.method.plugin().title(), scheme.method.traits().order, asked.least_time_order));
      }
    } else if (asked.least_time_order > order) {
      log_warning(
          fmt::format("the {} is unstable with the {}, which has order {}; choose an integrator of order {} or more",
                      plugin.title(), scheme.integrator.plugin().title(), order, asked.least_time_order));
    }
  };
  check_order(scheme.flux.stability(), scheme.flux.plugin());
  check_order(scheme.reconstruction.stability(), scheme.reconstruction.plugin());
  if (scheme.has_own_numbers() && !scheme.method.makes_whole_step()) {
    // Its long waves are hardly damped, whatever the flux.
    check_order({sizeof(fluxlab_stability), 0.0, std::min<std::int64_t>(scheme.method.traits().order, 3)},
                scheme.method.plugin());
  }

  time.greatest_cfl = scheme.integrator.greatest_cfl(scheme.is_first_order());
  const double stable_cfl = default_cfl(resolver, scheme, time.greatest_cfl);
  time.greatest_cfl = std::max(time.greatest_cfl, stable_cfl);
  if (time.cfl == 0.0 && time.fixed_step == 0.0) {
    time.cfl = stable_cfl;
    resolver.resolved.entry("time").entry("cfl") = stable_cfl;
  } else if (scheme.has_own_numbers() && time.cfl > stable_cfl * (1.0 + 1e-9)) {
    // The integrator's limit is that of one value in a cell, and far above the method's.
    log_warning(
        fmt::format("time.cfl = {} is above the {:.3g} that the {} takes with the {}; it may be less accurate, "
                    "unstable, or not stay positive",
                    time.cfl, stable_cfl, scheme.method.plugin().title(), scheme.integrator.plugin().title()));
  } else if (time.cfl > time.greatest_cfl) {
    log_warning(fmt::format("time.cfl = {} is above {:.3g}, where this scheme is unstable; {} is stable", time.cfl,
                            time.greatest_cfl, stable_cfl));
  }
  warn_of_damping(resolver, scheme, time);
  warn_of_unstated_values(scheme, time.end);
}

}  // namespace fluxlab::host
