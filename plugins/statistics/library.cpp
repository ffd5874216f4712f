#include "defects.hpp"
#include "moments.hpp"
#include "structure_function.hpp"
#include "wasserstein.hpp"

FLUXLAB_EXPORT_PLUGINS(statistics::Mean, statistics::Variance, statistics::FirstVariance, statistics::Wasserstein,
                       statistics::EnergyDefect, statistics::ReynoldsDefect, statistics::StructureFunction)
