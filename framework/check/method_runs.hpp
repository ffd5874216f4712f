// What the audits of a method share.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "framework/check/small_runs.hpp"

namespace fluxlab::host {

inline constexpr std::int64_t few_steps = 4;

/// Drops the dimensions that the method refuses, and learns how many unknowns it has. Throws InputError if it refuses
/// all.
void meet_method(Subject& subject);

/// "in 1D to 3D", of its dimensions from `least` to `greatest`. Empty if it has none of those.
std::string in_dimensions(const Subject& subject, int least = 1, int greatest = 3);

/// The value of mesh.cells on which the method has about as many unknowns as these cells, times `factor` along each
/// axis.
std::string mesh_like(const Subject& subject, const std::vector<int>& cells, int factor = 1);

/// These keys of `expression` in a periodic box, with no uniform block skipped.
std::string periodic_box(const Node& formulas, const std::string& cells);
/// The same with no end in sight, on a mesh that threads cut along every axis.
Case endless_case(const Subject& subject, const StateSpace& law, const Node& formulas);
/// Of a uniform state that moves along every axis.
Case stream(const Subject& subject, const StateSpace& law);
/// Of the conserved variables of a stream. That of the gas is about 1.
double stream_size(const StateSpace& law);

/// Each value changes by its own random share of up to `size`.
std::function<void(const Index&, CellValues&)> noise(std::uint64_t seed, double size);

double greatest_difference(const std::vector<CellValues>& a, const std::vector<CellValues>& b);
/// Infinite if a number is not finite.
double greatest_difference(const Variables& a, const Variables& b, std::int64_t count);

/// The greatest change of a mean over the cells, of the variables that the equations' own source leaves alone.
double drift_of_totals(const StateSpace& law, const std::vector<CellValues>& before,
                       const std::vector<CellValues>& after);

/// The mean distance of the density at a case's end from the exact one. `exact` gives its unknowns on a mesh, which is
/// finer if the method's cells are too wide for one rule of quadrature.
double density_error(const Subject& subject, const Case& small,
                     const std::function<std::vector<double>(const Mesh&)>& exact);

/// Whether the error falls at nearly the declared order, and at `least`, to a mesh that is twice as fine.
/// Returns the measured order.
double judge_order(const Case& coarse, Case fine, const std::function<double(const Case&)>& error, double least,
                   const std::string& flow, Finding& finding);

}  // namespace fluxlab::host
