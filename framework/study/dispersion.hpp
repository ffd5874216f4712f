// The approximate dispersion relation of S. Pirozzoli, J. Comput. Phys. 219 (2006), measured from the solver.
#pragma once

#include "framework/report/document.hpp"
#include "framework/study/study.hpp"

namespace fluxlab::host {

/// Gives each scheme the case on which its dispersion is measured: its parts, on a wave of density in 1D. One
/// with numbers of its own gets a note instead.
void add_wave_cases(Study& study, const Registry& registry, Mistakes& mistakes);

/// Each Fourier mode takes one very short step by itself. If that multiplies its coefficient by g, the modified wave
/// number is i ln(g) h / (u dt). Returns the lists `wave_number`, `real` and `imaginary`, in units of 1 / h; a mode on
/// which the scheme fails has NaN. They are kept in `cache`. Collective.
Node dispersion_of(const Case& wave, const Path& cache);

/// The rows of dispersion.csv.
Table dispersion_list(const std::vector<StudyResult>& studies);

}  // namespace fluxlab::host
