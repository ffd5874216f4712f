// The Godunov flux: the Euler flux of the exact Riemann solution at the face.
#include <fluxlab/exact_riemann.hpp>
#include <fluxlab/numerical_flux.hpp>

#include "weak_riemann.hpp"

namespace godunov {
namespace {

using namespace fluxlab;

template <int D>
Side normal_part(const State<Pack, D>& state) {
  return {state.density, {state.velocity[0]}, state.pressure};
}

/// The tangential velocity is carried with the gas.
template <int D>
Conserved<Pack, D> face_flux(const Side& solution, Mask from_left, const State<Pack, D>& left,
                             const State<Pack, D>& right, const Gas& gas) {
  State<Pack, D> state = select(from_left, left, right);
  state.density = solution.density;
  state.velocity[0] = solution.velocity[0];
  state.pressure = solution.pressure;
  return gas.flux(state);
}

/// Most faces carry a weak jump and take the short path. The others are gathered into full vectors for the
/// general iteration.
class Godunov final : public NumericalFlux {
 public:
  static Description describe() {
    return {.name = "godunov",
            .summary =
                "The exact Riemann solver's flux. Exact to rounding for any gamma > 1, in any units, vacuum included.",
            .citation = "S. K. Godunov, Mat. Sb. 47 (1959) 271-306",
            .claims =
                "exact entropy_inequality positivity standing_contacts standing_shocks galilean_invariance "
                "scale_invariance"};
  }

  explicit Godunov(const Setting& setting) : gas_(setting.gamma), weak_(setting.gamma) {}

  void compute(const FaceRow& row) const override {
    with_dimension(row.dimension, [&](auto dimension) { this->loop<dimension()>(row); });
  }

 private:
  static constexpr int chunk = 144;  // the solver's usual row, with its extra face and padding

  /// A list that grows without a branch.
  template <int Capacity>
  struct List {  // NOLINT(*-member-init): written before it is read, and too long to clear for every row
    std::array<std::int64_t, Capacity> items;
    std::size_t size = 0;

    void add_if(bool wanted, std::int64_t item) {
      items[size] = item;
      size += wanted ? 1 : 0;
    }
    [[nodiscard]] std::span<const std::int64_t> all() const { return {items.data(), size}; }
  };

  template <int D>
  void loop(const FaceRow& row) const {
    for (std::int64_t first = 0; first < row.count; first += chunk) {
      List<chunk> hard;
      solve_weak<D>(row, first, std::min(first + chunk, row.count), hard);
      for (std::size_t done = 0; done < hard.size; done += lanes) {
        solve_hard<D>(row, hard.all().subspan(done, std::min<std::size_t>(lanes, hard.size - done)));
      }
    }
  }

  /// Stage by stage over all vectors rather than vector by vector: one vector's chain of divisions is too long
  /// for the processor to overlap it with the next.
  template <int D>
  [[gnu::flatten, gnu::noinline]] void solve_weak(const FaceRow& row, std::int64_t first, std::int64_t end,
                                                  List<chunk>& hard) const {
    const auto left = [&](std::int64_t i) { return load<State, 1>(row.left, i); };
    const auto right = [&](std::int64_t i) { return load<State, 1>(row.right, i); };
    std::array<WeakRiemann::Work, chunk / lanes> storage;  // NOLINT(*-member-init): as in List
    const auto work = [&](std::int64_t i) -> auto& { return storage[static_cast<std::size_t>(i - first) / lanes]; };
    List<chunk / lanes> with_waves;
    List<chunk / lanes> with_first_step;
    List<chunk / lanes> with_second_step;

    for (std::int64_t i = first; i < end; i += lanes) {
      const bool calm = all(has_no_waves(left(i), right(i)));
      with_waves.add_if(!calm, i);
      if (calm) {
        store(gas_.flux(select(left(i).velocity[0] >= 0.0, load<State, D>(row.left, i), load<State, D>(row.right, i))),
              row.flux, i);
      }
    }
    for (const std::int64_t i : with_waves.all()) {
      weak_.guess(left(i), right(i), work(i));
    }
    for (const std::int64_t i : with_waves.all()) {
      with_first_step.add_if(any(work(i).needs_first_step), i);
      with_second_step.add_if(any(work(i).needs_second_step), i);
    }
    for (const std::int64_t i : with_first_step.all()) {
      weak_.first_step(left(i), right(i), work(i));
    }
    for (const std::int64_t i : with_second_step.all()) {
      weak_.second_step(left(i), right(i), work(i));
    }
    for (const std::int64_t i : with_waves.all()) {
      const auto [state, from_left, solved] = weak_.sample(left(i), right(i), work(i));
      store(face_flux(state, from_left, load<State, D>(row.left, i), load<State, D>(row.right, i), gas_), row.flux, i);
      if (!all(solved)) {
        for (unsigned open = lane_bits(!solved && first_lanes(end - i)); open != 0; open &= open - 1) {
          hard.add_if(true, i + __builtin_ctz(open));
        }
      }
    }
  }

  template <int D>
  [[gnu::flatten, gnu::noinline]] void solve_hard(const FaceRow& row, std::span<const std::int64_t> faces) const {
    const State<Pack, D> left = gather<D>(row.left, faces);
    const State<Pack, D> right = gather<D>(row.right, faces);
    const auto [state, from_left] = ExactRiemann(normal_part(left), normal_part(right), gas_.gamma()).sample(0.0);
    const Conserved<Pack, D> flux = face_flux(state, from_left, left, right, gas_);
    for (int lane = 0; lane < std::ssize(faces); ++lane) {
      row.flux.slot[FLUXLAB_DENSITY][faces[lane]] = flux.mass[lane];
      for (int d = 0; d < D; ++d) {
        row.flux.slot[FLUXLAB_MOMENTUM + d][faces[lane]] = flux.momentum[d][lane];
      }
      row.flux.slot[FLUXLAB_ENERGY][faces[lane]] = flux.energy[lane];
    }
  }

  /// Spare lanes repeat the last face.
  template <int D>
  static State<Pack, D> gather(const Arrays& arrays, std::span<const std::int64_t> faces) {
    const auto pack = [&](int slot) {
      return [&]<std::size_t... Lane>(std::index_sequence<Lane...>) {
        return Pack(NativeReals{arrays.slot[slot][faces[std::min(Lane, faces.size() - 1)]]...});
      }
      (std::make_index_sequence<lanes>());
    };
    State<Pack, D> state{pack(FLUXLAB_DENSITY), {}, pack(FLUXLAB_PRESSURE)};
    for (int d = 0; d < D; ++d) {
      state.velocity[d] = pack(FLUXLAB_VELOCITY + d);
    }
    return state;
  }

  Gas gas_;
  WeakRiemann weak_;
};

}  // namespace
}  // namespace godunov

FLUXLAB_EXPORT_PLUGINS(godunov::Godunov)
