// A posteriori limiting, for any equations in 1D to 3D. Each stage is tried without a limiter, and again with safer
// states around the cells whose result is wrong, until all are right. A cell's mark is how far it has fallen back:
// 1 to the case's reconstruction, and 2, if even that leaves it inadmissible, to its average.
#include <fluxlab/general/element_row.hpp>
#include <fluxlab/general/method.hpp>

namespace {

using namespace fluxlab;

class Mood final : public GeneralMethod {
 public:
  static Description describe() {
    return {.name = "mood",
            .summary = "Unlimited states of fifth order, with fall-backs where the stage's result is not acceptable.",
            .citation = "S. Clain, S. Diot and R. Loubere, J. Comput. Phys. 230 (2011) 4028-4050",
            .parameters = {{"tolerance", Type::real,
                            "data are smooth where their fourth differences are below this share of their scale",
                            "0.01", "(0, inf)"}}};
  }

  Mood(const Parameters& parameters, const Setting& setting)
      : GeneralMethod(setting), tolerance_(parameters.real("tolerance")) {}

  [[nodiscard]] MethodDefaults defaults() const override {
    return {upwind_flux(), "muscl", law().dimension() == 1 ? "ssprk54" : "ssprk3", 0.5};
  }

  /// One flux for each face is of second order, unless the face is a point.
  [[nodiscard]] MethodTraits traits(const Parts& parts) const override {
    return {.reach = std::max(3, static_cast<int>(parts.reconstruction().reach)),
            .corners = false,
            .order = law().dimension() == 1 ? 5 : 2,
            .scratch_count = 5,
            .marking = Marking::rising,
            .keeps_positive = true};
  }

  /// One try. The host calls it again for as long as marks rise.
  void fluxes(const GeneralBlock& block) const override {
    const std::int64_t* const count = block.box.count;
    const Index margin{3, block.dimension > 1 ? 3 : 0, block.dimension > 2 ? 3 : 0};
    for (std::int64_t k = -margin[2]; k < count[2] + margin[2]; ++k) {
      for (std::int64_t j = -margin[1]; j < count[1] + margin[1]; ++j) {
        law().to_conserved(count[0] + 6, block.row(block.cells, {-3, j, k}), conserved(block, {-3, j, k}));
      }
    }
    for (int axis = 0; axis < block.dimension; ++axis) {
      block.for_each_face_row(axis, [&](const Index& first, std::int64_t faces) { solve(block, axis, first, faces); });
    }
    for_each_cell_row(block, [&](const Index& first, std::int64_t cells) { judge(block, first, cells); });
  }

 private:
  static constexpr double last_mark = 2.0;

  static Variables conserved(const GeneralBlock& block, const Index& first) {
    return block.row(block.scratch[0], first);
  }

  /// A face follows the most troubled of the two cells on each side. With only one, trouble would creep on by a cell
  /// in each try.
  void solve(const GeneralBlock& block, int axis, const Index& first, std::int64_t count) const {
    const auto cell = [&](int distance) { return conserved(block, moved(first, axis, distance)); };
    const auto edge = [](Pack a, Pack b, Pack c, Pack d, Pack e) {
      return c + (1.0 / 60.0) * (2.0 * (a - c) - 13.0 * (b - c) + 27.0 * (d - c) - 3.0 * (e - c));
    };
    const Variables left = block.scratch[1];
    const Variables right = block.scratch[2];
    transform_rows(count, left, edge, cell(-3), cell(-2), cell(-1), cell(0), cell(1));
    transform_rows(count, right, edge, cell(2), cell(1), cell(0), cell(-1), cell(-2));
    for (const Variables& states : {left, right}) {
      pad_rows(states, count);
      law().to_primitive(count, states, states);
    }
    const double* const marks = block.marks + block.position(first);
    for (std::int64_t i = 0; i < count; i += lanes) {
      const auto mark_at = [&](int distance) { return Pack::load(marks + i + distance * block.stride[axis]); };
      const Pack mark = max(max(mark_at(-2), mark_at(-1)), max(mark_at(0), mark_at(1)));
      if (any(mark > 0.0)) {
        const Index face = moved(first, 0, i);
        block.face_states(axis, face, lanes, false, block.scratch[3], block.scratch[4]);
        const auto fall_back = [&](const Variables& states, const Variables& limited, const Index& beside) {
          const auto choose = [&](Pack high, Pack middle, Pack low) {
            return select(mark == 0.0, high, select(mark < last_mark, middle, low));
          };
          transform_rows(lanes, states.from(i), choose, states.from(i), limited, block.row(block.cells, beside));
        };
        fall_back(left, block.scratch[3], moved(face, axis, -1));
        fall_back(right, block.scratch[4], face);
      }
    }
    block.restore(axis, first, count, left, right);
    block.case_flux(axis, count, left, right, block.row(block.flux[axis], first));
  }

