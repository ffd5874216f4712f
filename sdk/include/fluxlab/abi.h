/* The binary interface between fluxlab and its plugins, version 1. Valid C99 and C++.
 *
 * Growth     A struct that starts with `size` may gain members at its end. Its author sets `size` to
 *            sizeof the struct; its reader takes members beyond that size as zero. Other structs are fixed.
 * Lifetimes  All that the entry point returns stays valid until the library is unloaded. All that the host
 *            passes is valid during that call only.
 * Threads    A function that takes `const void* self` may be called from several threads at once. One that
 *            takes `void* self` is called from one thread at a time.
 * Failure    A function returns 0 on success. Otherwise it fills `error`. No exception leaves a function.
 * Equations  The rows here are those of the Euler equations. A plugin that declares what `equations` it serves leaves
 *            the functions that take them NULL, and gives those that start with `general_` instead.
 */
#ifndef FLUXLAB_ABI_H
#define FLUXLAB_ABI_H

/* NOLINTBEGIN(modernize-*,performance-enum-size,cppcoreguidelines-macro-to-enum,*-member-init): this header is C */
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define FLUXLAB_ABI_VERSION 1
#define FLUXLAB_EXPORT __attribute__((visibility("default")))

/* ---- Data that all kinds share ---- */

/* Defined in abi_equations.h. */
struct fluxlab_equations;
struct fluxlab_ranges;
struct fluxlab_general_faces;
struct fluxlab_general_stencil;
struct fluxlab_general_block;
struct fluxlab_general_sample;
struct fluxlab_general_ghosts;
struct fluxlab_general_source_row;
struct fluxlab_general_reader;
struct fluxlab_general_functional_row;
struct fluxlab_general_snapshot;
struct fluxlab_element_row;

/* Defined in abi_geometry.h. */
struct fluxlab_geometry;
struct fluxlab_metrics;

/* Members that were added later start as zero, so that no initialiser has to name them. */
#ifdef __cplusplus
#define FLUXLAB_ADDED = {}
#else
#define FLUXLAB_ADDED
#endif

typedef struct fluxlab_error {
  char message[4096];
  char parameter[64]; /* the parameter at fault, if any: the host then points at its line */
} fluxlab_error;

/* Axes beyond `dimension` have one cell on [0, 1]. */
typedef struct fluxlab_mesh {
  int64_t dimension;
  int64_t cells[3];
  double lower[3];
  double upper[3];
} fluxlab_mesh;

typedef struct fluxlab_setting {
  size_t size;
  double gamma; /* NaN unless the equations are Euler's */
  fluxlab_mesh mesh;
  const struct fluxlab_equations* equations FLUXLAB_ADDED; /* lasts as long as the instance */
  const struct fluxlab_geometry* geometry FLUXLAB_ADDED;   /* likewise; NULL for an empty Cartesian box */
} fluxlab_setting;

/* Cells by their index in the whole mesh. In arrays over a box, x runs fastest. */
typedef struct fluxlab_box {
  int64_t first[3];
  int64_t count[3];
} fluxlab_box;

enum fluxlab_slot {
  FLUXLAB_DENSITY = 0,
  FLUXLAB_VELOCITY = 1, /* 1, 2, 3 */
  FLUXLAB_MOMENTUM = 1, /* 1, 2, 3 */
  FLUXLAB_PRESSURE = 4,
  FLUXLAB_ENERGY = 4,
  FLUXLAB_SLOTS = 5
};

/* One array per variable. Components beyond the dimension are NULL. Inputs must not be written to. */
typedef struct fluxlab_arrays {
  double* slot[FLUXLAB_SLOTS];
} fluxlab_arrays;

/* Arrays of faces reach to the next multiple of this past `count`. That padding holds admissible states in
 * inputs and may be written in outputs, so a vector loop needs no remainder. */
#define FLUXLAB_ROW_PADDING 8

/* Extremes over the whole mesh. */
typedef struct fluxlab_bounds {
  size_t size;
  double least_density;
  double greatest_density;
  double least_pressure;
  double greatest_pressure;
  double greatest_sound_speed;
  double greatest_wave_speed[3]; /* |u_d| + c */
} fluxlab_bounds;

/* What a flux or a reconstruction asks of the time stepping. Zero asks nothing. */
typedef struct fluxlab_stability {
  size_t size;
  double cfl;               /* a stable CFL number, for cases that give none */
  int64_t least_time_order; /* an integrator of lower order is unstable with it */
} fluxlab_stability;

/* ---- Numerical fluxes ---- */

/* States are rotated: the first velocity is normal to the face. */
typedef struct fluxlab_face_row {
  size_t size;
  int64_t count;
  int64_t dimension;
  int64_t axis;
  double gamma;
  double width;               /* of the cells, across the face */
  double greatest_wave_speed; /* over the mesh along this axis; 0 where there is no mesh */
  fluxlab_arrays left;        /* primitive */
  fluxlab_arrays right;       /* primitive */
  fluxlab_arrays flux;        /* output: mass, momentum, energy */
  double step;                /* the length of the whole time step; 0 where none is known */
} fluxlab_face_row;

