#pragma once

#include <fluxlab/componentwise.hpp>
#include <fluxlab/method.hpp>
#include <fluxlab/positivity.hpp>

namespace fluxlab {

/// What a formula sees around one face. Everything is rotated: direction 0 crosses the face, and direction d is that
/// of velocity[d]. An offset counts cells along each direction; {0} is the cell below the face and {1} that above.
template <class Real, int D>
class Around {
 public:
  using Offset = std::array<int, D>;

  Around(const MethodBlock& block, int face_axis, int reach, bool point_values)
      : gas(block.gamma),
        step(block.step),
        stage_step(block.stage_step),
        time(block.time),
        axis(face_axis),
        block_(&block),
        cells_(rotated(block.cells, face_axis)),
        reach_(reach),
        point_values_(point_values) {
    for (int d = 0; d < D; ++d) {
      width[d] = block.width[mesh_axis(d)];
      greatest_wave_speed[d] = block.greatest_wave_speed[mesh_axis(d)];
      stride_[d] = block.stride[mesh_axis(d)];
    }
  }

  Gas gas;
  double step;                                  ///< the length of the whole time step
  double stage_step;                            ///< that of the forward Euler step which this stage makes
  double time;                                  ///< of the stage
  int axis;                                     ///< of the mesh, across the face
  std::array<double, D> width{};                ///< by direction
  std::array<double, D> greatest_wave_speed{};  ///< over the mesh, by direction

  /// The greater of the formula's and the reconstruction's.
  [[nodiscard]] int reach() const { return reach_; }

  /// The cell `along` places along direction 0, and `distance` along another direction.
  [[nodiscard]] State<Real, D> cell(int along, int direction = 0, int distance = 0) const {
    Offset offset{along};
    offset[direction] += distance;
    return cell_at(offset);
  }

  /// At any offset: from 1 - reach to reach along direction 0, and from -reach to reach along the others.
  [[nodiscard]] State<Real, D> cell_at(const Offset& offset) const {
    std::int64_t position = position_ - stride_[0];
#pragma GCC unroll 3
    for (int d = 0; d < D; ++d) {
      require_within(offset[d], d == 0 ? 1 - reach_ : -reach_, reach_);
      position += offset[d] * stride_[d];
    }
    return load<State, D>(cells_, position);
  }

  /// The Euler flux along a direction.
  [[nodiscard]] Conserved<Real, D> euler_flux(State<Real, D> state, int direction = 0) const {
    std::swap(state.velocity[0], state.velocity[direction]);
    Conserved<Real, D> flux = gas.flux(state);
    std::swap(flux.momentum[0], flux.momentum[direction]);
    return flux;
  }

  /// The case's flux of any two positive states, along a direction.
  [[nodiscard]] Conserved<Real, D> case_flux(const State<Real, D>& left, const State<Real, D>& right,
                                             int direction = 0) const {
    Row lower(left);
    Row upper(right);
    Row flux(left);
    block_->case_flux(mesh_axis(direction), lanes, unrotated(lower), unrotated(upper), unrotated(flux));
    return load<Conserved, D>(flux.arrays(), 0);
  }

  /// The case's reconstruction at the lower face, across `direction`, of the cell at an offset. A state that is not
  /// positive is its cell's. By default it is this face. The stencil must lie within the reach.
  [[nodiscard]] FaceStates<Real, D> reconstructed(const Offset& offset = {1}, int direction = 0) const {
    const int reach = static_cast<int>(block_->parts->reconstruction->reach);
    Index first = moved(first_, axis, -1);
    for (int d = 0; d < D; ++d) {
      const int spread = d == direction ? reach : 0;
      const int lowest = d == 0 ? 1 - reach_ : -reach_;
      require_within(offset[d], lowest + spread, reach_ - std::max(0, spread - 1));
      first[mesh_axis(d)] += offset[d];
    }
    Row left(cell(0));
    Row right(cell(0));
    block_->face_states(mesh_axis(direction), first, lanes, point_values_, unrotated(left), unrotated(right));
    Offset below = offset;
    --below[direction];
    const FaceStates<Real, D> states{load<State, D>(left.arrays(), 0), load<State, D>(right.arrays(), 0)};
    return direction == 0 && offset == Offset{1} ? positive(states)
                                                 : FaceStates<Real, D>{positive_or(states.left, cell_at(below)),
                                                                       positive_or(states.right, cell_at(offset))};
  }

  /// States of your own for this face, with the cells' in place of those that are not positive. The host counts that.
  [[nodiscard]] FaceStates<Real, D> positive(const FaceStates<Real, D>& states) const {
    if (all(is_positive(states.left) && is_positive(states.right))) {
      return states;
    }
    Row left(states.left);
    Row right(states.right);
    block_->restore(axis, first_, lanes, unrotated(left), unrotated(right));
    return {load<State, D>(left.arrays(), 0), load<State, D>(right.arrays(), 0)};
  }

