#include <fluxlab/simd_math.hpp>

#include "catch.hpp"
#include "framework/check/audit.hpp"
#include "framework/parallel/exact_sum.hpp"

using namespace fluxlab;
using host::ExactSum;

namespace {

double units_in_last_place(Pack computed, double expected) {
  return std::abs(computed[0] - expected) / (std::nextafter(std::abs(expected), HUGE_VAL) - std::abs(expected));
}

double exact_sum(const std::vector<double>& values) {
  ExactSum sum;
  sum.add(values);
  return sum.value();
}

}  // namespace

TEST_CASE("vector logarithms and exponentials agree with the C library's") {
  host::SeededRandom random(1);
  double worst = 0.0;
  for (int trial = 0; trial < 20000; ++trial) {
    const double any_size = std::exp(random.uniform(-744.0, 709.0));
    const double small = random.uniform(-1.0, 1.0) * std::pow(10.0, random.uniform(-20.0, 0.0));
    const double exponent = random.uniform(-744.0, 709.0);
    worst = std::max({worst, units_in_last_place(log(Pack(any_size)), std::log(any_size)),
                      units_in_last_place(log(Pack(1.0 + small)), std::log(1.0 + small)),
                      units_in_last_place(log1p(Pack(small)), std::log1p(small)),
                      units_in_last_place(exp(Pack(exponent)), std::exp(exponent)),
                      units_in_last_place(expm1(Pack(3.0 * small)), std::expm1(3.0 * small))});
  }
  CHECK(worst <= 4.0);
}

TEST_CASE("vector logarithms and exponentials keep the special values") {
  CHECK(log(Pack(0.0))[0] == -HUGE_VAL);
  CHECK(log(Pack(HUGE_VAL))[0] == HUGE_VAL);
  CHECK(std::isnan(log(Pack(-1.0))[0]));
  CHECK(log1p(Pack(-1.0))[0] == -HUGE_VAL);
  CHECK(exp(Pack(-HUGE_VAL))[0] == 0.0);
  CHECK(exp(Pack(1e9))[0] == HUGE_VAL);
  CHECK(expm1(Pack(-1e9))[0] == -1.0);
  CHECK(std::isnan(exp(Pack(std::nan("")))[0]));
}

TEST_CASE("an exact sum loses nothing") {
  CHECK(exact_sum({1e300, 1.0, -1e300}) == 1.0);
  CHECK(exact_sum({-1e300, -5e-324, 1e300}) == -5e-324);
  CHECK(exact_sum({1.7e308, 1.7e308, -1.7e308}) == 1.7e308);
  CHECK(exact_sum({HUGE_VAL, 1.0}) == HUGE_VAL);
  CHECK(std::isnan(exact_sum({HUGE_VAL, -HUGE_VAL})));
  CHECK(std::isnan(exact_sum({1.0, std::nan("")})));
}

TEST_CASE("an exact sum is the same in any order and any partition") {
  host::SeededRandom random(2);
  std::vector<double> values(5000);
  std::generate(values.begin(), values.end(),
                [&] { return random.uniform(-1.0, 1.0) * std::pow(10.0, random.uniform(-8.0, 8.0)); });
  const double whole = exact_sum(values);
  std::sort(values.begin(), values.end());
  ExactSum first;
  ExactSum second;
  first.add(std::span(values).first(1234));
  second.add(std::span(values).subspan(1234));
  second.add(first);
  CHECK(second.value() == whole);
}