typedef struct fluxlab_flux_functions {
  size_t size;
  /* A face's flux depends on its two states and the row's scalars, never on its place in the row. */
  int (*compute)(const void* self, const fluxlab_face_row* row, fluxlab_error* error);
  /* Optional. The longest stable time step; `step` holds infinity on entry. */
  int (*step_limit)(const void* self, const fluxlab_bounds* bounds, double* step, fluxlab_error* error);
  /* Optional. */
  int (*stability)(const void* self, fluxlab_stability* stability, fluxlab_error* error);
  int (*general_compute)(const void* self, const struct fluxlab_general_faces* row, fluxlab_error* error) FLUXLAB_ADDED;
  int (*general_step_limit)(const void* self, const struct fluxlab_ranges* ranges, double* step,
                            fluxlab_error* error) FLUXLAB_ADDED;
  /* Optional, and only quicker: `compute` in 2D across faces with these unit normals, x and y of each in two padded
   * rows. Velocities and momenta are along x and y. Without it the host turns them to each normal and back. */
  int (*compute_across)(const void* self, const fluxlab_face_row* row, const double* const* normal,
                        fluxlab_error* error) FLUXLAB_ADDED;
} fluxlab_flux_functions;

/* ---- Reconstructions ---- */

#define FLUXLAB_MAX_REACH 4       /* of a reconstruction that reads `cells` */
#define FLUXLAB_MAX_GHOST_CELLS 8 /* the greatest reach of a method, or of a reconstruction that reads `stencil` */

/* Rotated like a face row. The faces lie between cells[reach - 1] and cells[reach]. */
typedef struct fluxlab_stencil_row {
  size_t size;
  int64_t count;
  int64_t dimension;
  double gamma;
  fluxlab_arrays cells[2 * FLUXLAB_MAX_REACH]; /* primitive variables of the cell averages */
  fluxlab_arrays left;                         /* output, primitive */
  fluxlab_arrays right;                        /* output, primitive */
  const fluxlab_arrays* stencil;               /* all 2 reach cells; `cells` holds the first eight of them */
  int64_t point_values;                        /* nonzero: the cells hold values at their midpoints, not averages */
} fluxlab_stencil_row;

typedef struct fluxlab_reconstruction_traits {
  size_t size;
  int64_t reach;                    /* cells read on each side of a face */
  int64_t piecewise_constant;       /* nonzero: face states are the cell states, so the host need not call */
  int64_t order;                    /* on smooth data in 1D; 0 if it is not known */
  int64_t interpolates;             /* nonzero: it heeds `point_values`, and keeps its order with them */
  int64_t has_edges;                /* nonzero: `edges` may be called */
  int64_t edges_turn FLUXLAB_ADDED; /* nonzero: `general_edges` heeds the stencil's `direction` */
} fluxlab_reconstruction_traits;

typedef struct fluxlab_reconstruction_functions {
  size_t size;
  int (*traits)(const void* self, fluxlab_reconstruction_traits* traits, fluxlab_error* error);
  int (*reconstruct)(const void* self, const fluxlab_stencil_row* row, fluxlab_error* error);
  /* Optional. */
  int (*stability)(const void* self, fluxlab_stability* stability, fluxlab_error* error);
  /* Optional. The same states, cell by cell, which halves the work: from a stencil of 2 reach - 1 cells, `right` gets
   * the state at the middle cell's lower face and `left` that at its upper face. */
  int (*edges)(const void* self, const fluxlab_stencil_row* row, fluxlab_error* error);
  int (*general_reconstruct)(const void* self, const struct fluxlab_general_stencil* row,
                             fluxlab_error* error) FLUXLAB_ADDED;
  int (*general_edges)(const void* self, const struct fluxlab_general_stencil* row, fluxlab_error* error) FLUXLAB_ADDED;
} fluxlab_reconstruction_functions;

/* ---- Time integrators ---- */

#define FLUXLAB_MAX_STAGES 16

/* Stage k: U <- U + start_weight[k] (U^n - U) + step_weight[k] dt L(U), with U^n the step's first state. */
typedef struct fluxlab_stages {
  size_t size;
  int64_t count;
  int64_t order;
  double start_weight[FLUXLAB_MAX_STAGES];
  double step_weight[FLUXLAB_MAX_STAGES];
} fluxlab_stages;

/* Any explicit Runge-Kutta method. The arrays are the instance's, and last as long as it does. */
typedef struct fluxlab_tableau {
  size_t size;
  int64_t count;   /* of stages */
  int64_t order;   /* the host checks it; 0 lets the host work it out */
  const double* a; /* below the diagonal, row after row: count (count - 1) / 2 numbers */
  const double* b; /* count numbers */
} fluxlab_tableau;

