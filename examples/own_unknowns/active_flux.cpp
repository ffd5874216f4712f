// The semi-discrete active flux method of third order, for any equations in 1D and 2D. A cell has 3 nodes along each
// axis. It holds its average and the values at its boundary's nodes, which fix the value at the centre.
#include <fluxlab/general/basis_method.hpp>

namespace {

using namespace fluxlab;

class ActiveFlux final : public BasisMethod {
 public:
  static Description describe() {
    return {.name = "active_flux",
            .summary = "Averages and shared point values, which move by Lax-Friedrichs flux splitting.",
            .citation = "R. Abgrall, W. Barsukow and C. Klingenberg, arXiv:2310.00683"};
  }

  explicit ActiveFlux(const Setting& setting)
      : BasisMethod(setting), nodes_(CellRule::inside(LineRule::simpson(), law().dimension())) {
    if (law().dimension() > 2) {
      throw std::invalid_argument("it is written for 1D and 2D");
    }
    at_nodes_ = at(nodes_.points, nodes_.size());
    for (int axis = 0; axis < law().dimension(); ++axis) {
      for (const int side : {0, 1}) {
        const CellRule face = CellRule::on_face(LineRule::simpson(), law().dimension(), axis, side);
        at_face_[axis][side] = at(face.points, nodes_.size());
        face_mean_ = StateMatrix(face.weights);
      }
    }
  }

  [[nodiscard]] MethodDefaults defaults() const override {
    return {.flux = upwind_flux(), .integrator = "ssprk3", .cfl = 0.3};
  }
  [[nodiscard]] MethodTraits traits(const Parts& /*parts*/) const override {
    return {.corners = false, .order = 3, .caveat = "it keeps the solution admissible, but rings at shocks"};
  }
  [[nodiscard]] OwnNumbers own_numbers() const override {
    return {.count = std::int64_t{nodes_.size() - 1} * law().count(),
            .points = nodes_.points,
            .shares_faces = true,
            .limiting = Limiting::cells,
            .unknowns_per_cell = 2.0 * law().dimension()};
  }

  /// Lagrange's polynomials, with so much of the centre's that only the average's has a mean.
  [[nodiscard]] double basis(int k, const CellPoint& point) const override {
    const double bubble = lagrange(centre(), point) / nodes_.weights[centre()];
    return k == 0 ? bubble : lagrange(node(k), point) - nodes_.weights[node(k)] * bubble;
  }
  [[nodiscard]] double projection(int k, int p) const override {
    return k == 0 ? nodes_.weights[p] : static_cast<double>(p == node(k));
  }

  void fluxes(const GeneralBlock& block) const override {
    for_each_row(block, [&](const ElementRow& row) {
      row.own().clear();
      for (int axis = 0; axis < block.dimension; ++axis) {
        // Both states are the same, and so this is the equations' flux, except at a boundary or a limited cell.
        for (const int side : {0, 1}) {
          face_mean_.write(row.case_flux(axis, at_face_[axis][1](row.unknowns(axis, side - 1)),
                                         at_face_[axis][0](row.unknowns(axis, side))),
                           row.face_flux(axis, side));
        }
        move_nodes(block, row, axis);
      }
    });
  }

  void limit_cells(std::int64_t count, const Variables& unknowns, double* marks,
                   const Ranges& /*ranges*/) const override {
    keep_admissible(view(unknowns, count), marks);
  }

 private:
  [[nodiscard]] int centre() const { return nodes_.size() / 2; }
  /// Of unknown k from 1 on.
  [[nodiscard]] int node(int k) const { return k <= centre() ? k - 1 : k; }

  [[nodiscard]] double lagrange(int p, const CellPoint& point) const {
    double product = 1.0;
    for (int d = 0; d < law().dimension(); ++d) {
      const double t = 2.0 * point[d] - 1.0;
      const double at_node = 2.0 * nodes_.points[p][d] - 1.0;
      product *= at_node == 0.0 ? 1.0 - t * t : 0.5 * t * (t + at_node);
    }
    return product;
  }

  /// A node on a face across the axis takes the slope of (f + speed u) / 2 from the parabola below it, and that of
  /// (f - speed u) / 2 from the one above. Each cell beside it does the same sum, so their copies stay the same. Copies
  /// that a limiter has parted relax to each other.
  void move_nodes(const GeneralBlock& block, const ElementRow& row, int axis) const {
    const std::array u{at_nodes_(row.unknowns(axis, -1)), at_nodes_(row.unknowns()), at_nodes_(row.unknowns(axis, 1))};
    const std::array f{row.flux(axis, u[0]), row.flux(axis, u[1]), row.flux(axis, u[2])};
    const double rate = 1.0 / block.width[axis];
    // Without damping across a flow that follows the mesh, the order would fall to 2.
    const int other = static_cast<int>(block.dimension) - 1 - axis;
    const double damping = std::max(block.ranges->greatest_wave_speed[axis] * rate,
                                    0.5 * block.ranges->greatest_wave_speed[other] / block.width[other]);
    const int stride = axis == 0 ? 1 : 3;
    for (int k = 1; k < nodes_.size(); ++k) {
      const int place = node(k) / stride % 3;
      const auto near = [&](const std::array<StateRows, 3>& rows, int halves) {
        const int cell = static_cast<int>(place + halves > 2) - static_cast<int>(place + halves < 0);
        return rows[cell + 1][node(k) + (halves - 2 * cell) * stride];
      };
      const Variables sum = row.own()[k - 1];
      const auto add = [&](const auto& term, const auto&... rows) {
        transform_rows(row.count(), sum, [&](Pack old, auto... values) { return old + term(values...); }, sum, rows...);
      };
      if (place == 1) {
        add([&](Pack below, Pack above) { return rate * (below - above); }, near(f, -1), near(f, 1));
      } else {
        add([&](Pack a, Pack b, Pack d, Pack e) { return rate * (2.0 * (b - d) - 0.5 * (a - e)); },  //
            near(f, -2), near(f, -1), near(f, 1), near(f, 2));
        add([&](Pack a, Pack b, Pack c, Pack d, Pack e) { return damping * (2.0 * (b + d) - 0.5 * (a + e) - 3.0 * c); },
            near(u, -2), near(u, -1), near(u, 0), near(u, 1), near(u, 2));
      }
    }
  }

  CellRule nodes_;
  StateMatrix at_nodes_;
  std::array<std::array<StateMatrix, 2>, 2> at_face_;
  StateMatrix face_mean_;
};

}  // namespace

FLUXLAB_EXPORT_PLUGINS(ActiveFlux)
