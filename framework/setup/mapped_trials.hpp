// Finds out, by trying them, whether plugins that declare nothing can serve a mapped mesh.
#pragma once

#include "framework/loading/handles.hpp"

namespace fluxlab::host {

/// In 2D: whether the flux along an oblique normal is that along x of the turned state, turned back.
bool turns_with_its_vectors(const Equations& equations);
bool surveys_with_metrics(const Equations& equations);
bool equations_read_mesh(const Equations& equations);

/// Beside the two states and the greatest wave speed, such as "the time step"; empty if nothing.
std::string what_flux_reads(const Flux& flux);
bool reconstruction_reads_mesh(const Reconstructor& reconstruction);

}  // namespace fluxlab::host