  /// The coordinate of the face's midpoint along a direction.
  [[nodiscard]] Real coordinate(const Mesh& mesh, int direction) const {
    const int along = mesh_axis(direction);
    std::array<double, lanes> places{};
    for (int lane = 0; lane < lanes; ++lane) {
      const std::int64_t index = block_->box.first[along] + first_[along] + (along == 0 ? lane : 0);
      places[lane] = fluxlab::coordinate(mesh, along, static_cast<double>(index) + (direction == 0 ? 0.0 : 0.5));
    }
    return Pack::load(places.data());
  }

  /// For the loop over the faces.
  void move_to(const Index& first) {
    first_ = first;
    position_ = block_->position(first);
  }

 private:
  /// One vector of states, padded as a row is.
  class Row {
   public:
    explicit Row(const State<Real, D>& state) {  // NOLINT(*-member-init): the loop fills it
      for (int i = 0; i < FLUXLAB_ROW_PADDING; i += lanes) {
        store(state, arrays(), i);
      }
    }
    Arrays arrays() {
      return {{values_[0], values_[1], D > 1 ? values_[2] : nullptr, D > 2 ? values_[3] : nullptr, values_[4]}};
    }

   private:
    alignas(64) double values_[FLUXLAB_SLOTS][FLUXLAB_ROW_PADDING];
  };

  [[nodiscard]] int mesh_axis(int direction) const {
    if (direction == 0) {
      return axis;
    }
    return direction == axis ? 0 : direction;
  }
  [[nodiscard]] Arrays unrotated(Row& row) const { return rotated(row.arrays(), axis); }

  static State<Real, D> positive_or(const State<Real, D>& state, const State<Real, D>& other) {
    return select(is_positive(state), state, other);
  }

  static void require_within(int offset, int least, int greatest) {
    if (offset < least || offset > greatest) {
      refuse_offset();
    }
  }
  [[noreturn, gnu::noinline]] static void refuse_offset() {
    throw std::out_of_range("it reads a cell beyond the reach that it declares");
  }

  const MethodBlock* block_;
  Arrays cells_;
  std::array<std::int64_t, D> stride_{};
  int reach_;
  bool point_values_;
  Index first_{};
  std::int64_t position_ = 0;
};

/// Makes the vector loops, for each dimension and axis, from the formula for one face. It has one of two forms:
///
///     template <class Real, int D>
///     Conserved<Real, D> flux(const Around<Real, D>& face) const;
///
///     template <class Real, int D>
///     Conserved<Real, D> flux(const Around<Real, D>& face, const Conserved<Real, D>& midpoint) const;
///
/// The second also gets the case's flux of the case's reconstruction at the face, computed a whole row at a time.
/// The formula reads `Reach` cells on each side of the face, and as many on each side along it. The reach is at least
/// the reconstruction's. Real holds several faces at once, so branch with select(condition, a, b) rather than `if`.
template <class Formula, int Reach, bool PointValues = false>
class FaceMethod : public Method {
  static_assert(Reach >= 1 && Reach <= FLUXLAB_MAX_GHOST_CELLS);

 public:
  /// An override should start from this.
  [[nodiscard]] MethodTraits traits(const Parts& parts) const override {
    return {
        .reach = reach_with(parts), .point_values = PointValues, .scratch_count = MethodBlock::reconstruction_scratch};
  }

  void fluxes(const MethodBlock& block) const final {
    for (int axis = 0; axis < block.dimension; ++axis) {
      with_dimension(block.dimension, [&](auto dimension) { this->template across<dimension()>(block, axis); });
    }
  }

 private:
  static int reach_with(const Parts& parts) { return std::max(Reach, static_cast<int>(parts.reconstruction().reach)); }

  template <int D>
  void across(const MethodBlock& block, int axis) const {
    const auto& formula = static_cast<const Formula&>(*this);
    if constexpr (requires(const Around<Pack, D>& face) { formula.flux(face); }) {
      block.for_each_face_row(axis, [&](const Index& first, std::int64_t count) {
        along_row<D>(block, axis, first, count,
                     [&](const auto& face, const Arrays&, std::int64_t) { return formula.flux(face); });
      });
    } else {
      block.for_each_reconstructed_row(
          axis, PointValues, [&](const Index& first, std::int64_t count, const Arrays& left, const Arrays& right) {
            block.case_flux(axis, count, left, right, block.row(block.flux[axis], first));
            along_row<D>(block, axis, first, count, [&](const auto& face, const Arrays& fluxes, std::int64_t i) {
              return formula.flux(face, load<Conserved, D>(fluxes, i));
            });
          });
    }
  }

  template <int D, class Flux>
  [[gnu::flatten, gnu::noinline]] static void along_row(const MethodBlock& block, int axis, const Index& first,
                                                        std::int64_t count, const Flux& flux) {
    Around<Pack, D> face(block, axis, reach_with(Parts(*block.parts)), PointValues);
    const Arrays fluxes = rotated(block.row(block.flux[axis], first), axis);
    for (std::int64_t i = 0; i < count; i += lanes) {
      face.move_to(moved(first, 0, i));
      store(flux(face, fluxes, i), fluxes, i);
    }
  }
};

}  // namespace fluxlab
