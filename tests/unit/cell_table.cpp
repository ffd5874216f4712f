#include <fluxlab/general/cell_table.hpp>

#include "catch.hpp"

TEST_CASE("an added array gives way to the variables of its name") {
  const std::vector<fluxlab::NamedVariable> variables{{"mark"}, {"cell_mark"}, {"depth"}};
  CHECK(fluxlab::free_name("volume", variables) == "volume");
  CHECK(fluxlab::free_name("mark", variables) == "cell_cell_mark");
}
