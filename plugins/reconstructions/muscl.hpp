#pragma once

#include <fluxlab/general/chunk.hpp>
#include <fluxlab/general/metrics.hpp>
#include <fluxlab/general/reconstruction.hpp>
#include <fluxlab/means.hpp>

namespace reconstructions {

using namespace fluxlab;

class Muscl final : public GeneralReconstruction {
 public:
  static Description describe() {
    return {
        .name = "muscl",
        .summary = "Second order: limited slopes of the primitive variables.",
        .citation = "B. van Leer, J. Comput. Phys. 32 (1979) 101-136",
        .parameters = {{"limiter", Type::choice, "mc is the monotonised central limiter", "mc", "minmod|van_leer|mc"}}};
  }

  explicit Muscl(const Parameters& parameters)
      : harmonic_(parameters.text("limiter") == "van_leer"), central_(parameters.text("limiter") == "mc") {}

  [[nodiscard]] int reach() const override { return 2; }
  /// Up to second order, averages and point values are the same.
  [[nodiscard]] ReconstructionTraits reconstruction_traits() const override {
    return {.order = 2, .interpolates = true, .has_edges = true, .edges_turn = true};
  }

  void reconstruct(const GeneralStencil& row) const override {
    with_limiter([&](auto limiter) {
      const auto to_edge = [&](double side, const Variables* cells, const Variables& edges) {
        const auto edge = [&](Pack below, Pack cell, Pack above) {
          return fma(side, limiter(cell - below, above - cell), cell);
        };
        transform_rows(row.count, edges, edge, cells[0], cells[1], cells[2]);
      };
      to_edge(1.0, row.cells, row.left);
      to_edge(-1.0, row.cells + 1, row.right);
    });
  }

  void reconstruct_edges(const GeneralStencil& row) const override {
    with_limiter([&](auto limiter) { both_edges(row, limiter); });
  }

 private:
  /// The limiter gives half the slope.
  template <class Body>
  void with_limiter(const Body& body) const {
    if (central_) {
      body([](Pack a, Pack b) { return monotonised_central_rise(a, b); });
    } else if (harmonic_) {
      body([](Pack a, Pack b) { return 0.5 * harmonic_slope(a, b); });
    } else {
      body([](Pack a, Pack b) { return 0.5 * minmod(a, b); });
    }
  }

  /// One variable's rows.
  struct Line {
    Line(const GeneralStencil& row, std::int64_t v)
        : cells{row.cells[0][v], row.cells[1][v], row.cells[2][v]}, lower(row.right[v]), upper(row.left[v]) {}

    [[nodiscard]] std::array<Pack, 2> jumps(std::int64_t i) const {
      const Pack cell = Pack::load(cells[1] + i);
      return {cell - Pack::load(cells[0] + i), Pack::load(cells[2] + i) - cell};
    }
    void keep(Pack rise, std::int64_t i) const {
      const Pack cell = Pack::load(cells[1] + i);
      (cell - rise).store(lower + i);
      (cell + rise).store(upper + i);
    }

    std::array<const double*, 3> cells;
    double* lower;
    double* upper;
  };

  template <class Limiter>
  [[gnu::flatten]] static void both_edges(const GeneralStencil& row, const Limiter& limiter) {
    for (std::int64_t v = 0; v < row.left.count; ++v) {
      const Line line(row, v);
      if (((row.vectors >> static_cast<unsigned>(v)) & 1U) != 0) {
        turned_edges(row, line, Line(row, ++v), limiter);
        continue;
      }
#pragma GCC unroll 2
      for (std::int64_t i = 0; i < row.count; i += lanes) {
        const auto [behind, ahead] = line.jumps(i);
        line.keep(limiter(behind, ahead), i);
      }
    }
  }

  /// Of a vector on a mapped mesh.
  template <class Limiter>
  static void turned_edges(const GeneralStencil& row, const Line& x, const Line& y, const Limiter& limiter) {
    for (std::int64_t i = 0; i < row.count; i += lanes) {
      const UnitVector direction = UnitVector::load(row.direction[0] + i, row.direction[1] + i);
      const auto [x_behind, x_ahead] = x.jumps(i);
      const auto [y_behind, y_ahead] = y.jumps(i);
      const Pack along = limiter(direction.along(x_behind, y_behind), direction.along(x_ahead, y_ahead));
      const Pack across = limiter(direction.across(x_behind, y_behind), direction.across(x_ahead, y_ahead));
      x.keep(direction.x_of(along, across), i);
      y.keep(direction.y_of(along, across), i);
    }
  }

  bool harmonic_;
  bool central_;
};

}  // namespace reconstructions
