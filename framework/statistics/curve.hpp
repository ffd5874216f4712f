#pragma once

#include "framework/config/node.hpp"

namespace fluxlab::host {

/// A statistic's curve, as the mean over the members.
struct Curve {
  std::string name;
  std::string abscissa;
  bool in_cells = false;  ///< the points count cell widths
  std::vector<double> points{};
  std::vector<double> values{};
};

/// As summary.json and study.json hold them.
Node to_node(const std::vector<Curve>& curves);
std::vector<Curve> curves_from(const Node& node);

}  // namespace fluxlab::host