/* One of the two functions is required. */
typedef struct fluxlab_integrator_functions {
  size_t size;
  int (*stages)(const void* self, fluxlab_stages* stages, fluxlab_error* error);
  int (*tableau)(const void* self, fluxlab_tableau* tableau, fluxlab_error* error);
} fluxlab_integrator_functions;

/* ---- Methods ---- */

/* What a case gets unless it says otherwise. Each text is a plugin's name, or a table as after --set KEY=. */
typedef struct fluxlab_method_defaults {
  size_t size;
  char flux[256];           /* empty: the method calls no flux; "a|b": b if there is no a for these equations */
  char reconstruction[256]; /* empty: it calls no reconstruction */
  char integrator[256];     /* empty: its fluxes are means over the whole step, which it makes in one stage */
  double cfl;               /* stable with these three; 0 leaves it to the flux and the reconstruction */
} fluxlab_method_defaults;

/* The case's flux and reconstruction, for a method to call on rows of its own. */
typedef struct fluxlab_parts {
  size_t size;
  void* host; /* the first argument of each function */
  const fluxlab_reconstruction_traits* reconstruction;
  int (*flux)(void* host, const fluxlab_face_row* row, fluxlab_error* error);
  int (*reconstruct)(void* host, const fluxlab_stencil_row* row, fluxlab_error* error);
  int (*edges)(void* host, const fluxlab_stencil_row* row, fluxlab_error* error);
  /* While a block is computed: replaces each of the row's states that is not positive by its cell's, and counts that.
   * The row starts at the lower face of the block's cell `first`, three indices that count from its first cell. */
  int (*restore)(void* host, const fluxlab_face_row* row, const int64_t* first, fluxlab_error* error);
  int (*general_flux)(void* host, const struct fluxlab_general_faces* row, fluxlab_error* error) FLUXLAB_ADDED;
  int (*general_reconstruct)(void* host, const struct fluxlab_general_stencil* row, fluxlab_error* error) FLUXLAB_ADDED;
  int (*general_edges)(void* host, const struct fluxlab_general_stencil* row, fluxlab_error* error) FLUXLAB_ADDED;
  int (*general_restore)(void* host, const struct fluxlab_general_faces* row, const int64_t* first,
                         fluxlab_error* error) FLUXLAB_ADDED;
  /* The flux that the method's parameter of type FLUXLAB_FLUX_PLUGIN names; NULL if it has none. */
  int (*second_flux)(void* host, const struct fluxlab_general_faces* row, fluxlab_error* error) FLUXLAB_ADDED;
  /* While a block is computed: the case's flux through faces that are named as for `restore`. On a mapped mesh the host
   * turns the states to each face's normal, and the flux back. */
  int (*flux_at)(void* host, const struct fluxlab_general_faces* row, const int64_t* first,
                 fluxlab_error* error) FLUXLAB_ADDED;
  /* While a block is computed, and only quicker: all is written for the cells of this row, and of the rows before it,
   * with y rising fastest. The host may then update them while they are in the cache, so the method leaves them alone.
   */
  int (*finish_rows)(void* host, int64_t j, int64_t k, fluxlab_error* error) FLUXLAB_ADDED;
} fluxlab_parts;

enum fluxlab_marking {
  FLUXLAB_NO_MARKS = 0,
  FLUXLAB_LASTING_MARKS = 1, /* a cell's mark stays until the method changes it */
  FLUXLAB_RISING_MARKS = 2   /* each stage starts without marks, and is computed again until none rises */
};

enum fluxlab_limiting {
  FLUXLAB_NO_LIMITER = 0,
  FLUXLAB_CELL_LIMITER = 1, /* `limit_cells` follows each stage, and the initial data */
  FLUXLAB_BLOCK_LIMITER = 2 /* `limit_block` does, which costs another exchange of ghost cells */
};

typedef struct fluxlab_method_traits {
  size_t size;
  int64_t reach;         /* ghost cells on each side of a block */
  int64_t corners;       /* nonzero: it also reads ghost cells that lie beyond the block along several axes */
  int64_t point_values;  /* nonzero: the unknowns are values at the cells' midpoints, not averages */
  int64_t order;         /* in space, with these parts; the host takes sources to that order */
  int64_t scratch_count; /* of arrays that it wants beside the block's */
  int64_t midpoint_rule; /* nonzero: it is the flux of the reconstructed states, so the host need not call */
  char warning[512];     /* shown to the user, if these parts cost it order or stability */
  char caveat[512];      /* what it cannot do; shown when a run starts, and if it breaks down */
  /* The rest is for a method that declares its equations. */
  int64_t marking FLUXLAB_ADDED;
  int64_t keeps_positive FLUXLAB_ADDED; /* nonzero: the host does not guard its fluxes */
  int64_t own_count FLUXLAB_ADDED;      /* of its own numbers in a cell, after the averages; if 0, the rest is unused */
  int64_t point_count FLUXLAB_ADDED;    /* where the host takes data, sources and wave speeds in each cell */
  const double* points FLUXLAB_ADDED;   /* three numbers in [0, 1] for each; they last as long as the instance */
  int64_t shares_faces FLUXLAB_ADDED;   /* nonzero: data are taken on a face, not just inside it */
  int64_t takes_sources FLUXLAB_ADDED;  /* nonzero: it gets the sources at its points; else the host projects them */
  int64_t limiting FLUXLAB_ADDED;
  double unknowns_per_cell FLUXLAB_ADDED; /* of each variable, with shared ones counted once */
  /* NULL, or it works in place: see fluxlab_rows_in_place. Then, for each own number, bit 2 axis + side says that the
   * cell beyond that side reads it. The entries last as long as the instance. */
  const int64_t* read_across FLUXLAB_ADDED;
} fluxlab_method_traits;

