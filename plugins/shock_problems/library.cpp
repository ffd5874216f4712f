#include "blunt_body.hpp"
#include "double_mach.hpp"
#include "explosion.hpp"
#include "forward_step.hpp"
#include "implosion.hpp"
#include "noh.hpp"
#include "sedov.hpp"
#include "shock_diffraction.hpp"
#include "shu_osher.hpp"
#include "woodward_colella.hpp"

using namespace shock_problems;

FLUXLAB_EXPORT_PLUGINS(DoubleMach, DoubleMachSide, Explosion, Implosion, Noh, Sedov, ShuOsher, WoodwardColella,
                       ForwardStep, BluntBody, FreeStream, ShockDiffraction, BehindShock)
