/* One plugin of each kind, written against the frozen header of ABI version 1 beside this file. Every release must
 * load it. Change neither file. They are for 1D and a flow to the right. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "abi.h"

#define MAYBE_UNUSED __attribute__((unused))
#define SELF const void* self MAYBE_UNUSED
#define ERROR fluxlab_error* error MAYBE_UNUSED

static const int slots[3] = {FLUXLAB_DENSITY, FLUXLAB_VELOCITY, FLUXLAB_PRESSURE};

static void copy(const fluxlab_arrays* source, const fluxlab_arrays* target, int64_t count) {
  for (int k = 0; k < 3; ++k) {
    memcpy(target->slot[slots[k]], source->slot[slots[k]], (size_t)count * sizeof(double));
  }
}

static void name(char* target, const char* text) { (void)snprintf(target, 64, "%s", text); }

static int upwind_flux(SELF, const fluxlab_face_row* row, ERROR) {
  for (int64_t i = 0; i < row->count; ++i) {
    const double rho = row->left.slot[FLUXLAB_DENSITY][i];
    const double u = row->left.slot[FLUXLAB_VELOCITY][i];
    const double p = row->left.slot[FLUXLAB_PRESSURE][i];
    row->flux.slot[FLUXLAB_DENSITY][i] = rho * u;
    row->flux.slot[FLUXLAB_MOMENTUM][i] = rho * u * u + p;
    row->flux.slot[FLUXLAB_ENERGY][i] = u * (row->gamma / (row->gamma - 1.0) * p + 0.5 * rho * u * u);
  }
  return 0;
}

/* Stricter than the CFL condition of the tests, so that they can see it. */
static int step_limit(SELF, const fluxlab_bounds* bounds, double* step, ERROR) {
  *step = bounds->greatest_wave_speed[0] > 4.0 ? 0.005 : INFINITY;
  return 0;
}

static int stability(SELF, fluxlab_stability* asked, ERROR) {
  asked->cfl = 0.75;
  return 0;
}

static int reconstruction_traits(SELF, fluxlab_reconstruction_traits* traits, ERROR) {
  traits->reach = 2;
  return 0;
}

static int reconstruct(SELF, const fluxlab_stencil_row* row, ERROR) {
  copy(&row->cells[1], &row->left, row->count);
  copy(&row->cells[2], &row->right, row->count);
  return 0;
}

static int stages(SELF, fluxlab_stages* method, ERROR) {
  method->count = 2;
  method->order = 1;
  method->step_weight[0] = method->step_weight[1] = 0.5;
  return 0;
}

static int create_with_number(const fluxlab_creation* creation, void** self, ERROR) {
  *self = malloc(sizeof(double));
  if (*self == NULL) {
    return 1;
  }
  *(double*)*self = creation->values[0].numbers[0];
  return 0;
}

static int problem(SELF, fluxlab_problem* defaults, ERROR) {
  defaults->upper[0] = 2.0;
  defaults->gamma = 2.0;
  defaults->end_time = 0.1;
  defaults->has_exact_solution = 1;
  name(defaults->boundary[0][0], "v1");
  name(defaults->boundary[0][1], "v1");
  return 0;
}

/* The density is the parameter, the velocity 4 and the pressure 1. */
static int averages(const void* self, const fluxlab_sample* sample, ERROR) {
  const double rho = *(const double*)self;
  for (int64_t i = 0; i < sample->box.count[0]; ++i) {
    sample->values.slot[FLUXLAB_DENSITY][i] = rho;
    sample->values.slot[FLUXLAB_MOMENTUM][i] = 4.0 * rho;
    sample->values.slot[FLUXLAB_ENERGY][i] = 1.0 + 8.0 * rho;
  }
  return 0;
}

static int midpoints(const void* self, const fluxlab_sample* sample, ERROR) {
  for (int64_t i = 0; i < sample->box.count[0]; ++i) {
    sample->values.slot[FLUXLAB_DENSITY][i] = *(const double*)self;
    sample->values.slot[FLUXLAB_VELOCITY][i] = 4.0;
    sample->values.slot[FLUXLAB_PRESSURE][i] = 1.0;
  }
  return 0;
}

static int boundary_traits(SELF, fluxlab_boundary_traits* traits, ERROR) {
  traits->periodic = 0;
  return 0;
}

static int fill(SELF, const fluxlab_ghost_layer* layer, ERROR) {
  copy(&layer->nearest, &layer->ghost, 1);
  return 0;
}