/* All arrays point at the block's first cell, and cell (i, j, k) lies i + j stride[1] + k stride[2] from it. Ghost
 * cells have negative indices, or indices from the count on. Each row has FLUXLAB_ROW_PADDING more cells after its last
 * ghost cell, which hold admissible states in `cells` and may be written in the others. Nothing is rotated. */
typedef struct fluxlab_block {
  size_t size;
  int64_t dimension;
  double gamma;
  fluxlab_box box; /* its place in the mesh */
  double width[3];
  double time; /* of the stage */
  double step; /* the length of the whole time step */
  double greatest_wave_speed[3];
  int64_t stride[3];
  fluxlab_arrays cells;          /* primitive */
  fluxlab_arrays flux[3];        /* output, by axis: through each cell's lower face, and the last cell's upper one */
  const fluxlab_arrays* scratch; /* this thread's; their contents do not last from call to call */
  const fluxlab_parts* parts;
  double stage_step FLUXLAB_ADDED; /* the length of the forward Euler step that this stage makes */
} fluxlab_block;

typedef struct fluxlab_method_functions {
  size_t size;
  int (*defaults)(const void* self, fluxlab_method_defaults* defaults, fluxlab_error* error);
  /* Failure refuses these parts. */
  int (*traits)(const void* self, const fluxlab_parts* parts, fluxlab_method_traits* traits, fluxlab_error* error);
  /* A face's flux must not depend on its place in the block: a face between two blocks is computed in both. */
  int (*fluxes)(const void* self, const fluxlab_block* block, fluxlab_error* error);
  /* Optional, as a flux's. */
  int (*step_limit)(const void* self, const fluxlab_bounds* bounds, double* step, fluxlab_error* error);
  int (*general_fluxes)(const void* self, const struct fluxlab_general_block* block,
                        fluxlab_error* error) FLUXLAB_ADDED;
  int (*general_step_limit)(const void* self, const struct fluxlab_ranges* ranges, double* step,
                            fluxlab_error* error) FLUXLAB_ADDED;
  /* The rest serves a method with numbers of its own; see fluxlab_element_row. The first four are then required. */
  int (*project)(const void* self, const struct fluxlab_element_row* row, fluxlab_error* error) FLUXLAB_ADDED;
  int (*start)(const void* self, const struct fluxlab_element_row* row, fluxlab_error* error) FLUXLAB_ADDED;
  int (*evaluate)(const void* self, const struct fluxlab_element_row* row, fluxlab_error* error) FLUXLAB_ADDED;
  int (*at_points)(const void* self, const struct fluxlab_element_row* row, fluxlab_error* error) FLUXLAB_ADDED;
  int (*limit_cells)(const void* self, const struct fluxlab_element_row* row, fluxlab_error* error) FLUXLAB_ADDED;
  int (*limit_block)(const void* self, const struct fluxlab_general_block* block, fluxlab_error* error) FLUXLAB_ADDED;
} fluxlab_method_functions;

/* ---- Initial conditions ---- */

typedef struct fluxlab_problem {
  size_t size;
  double lower[3];
  double upper[3];
  double gamma;
  double end_time;         /* 0: the case must give one */
  char boundary[3][2][64]; /* plugin names, by axis and side */
  int64_t has_exact_solution;
} fluxlab_problem;

typedef struct fluxlab_sample {
  size_t size;
  fluxlab_mesh mesh;
  fluxlab_box box; /* may lie outside the mesh, for ghost cells */
  double time;
  fluxlab_arrays values; /* output */
} fluxlab_sample;

