#include "framework/statistics/curve.hpp"

namespace fluxlab::host {

Node to_node(const std::vector<Curve>& curves) {
  Node node = Node::table();
  for (const Curve& curve : curves) {
    node.entry(curve.name) = Node::table({{"against", curve.abscissa},
                                          {"in_cells", curve.in_cells},
                                          {"at", Node::list(curve.points)},
                                          {"values", Node::list(curve.values)}});
  }
  return node;
}

std::vector<Curve> curves_from(const Node& node) {
  std::vector<Curve> curves;
  for (const std::string& name : node.keys()) {
    const Node& own = node[name];
    curves.push_back(
        {name, own["against"].text(), own["in_cells"].boolean(), own["at"].numbers(), own["values"].numbers()});
  }
  return curves;
}

}  // namespace fluxlab::host
