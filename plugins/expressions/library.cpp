// All plugins that take a formula, so that one library links muParser.
#include "consistency.hpp"
#include "initial.hpp"
#include "source.hpp"

using namespace expressions;

FLUXLAB_LIBRARY(library) {
  library.add_described<ExpressionInitial, ExpressionSource>();
  library.add<ConsistencyError>(ConsistencyError::describe("density"), Equation::density);
  library.add<ConsistencyError>(ConsistencyError::describe("momentum"), Equation::momentum);
  library.add<ConsistencyError>(ConsistencyError::describe("entropy"), Equation::entropy);
}
