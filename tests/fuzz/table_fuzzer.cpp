// Text decoding, the CSV reader, its numbers, and the mesh that is inferred from a table.
#include "plugins/file_initial/grid.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer chooses the name
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  try {
    const file_initial::Layout water{
        {{"depth", -1, false, ""}, {"velocity", 0, true, "0"}, {"velocity", 1, true, "0"}, {"velocity", 2, true, "0"}},
        [](const double* state) { return *state < 0.0 ? "dry" : ""; },
        "",
        "volume"};
    const file_initial::Grid grid =
        file_initial::read_csv_grid(fluxlab::decode_text({data, size}, "input"), "input", water);
    if (fluxlab::cell_count(fluxlab::whole_box(grid.mesh)) * std::ssize(water.columns) != std::ssize(grid.states)) {
      throw std::logic_error("the mesh has another number of cells than the table has rows");
    }
  } catch (const fluxlab::FileError&) {  // NOLINT(bugprone-empty-catch): any other exception is a finding
  }
  return 0;
}
