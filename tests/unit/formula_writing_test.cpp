// What the author of a flux may write.
#include <fluxlab/plain_flux.hpp>
#include <fluxlab/roe_average.hpp>

#include "catch.hpp"

using namespace fluxlab;

TEST_CASE("conserved variables are a vector") {
  Conserved<Pack, 2> a{1.0, {2.0, 3.0}, 4.0};
  a += a * 0.5;
  a -= -a / 3.0;
  a *= 4.0;
  a /= 2.0;
  for (int k = 0; k < decltype(a)::size(); ++k) {
    CHECK(a[k][0] == 4.0 * (k + 1));
  }
  CHECK_THROWS_AS(a[decltype(a)::size()], std::out_of_range);
}

TEST_CASE("a component beyond the dimension is refused") {
  const State<Pack, 1> line{1.0, {2.0}, 3.0};
  const volatile std::size_t one = 1;
  CHECK_THROWS_AS(line.velocity[one], std::out_of_range);
  CHECK_THROWS_AS(Gas(1.4).flux(line).momentum[one], std::out_of_range);
}

TEST_CASE("a state of two dimensions may be written without inner braces") {
  const Pack one = 1.0;
  const State<Pack, 2> plane{one, 2.0 * one, 3.0 * one, 4.0 * one};  // NOLINT(clang-diagnostic-missing-braces)
  CHECK(plane.velocity[1][0] == 3.0);
  CHECK(plane.pressure[0] == 4.0);
}

TEST_CASE("components are used as arrays") {
  const std::array<Pack, 2> given{2.0, 3.0};
  State<Pack, 2> state{.density = 1.0, .velocity = given, .pressure = 4.0};
  state.velocity = given;
  const std::array<Pack, 2>& same = state.velocity;
  const auto [u, v] = state.velocity;
  const State<Pack, 2> braced{1.0, {{u, v}}, 4.0};
  CHECK(dot(same, braced.velocity)[0] == 13.0);
}

TEST_CASE("powers of packs are those of the C library") {
  for (const double base : {-2.5, -1.0, 0.0, 0.3, 1.0, 7.0}) {
    for (const double exponent : {-3.0, 0.0, 1.0, 2.0, 3.0, 21.0, 0.5, 1.7}) {
      const double expected = std::pow(base, exponent);
      for (const double found : {pow(Pack(base), exponent)[0], pow(Pack(base), Pack(exponent))[0]}) {
        CHECK((std::isnan(expected) ? std::isnan(found) : found == expected || std::abs(found / expected - 1) < 2e-14));
      }
    }
  }
  CHECK(pow(Pack(-3.0), 2)[0] == 9.0);
}

TEST_CASE("packs have the elementary functions") {
  for (const double x : {-800.0, -3.0, -1e-9, 0.2, 19.0}) {
    CHECK(std::abs(tanh(Pack(x))[0] / std::tanh(x) - 1.0) < 1e-15);
    CHECK(cbrt(Pack(x))[lanes - 1] == std::cbrt(x));
    CHECK(atan2(Pack(x), 2.0)[0] == std::atan2(x, 2.0));
  }
  CHECK(all(true && Pack(1.0) > 0.0));
  CHECK(!any(false && Pack(1.0) > 0.0));
  CHECK(all(Pack(1.0) < 0.0 || true));
}

TEST_CASE("Roe's average has the weighted enthalpy") {
  const Gas gas(1.4);
  const PlainState left{1.0, {1.0, 2.0, 0.0}, 1.0};
  const PlainState right{4.0, {-1.0, 0.0, 0.0}, 2.0};
  CHECK(std::abs(roe_average(left, right, gas).enthalpy(gas) - (6.0 + 2.0 * 2.25) / 3.0) < 1e-14);
}

TEST_CASE("components are of the type std::array in one dimension too") {
  using Line = std::array<Pack, 1>;
  STATIC_REQUIRE(std::is_same_v<decltype(State<Pack, 1>::velocity), Line>);
  STATIC_REQUIRE(std::is_aggregate_v<Line> && std::is_trivially_copyable_v<Line> == std::is_trivially_copyable_v<Pack>);
  const auto sum = []<class Both>(const Both& a, const Both& b) { return std::get<0>(a) + *b.rbegin(); };
  State<Pack, 1> state{1.0, {2.0}, 3.0};
  Line other = std::to_array({Pack(5.0)});
  std::swap(state.velocity, other);
  const auto [u] = state.velocity;
  CHECK(u[0] == 5.0);
  CHECK(sum(state.velocity, other)[0] == 7.0);
}
