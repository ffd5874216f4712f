// What the report draws, as NumPy files.
#pragma once

#include "framework/analysis/comparison.hpp"
#include "framework/solver/scheme.hpp"
#include "framework/study/bed.hpp"
#include "framework/study/result.hpp"

namespace fluxlab::host {

/// An array of doubles with so many rows.
void write_npy(const Path& path, std::span<const double> values, std::int64_t rows);

/// If the mesh is mapped, NAME.vertices.npy beside a picture of so many cells: by row, then column, then coordinate.
void write_vertices(Path picture, const Geometry& geometry, std::int64_t columns, std::int64_t rows);

/// What a figure's `field` may name: the primitive variables, and what report/solutions.py derives from them.
/// `variables` are as variables_of gives them; a released result has none, and is of the Euler equations.
std::vector<std::string> drawable_fields(const Node& variables, std::int64_t dimension, bool has_bed);

/// What study.picture_field may name; the first is its default.
std::vector<std::string> picture_fields(const Law& equations, bool has_bed);

struct PictureStyle {
  const Presentation& shown;
  const Equations& equations;
  const BedHeight* bed;  ///< if there is one, it is a last variable
};

/// Collective. In 1D a row for each primitive variable; else the picture's field, in the middle plane in 3D, with a row
/// per y. Each cell is split into `subcells` per axis, at whose midpoints a method with numbers of its own is
/// evaluated. Solid cells are NaN. A mesh beyond 4096 cells per axis (65536 in 1D) is thinned by a whole factor.
///
/// If a [[figure]] shows solutions, or the method marks cells, NAME.variables.npy beside it has all primitive variables
/// by their names, and then any `mark`.
void write_picture(const Path& path, const PictureStyle& style, const Scheme& scheme, const Field& field,
                   std::int64_t subcells);

/// Collective. The reference on the cells of `mesh`, in the same form.
void write_reference_picture(const Path& path, const PictureStyle& style, const Reference& reference, const Mesh& mesh,
                             bool point_values, double time);

/// The exact solution in 1D, in the same form.
void write_exact_profile(const Path& path, const PictureStyle& style, const Scheme& scheme, double time);

/// The bed of a run, in its middle plane, with a row per y.
void write_bed(const Path& path, const Node& resolved_case, bool point_values);

}  // namespace fluxlab::host
