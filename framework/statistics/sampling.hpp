// Random numbers that depend only on a seed and a sample's index, so that samples can be made in any order.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace fluxlab::host {

/// The Sobol sequence has direction numbers for no more.
inline constexpr std::size_t most_sobol_dimensions = 3667;

/// For each key a number that is uniform in (0, 1). A key's number does not depend on the other keys.
std::vector<double> random_point(std::int64_t seed, std::int64_t index, const std::vector<std::string>& keys);

/// The same from the Sobol sequence, with a dimension for each key and Owen's nested scrambling.
std::vector<double> sobol_point(std::int64_t seed, std::int64_t index, const std::vector<std::string>& keys);

/// The value of a standard normal variable that it stays below with this probability.
double normal_quantile(double probability);

}  // namespace fluxlab::host
