/* The cells of a mapped mesh, as methods and equations read them row by row. The rules of abi.h hold. */
#ifndef FLUXLAB_ABI_METRICS_H
#define FLUXLAB_ABI_METRICS_H

/* NOLINTBEGIN(modernize-*,performance-enum-size): this header is C */
#include <fluxlab/abi_equations.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A direction takes three rows: x and y of a unit vector that points towards higher indices, and a size. That of the
 * second axis follows the first. In 1D the vector is (1, 0), or (-1, 0) if the mapping mirrors, and an area is 1. */
enum fluxlab_metric {
  FLUXLAB_INVERSE_VOLUME = 0,
  FLUXLAB_FACE_DIRECTIONS = 1, /* the normal of the cell's lower face, and its area */
  FLUXLAB_CELL_DIRECTIONS = 7, /* the mean of its two faces' normals times their areas, over its volume: 1 / width */
  FLUXLAB_METRIC_COUNT = 13
};

/* Padded. Ghost cells have the metrics of their periodic images, or else of the nearest cell. */
typedef struct fluxlab_metrics {
  size_t size;
  fluxlab_variables rows; /* at the first cell of the block or row */
  int64_t stride;         /* from a cell to the next along the second axis */
} fluxlab_metrics;

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*,performance-enum-size) */

#endif
