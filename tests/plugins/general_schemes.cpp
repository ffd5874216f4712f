// A user's own flux, reconstructions and methods for any equations, in the SDK's short forms.
#include <fluxlab/general/face_flux.hpp>
#include <fluxlab/general/face_method.hpp>
#include <fluxlab/general/rule_reconstruction.hpp>

using namespace fluxlab;

namespace {

class OwnRusanov final : public GeneralFaceFlux<OwnRusanov> {
 public:
  using GeneralFaceFlux::GeneralFaceFlux;
  static Description describe() { return {.name = "own_rusanov", .summary = "Rusanov's flux."}; }

  [[nodiscard]] static Packs flux(const Packs& left, const Packs& right, const GeneralFace& face) {
    const PackEquations& law = face.equations;
    const auto [slow, fast] = law.speeds(left, right);
    return 0.5 * (law.flux(left) + law.flux(right) - max(-slow, fast) * (law.conserved(right) - law.conserved(left)));
  }
};

class OwnWeno final : public RuleReconstruction<OwnWeno, 3, 5> {
 public:
  using RuleReconstruction::RuleReconstruction;
  static Description describe() {
    return {
        .name = "own_weno", .summary = "Jiang and Shu's WENO5, as in their paper.", .parameters = rule_parameters()};
  }

  [[nodiscard]] static Pack face_value(const RuleCells<3>& cells, bool points) {
    const auto& [a, b, c, d, e] = cells;
    const auto rough = [](Pack bend, Pack slope) {
      return square(1e-6 + 13.0 / 12 * square(bend) + 0.25 * square(slope));
    };
    const Pack r0 = rough((a + c) - 2.0 * b, a - 4.0 * b + 3.0 * c);
    const Pack r1 = rough((b + d) - 2.0 * c, b - d);
    const Pack r2 = rough((c + e) - 2.0 * d, e - 4.0 * d + 3.0 * c);
    const Pack w0 = r1 * r2;
    const Pack w1 = (points ? 10.0 : 6.0) * (r0 * r2);
    const Pack w2 = (points ? 5.0 : 3.0) * (r0 * r1);
    if (points) {
      return (w0 * (3.0 * a - 10.0 * b + 15.0 * c) + w1 * (6.0 * c + 3.0 * d - b) + w2 * (3.0 * c + 6.0 * d - e)) /
             (8.0 * (w0 + w1 + w2));
    }
    return (w0 * (2.0 * a - 7.0 * b + 11.0 * c) + w1 * (5.0 * c + 2.0 * d - b) + w2 * (2.0 * c + 5.0 * d - e)) /
           (6.0 * (w0 + w1 + w2));
  }
};

class OwnParabola final : public RuleReconstruction<OwnParabola, 2, 3> {
 public:
  using RuleReconstruction::RuleReconstruction;
  static Description describe() {
    return {.name = "own_parabola", .summary = "Third order on averages.", .parameters = rule_parameters()};
  }

  [[nodiscard]] static Pack face_value(const RuleCells<2>& cells) {
    const auto& [below, cell, above] = cells;
    return cell + (cell - below) / 6.0 + (above - cell) / 3.0;
  }
};

class OwnRichtmyer final : public GeneralFaceMethod<OwnRichtmyer, 1> {
 public:
  using GeneralFaceMethod::GeneralFaceMethod;
  static Description describe() { return {.name = "own_richtmyer", .summary = "Richtmyer's two-step scheme."}; }

  [[nodiscard]] MethodDefaults defaults() const override { return {.cfl = 0.7}; }

  [[nodiscard]] static Packs flux(const GeneralAround& face) {
    const PackEquations& law = face.equations;
    Packs divergence = (law.flux(face.cell(1)) - law.flux(face.cell(0))) / face.width[0];
    for (int d = 1; d < face.dimension; ++d) {
      const auto beside = [&](int distance) {
        return law.flux(face.cell(0, d, distance), d) + law.flux(face.cell(1, d, distance), d);
      };
      divergence += (beside(1) - beside(-1)) / (4.0 * face.width[d]);
    }
    const Packs mean = 0.5 * (law.conserved(face.cell(0)) + law.conserved(face.cell(1)));
    return law.flux(law.primitive(mean - 0.5 * face.step * divergence));
  }
};

/// Bundled schemes, rebuilt from what a face sees.
class OwnLines final : public GeneralFaceMethod<OwnLines, 1> {
 public:
  OwnLines(const Parameters& parameters, const Setting& setting)
      : GeneralFaceMethod(setting), form_(parameters.text("form")) {}
  static Description describe() {
    return {.name = "own_lines",
            .summary = "The method of lines.",
            .parameters = {{"form", Type::choice, "which flux", "row", "row|pack|global|stage|changed|far"}}};
  }

  [[nodiscard]] MethodDefaults defaults() const override { return {upwind_flux(), "constant", "euler", 0.4}; }

  [[nodiscard]] Packs flux(const GeneralAround& face, const Packs& midpoint) const {
    const PackEquations& law = face.equations;
    if (form_ == "row") {
      return midpoint;
    }
    if (form_ == "pack") {
      const auto [left, right] = face.reconstructed();
      return face.case_flux(left, right);
    }
    auto left = face.cell(0);
    auto right = face.cell(form_ == "far" ? 2 : 1);
    if (form_ == "changed") {
      left = 2.0 * left;
      right = 2.0 * right;
    }
    const double speed = form_ == "stage" ? face.width[0] / face.stage_step : face.greatest_wave_speed[0];
    return 0.5 *
           (law.flux(left) + law.flux(right) - speed * (law.conserved(face.cell(1)) - law.conserved(face.cell(0))));
  }

 private:
  std::string form_;
};

/// First order, and says of each row that it is finished.
class OwnRows final : public GeneralMethod {
 public:
  OwnRows(const Parameters& parameters, const Setting& setting)
      : GeneralMethod(setting), finishes_(parameters.text("finishes")) {}
  static Description describe() {
    return {.name = "own_rows",
            .summary = "The case's flux of the cells' states.",
            .parameters = {{"finishes", Type::choice, "which rows", "each", "each|none|beyond"}}};
  }

  [[nodiscard]] MethodDefaults defaults() const override { return {upwind_flux(), "constant", "ssprk3", 0.4}; }
  [[nodiscard]] MethodTraits traits(const Parts& /*parts*/) const override { return {.reach = 1}; }

  void fluxes(const GeneralBlock& block) const override {
    block.for_each_face_row(0, [&](const Index& row, std::int64_t count) {
      const auto solve = [&](int axis, const Index& first, std::int64_t faces) {
        block.flux_at(axis, first, faces, block.row(block.cells, moved(first, axis, -1)), block.row(block.cells, first),
                      block.row(block.flux[axis], first));
      };
      solve(0, row, count);
      for (int axis = 1; axis < block.dimension; ++axis) {
        if (row[axis] == 0) {
          solve(axis, row, count - 1);
        }
        solve(axis, moved(row, axis, 1), count - 1);
      }
      if (finishes_ != "none") {
        block.finish_rows(row[1] + (finishes_ == "beyond" ? 1 : 0), row[2]);
      }
    });
  }

 private:
  std::string finishes_;
};

}  // namespace

FLUXLAB_EXPORT_PLUGINS(OwnLines, OwnParabola, OwnRichtmyer, OwnRows, OwnRusanov, OwnWeno)