/* The setting at creation holds only the dimension, since the rest may come from `problem`. */
typedef struct fluxlab_initial_functions {
  size_t size;
  int (*problem)(const void* self, fluxlab_problem* problem, fluxlab_error* error);
  /* Optional. Called once, with the final setting, before any sample. */
  int (*prepare)(void* self, const fluxlab_setting* setting, fluxlab_error* error);
  /* Cell averages of the conserved variables. The time is 0 unless there is an exact solution. */
  int (*averages)(const void* self, const fluxlab_sample* sample, fluxlab_error* error);
  /* Primitive variables at the cells' midpoints. Optional without an exact solution. */
  int (*midpoints)(const void* self, const fluxlab_sample* sample, fluxlab_error* error);
  int (*general_averages)(const void* self, const struct fluxlab_general_sample* sample,
                          fluxlab_error* error) FLUXLAB_ADDED;
  int (*general_midpoints)(const void* self, const struct fluxlab_general_sample* sample,
                           fluxlab_error* error) FLUXLAB_ADDED;
} fluxlab_initial_functions;

/* ---- Boundary conditions ---- */

/* One layer of ghost cells. All arrays are primitive, over `box`, and not rotated. */
typedef struct fluxlab_ghost_layer {
  size_t size;
  int64_t axis;
  int64_t side; /* 0 lower, 1 upper */
  fluxlab_box box;
  double time;
  fluxlab_arrays mirror;  /* the cells as far inside as the ghosts are outside */
  fluxlab_arrays nearest; /* the cells that touch the boundary */
  fluxlab_arrays exact;   /* the exact solution in the ghost cells, if asked for */
  fluxlab_arrays ghost;   /* output */
  /* The rest is set only for a boundary that needs sources. */
  fluxlab_arrays source;              /* the sources' rates of the conserved variables in the nearest cells */
  fluxlab_arrays equilibrium;         /* the state that a source balances, in the ghost cells; NULL if there is none */
  fluxlab_arrays nearest_equilibrium; /* the same in the nearest cells */
  const double* normal[2] FLUXLAB_ADDED; /* as in fluxlab_general_ghosts */
} fluxlab_ghost_layer;

enum { FLUXLAB_UNSTATED_VALUES = 0, FLUXLAB_MIDPOINT_VALUES = 1, FLUXLAB_AVERAGE_VALUES = 2 };

typedef struct fluxlab_boundary_traits {
  size_t size;
  int64_t periodic; /* nonzero: the host joins this side to the opposite one and never calls `fill` */
  int64_t needs_exact_solution;
  int64_t needs_sources;
  int64_t passive; /* nonzero: its states depend on those inside alone and are no faster, so the host need not watch */
  int64_t wall;    /* nonzero: it mirrors the flow, and the host keeps that so in corners and with sources */
  int64_t steady;  /* nonzero: it does not depend on the time, so the host need not look ahead */
  double shortest_period; /* of its changes in time, if they are smooth; 0 if that is not known */
  int64_t values; /* what its states are; the host makes averages of values at midpoints, where the method needs them */
} fluxlab_boundary_traits;

typedef struct fluxlab_boundary_functions {
  size_t size;
  int (*traits)(const void* self, fluxlab_boundary_traits* traits, fluxlab_error* error);
  int (*fill)(const void* self, const fluxlab_ghost_layer* layer, fluxlab_error* error);
  /* Optional. The longest step from this time; `step` holds infinity on entry. */
  int (*step_limit)(const void* self, const fluxlab_bounds* bounds, double time, double* step, fluxlab_error* error);
  int (*general_fill)(const void* self, const struct fluxlab_general_ghosts* layer, fluxlab_error* error) FLUXLAB_ADDED;
  int (*general_step_limit)(const void* self, const struct fluxlab_ranges* ranges, double time, double* step,
                            fluxlab_error* error) FLUXLAB_ADDED;
} fluxlab_boundary_functions;

/* ---- Source terms ---- */

typedef struct fluxlab_source_row {
  size_t size;
  fluxlab_box box;
  double time;
  fluxlab_arrays state; /* primitive */
  fluxlab_arrays rate;  /* the source is added to these rates of the conserved variables */
} fluxlab_source_row;

typedef struct fluxlab_source_traits {
  size_t size;
  int64_t steady;         /* nonzero: it does not depend on the time, so the host need not look ahead */
  int64_t balanced;       /* nonzero: the host keeps its equilibrium at rest to rounding */
  double shortest_period; /* as a boundary's */
  int64_t ignores_state;  /* nonzero: it depends on the place and the time alone */
} fluxlab_source_traits;

typedef struct fluxlab_initial_data {
  size_t size;
  void* host;
  /* Fills `values` with the primitive variables at time 0 at the midpoints of any box of the mesh. */
  int (*read)(void* host, const fluxlab_box* box, const fluxlab_arrays* values, fluxlab_error* error);
} fluxlab_initial_data;

