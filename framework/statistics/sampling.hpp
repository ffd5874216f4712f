// Random numbers that depend only on a seed and a sample's index, so that samples can be made in any order.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace fluxlab::host {

/// The Sobol sequence has direction numbers for no more.
inline constexpr std::size_t most_sobol_dimensions = 3667;

/// The point of a sample's index: for each key a number that is uniform in (0, 1).
using Points = std::function<std::vector<double>(std::int64_t index)>;

/// A key's number does not depend on the other keys.
Points random_points(std::int64_t seed, const std::vector<std::string>& keys);

/// From the Sobol sequence, with a dimension for each key and Owen's nested scrambling. Sample i is point
/// i / scramblings under scrambling i % scramblings, and the scramblings are independent.
Points sobol_points(std::int64_t seed, const std::vector<std::string>& keys, std::int64_t scramblings);

/// The value of a standard normal variable that it stays below with this probability.
double normal_quantile(double probability);

}  // namespace fluxlab::host
