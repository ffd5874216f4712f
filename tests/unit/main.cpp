// Only for a Catch2 that does not bring its own, compiled already.
#ifndef CATCH_HAS_MAIN
#define CATCH_CONFIG_RUNNER
#include "catch.hpp"

int main(int count, char** words) { return Catch::Session().run(count, words); }
#endif