/* All but `add` are optional, and the last two serve a balanced source. */
typedef struct fluxlab_source_functions {
  size_t size;
  int (*add)(const void* self, const fluxlab_source_row* row, fluxlab_error* error);
  /* As a boundary's. */
  int (*step_limit)(const void* self, const fluxlab_bounds* bounds, double time, double* step, fluxlab_error* error);
  int (*traits)(const void* self, fluxlab_source_traits* traits, fluxlab_error* error);
  /* Called once, before any sample. */
  int (*prepare)(void* self, const fluxlab_initial_data* initial, fluxlab_error* error);
  /* A steady solution of the equations with this source alone: its conserved variables, at midpoints or averaged. */
  int (*equilibrium)(const void* self, const fluxlab_sample* sample, int64_t point_values, fluxlab_error* error);
  int (*general_add)(const void* self, const struct fluxlab_general_source_row* row,
                     fluxlab_error* error) FLUXLAB_ADDED;
  int (*general_step_limit)(const void* self, const struct fluxlab_ranges* ranges, double time, double* step,
                            fluxlab_error* error) FLUXLAB_ADDED;
  int (*general_prepare)(void* self, const struct fluxlab_general_reader* initial, fluxlab_error* error) FLUXLAB_ADDED;
  int (*general_equilibrium)(const void* self, const struct fluxlab_general_sample* sample, int64_t point_values,
                             fluxlab_error* error) FLUXLAB_ADDED;
} fluxlab_source_functions;

/* ---- Error functionals and diagnostics ---- */

#define FLUXLAB_MAX_INTEGRANDS 4

enum fluxlab_reduction {
  FLUXLAB_INTEGRAL = 0,
  FLUXLAB_GREATEST = 1,
  FLUXLAB_LEAST = 2,
  FLUXLAB_LAST = 3,
  FLUXLAB_DRIFT = 4 /* the greatest |value - first value| / |first value| */
};

enum fluxlab_functional_input {
  FLUXLAB_COMPARISON = 0, /* state and reference: an error */
  FLUXLAB_CELLS = 1       /* state, neighbours and the scheme's fluxes: a diagnostic */
};

/* What a diagnostic reads. It matters only for a method with numbers of its own. */
enum fluxlab_reading {
  FLUXLAB_READS_AVERAGES = 0, /* it gets the cells' averages, and their fluxes */
  FLUXLAB_READS_STATES = 1,   /* `state` alone: it gets the solution at each of the method's points */
  FLUXLAB_READS_SLOPES = 2,   /* likewise, with neighbours that lie on the solution's tangents there, a cell away */
  FLUXLAB_READS_POINT = 3     /* `state` alone: it gets the solution at `point`, in each cell that touches it */
};

typedef struct fluxlab_functional_traits {
  size_t size;
  int64_t input;
  int64_t integrand_count;
  int64_t over_space[FLUXLAB_MAX_INTEGRANDS]; /* INTEGRAL, GREATEST or LEAST */
  int64_t over_time;                          /* how a run's series becomes one number: any reduction */
  int64_t reading FLUXLAB_ADDED;
  double point[3] FLUXLAB_ADDED; /* in cell widths from the mesh's lower corner */
} fluxlab_functional_traits;

/* Nothing is rotated or padded. The members from `box` on are set for FLUXLAB_CELLS only. */
typedef struct fluxlab_functional_row {
  size_t size;
  int64_t count;
  double time;
  double* integrand[FLUXLAB_MAX_INTEGRANDS]; /* output */
  fluxlab_arrays state;                      /* primitive */
  fluxlab_arrays reference;                  /* primitive; FLUXLAB_COMPARISON only */
  fluxlab_box box;
  int64_t periodic[3];
  fluxlab_arrays neighbour[3][2]; /* primitive, by axis and side; ghost cells at a boundary */
  fluxlab_arrays flux[3][2];      /* through the cell's faces, in the direction of the axis */
} fluxlab_functional_row;

typedef struct fluxlab_functional_functions {
  size_t size;
  int (*traits)(const void* self, fluxlab_functional_traits* traits, fluxlab_error* error);
  int (*evaluate)(const void* self, const fluxlab_functional_row* row, fluxlab_error* error);
  /* Optional. The value, from the reduced integrands; without it, the first of them. */
  int (*finish)(const void* self, const double* totals, double* value, fluxlab_error* error);
  int (*general_evaluate)(const void* self, const struct fluxlab_general_functional_row* row,
                          fluxlab_error* error) FLUXLAB_ADDED;
} fluxlab_functional_functions;

/* ---- Output writers ---- */

typedef struct fluxlab_writer_traits {
  size_t size;
  char field_suffix[64]; /* appended to "final" or "snapshot_0000"; empty if no fields are written */
  char series_name[64];  /* the one file that describes the whole run; empty if there is none */
  int64_t needs_diagnostics;
  int64_t writes_named_fields; /* nonzero: it can write statistics, which are not the variables of one solution */
} fluxlab_writer_traits;

typedef struct fluxlab_snapshot {
  size_t size;
  const char* path; /* a temporary name: the host renames the file when it is whole */
  double time;
  int64_t step;
  const char* resolved_case; /* TOML */
  const char* versions;      /* JSON */
  /* Fills `values` with the primitive variables of any box of the mesh, whichever processes hold it. */
  int (*read)(void* reader, const fluxlab_box* box, const fluxlab_arrays* values, fluxlab_error* error);
  void* reader;
} fluxlab_snapshot;