static int heat(const void* self, const fluxlab_source_row* row, ERROR) {
  for (int64_t i = 0; i < row->box.count[0]; ++i) {
    row->rate.slot[FLUXLAB_ENERGY][i] += *(const double*)self * row->state.slot[FLUXLAB_DENSITY][i];
  }
  return 0;
}

static int functional_traits(SELF, fluxlab_functional_traits* traits, ERROR) {
  traits->input = FLUXLAB_COMPARISON;
  traits->integrand_count = 1;
  traits->over_space[0] = FLUXLAB_INTEGRAL;
  traits->over_time = FLUXLAB_LAST;
  return 0;
}

static int pressure_excess(SELF, const fluxlab_functional_row* row, ERROR) {
  for (int64_t i = 0; i < row->count; ++i) {
    row->integrand[0][i] = row->state.slot[FLUXLAB_PRESSURE][i] - row->reference.slot[FLUXLAB_PRESSURE][i];
  }
  return 0;
}

static int writer_traits(SELF, fluxlab_writer_traits* traits, ERROR) {
  name(traits->field_suffix, ".v1");
  name(traits->series_name, "series.v1");
  return 0;
}

static int write_pair(const char* path, double first, double second) {
  FILE* file = fopen(path, "w");
  if (file == NULL) {
    return 1;
  }
  const int written = fprintf(file, "%.17g %.17g\n", first, second);
  return fclose(file) != 0 || written < 0;
}

/* The step and the first cell's pressure. */
static int write_field(void* self MAYBE_UNUSED, const fluxlab_snapshot* snapshot, fluxlab_error* error) {
  double state[3];
  const fluxlab_box box = {{0, 0, 0}, {1, 1, 1}};
  const fluxlab_arrays values = {{&state[0], &state[1], NULL, NULL, &state[2]}};
  return snapshot->read(snapshot->reader, &box, &values, error) ||
         write_pair(snapshot->path, (double)snapshot->step, state[2]);
}

static int write_series(void* self MAYBE_UNUSED, const fluxlab_series* series, ERROR) {
  return write_pair(series->path, (double)series->file_count, series->file_times[0]);
}

static const fluxlab_parameter amount = {sizeof(amount), "amount", FLUXLAB_REAL, "density, or heating per mass", "2",
                                         "(0, inf)"};
static const fluxlab_parameter* const parameters[] = {&amount};

static const fluxlab_flux_functions flux = {sizeof(flux), upwind_flux, step_limit, stability};
static const fluxlab_initial_functions initial = {sizeof(initial), problem, NULL, averages, midpoints};
static const fluxlab_functional_functions functional = {sizeof(functional), functional_traits, pressure_excess, NULL};
static const fluxlab_writer_functions writer = {sizeof(writer), writer_traits, write_field, write_series};
static const fluxlab_reconstruction_functions reconstruction = {sizeof(reconstruction), reconstruction_traits,
                                                                reconstruct, NULL};
static const fluxlab_integrator_functions integrator = {sizeof(integrator), stages};
static const fluxlab_boundary_functions boundary = {sizeof(boundary), boundary_traits, fill};
static const fluxlab_source_functions source = {sizeof(source), heat};

#define COMMON(which, table) \
  .size = sizeof(fluxlab_plugin), .kind = (which), .name = "v1", .summary = "ABI 1", .functions = &(table)
#define WITH_NUMBER .parameter_count = 1, .parameters = parameters, .create = create_with_number, .destroy = free

const fluxlab_library* fluxlab_entry(void) {
  static const fluxlab_plugin all[] = {{COMMON(FLUXLAB_FLUX, flux)},
                                       {COMMON(FLUXLAB_INITIAL, initial), WITH_NUMBER},
                                       {COMMON(FLUXLAB_FUNCTIONAL, functional)},
                                       {COMMON(FLUXLAB_WRITER, writer)},
                                       {COMMON(FLUXLAB_RECONSTRUCTION, reconstruction)},
                                       {COMMON(FLUXLAB_INTEGRATOR, integrator)},
                                       {COMMON(FLUXLAB_BOUNDARY, boundary)},
                                       {COMMON(FLUXLAB_SOURCE, source), WITH_NUMBER}};
  static const fluxlab_plugin* const plugins[] = {&all[0], &all[1], &all[2], &all[3],
                                                  &all[4], &all[5], &all[6], &all[7]};
  static const fluxlab_library library = {1, sizeof(library), 8, plugins};
  return &library;
}
