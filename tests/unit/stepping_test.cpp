// The retry loop, the list of limits and the look ahead, each against a fake.
#include <cmath>
#include <numbers>

#include "catch.hpp"
#include "framework/stepping/retry.hpp"
#include "framework/stepping/step_limits.hpp"

using namespace fluxlab::host;

namespace {

using Ending = StepOutcome::End;

/// Answers as it is told, and notes what it was asked.
struct FakeSolver {
  std::function<StepOutcome(const Attempt&)> answer;
  std::vector<Attempt> attempts{};
  int undone = 0;

  TakenStep take(const RetryRules& rules) {
    const auto attempt = [&](const Attempt& next) { return answer(attempts.emplace_back(next)); };
    return take_step(1.0, rules, attempt, [&] {
      REQUIRE(attempts.back().saves);
      ++undone;
    });
  }
};

bool always(double /*step*/) { return true; }
bool never(double /*step*/) { return false; }

/// Its excess is 1 where the signal leaves its first value by `allowed`.
Watched watching(const std::function<double(double)>& signal, double period, std::int64_t& looks) {
  constexpr double allowed = 0.01;
  const auto excess = [signal, &looks](const Samples& samples) {
    double greatest = 0.0;
    for (std::int64_t sample = 1; sample <= samples.count; ++sample, ++looks) {
      greatest = std::max(greatest, std::abs(signal(samples.time(sample)) - signal(samples.start)));
    }
    return greatest / allowed;
  };
  return {excess, period, 1.0};
}

}  // namespace

TEST_CASE("a step that breaks is undone and halved until it holds") {
  FakeSolver solver{[](const Attempt& next) { return StepOutcome{next.step > 0.3 ? Ending::broken : Ending::whole}; }};
  const TakenStep taken = solver.take({0.9, always});
  CHECK((taken.whole && taken.step == 0.25 && taken.repeats == 2 && solver.undone == 2));
}

TEST_CASE("the last attempt saves nothing, is not stopped early, and is left as it broke") {
  FakeSolver solver{[](const Attempt& /*next*/) { return StepOutcome{Ending::broken}; }};
  const bool may_shorten = GENERATE(false, true);
  const TakenStep taken = solver.take({0.9, may_shorten ? always : never, true});
  CHECK_FALSE(taken.whole);
  CHECK(solver.undone == (may_shorten ? 5 : 0));
  CHECK(std::ssize(solver.attempts) == solver.undone + 1);
  CHECK((!solver.attempts.back().saves && std::isinf(solver.attempts.back().greatest_rate)));
}

TEST_CASE("a step that meets faster waves takes their CFL number, and at least a tenth of its length") {
  const auto [rate, expected] = GENERATE(std::pair(2.0, 0.25), std::pair(40.0, 0.0125));
  FakeSolver solver{[fast = rate](const Attempt& next) {
    return StepOutcome{fast > next.greatest_rate ? Ending::stopped : Ending::whole, fast};
  }};
  CHECK(solver.take({0.5, always, true}).step == expected);
  CHECK(solver.attempts[1].step >= 0.1);
}

TEST_CASE("the guard is tried before a shorter step, also where none is allowed") {
  FakeSolver solver{[](const Attempt& next) { return StepOutcome{next.unguarded ? Ending::broken : Ending::whole}; }};
  const TakenStep taken = solver.take({0.9, GENERATE(&always, &never), true, true});
  CHECK((taken.whole && taken.step == 1.0 && taken.repeats == 0 && solver.undone == 1));
}

TEST_CASE("the least limit names the step, and later ones look no farther than it") {
  double asked = 0.0;
  const auto fixed = [](double step) { return [step](const StepStart& /*start*/, double /*wanted*/) { return step; }; };
  const std::vector<StepLimit> limits{{Limit::cfl, "waves", fixed(2.0)},
                                      {Limit::flux, "flux", fixed(1.0)},
                                      {Limit::method, "method", fixed(1.0)},
                                      {Limit::source, "source", [&](const StepStart& /*start*/, double wanted) {
                                         asked = wanted;
                                         return 0.25;
                                       }}};
  CHECK(choose_step(limits, {}).limit->name == "flux");
  LookMemory memory;
  const double remaining = GENERATE(0.5, 3.0);
  CHECK(choose_step(limits, {.remaining = remaining, .memory = &memory}).step == 0.25);
  CHECK(asked == std::min(remaining, 1.0));
}

TEST_CASE("steps that were not counted are marked as that") {
  const StepCounts counts(Node::table({{"flux", 3}}), 10);
  CHECK(counts.table() == Node::table({{"flux", 3}, {"not_recorded", 7}}));
  CHECK(counts.shortfall().starts_with("the flux limited 3 of 10 steps"));
  CHECK(StepCounts(Node::table({{"cfl", 3}})).shortfall().empty());
}

TEST_CASE("a step ends before a pulse that lies wholly inside it") {
  std::int64_t looks = 0;
  LookMemory memory;
  const auto pulse = [](double time) { return 0.7 < time && time < 0.7006 ? 1.0 : 0.0; };
  const double step = resolved_step(watching(pulse, 0.0, looks), 0.0, 1.0, memory);
  CHECK((0.35 <= step && step <= 0.7));
}

TEST_CASE("a signal that keeps time with the regular samples is found") {
  const double frequency = 2048.0 * GENERATE(1, 2, 3, 5, 8, 13, 34, 55, 144, 1000);
  std::int64_t looks = 0;
  LookMemory memory;
  const auto wave = [=](double time) { return std::sin(2.0 * std::numbers::pi * frequency * time); };
  const double step = resolved_step(watching(wave, 0.0, looks), 0.0, 0.125, memory);
  CHECK((memory.was_fooled && 2.0 * std::numbers::pi * frequency * step <= 0.0101));
}

TEST_CASE("a known period spares the samples") {
  std::int64_t looks = 0;
  LookMemory memory;
  CHECK(resolved_step(watching([](double time) { return 0.1 * std::sin(time); }, 6.28, looks), 0.0, 0.05, memory) ==
        0.05);
  CHECK(looks == 2);
}
