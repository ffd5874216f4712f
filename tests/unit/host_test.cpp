#include "catch.hpp"
#include "framework/check/flux_probe.hpp"
#include "framework/mesh/boxes.hpp"
#include "framework/mesh/decomposition.hpp"

using namespace fluxlab;
using namespace fluxlab::host;

TEST_CASE("an instance outlives the loader that made it") {
  std::optional<FluxProbe> probe;
  {
    const Registry registry;
    probe.emplace(choose_candidate(Kind::flux, "hllc", {}, registry), 1.4, 1.0);
  }
  const CellValues state{2.0, 3.0, 0.0, 0.0, 0.1};  // supersonic, so the mass flux is rho u
  CHECK(std::abs(probe->evaluate(StatePair{state, state})[0] - 6.0) < 1e-14);
}

TEST_CASE("a struct of the ABI may be shorter or longer than the host's") {
  struct Shorter {
    std::size_t size = sizeof(Shorter);
    double cfl = 0.5;
  } const shorter;
  CHECK(read_sized<fluxlab_stability>(&shorter).cfl == 0.5);
  CHECK(read_sized<fluxlab_stability>(&shorter).least_time_order == 0);
  struct Longer {
    fluxlab_stability known{sizeof(Longer), 0.5, 3};
    double later = 1.0;
  } const longer;
  CHECK(read_sized<fluxlab_stability>(&longer).least_time_order == 3);
}

TEST_CASE("blocks cover each cell once, and an axis is never cut thinner than the stencil") {
  const Index cells = GENERATE(Index{1, 1, 1}, Index{2, 1, 1}, Index{1031, 1, 1}, Index{101, 7, 1}, Index{300, 2, 1},
                               Index{5, 3, 2}, Index{17, 35, 40});
  const int reach = GENERATE(1, 3);
  const int ranks = GENERATE(1, 3, 7, 12);
  const int threads = GENERATE(1, 5);
  const Mesh mesh{1 + int{cells[1] > 1} + int{cells[2] > 1}, {cells[0], cells[1], cells[2]}, {}, {1.0, 1.0, 1.0}};
  const Decomposition decomposition(fluxlab::Geometry(mesh, nullptr), reach, {128, 32, 32}, ranks, threads);
  std::vector<int> owners(cell_count(whole_box(mesh)));
  bool thick_enough = true;
  for (int rank = 0; rank < ranks; ++rank) {
    for (const Index& place : decomposition.places_of(rank)) {
      const Box block = decomposition.block_at(place);
      for_each_cell(block, [&](const Index& cell, std::int64_t /*position*/) {
        ++owners.at(position_in(whole_box(mesh), cell));
      });
      for (int axis = 0; axis < 3; ++axis) {
        thick_enough = thick_enough && block.count[axis] >= std::min<std::int64_t>(reach, cells[axis]);
      }
    }
  }
  CHECK(std::count(owners.begin(), owners.end(), 1) == std::ssize(owners));
  CHECK(thick_enough);
}

TEST_CASE("with solids the blocks cover the fluid alone, and the ranks get equal shares of it") {
  const int ranks = GENERATE(1, 2, 3, 7, 12);
  const Mesh mesh{2, {240, 80, 1}, {}, {3.0, 1.0, 1.0}};
  const std::array<Box, 2> solids{{{{48, 0, 0}, {192, 16, 1}}, {{100, 10, 0}, {90, 69, 1}}}};
  const fluxlab_geometry given{sizeof(given), std::ssize(solids), solids.data(), nullptr, 1.0};
  const fluxlab::Geometry geometry(mesh, &given);
  const Decomposition decomposition(geometry, 3, {128, 64, 1}, ranks, 1);
  constexpr double fluid = 240 * 80 - 192 * 16 - 90 * 63;
  CHECK(fluid_cells(geometry) == fluid);
  std::vector<int> owners(cell_count(whole_box(mesh)));
  for (int rank = 0; rank < ranks; ++rank) {
    double share = 0.0;
    for (const Index& place : decomposition.places_of(rank)) {
      for_each_cell(decomposition.block_at(place), [&](const Index& cell, std::int64_t /*position*/) {
        ++owners.at(position_in(whole_box(mesh), cell));
        ++share;
      });
    }
    CHECK(std::abs(share * ranks / fluid - 1.0) <= 1.0 / 32.0);
  }
  bool once = true;
  for_each_cell(whole_box(mesh), [&](const Index& cell, std::int64_t position) {
    once = once && owners[position] == (geometry.is_solid(cell) ? 0 : 1);
  });
  CHECK(once);
}
