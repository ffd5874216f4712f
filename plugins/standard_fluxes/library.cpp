#include "ausm_plus_up.hpp"
#include "by_variable.hpp"
#include "central.hpp"
#include "centred.hpp"
#include "chandrashekar.hpp"
#include "hll.hpp"
#include "hllc.hpp"
#include "hllc_lm.hpp"
#include "hlle.hpp"
#include "lax_friedrichs.hpp"
#include "ranocha.hpp"
#include "roe.hpp"
#include "rusanov.hpp"

using namespace standard_fluxes;

FLUXLAB_LIBRARY(library) {
  library.add_described<AusmPlusUp, Chandrashekar, Hllc, HllcLowMach, Hlle, Ranocha, Roe, Rusanov, AnyRusanov>();
  library.add_described<ForEuler<Central>, ForEuler<Force>, ForEuler<Hll>, ForEuler<LaxFriedrichs>,
                        ForEuler<LaxWendroff>>();
  library
      .add_described<ForAny<Central>, ForAny<Force>, ForAny<LaxWendroff>, ByVariable<Hll>, ByVariable<LaxFriedrichs>>();
}