typedef struct fluxlab_series {
  size_t size;
  const char* path;   /* a temporary name */
  int64_t file_count; /* the fields that this writer has written so far */
  const char* const* file_names;
  const double* file_times;
  int64_t column_count; /* the diagnostics so far; the first two columns are step and time */
  int64_t row_count;
  const char* const* column_names;
  const double* rows; /* row after row */
} fluxlab_series;

typedef struct fluxlab_named_fields {
  size_t size;
  const char* path; /* a temporary name */
  double time;
  const char* resolved_case; /* TOML */
  const char* versions;      /* JSON */
  int64_t count;
  const char* const* names;    /* of letters, digits and underscores */
  const double* const* values; /* each over the whole mesh */
} fluxlab_named_fields;

/* Called on one process only. Each function is optional unless the traits promise it. */
typedef struct fluxlab_writer_functions {
  size_t size;
  int (*traits)(const void* self, fluxlab_writer_traits* traits, fluxlab_error* error);
  int (*write_field)(void* self, const fluxlab_snapshot* snapshot, fluxlab_error* error);
  int (*write_series)(void* self, const fluxlab_series* series, fluxlab_error* error);
  int (*write_named_fields)(void* self, const fluxlab_named_fields* fields, fluxlab_error* error);
  /* Optional. Called before the run with only the names, or none if it is to write solutions. Failure refuses that. */
  int (*check_names)(const void* self, const fluxlab_named_fields* fields, fluxlab_error* error);
  int (*general_write_field)(void* self, const struct fluxlab_general_snapshot* snapshot,
                             fluxlab_error* error) FLUXLAB_ADDED;
} fluxlab_writer_functions;

/* ---- Statistics ---- */

enum fluxlab_field_role {
  FLUXLAB_VALUE = 0,       /* a study measures its L1 distance from the same field of the reference's members */
  FLUXLAB_UNCERTAINTY = 1, /* of the sampling; used only if the members are several random samples */
  FLUXLAB_DISTANCE = 2     /* between the members and the reference's; a study integrates it */
};

typedef struct fluxlab_statistic_output {
  char name[64];    /* "{}" stands for the statistic's label, as in "density_{}" */
  int64_t variable; /* the conserved variable that it belongs to, counted as in a member row; -1 for none */
  int64_t role;     /* of a field */
} fluxlab_statistic_output;

/* The arrays are the instance's, and last as long as it does. A statistic's setting has a gamma of NaN if the members
 * differ in it. */
typedef struct fluxlab_statistic_traits {
  size_t size;
  int64_t field_count; /* a field has a number in each cell, made from all members there */
  const fluxlab_statistic_output* fields;
  int64_t curve_count; /* a curve has a number at each point, made from one whole member; the host takes the mean */
  const fluxlab_statistic_output* curves;
  int64_t point_count;
  const double* points;
  char abscissa[64];                  /* what the points are values of */
  int64_t points_in_cells;            /* nonzero: they count cell widths */
  double root FLUXLAB_ADDED;          /* if positive, the host takes this root of a curve, after the mean */
  int64_t skips_solids FLUXLAB_ADDED; /* nonzero: its curves leave out solid cells, which hold NaN */
} fluxlab_statistic_traits;

/* The conserved variables are counted from 0; Euler's are the density, a momentum per axis, and the energy. */
typedef struct fluxlab_member_row {
  size_t size;
  int64_t count;          /* of cells */
  int64_t variable_count; /* of conserved variables */
  int64_t member_count;
  const double* members;   /* variable v of member m in cell i is at (i variable_count + v) member_count + m */
  int64_t reference_count; /* 0 unless the statistic has a distance */
  const double* reference; /* laid out in the same way */
  int64_t batch;           /* the means of this many consecutive members count as independent; 0: they are not random */
  double* fields;          /* output: field f in cell i is at i field_count + f */
} fluxlab_member_row;

typedef struct fluxlab_whole_member {
  size_t size;
  fluxlab_mesh mesh;
  int64_t periodic[3];
  const double* values; /* conserved variable v of cell i is at v cells + i */
  double* curves;       /* output: curve c at point p is at c point_count + p */
} fluxlab_whole_member;

/* Each function is optional if its count in the traits is 0. */
typedef struct fluxlab_statistic_functions {
  size_t size;
  int (*traits)(const void* self, fluxlab_statistic_traits* traits, fluxlab_error* error);
  /* A cell's fields must not depend on its place in the row. */
  int (*fields)(const void* self, const fluxlab_member_row* row, fluxlab_error* error);
  int (*curves)(const void* self, const fluxlab_whole_member* member, fluxlab_error* error);
} fluxlab_statistic_functions;

/* ---- Declaring plugins ---- */

