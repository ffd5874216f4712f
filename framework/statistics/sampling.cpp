#include "framework/statistics/sampling.hpp"

#include <algorithm>
#include <boost/math/special_functions/erf.hpp>
#include <boost/random/sobol.hpp>
#include <memory>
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

std::vector<std::uint64_t> streams_of(std::int64_t seed, const std::vector<std::string>& keys) {
  std::vector<std::uint64_t> streams(keys.size());
  std::transform(keys.begin(), keys.end(), streams.begin(), [&](const std::string& key) {
    return std::stoull(hash_text(std::to_string(seed) + " " + key).substr(0, 16), nullptr, 16);
  });
  return streams;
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

Points random_points(std::int64_t seed, const std::vector<std::string>& keys) {
  return [streams = streams_of(seed, keys)](std::int64_t index) {
    std::vector<double> point(streams.size());
    std::transform(streams.begin(), streams.end(), point.begin(),
                   [&](std::uint64_t stream) { return fraction_of(mixed(stream, index)); });
    return point;
  };
}

Points sobol_points(std::int64_t seed, const std::vector<std::string>& keys, std::int64_t scramblings) {
  const auto start = std::make_shared<const boost::random::sobol>(std::max<std::size_t>(1, keys.size()));
  return [streams = streams_of(seed, keys), start, scramblings](std::int64_t index) {
    const std::int64_t number = index / scramblings;
    const std::int64_t scrambling = index % scramblings;
    // Boost's sequence leaves out the origin, without which the first 2^k points would not fill the strata.
    boost::random::sobol sequence = *start;
    sequence.seed(std::max<std::int64_t>(0, number - 1));
    std::vector<double> point;
    point.reserve(streams.size());
    for (const std::uint64_t stream : streams) {
      point.push_back(
          fraction_of(scrambled(number == 0 ? 0 : sequence(), scrambling == 0 ? stream : mixed(~stream, scrambling))));
    }
    return point;
  };
}

double normal_quantile(double probability) {
  // A long double differs between processors.
  using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  return -std::numbers::sqrt2 * boost::math::erfc_inv(2.0 * probability, InDoubles());
}

}  // namespace fluxlab::host
