/* The binary interface for meshes that are more than an empty box. The rules of abi.h hold. */
#ifndef FLUXLAB_ABI_GEOMETRY_H
#define FLUXLAB_ABI_GEOMETRY_H

/* NOLINTBEGIN(modernize-*,*-member-init): this header is C */
#include <fluxlab/abi_equations.h>

#ifdef __cplusplus
extern "C" {
#endif

/* As plugins find it in their setting. */
typedef struct fluxlab_geometry {
  size_t size;
  int64_t solid_count;
  const fluxlab_box* solids; /* they lie within the mesh, and may overlap */
  /* NULL unless the mesh is mapped. Coordinate d of vertex (i, j) is at (j (cells[0] + 1) + i) dimension + d. */
  const double* vertices;
  double orientation;            /* 1, or -1 if the mapping mirrors */
  double lower[3] FLUXLAB_ADDED; /* the least and the greatest x, y and z in the mesh */
  double upper[3] FLUXLAB_ADDED;
  /* Of a mapped mesh's fluid cells: the volume over the mean area of an axis's faces. */
  double least_width[3] FLUXLAB_ADDED;
} fluxlab_geometry;

/* Points of the mesh's box, and where the mapping puts them. Axes beyond the dimension are NULL. */
typedef struct fluxlab_point_row {
  size_t size;
  int64_t count;
  const double* logical[3]; /* xi and eta */
  double* physical[3];      /* output: x and y */
} fluxlab_point_row;

typedef struct fluxlab_mapping_functions {
  size_t size;
  int (*map)(const void* self, const fluxlab_point_row* row, fluxlab_error* error);
} fluxlab_mapping_functions;

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*,*-member-init) */

#endif