enum fluxlab_kind {
  FLUXLAB_FLUX = 1,
  FLUXLAB_INITIAL = 2,
  FLUXLAB_FUNCTIONAL = 3,
  FLUXLAB_WRITER = 4,
  FLUXLAB_RECONSTRUCTION = 5,
  FLUXLAB_INTEGRATOR = 6,
  FLUXLAB_BOUNDARY = 7,
  FLUXLAB_SOURCE = 8,
  FLUXLAB_METHOD = 9,
  FLUXLAB_STATISTIC = 10,
  FLUXLAB_EQUATIONS = 11,
  FLUXLAB_MAPPING = 12
};

/* Beside each type: what its fluxlab_value holds. */
enum fluxlab_type {
  FLUXLAB_REAL = 1,         /* one number */
  FLUXLAB_INTEGER = 2,      /* one number */
  FLUXLAB_BOOLEAN = 3,      /* one number, 0 or 1 */
  FLUXLAB_TEXT = 4,         /* one text */
  FLUXLAB_CHOICE = 5,       /* one text, spelled as in the range */
  FLUXLAB_PATH = 6,         /* one text: the absolute path of a file or folder that exists */
  FLUXLAB_REALS = 7,        /* numbers */
  FLUXLAB_INTEGERS = 8,     /* numbers */
  FLUXLAB_STATE = 9,        /* numbers: density, the 1 to 3 velocities given, pressure. If the plugin declares its
                               equations: as FLUXLAB_ROWS, with a row for each primitive variable */
  FLUXLAB_EXPRESSION = 10,  /* one text; a number is passed as its digits */
  FLUXLAB_EXPRESSIONS = 11, /* texts */
  FLUXLAB_CONSTANTS = 12,   /* texts are the names, numbers the values */
  FLUXLAB_ROWS = 13,        /* numbers: for each row its length, then its numbers */
  FLUXLAB_FLUX_PLUGIN =
      14 /* of a method: a flux's name or table, which it calls as `second_flux`. One text: the name */
};

typedef struct fluxlab_parameter {
  size_t size;
  const char* name;
  int64_t type;
  const char* meaning;
  const char* default_value; /* as after --set KEY=; NULL: required; "": may be left out */
  const char* range;         /* an interval such as "(0, 1]" or "[0, inf)", choices as "a|b", or NULL */
} fluxlab_parameter;

typedef struct fluxlab_value {
  const char* name;
  int64_t number_count;
  const double* numbers;
  int64_t text_count;
  const char* const* texts;
} fluxlab_value;

/* One checked value per declared parameter, in the declared order. One left out has both counts 0. */
typedef struct fluxlab_creation {
  size_t size;
  const void* context; /* the plugin's own */
  const fluxlab_setting* setting;
  int64_t value_count;
  const fluxlab_value* values;
} fluxlab_creation;

typedef struct fluxlab_plugin {
  size_t size;
  int64_t kind;
  const char* name;
  const char* summary;
  const char* citation; /* may be NULL, like the next two */
  const char* version;
  const char* claims; /* a flux's properties that `fluxlab check` must confirm, separated by spaces */
  int64_t parameter_count;
  const fluxlab_parameter* const* parameters;
  const void* context;
  /* Both optional: without them `self` is NULL. An instance serves one setting. */
  int (*create)(const fluxlab_creation* creation, void** self, fluxlab_error* error);
  void (*destroy)(void* self);
  const void* functions; /* the table of its kind */
  /* Optional. The instance's warning number 0, 1, ..., and NULL after the last. The host asks after `create`, and
   * again after an initial condition's `prepare`. */
  const char* (*warning)(const void* self, int64_t number);
  /* What it serves: "any", or names of equations separated by spaces. NULL or "": the Euler equations, in their own
   * rows. In the name of such a plugin, or of a parameter, "{primitive}", "{conserved}" or "{variable}" stands for each
   * variable of that kind, or of both. If it is in the plugin's name, one more value, "variable", says which is meant.
   */
  const char* equations FLUXLAB_ADDED;
  /* Optional, of an initial condition: defaults of its equations' parameters, as "{ gamma = 2 }". */
  const char* equation_defaults FLUXLAB_ADDED;
  /* Nonzero: it serves mapped meshes too, since it takes places from the setting's geometry, or needs none. */
  int64_t serves_mapped FLUXLAB_ADDED;
  /* Optional, of an initial condition: the defaults of mesh.solid and mesh.map, as "{ solid = [...], map = ... }". */
  const char* geometry_defaults FLUXLAB_ADDED;
} fluxlab_plugin;

typedef struct fluxlab_library {
  int64_t abi_version; /* first in every version */
  size_t size;
  int64_t plugin_count;
  const fluxlab_plugin* const* plugins;
} fluxlab_library;

/* The one symbol that a library exports. NULL if the library cannot start. */
FLUXLAB_EXPORT const fluxlab_library* fluxlab_entry(void);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*,performance-enum-size,cppcoreguidelines-macro-to-enum,*-member-init) */

#endif