  /// The result must be admissible, and without a limiter may leave the neighbours' range only where the data are
  /// smooth.
  void judge(const GeneralBlock& block, const Index& first, std::int64_t count) const {
    const Variables result = block.scratch[1];
    const Variables scales = block.scratch[2];
    for (int axis = 0; axis < block.dimension; ++axis) {
      const Variables flux = block.row(block.flux[axis], first);
      const double ratio = block.stage_step / block.width[axis];
      transform_rows(
          count, result, [&](Pack old, Pack in, Pack out) { return old + ratio * (in - out); },
          axis == 0 ? conserved(block, first) : result, flux, flux.from(block.stride[axis]));
    }
    pad_rows(result, count);
    law().to_primitive(count, result, result);
    const StateRows bounded = StateRows(law().count(), result, count).evaluated(law(), Operation::bounded);
    evaluate_scales(law(), *block.ranges, count, block.row(block.cells, first), scales);
    const Variables cells = block.row(block.cells, first);
    const std::int64_t start = block.position(first);
    for (std::int64_t i = 0; i < count; i += lanes) {
      const Pack mark = Pack::load(block.marks + start + i);
      Mask troubled = mark == 0.0 && !stays_in_range(block, cells.from(i), scales.from(i), result.from(i));
      if (any(troubled)) {
        troubled = troubled && !is_smooth(block, cells.from(i), scales.from(i));
      }
      troubled = troubled || !is_within_bounds(law(), bounded.rows(), i);
      select(troubled, min(mark + 1.0, last_mark), mark).store(block.new_marks + start + i);
    }
  }

  [[nodiscard]] Mask is_smooth(const GeneralBlock& block, const Variables& cells, const Variables& scales) const {
    Mask smooth = !Mask{};
    for (int v = 0; v < cells.count; ++v) {
      for (int axis = 0; axis < block.dimension; ++axis) {
        const auto at = [&](int distance) { return Pack::load(cells[v] + distance * block.stride[axis]); };
        const Pack fourth = (at(-2) + at(2)) - 4.0 * (at(-1) + at(1)) + 6.0 * at(0);
        smooth = smooth && abs(fourth) <= tolerance_ * Pack::load(scales[v]);
      }
    }
    return smooth;
  }

  /// With a little room, or every ripple on a plateau would count.
  [[nodiscard]] Mask stays_in_range(const GeneralBlock& block, const Variables& cells, const Variables& scales,
                                    const Variables& result) const {
    Mask within = !Mask{};
    for (int v = 0; v < cells.count; ++v) {
      Pack least = Pack::load(cells[v]);
      Pack greatest = least;
      for (int axis = 0; axis < block.dimension; ++axis) {
        const Pack below = Pack::load(cells[v] - block.stride[axis]);
        const Pack above = Pack::load(cells[v] + block.stride[axis]);
        least = min(least, min(below, above));
        greatest = max(greatest, max(below, above));
      }
      const Pack room = 0.01 * tolerance_ * Pack::load(scales[v]);
      within = within && Pack::load(result[v]) >= least - room && Pack::load(result[v]) <= greatest + room;
    }
    return within;
  }

  double tolerance_;
};

}  // namespace

FLUXLAB_EXPORT_PLUGINS(Mood)
