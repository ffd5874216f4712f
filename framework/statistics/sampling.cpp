#include "framework/statistics/sampling.hpp"

#include <algorithm>
#include <boost/math/special_functions/erf.hpp>
#include <boost/random/sobol.hpp>
#include <numbers>

#include "framework/system/files.hpp"

namespace fluxlab::host {
namespace {

constexpr unsigned digits = 52;

/// The output function of SplitMix64: each bit of the result depends on every bit of both arguments.
std::uint64_t mixed(std::uint64_t stream, std::uint64_t counter) {
  std::uint64_t bits = stream + (counter + 1) * 0x9e3779b97f4a7c15U;
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31U);
}

std::uint64_t stream_of(std::int64_t seed, const std::string& key) {
  return std::stoull(hash_text(std::to_string(seed) + " " + key).substr(0, 16), nullptr, 16);
}

/// The middle of the interval that the leading digits stand for, which is never 0 or 1.
double fraction_of(std::uint64_t bits) { return (static_cast<double>(bits >> (64U - digits)) + 0.5) * 0x1p-52; }

/// Each digit is flipped at random, by a coin that belongs to the digits before it. Points that differ in their first k
/// digits still do, so the strata are kept, and each point by itself becomes uniform.
std::uint64_t scrambled(std::uint64_t bits, std::uint64_t stream) {
  std::uint64_t result = bits;
  std::uint64_t branch = 1;  // the digits so far, after a leading one
  for (unsigned place = 63; place >= 64 - digits; --place) {
    result ^= (mixed(stream, branch) >> 63U) << place;
    branch = 2 * branch + ((bits >> place) & 1U);
  }
  return result;
}

}  // namespace

std::vector<double> random_point(std::int64_t seed, std::int64_t index, const std::vector<std::string>& keys) {
  std::vector<double> point;
  point.reserve(keys.size());
  for (const std::string& key : keys) {
    point.push_back(fraction_of(mixed(stream_of(seed, key), index)));
  }
  return point;
}

std::vector<double> sobol_point(std::int64_t seed, std::int64_t index, const std::vector<std::string>& keys) {
  // Boost's sequence leaves out the origin, without which the first 2^k points would not fill the strata.
  boost::random::sobol sequence(std::max<std::size_t>(1, keys.size()));
  sequence.seed(std::max<std::int64_t>(0, index - 1));
  std::vector<double> point;
  point.reserve(keys.size());
  for (const std::string& key : keys) {
    point.push_back(fraction_of(scrambled(index == 0 ? 0 : sequence(), stream_of(seed, key))));
  }
  return point;
}

double normal_quantile(double probability) {
  // A long double differs between processors.
  using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  return -std::numbers::sqrt2 * boost::math::erfc_inv(2.0 * probability, InDoubles());
}

}  // namespace fluxlab::host
