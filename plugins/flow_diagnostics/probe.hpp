#pragma once

#include <fluxlab/general/error_functional.hpp>
#include <fluxlab/general/named_field.hpp>
#include <fluxlab/scalar_field.hpp>
#include <functional>

#include "probe_place.hpp"

namespace flow_diagnostics {

using namespace fluxlab;

class Probe final : public GeneralErrorFunctional {
 public:
  static Description describe() {
    return {.name = "probe",
            .summary =
                "Diagnostic: a field at one point, interpolated linearly between the centroids of the fluid cells. A "
                "method with numbers of its own gives its value there.",
            .parameters = {{"at", Type::reals, "the point, with one number per axis"},
                           {.name = "field",
                            .type = Type::text,
                            .meaning = "a variable, a vector's component or its size; by default the first variable",
                            .optional = true}},
            .serves_mapped = true};
  }
  /// A gas has further fields.
  static Description describe_for_euler() {
    Description description = describe();
    description.parameters.back() = {"field", Type::choice, "what is recorded", "density", ScalarField::names};
    description.equations = "euler";
    return description;
  }

  Probe(const Parameters& parameters, const Setting& setting)
      : geometry_(setting),
        law_(setting),
        field_(field_of(parameters, setting)),
        place_(locate_probe(geometry_, vector_parameter(parameters, "at", setting.mesh.dimension))) {}

  [[nodiscard]] FunctionalTraits traits() const override {
    return {.compares = false,
            .over_space = {Reduction::integral, Reduction::integral},
            .reading = Reading::point,
            .point = place_.in_cells};
  }

  /// The mean under a hat function, so that the cells around the point may be on several ranks. Solid cells
  /// never come, and the others then share their weight.
  void evaluate(const GeneralFunctionalRow& row) const override {
    for_each_cell(row.box, [&](const Index& cell, std::int64_t i) {
      double share = 1.0;
      for (int axis = 0; axis < law_.dimension() && share > 0.0; ++axis) {
        share *= weight(axis, static_cast<double>(cell[axis]), row.periodic[axis] != 0);
      }
      if (share > 0.0 && geometry_.is_mapped()) {
        share /= geometry_.volume(cell);  // which the host multiplies by
      }
      row.integrand[0][i] = share > 0.0 ? share * field_(read_cell(row.state, i)) : 0.0;
      row.integrand[1][i] = share;
    });
  }

  [[nodiscard]] double finish(std::span<const double> totals) const override { return totals[0] / totals[1]; }

 private:
  using Field = std::function<double(const CellValues&)>;

  [[nodiscard]] Field field_of(const Parameters& parameters, const Setting& setting) const {
    return point_field(parameters.has("field") ? parameters.text("field") : "", law_, setting);
  }

  [[nodiscard]] double weight(int axis, double cell, bool periodic) const {
    const auto count = static_cast<double>(geometry_.mesh().cells[axis]);
    const auto hat = [&](double place) { return std::max(0.0, 1.0 - std::abs(place - cell)); };
    const double place = place_.among_centroids[axis];
    return periodic ? hat(place - count) + hat(place) + hat(place + count) : hat(std::clamp(place, 0.0, count - 1.0));
  }

  Geometry geometry_;
  Law law_;
  Field field_;
  ProbePlace place_;
};

}  // namespace flow_diagnostics
