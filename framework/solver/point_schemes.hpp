// The case as it looks from each point of a method with numbers of its own. One point of all cells makes the midpoints
// of a shifted mesh, so initial data, sources and boundaries are taken there as on any mesh, and know nothing of it.
#pragma once

#include <deque>

#include "framework/solver/scheme.hpp"

namespace fluxlab::host {

class PointSchemes {
 public:
  explicit PointSchemes(const Scheme& scheme);

  /// For ghost cells.
  [[nodiscard]] const Scheme& outside(std::int64_t point) const { return *points_[point].outside; }

  /// The conserved variables at the points of a box's cells, as a fluxlab_element_row has them: those of the initial
  /// data, or of the equilibrium that stands in for them. The rows are padded.
  void sample(const Box& box, const Variables& values) const;
  /// Replaces the conserved variables at the points of a row of cells by the sources' rates. `spare` is one more state.
  void take_sources(const Box& row, double time, double greatest_speed, const Variables& values,
                    const Variables& spare) const;

 private:
  struct Shifted {
    EquationsPointer equations;
    Scheme scheme;
  };
  struct Point {
    const Scheme* outside = nullptr;
    const Scheme* inside = nullptr;
    Index shift{};  // a point on a shared upper face is the next cell's on its lower one
  };

  const Scheme& on(const Mesh& mesh);
  void sample_row(const Point& point, const Box& row, const Variables& values) const;

  const Scheme* scheme_;
  std::deque<Shifted> shifted_;
  std::vector<Point> points_;
};

}  // namespace fluxlab::host
