// Plugins that declare nothing, and assume a Cartesian mesh in ways that only a trial shows.
#include <fluxlab/central_flux.hpp>
#include <fluxlab/equations.hpp>
#include <fluxlab/numerical_flux.hpp>
#include <fluxlab/reconstruction.hpp>

namespace mapped_misfits {

using namespace fluxlab;

class Diffusive final : public FaceFlux<Diffusive> {
 public:
  static Description describe() {
    return {.name = "diffusive",
            .summary = "Rusanov's flux with more diffusion.",
            .parameters = {{"by", Type::choice, "what that depends on", "nothing", "nothing|axis|step"}}};
  }
  explicit Diffusive(const Parameters& parameters)
      : by_axis_(parameters.text("by") == "axis" ? 1.0 : 0.0), by_step_(parameters.text("by") == "step" ? 1.0 : 0.0) {}

  template <class Real, int D>
  [[nodiscard]] Conserved<Real, D> flux(const State<Real, D>& left, const State<Real, D>& right,
                                        const Face& face) const {
    const double factor = 1.05 + by_axis_ * static_cast<double>(face.axis) + by_step_ * face.step;
    return central_flux(left, right, factor * fastest_wave(left, right, face.gas), face.gas);
  }

 private:
  double by_axis_;
  double by_step_;
};

class Bounded final : public FaceReconstruction<Bounded, 1> {
 public:
  static Description describe() { return {"bounded", "The mean density, where the jump is below the width."}; }
  explicit Bounded(const Setting& setting) : width_(cell_width(setting.mesh, 0)) {}

  template <class Real, int D>
  [[nodiscard]] FaceStates<Real, D> face_states(const Stencil<Real, D, 1>& cells, const Gas& /*gas*/) const {
    FaceStates<Real, D> states{cells[0], cells[1]};
    const Real jump = cells[1].density - cells[0].density;
    states.left.density += select(abs(jump) < width_, 0.5 * jump, 0.0);
    return states;
  }

 private:
  double width_;
};

/// It has a vector, and is the same along x and y, but not along a diagonal.
class Squares final : public ConservationLaw<Squares> {
 public:
  static Description describe() {
    return {"squares", "Each component moves along its own axis, as in Burgers' equation."};
  }
  static constexpr std::array conserved_variables{Variable{"w", per_axis}};

  template <int D>
  [[nodiscard]] static auto flux(const Numbers<Pack, D>& w, int axis) {
    return Numbers<Pack, D>::generate([&](int d) { return d == axis ? 0.5 * square(w[d]) : Pack(0.0); });
  }
  [[nodiscard]] static auto flux(Pack w, int /*axis*/) { return 0.5 * square(w); }
  template <int D>
  [[nodiscard]] static auto speeds(const Numbers<Pack, D>& w, int axis) {
    return join(min(w[axis], 0.0), max(w[axis], 0.0));
  }
  [[nodiscard]] static auto speeds(Pack w, int /*axis*/) { return join(w, w); }
};

}  // namespace mapped_misfits

FLUXLAB_EXPORT_PLUGINS(mapped_misfits::Diffusive, mapped_misfits::Bounded, mapped_misfits::Squares)
