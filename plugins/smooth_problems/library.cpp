#include "density_wave.hpp"
#include "gresho.hpp"
#include "isentropic_vortex.hpp"

FLUXLAB_EXPORT_PLUGINS(smooth_problems::DensityWave, smooth_problems::Gresho, smooth_problems::IsentropicVortex)
