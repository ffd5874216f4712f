#pragma once

#include <fluxlab/mapping.hpp>

#include "formula.hpp"

namespace expressions {

using namespace fluxlab;

class ExpressionMapping final : public Mapping {
 public:
  static Description describe() {
    return {.name = "expression",
            .summary =
                "Your own mesh, from formulas in xi and eta, which run from mesh.lower to mesh.upper. In 1D it "
                "stretches the cells.",
            .parameters = {{"x", Type::expression, "of the vertex at xi and eta", "xi"},
                           {"y", Type::expression, "likewise, in 2D", "eta"},
                           constants_parameter()}};
  }

  ExpressionMapping(const Parameters& parameters, const Setting& setting)
      : x_(parameters.text("x"), "x", {"xi", "eta"}, parameters),
        y_(parameters.text("y"), "y", {"xi", "eta"}, parameters) {
    if (setting.mesh.dimension == 1 && x_.uses("eta")) {
      throw InvalidParameter("x", "uses eta, but the mesh is 1D");
    }
    if (setting.mesh.dimension == 1 && parameters.text("y") != "eta") {
      throw InvalidParameter("y", "is given, but the mesh is 1D");
    }
  }

  [[nodiscard]] Vector place(const Vector& logical) const override {
    const std::array values{logical.x(), logical.y()};
    return {x_(values), y_(values), 0.0};
  }

 private:
  Formula x_;
  Formula y_;
};

}  // namespace expressions
