#include <fluxlab/reconstruction.hpp>

using namespace fluxlab;

// The 2 is the reach: the face lies between cells[1] and cells[2] of four.
class MyReconstruction final : public FaceReconstruction<MyReconstruction, 2> {
 public:
  static Description describe() { return {.name = "my_plugin", .summary = "Second order, with van Albada's limiter."}; }

  template <class Real, int D>
  [[nodiscard]] FaceStates<Real, D> face_states(const Stencil<Real, D, 2>& cells, const Gas& /*gas*/) const {
    return {towards(cells[0], cells[1], cells[2]), towards(cells[3], cells[2], cells[1])};
  }

 private:
  template <class Real, int D>
  static State<Real, D> towards(const State<Real, D>& behind, const State<Real, D>& cell, const State<Real, D>& ahead) {
    State<Real, D> face{limited(behind.density, cell.density, ahead.density),
                        {},
                        limited(behind.pressure, cell.pressure, ahead.pressure)};
    for (int d = 0; d < D; ++d) {
      face.velocity[d] = limited(behind.velocity[d], cell.velocity[d], ahead.velocity[d]);
    }
    return face;
  }

  // Real holds several faces at once, so branch with select.
  template <class Real>
  static Real limited(Real behind, Real cell, Real ahead) {
    const Real a = cell - behind;
    const Real b = ahead - cell;
    return cell + select(a * b > 0.0, 0.5 * a * b * (a + b) / (a * a + b * b), 0.0);
  }
};

FLUXLAB_EXPORT_PLUGINS(MyReconstruction)
