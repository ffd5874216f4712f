#include "galerkin.hpp"

FLUXLAB_EXPORT_PLUGINS(galerkin::Galerkin)
