#pragma once

#include <fluxlab/rules/variable_wise.hpp>

namespace reconstructions {

using namespace fluxlab;
using rules::Rises;

/// Between the cells of one cell's stencil, in order along the axis.
template <int Reach>
using Jumps = std::array<Pack, 2 * Reach - 2>;

/// Of the full order, from a rule that gives both faces at once, since they share most of the work:
///
///     template <bool PointValues>
///     Rises rule(const Jumps<Reach>& jumps) const;
///
/// With `prepare<PointValues>(jumps)`, it gets the result as a second argument.
template <class Rule, int Reach>
using JumpRule = rules::VariableWise<Rule, Reach, 2 * Reach - 1, rules::Input::jumps>;

}  // namespace reconstructions
