#include "ausm_plus_up.hpp"
#include "chandrashekar.hpp"
#include "hll.hpp"
#include "hllc.hpp"
#include "hlle.hpp"
#include "lax_friedrichs.hpp"
#include "roe.hpp"
#include "rusanov.hpp"

using namespace standard_fluxes;

FLUXLAB_EXPORT_PLUGINS(AusmPlusUp, Chandrashekar, Hll, Hllc, Hlle, LaxFriedrichs, Roe, Rusanov)
