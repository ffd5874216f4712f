#pragma once

#include <fluxlab/general/flux_trial.hpp>
#include <fluxlab/general/row_values.hpp>

#include "indicator.hpp"
#include "start.hpp"
#include "volume.hpp"

namespace galerkin {

class Galerkin final : public ElementMethod {
 public:
  static Description describe() {
    return {
        .name = "galerkin",
        .summary =
            "The collocated discontinuous Galerkin method on Gauss-Lobatto nodes, of order degree + 1. A cell is an "
            "element, and the case's flux acts between elements.",
        .citation =
            "G. J. Gassner, A. R. Winters, D. A. Kopriva, J. Comput. Phys. 327 (2016) 39-66; S. Hennemann, A. M. "
            "Rueda-Ramírez, F. J. Hindenlang, G. J. Gassner, J. Comput. Phys. 426 (2021) 109935; X. Zhang, C.-W. Shu, "
            "J. Comput. Phys. 229 (2010) 8918-8934",
        .parameters = {{"degree", Type::integer, "of the polynomials along each axis", "3", "[1, 7]"},
                       {"volume_flux", Type::flux,
                        "a symmetric flux, between the nodes of an element; central gives the standard scheme",
                        "ranocha|entropy_conservative|central"},
                       {"limiter", Type::choice,
                        "subcell blends rough elements with finite volumes on their nodes, and keeps the nodes "
                        "admissible",
                        "subcell", "subcell|none"}}};
  }

  Galerkin(const Parameters& parameters, const Setting& setting)
      : ElementMethod(setting),
        element_(static_cast<int>(parameters.integer("degree")), law()),
        indicator_(element_),
        limits_(parameters.text("limiter") == "subcell"),
        mesh_(setting.mesh) {
    for (int axis = 0; axis < element_.dimension; ++axis) {
      line_rules_.emplace_back(element_.rule, cell_width(mesh_, axis));
    }
  }

  /// Averages stay positive if no Euler step of the six in ssprk104 crosses more than an end node's weight.
  [[nodiscard]] MethodDefaults defaults() const override {
    // That is 0.9 * 6 / (N (N + 1)). Degree 1 stays clear of its linear limit. From degree 4 on it is halved, since
    // the integrator has order 4, and no strongly stable one has more.
    constexpr AtNodes cfl{0.0, 2.0, 0.9, 0.45, 0.135, 0.09, 0.064, 0.048};
    return {law().name() == "euler" ? "hllc" : upwind_flux(), "", "ssprk104", cfl[element_.degree()]};
  }

  /// Beyond these CFL numbers, upwinded waves grow even under ssprk104, and the limiter would hide that.
  [[nodiscard]] double step_limit(const Ranges& ranges) const override {
    constexpr AtNodes greatest_cfl{0.0, 3.0, 1.24, 0.74, 0.51, 0.38, 0.3, 0.24};
    double rate = 0.0;
    for (int axis = 0; axis < element_.dimension; ++axis) {
      rate = std::max(rate, ranges.greatest_wave_speed[axis] / cell_width(mesh_, axis));
    }
    return rate > 0.0 ? greatest_cfl[element_.degree()] / rate : HUGE_VAL;
  }

  [[nodiscard]] MethodTraits traits(const Parts& parts) const override {
    const FluxTrial between(law(), mesh_, [&](const GeneralFaces& row) { parts.general_flux(row); });
    const FluxTrial inside(law(), mesh_, [&](const GeneralFaces& row) { parts.second_flux(row); });
    if (!inside.is_symmetric()) {
      throw InvalidParameter("volume_flux",
                             "must be symmetric in its two states, as central is; an upwind flux belongs in `flux`, "
                             "which acts between the elements");
    }
    if (between.depends_on_step() || inside.depends_on_step()) {
      throw std::invalid_argument(
          "a flux that depends on the time step is made for one value in a cell, and is unstable between polynomials; "
          "choose another, such as rusanov");
    }
    MethodTraits traits{.corners = false, .order = element_.degree() + 1};
    if (!limits_) {
      traits.caveat = "without a limiter it is for smooth flows only; for shocks, set method.limiter = \"subcell\"";
      return traits;
    }
    traits.marking = Marking::lasting;
    if (between.is_symmetric()) {
      traits.warning =
          "its limiter takes all its dissipation from the case's flux, and this one has none; choose an upwind flux, "
          "or for a smooth flow set method.limiter = \"none\"";
    }
    return traits;
  }

