// The discontinuous Galerkin method with Legendre moments and a slope limiter, for any equations in 1D to 3D.
#include <fluxlab/general/basis_method.hpp>
#include <fluxlab/means.hpp>

namespace {

using namespace fluxlab;

class ModalGalerkin final : public BasisMethod {
 public:
  static Description describe() {
    return {.name = "modal_galerkin",
            .summary = "Discontinuous Galerkin on Legendre moments, with a minmod limiter in troubled cells.",
            .citation = "B. Cockburn and C.-W. Shu, J. Comput. Phys. 141 (1998) 199-224",
            .parameters = {{"degree", Type::integer, "the total degree of the polynomials", "2", "[1, 3]"},
                           {"tolerance", Type::real, "a cell is troubled by a jump of this share of a variable's scale",
                            "0.02", "(0, inf)"}}};
  }

  ModalGalerkin(const Parameters& parameters, const Setting& setting)
      : BasisMethod(setting),
        degree_(static_cast<int>(parameters.integer("degree"))),
        tolerance_(parameters.real("tolerance")),
        inside_(CellRule::inside(LineRule::gauss(degree_ + 1), law().dimension())),
        points_(inside_.points) {
    // By rising degree, so that mode 0 is the average and mode 1 + axis the slope along that axis.
    for (int total = 0; total <= degree_; ++total) {
      for (int z = 0; z <= (law().dimension() > 2 ? total : 0); ++z) {
        for (int y = 0; y <= (law().dimension() > 1 ? total - z : 0); ++y) {
          modes_.push_back({total - y - z, y, z});
        }
      }
    }
    at_inside_ = at(inside_.points, size());
    for (int axis = 0; axis < law().dimension(); ++axis) {
      axes_.push_back(make_axis(axis, cell_width(setting.mesh, axis)));
    }
  }

  [[nodiscard]] MethodDefaults defaults() const override {
    return {.flux = upwind_flux(), .integrator = degree_ < 3 ? "ssprk3" : "ssprk54", .cfl = 0.9 / (2 * degree_ + 1)};
  }
  [[nodiscard]] MethodTraits traits(const Parts& /*parts*/) const override {
    return {.corners = false, .order = degree_ + 1, .marking = Marking::lasting};
  }
  [[nodiscard]] OwnNumbers own_numbers() const override {
    return {.count = (size() - 1) * law().count(), .points = points_, .limiting = Limiting::blocks};
  }

  [[nodiscard]] double basis(int k, const CellPoint& point) const override { return derivative(k, -1, point); }
  [[nodiscard]] double projection(int k, int p) const override {
    return p < inside_.size() ? inside_.weights[p] * basis(k, points_[p]) / mean_square(k) : 0.0;
  }

  /// The weak form: the flux inside against the slope of each mode, less the fluxes out of the faces against the mode.
  void fluxes(const GeneralBlock& block) const override {
    for_each_row(block, [&](const ElementRow& row) {
      const StateRows inside = at_inside_(row.unknowns());
      row.own().clear();
      for (int axis = 0; axis < block.dimension; ++axis) {
        const Axis& along = axes_[axis];
        along.from_inside.add(row.flux(axis, inside), row.own());
        for (const int side : {0, 1}) {
          const StateRows fluxes = row.case_flux(axis, along.at_face[1](row.unknowns(axis, side - 1)),
                                                 along.at_face[0](row.unknowns(axis, side)));
          along.face_mean.write(fluxes, row.face_flux(axis, side));
          along.from_face[side].add(fluxes, row.own());
        }
      }
    });
  }

  void limit_block(const GeneralBlock& block) const override {
    for_each_row(block, [&](const ElementRow& row) {
      double* const marks = row.new_marks();
      mark_jumps(row, marks);
      const StateRows limited = row.unknowns().copy();
      for (std::int64_t i = 0; i < row.count(); ++i) {
        if (marks[i] != 0.0) {
          limit_slopes(block, row, i, limited);
        }
      }
      keep_admissible(limited, marks);
      for (std::int64_t k = 1; k < size(); ++k) {
        transform_rows(row.count(), row.own()[k - 1], [](Pack moment) { return moment; }, limited[k]);
      }
    });
  }

 private:
  struct Axis {
    StateMatrix from_inside;
    std::array<StateMatrix, 2> at_face;
    std::array<StateMatrix, 2> at_middle;  // of each face
    std::array<StateMatrix, 2> from_face;
    StateMatrix face_mean;
  };

