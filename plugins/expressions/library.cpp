// All plugins that take a formula.
#include "bed.hpp"
#include "boundary.hpp"
#include "characteristics.hpp"
#include "consistency.hpp"
#include "initial.hpp"
#include "mapping.hpp"
#include "scalar.hpp"
#include "source.hpp"

using namespace expressions;

FLUXLAB_LIBRARY(library) {
  library.add_described<ExpressionInitial, ExpressionBoundary, ExpressionSource, ScalarLaw, AlongCharacteristics>();
  library.add<ConsistencyError>(ConsistencyError::describe("density"), Equation::density);
  library.add<ConsistencyError>(ConsistencyError::describe("momentum"), Equation::momentum);
  library.add<ConsistencyError>(ConsistencyError::describe("entropy"), Equation::entropy);
  library.add_described<Bed, LakeAtRest, ExpressionMapping>();
}