  [[nodiscard]] OwnNumbers own_numbers() const override {
    OwnNumbers own{.count = element_.nodes * element_.variables,
                   .limiting = limits_ && law().bounded_count() > 0 ? Limiting::cells : Limiting::none,
                   .unknowns_per_cell = static_cast<double>(element_.nodes)};
    own.points.assign(element_.nodes + (takes_centre(element_) ? 1 : 0), {0.5, 0.5, 0.5});
    for (std::int64_t node = 0; node < element_.nodes; ++node) {
      for (int axis = 0; axis < element_.dimension; ++axis) {
        own.points[node][axis] = element_.rule.nodes[element_.index(node, axis)];
      }
      own.read_across.insert(own.read_across.end(), element_.variables, element_.faces_of(node));
    }
    return own;
  }

  void fluxes(const GeneralBlock& block) const override {
    thread_local Room room;
    const RowsInPlace rows(block);
    for_each_element_row(law(), element_, block, limits_, [&](const Index& row, const Sides& sides) {
      const RowsByAxis upcoming = upcoming_rows(block, row);
      for_each_group(element_, block.box.count[0], [&](const Group& group) {
        const Variables states = node_states(law(), element_, rows.unknowns(row), group, room);
        const double* blending = nullptr;
        if (limits_) {
          const double* const shares = indicator_.blending(law(), block, row, group, states, sides);
          std::copy_n(shares, group.count, rows.marks() + group.first);
          if (std::any_of(shares, shares + group.count, [](double share) { return share > 0.0; })) {
            blending = shares;
          }
        }
        VolumeTerms(element_, block, group, states, upcoming).write_rates(line_rules_, sides, blending, rows.rates());
      });
      block.finish_rows(row[1], row[2]);
    });
  }

  void limit_cells(std::int64_t count, const Variables& unknowns, double* /*marks*/,
                   const Ranges& ranges) const override {
    keep_admissible(law(), element_, count, unknowns, &ranges);
  }

  void project(std::int64_t count, const Variables& values, const Variables& unknowns) const override {
    for (std::int64_t v = 0; v < element_.variables; ++v) {
      for (std::int64_t i = 0; i < padded_count(count); i += lanes) {
        const auto value = [&](std::int64_t node) { return Pack::load(values[element_.row(node, v)] + i); };
        const Pack average = element_.mean(value);
        average.store(unknowns[v] + i);
        for (std::int64_t node = 0; node < element_.nodes; ++node) {
          (value(node) - average).store(element_.deviation(unknowns, node, v) + i);
        }
      }
    }
  }

  void start(std::int64_t count, const Variables& values, const Variables& unknowns) const override {
    RowValues averages({unknowns.first, unknowns.pitch, element_.variables}, count);
    project(count, values, unknowns);
    keep_totals_at_jumps(law(), element_, count, values, averages.arrays(), unknowns);
  }

  void evaluate(std::int64_t count, const Variables& unknowns, const CellPoint& point,
                const Variables& result) const override {
    const Lobatto& rule = element_.rule;
    const std::int64_t length = padded_count(count);
    const std::array<AtNodes, 3> bases{rule.basis(point[0]), rule.basis(point[1]), rule.basis(point[2])};
    for (std::int64_t v = 0; v < element_.variables; ++v) {
      std::copy_n(unknowns[v], length, result[v]);
    }
    for (std::int64_t node = 0; node < element_.nodes; ++node) {
      const double factor = element_.product_at(node, bases);
      for (std::int64_t v = 0; v < element_.variables && factor != 0.0; ++v) {
        const double* const deviation = element_.deviation(unknowns, node, v);
        double* const sum = result[v];
        for (std::int64_t i = 0; i < length; i += lanes) {
          (Pack::load(sum + i) + factor * Pack::load(deviation + i)).store(sum + i);
        }
      }
    }
  }

  void at_points(std::int64_t count, const Variables& unknowns, const Variables& values) const override {
    const std::int64_t length = padded_count(count);
    const Variables given = unknowns;  // copies, which stay in registers
    const Variables result = values;
    const std::int64_t variables = element_.variables;
    for (std::int64_t row = 0, rows = element_.nodes * variables; row < rows; row += variables) {
      for (std::int64_t v = 0; v < variables; ++v) {
        add_rows(given[v], given[variables + row + v], result[row + v], length);
      }
    }
    for (std::int64_t v = 0; v < element_.variables && takes_centre(element_); ++v) {
      std::copy_n(unknowns[v], length, values[element_.row(element_.nodes, v)]);
    }
  }

 private:
  Element element_;
  Indicator indicator_;
  bool limits_;
  Mesh mesh_;
  std::vector<LineRule> line_rules_;  // by axis
};

}  // namespace galerkin