  [[nodiscard]] std::int64_t size() const { return std::ssize(modes_); }
  [[nodiscard]] double mean_square(int k) const {
    return 1.0 / ((2 * modes_[k][0] + 1) * (2 * modes_[k][1] + 1) * (2 * modes_[k][2] + 1));
  }
  /// Of mode k along an axis; for the axis -1, its value.
  [[nodiscard]] double derivative(int k, int axis, const CellPoint& point) const {
    double product = 1.0;
    for (int d = 0; d < law().dimension(); ++d) {
      const Legendre factor(modes_[k][d], point[d]);
      product *= d == axis ? factor.slope : factor.value;
    }
    return product;
  }

  /// The points on the faces join the method's, so that the solution is kept admissible there too.
  Axis make_axis(int axis, double width) {
    Axis along;
    along.from_inside = {size() - 1, inside_.size(), [&](int own, int p) {
                           return inside_.weights[p] * derivative(own + 1, axis, points_[p]) /
                                  (width * mean_square(own + 1));
                         }};
    for (const int side : {0, 1}) {
      const CellRule face = CellRule::on_face(LineRule::gauss(degree_ + 1), law().dimension(), axis, side);
      points_.insert(points_.end(), face.points.begin(), face.points.end());
      along.at_face[side] = at(face.points, size());
      along.at_middle[side] = at(CellRule::on_face(LineRule::gauss(1), law().dimension(), axis, side).points, size());
      along.face_mean = StateMatrix(face.weights);
      along.from_face[side] = {size() - 1, face.size(), [&](int own, int p) {
                                 return (1 - 2 * side) * face.weights[p] * basis(own + 1, face.points[p]) /
                                        (width * mean_square(own + 1));
                               }};
    }
    return along;
  }

  /// Where the solution is smooth, its jumps at the faces vanish at the method's order.
  void mark_jumps(const ElementRow& row, double* marks) const {
    std::fill_n(marks, row.count(), 0.0);
    const StateRows scales = row.scales();
    for (int face = 0; face < 2 * law().dimension(); ++face) {
      const int axis = face / 2;
      const StateRows left = row.primitive(axes_[axis].at_middle[1](row.unknowns(axis, face % 2 - 1)));
      const StateRows right = row.primitive(axes_[axis].at_middle[0](row.unknowns(axis, face % 2)));
      for (int v = 0; v < law().count(); ++v) {
        for (std::int64_t i = 0; i < row.count(); ++i) {
          const bool is_small = std::abs(right.rows()[v][i] - left.rows()[v][i]) <= tolerance_ * scales.rows()[v][i];
          marks[i] = is_small ? marks[i] : 1.0;
        }
      }
    }
  }

  /// Leaves only slopes, which reach no further than the neighbours' averages; wave by wave, if the equations can.
  void limit_slopes(const GeneralBlock& block, const ElementRow& row, std::int64_t i, const StateRows& limited) const {
    const CellValues average = read_cell(limited[0], i);
    const CellValues state = law().primitive(average);
    for (int axis = 0; axis < block.dimension; ++axis) {
      const auto turned = [&](Operation operation, const CellValues& jump) {
        return law().has(operation) ? law().evaluate(operation, state, block.along(axis), jump) : jump;
      };
      CellValues waves = turned(Operation::to_waves, read_cell(limited[1 + axis], i));
      for (const double side : {-1.0, 1.0}) {
        const CellValues jump = side * (read_cell(row.unknowns(axis, std::lround(side))[0], i) - average);
        waves = CellValues::combine(waves, turned(Operation::to_waves, jump), minmod<double>);
      }
      write_cell(turned(Operation::from_waves, waves), limited[1 + axis], i);
    }
    for (std::int64_t k = 1 + block.dimension; k < size(); ++k) {
      write_cell(law().zeros(), limited[k], i);
    }
  }

  int degree_;
  double tolerance_;
  CellRule inside_;
  std::vector<CellPoint> points_;          // those inside, then those on the faces
  std::vector<std::array<int, 3>> modes_;  // the degree along each axis
  StateMatrix at_inside_;
  std::vector<Axis> axes_;
};

}  // namespace

FLUXLAB_EXPORT_PLUGINS(ModalGalerkin)
