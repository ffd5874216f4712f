// Methods with numbers of their own in 1D, in plain loops: each is right, or has one slip that `fluxlab check` must
// find.
#include <fluxlab/general/element_method.hpp>
#include <fluxlab/general/row_values.hpp>

namespace {

using namespace fluxlab;

/// The discontinuous Galerkin method of degree 1. The own numbers are half the change across a cell.
class SlopeMethod final : public ElementMethod {
 public:
  SlopeMethod(const Setting& setting, std::string slip) : ElementMethod(setting), slip_(std::move(slip)) {
    if (law().dimension() > 1) {
      throw std::invalid_argument("it is for 1D");
    }
  }

  [[nodiscard]] MethodDefaults defaults() const override { return {"rusanov", "", "ssprk3", 0.3}; }
  [[nodiscard]] MethodTraits traits(const Parts& /*parts*/) const override {
    return {.corners = slip_ != "rows_unfinished",
            .marking = slip_ == "marks_everything" ? Marking::lasting : Marking::none};
  }
  [[nodiscard]] OwnNumbers own_numbers() const override {
    OwnNumbers numbers{.count = law().count(), .points = {{0.0}, {1.0}}};
    numbers.shares_faces = slip_ == "faces_drift";
    numbers.takes_sources = slip_ == "sources_dropped";
    if (slip_ == "limiter_moves_averages" || slip_ == "marks_everything") {
      numbers.limiting = Limiting::cells;
    } else if (slip_ == "limiter_by_block") {
      numbers.limiting = Limiting::blocks;
    }
    if (slip_ == "rows_unfinished" || slip_ == "in_place_with_corners") {
      numbers.read_across.assign(law().count(), 3);
    }
    return numbers;
  }

  void project(std::int64_t count, const Variables& values, const Variables& unknowns) const override {
    each(count, [&](int v, std::int64_t i) {
      const double lower = values[v][i];
      const double upper = values[own(v)][i];
      const double slope = (slip_ == "norm_missing" ? 1.0 : 0.5) * (upper - lower);
      unknowns[v][i] = 0.5 * (lower + upper);
      unknowns[own(v)][i] = slip_ == "project_limits" ? std::clamp(slope, -0.05, 0.05) : slope;
    });
  }
  /// Keeps the values at the ends, so that the cells start with the same ones.
  void start(std::int64_t count, const Variables& values, const Variables& unknowns) const override {
    project(count, values, unknowns);
    if (slip_ == "start_reads_neighbours") {
      each(count, [&](int v, std::int64_t i) { unknowns[own(v)][i] *= i == 0 ? 1.0 : 1.0 + 1e-9 * values[v][i - 1]; });
    }
  }
  void evaluate(std::int64_t count, const Variables& unknowns, const CellPoint& point,
                const Variables& result) const override {
    const double x = point[0];
    const double shape = 2.0 * x - 1.0 + (slip_ == "basis_has_mean" ? 0.01 * x * (1.0 - x) : 0.0);
    each(count, [&](int v, std::int64_t i) { result[v][i] = unknowns[v][i] + shape * unknowns[own(v)][i]; });
  }
  void at_points(std::int64_t count, const Variables& unknowns, const Variables& values) const override {
    const double sign = slip_ == "points_swapped" ? -1.0 : 1.0;
    each(count, [&](int v, std::int64_t i) {
      values[v][i] = unknowns[v][i] - sign * unknowns[own(v)][i];
      values[own(v)][i] = unknowns[v][i] + sign * unknowns[own(v)][i];
    });
  }

  void fluxes(const GeneralBlock& block) const override {
    if (slip_ == "rows_unfinished") {
      return;
    }
    const std::int64_t cells = block.box.count[0];
    const auto at = [&](double x, std::int64_t first, std::int64_t count) {
      RowValues values(law().count(), count);
      each(count, [&](int v, std::int64_t i) {
        values[v][i] = block.unknowns[v][first + i] + (2.0 * x - 1.0) * block.unknowns[own(v)][first + i];
      });
      return RowValues(values.arrays(), count).evaluated(law(), Operation::to_primitive);
    };
    const Variables flux = block.flux[0];
    block.case_flux(0, cells + 1, at(1.0, -1, cells + 1).arrays(), at(0.0, 0, cells + 1).arrays(), flux);
    const RowValues inside = at(0.5, 0, cells).evaluated(law(), Operation::flux, block.along(0));
    each(cells - (slip_ == "last_rate_unwritten" ? 1 : 0), [&](int v, std::int64_t i) {
      block.own[v][i] = 3.0 * (2.0 * inside[v][i] - flux[v][i] - flux[v][i + 1]) / block.width[0];
    });
  }

  void limit_cells(std::int64_t count, const Variables& unknowns, double* marks,
                   const Ranges& /*ranges*/) const override {
    if (marks != nullptr) {
      std::fill_n(marks, count, 1.0);
      return;
    }
    each(count, [&](int v, std::int64_t i) { unknowns[v][i] += std::abs(unknowns[own(v)][i]) > 0.2 ? 1e-6 : 0.0; });
  }

  /// Against the steepest slope of its block.
  void limit_block(const GeneralBlock& block) const override {
    double steepest = 0.0;
    each(block.box.count[0], [&](int v, std::int64_t i) { steepest = std::max(steepest, std::abs(block.own[v][i])); });
    each(block.box.count[0], [&](int v, std::int64_t i) { block.own[v][i] *= steepest > 0.03 ? 0.9 : 1.0; });
  }

 private:
  [[nodiscard]] int own(int v) const { return law().count() + v; }

  template <class Body>
  void each(std::int64_t count, const Body& body) const {
    for (int v = 0; v < law().count(); ++v) {
      for (std::int64_t i = 0; i < count; ++i) {
        body(v, i);
      }
    }
  }

  std::string slip_;
};

}  // namespace

FLUXLAB_LIBRARY(library) {
  for (const char* slip :
       {"no_slip", "project_limits", "norm_missing", "basis_has_mean", "points_swapped", "start_reads_neighbours",
        "last_rate_unwritten", "sources_dropped", "faces_drift", "limiter_moves_averages", "limiter_by_block",
        "marks_everything", "rows_unfinished", "in_place_with_corners"}) {
    library.add<SlopeMethod>({slip, "Linear in each cell."}, std::string(slip));
  }
}
