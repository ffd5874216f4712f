#include "constant.hpp"
#include "muscl.hpp"
#include "weno5.hpp"

FLUXLAB_EXPORT_PLUGINS(reconstructions::Constant, reconstructions::Muscl, reconstructions::Weno5)
