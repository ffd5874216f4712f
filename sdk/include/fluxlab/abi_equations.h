/* The binary interface for any equations: the kind `equations`, and the rows of n variables that plugins of the other
 * kinds get if they declare what equations they serve. The rules of abi.h hold. Nothing here is rotated. */
#ifndef FLUXLAB_ABI_EQUATIONS_H
#define FLUXLAB_ABI_EQUATIONS_H

/* NOLINTBEGIN(modernize-*,performance-enum-size,cppcoreguidelines-macro-to-enum,*-member-init): this header is C */
#include <fluxlab/abi.h>

#ifdef __cplusplus
extern "C" {
#endif

#define FLUXLAB_MAX_VARIABLES 64 /* numbers in a state */
#define FLUXLAB_MAX_BOUNDED 64   /* quantities that must stay positive, or not negative */

/* Variable v of cell i is first[v pitch + i]. The variables come in the declared order, and a vector's components
 * follow each other. `first` is NULL where there are no such arrays. Inputs must not be written to. */
typedef struct fluxlab_variables {
  double* first;
  int64_t pitch;
  int64_t count;
#ifdef __cplusplus
  [[gnu::always_inline]] double* operator[](int64_t variable) const { return first + variable * pitch; }
  /* From so many cells on. */
  [[nodiscard, gnu::always_inline]] fluxlab_variables from(int64_t cell) const { return {first + cell, pitch, count}; }
#endif
} fluxlab_variables;

/* Extremes over the whole mesh. */
typedef struct fluxlab_ranges {
  size_t size;
  double greatest_wave_speed[3];
  double greatest_signal_speed; /* see FLUXLAB_SIGNAL_SPEED */
  double least_bounded[FLUXLAB_MAX_BOUNDED];
  double greatest_bounded[FLUXLAB_MAX_BOUNDED];
  double least[FLUXLAB_MAX_VARIABLES]; /* of the primitive variables; only if the equations have no FLUXLAB_SCALE */
  double greatest[FLUXLAB_MAX_VARIABLES];
} fluxlab_ranges;

/* ---- Rows of the other kinds, which are otherwise as their namesakes in abi.h ---- */

typedef struct fluxlab_general_faces {
  size_t size;
  int64_t count;
  int64_t axis;
  double width;
  double greatest_wave_speed;
  double step;
  fluxlab_variables left;  /* primitive; padded, like the next two */
  fluxlab_variables right; /* primitive */
  fluxlab_variables flux;  /* output */
} fluxlab_general_faces;

typedef struct fluxlab_general_stencil {
  size_t size;
  int64_t count;
  int64_t axis;
  int64_t point_values;
  const fluxlab_ranges* ranges;   /* may be NULL if the equations have FLUXLAB_SCALE */
  const fluxlab_variables* cells; /* primitive and padded: 2 reach of them, or 2 reach - 1 for edges */
  fluxlab_variables left;         /* output, primitive */
  fluxlab_variables right;        /* output, primitive */
  /* Three indices in the block, of the first face or middle cell. On a mapped mesh the host turns the states by it. */
  const int64_t* first FLUXLAB_ADDED;
  /* NULL, unless the reconstruction declares `edges_turn`: then x and y of a unit vector for each cell of a mapped
   * mesh, in padded rows. The states are in x and y, and it is to act on their vectors along and across that direction.
   */
  const double* direction[2] FLUXLAB_ADDED;
  uint64_t vectors FLUXLAB_ADDED; /* with those: bit v is set if the variables v and v + 1 are x and y of a vector */
} fluxlab_general_stencil;

/* A method with many numbers of its own may read them where the host stores them, which spares most of the memory
 * traffic. It takes the rows in their order: it writes a row's `rates`, `marks` and the fluxes through all its faces,
 * and must then call the parts' `finish_rows` for it. That changes the row's unknowns and may change those fluxes, so
 * it must not read either again. Its reach is 1, without corners. A pack may be read from any cell. */
typedef struct fluxlab_rows_in_place {
  size_t size;
  fluxlab_variables unknowns; /* the conserved averages, then its own numbers; without ghost cells */
  int64_t row_stride;         /* row (j, k) lies j + k count[1] times this from the first */
  /* The ghost cells' unknowns, by axis and side, with the lower axis running fastest. Of the own numbers, only those
   * that are read across that side are valid. */
  fluxlab_variables beyond[3][2];
  fluxlab_variables rates; /* output: of the own numbers in one row */
  double* marks;           /* output: of one row, if it marks cells */
} fluxlab_rows_in_place;

typedef struct fluxlab_general_block {
  size_t size;
  int64_t dimension;
  fluxlab_box box;
  double width[3];
  double time;
  double step;
  double stage_step; /* the length of the forward Euler step that this stage makes */
  const fluxlab_ranges* ranges;
  int64_t stride[3];
  fluxlab_variables cells;   /* primitive */
  fluxlab_variables flux[3]; /* output */
  const fluxlab_variables* scratch;
  const fluxlab_parts* parts;
  const struct fluxlab_metrics* metrics; /* NULL unless the mesh is mapped */
  /* If the method marks cells. 0 is no mark. */
  const double* marks; /* with ghost cells, which beyond a side have the mark of their mirror image */
  double* new_marks;   /* output, without ghost cells; it holds the old marks on entry */
  /* If it has numbers of its own. */
  fluxlab_variables unknowns; /* with ghost cells: the conserved averages, then its own numbers */
  fluxlab_variables own;      /* output: their rates. For `limit_block`, their new values, and on entry the old ones */
  /* If it takes the sources, and there are any. */
  fluxlab_variables sources;         /* at its points, ordered as the values of a fluxlab_element_row */
  fluxlab_variables average_sources; /* output: what they add to the rates of the averages */
  /* If it works in place. Then `marks`, `new_marks`, `unknowns` and `own` are NULL. */
  const fluxlab_rows_in_place* in_place;
} fluxlab_general_block;

/* Cells of a method with numbers of its own, from anywhere in the mesh. All is conserved and padded, and a cell's
 * result must not depend on its place in the row. Variable v at the method's point p is row p n + v of `values`.
 *   project      `unknowns` from `values` at the points. It must be linear, since it serves for rates too
 *   start        the same for initial data. On entry the first n `unknowns` are the data's true averages
 *   evaluate     n `values` at `point`, from `unknowns`
 *   at_points    `values` at all its points, from `unknowns`
 *   limit_cells  changes its own `unknowns`, but not the averages, and the `marks` */
typedef struct fluxlab_element_row {
  size_t size;
  int64_t count;
  fluxlab_variables unknowns;
  fluxlab_variables values;
  double point[3];              /* in [0, 1] along each axis */
  double* marks;                /* for `limit_cells`, if the method marks cells */
  const fluxlab_ranges* ranges; /* for `limit_cells`: those before the stage, or of the initial data */
} fluxlab_element_row;

/* Not padded, like all that follow up to the equations. */
typedef struct fluxlab_general_sample {
  size_t size;
  fluxlab_mesh mesh;
  fluxlab_box box;
  double time;
  fluxlab_variables values; /* output */
} fluxlab_general_sample;

typedef struct fluxlab_general_ghosts {
  size_t size;
  int64_t axis;
  int64_t side;
  fluxlab_box box;
  double time;
  fluxlab_variables mirror;
  fluxlab_variables nearest;
  fluxlab_variables exact;
  fluxlab_variables ghost; /* output */
  fluxlab_variables source;
  fluxlab_variables equilibrium;
  fluxlab_variables nearest_equilibrium;
  /* On a mapped mesh in 1D or 2D: x and y of the unit normal of each ghost cell's face, which points out of the flow.
   */
  const double* normal[2] FLUXLAB_ADDED;
} fluxlab_general_ghosts;

typedef struct fluxlab_general_source_row {
  size_t size;
  fluxlab_box box;
  double time;
  fluxlab_variables state;
  fluxlab_variables rate; /* added to */
} fluxlab_general_source_row;

/* Reads primitive variables of any box of the mesh: the initial data for a source, and the solution for a writer. */
typedef struct fluxlab_general_reader {
  size_t size;
  void* host;
  int (*read)(void* host, const fluxlab_box* box, const fluxlab_variables* values, fluxlab_error* error);
} fluxlab_general_reader;

typedef struct fluxlab_general_functional_row {
  size_t size;
  int64_t count;
  double time;
  double* integrand[FLUXLAB_MAX_INTEGRANDS]; /* output */
  fluxlab_variables state;
  fluxlab_variables reference;
  fluxlab_box box;
  int64_t periodic[3];
  fluxlab_variables neighbour[3][2];
  fluxlab_variables flux[3][2];
} fluxlab_general_functional_row;

typedef struct fluxlab_general_snapshot {
  size_t size;
  const char* path;
  double time;
  int64_t step;
  const char* resolved_case;
  const char* versions;
  const fluxlab_general_reader* solution; /* NaN in solid cells */
  const fluxlab_general_reader* marks;    /* one row; NULL unless the method marks cells */
} fluxlab_general_snapshot;

/* ---- Equations ---- */

typedef struct fluxlab_variable {
  const char* name;
  int64_t components;        /* 0 for a scalar; of a vector, the dimension or 3 */
  const char* default_value; /* of a scalar that a state may leave out, or NULL. Vectors default to 0 */
} fluxlab_variable;

/* What `evaluate` computes. `states` are primitive unless it says otherwise. Those up to FLUXLAB_RUSANOV are required.
 */
enum fluxlab_operation {
  FLUXLAB_TO_PRIMITIVE = 0,  /* of conserved states; may work in place, like the next */
  FLUXLAB_TO_CONSERVED = 1,  /* n rows, like all that do not say */
  FLUXLAB_PHYSICAL_FLUX = 2, /* along the axis */
  FLUXLAB_WAVE_SPEEDS = 3,   /* two rows, the slowest and fastest: of `states`, or between them and `others` */
  FLUXLAB_SIGNAL_SPEED = 4,  /* one row: how fast waves move against the flow, as sound does */
  FLUXLAB_BOUNDED = 5, /* a row for each quantity that must be positive, then for each that must not be negative */
  FLUXLAB_RUSANOV = 6, /* Rusanov's flux between `states` and `others` */
  FLUXLAB_SCALE = 7,   /* of each primitive variable: a change of that size is large */
  FLUXLAB_CONSERVED_SCALE = 8,    /* the same of conserved states */
  FLUXLAB_ENTROPY = 9,            /* one row: a convex entropy */
  FLUXLAB_ENTROPY_VARIABLES = 10, /* its gradient by the conserved variables */
  FLUXLAB_TO_WAVES = 11,          /* the jumps `others` of the conserved variables, in the eigenvectors at `states` */
  FLUXLAB_FROM_WAVES = 12,        /* its inverse */
  FLUXLAB_RIEMANN = 13,    /* the exact solution between `states` and `others` at x / t = arguments[i], or at 0 */
  FLUXLAB_OWN_SOURCE = 14, /* rates of the conserved variables */
  FLUXLAB_PACE = 15 /* one row: by what share of the state the rates `others` change it per time. The arguments are the
                       share that a step may change, and 1 under forward Euler or else 0 */
};

/* All arrays are padded. */
typedef struct fluxlab_state_row {
  size_t size;
  int64_t count;
  int64_t axis;
  double greatest_wave_speed; /* over the mesh; 0 where there is none */
  fluxlab_variables states;
  fluxlab_variables others;
  fluxlab_variables result; /* output */
  const double* arguments;
} fluxlab_state_row;

/* The running maxima of a survey. The pairs are the negative of the least value, and the greatest: first of each
 * bounded quantity, then of each primitive variable unless the equations have FLUXLAB_SCALE. */
enum fluxlab_extreme {
  FLUXLAB_GREATEST_RATE = 0, /* the sum over the axes of the greatest wave speed over the width */
  FLUXLAB_GREATEST_SIGNAL = 1,
  FLUXLAB_GREATEST_SPEED = 2, /* 2, 3, 4 */
  FLUXLAB_INADMISSIBLE = 5,   /* 1 if a state is out of bounds or not finite */
  FLUXLAB_FIRST_PAIR = 6
};

typedef struct fluxlab_survey {
  size_t size;
  int64_t count;
  fluxlab_variables cells; /* conserved; the padding repeats a cell */
  double inverse_width[3];
  double* greatest;       /* FLUXLAB_ROW_PADDING places for each extreme, of which any may be raised */
  const double* upcoming; /* memory that the host reads next, which may be prefetched: n - 2 rows of this length */
  /* NULL unless the mesh is mapped. Speeds are then those along the faces' normals, and the rate is half the sum over a
   * cell's faces of speed times area, over its volume. The padding's metrics do not count. */
  const struct fluxlab_metrics* metrics FLUXLAB_ADDED;
} fluxlab_survey;

typedef struct fluxlab_fall_back {
  size_t size;
  const fluxlab_general_faces* faces;
  fluxlab_variables left_cells; /* primitive */
  fluxlab_variables right_cells;
  double exposure; /* for `guard`: the states U -+ exposure (F - f(U)) must stay admissible */
  int64_t first_counted;
  int64_t end_counted;
  /* For `guard` on a mapped mesh in 2D, and else NULL: x and y of each face's unit normal, which stands for the axis.
   */
  const double* normal[2] FLUXLAB_ADDED;
} fluxlab_fall_back;

/* Its arrays are the instance's, and last as long as it does. */
typedef struct fluxlab_equations_traits {
  size_t size;
  int64_t count; /* of numbers in a state */
  int64_t conserved_count;
  const fluxlab_variable* conserved;
  int64_t primitive_count;
  const fluxlab_variable* primitive;
  int64_t positive_count;
  int64_t nonnegative_count;
  const char* const* bounded_names;
  const double* example;       /* an admissible primitive state */
  uint64_t operations;         /* bit k is set if it has operation k */
  int64_t isotropic;           /* nonzero: the flux along any axis is that along x, with the vectors turned */
  int64_t speeds_between;      /* nonzero: waves between two states may be faster than those of both */
  int64_t uses_greatest_speed; /* nonzero: its waves move at the mesh's greatest speed along every axis */
  int64_t mild_source;         /* nonzero: the CFL condition resolves its own source */
  const char* upwind_flux;     /* the default of methods that want one */
  const char* robust_fluxes;   /* advised after a breakdown, separated by spaces */
  const char* signal_name;     /* such as "sound speed" */
  const char* medium;          /* such as "the gas" */
} fluxlab_equations_traits;

typedef struct fluxlab_equations_functions {
  size_t size;
  /* Called once, before the others. */
  int (*traits)(void* self, int64_t dimension, fluxlab_equations_traits* traits, fluxlab_error* error);
  /* A cell's result must not depend on its place in the row. */
  int (*evaluate)(const void* self, int64_t operation, const fluxlab_state_row* row, fluxlab_error* error);
  int (*survey)(const void* self, const fluxlab_survey* survey, fluxlab_error* error);
  /* Both add to `count` at how many counted faces they acted. The first replaces each state at a face that is not
   * admissible by its cell's, and the second each flux that could drain a cell by Rusanov's of the cells. */
  int (*restore)(const void* self, const fluxlab_fall_back* row, int64_t* count, fluxlab_error* error);
  int (*guard)(const void* self, const fluxlab_fall_back* row, int64_t* count, fluxlab_error* error);
  /* Optional, like the next two. Why this primitive state is not admissible, if more can be said than that it is not.
   */
  int (*cause)(const void* self, const double* state, char* text, size_t capacity, fluxlab_error* error);
  /* A warning on initial data of these ranges, if any. */
  int (*caution)(const void* self, const fluxlab_ranges* ranges, char* text, size_t capacity, fluxlab_error* error);
  /* How fast a shock can be that a collision in such a flow makes, if that is faster than its waves. */
  int (*collision_speed)(const void* self, const fluxlab_ranges* ranges, int64_t axis, double* speed,
                         fluxlab_error* error);
} fluxlab_equations_functions;

/* The case's equations, as other plugins find them in their setting. It lasts as long as they do. */
typedef struct fluxlab_equations {
  size_t size;
  const char* name;
  int64_t dimension;
  const fluxlab_equations_traits* traits;
  const fluxlab_equations_functions* functions;
  const void* self;
  int64_t value_count; /* its parameters */
  const fluxlab_value* values;
} fluxlab_equations;

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*,performance-enum-size,cppcoreguidelines-macro-to-enum,*-member-init) */

#endif
