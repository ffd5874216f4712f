#pragma once

#include <fluxlab/initial_condition.hpp>

#include "streams.hpp"
#include "woodward_colella.hpp"

namespace shock_problems {

class ForwardStep final : public InitialCondition {
 public:
  static Description describe() {
    return {.name = "forward_step",
            .summary =
                "A Mach 3 wind tunnel [0, 3] x [0, 1] with a step of height 0.2 from x = 0.6 on, to time 4. The cells "
                "must be multiples of 5, such as [240, 80]. The corner gets no special treatment.",
            .citation = woodward_colella_citation,
            .parameters = {{"mach", Type::real, "of the stream", "3", "(1, inf)"}},
            .geometry_defaults = "{ solid = [{ lower = [0.6, 0], upper = [inf, 0.2] }] }"};
  }

  ForwardStep(const Parameters& parameters, const Setting& setting) : mach_(parameters.real("mach")) {
    require_dimension(setting, 2);
  }

  [[nodiscard]] Problem problem() const override {
    return {.upper = {3.0, 1.0, 1.0},
            .end_time = 4.0,
            .boundaries = {side_at_mach("free_stream", mach_), "outflow", "wall", "wall", "periodic", "periodic"}};
  }

  [[nodiscard]] Primitive state(const Vector& /*point*/, double /*time*/) const override {
    return free_stream(mach_, setting().gamma);
  }

 private:
  double mach_;
};

}  // namespace shock_problems
