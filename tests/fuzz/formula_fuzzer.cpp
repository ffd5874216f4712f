#include "plugins/expressions/formula.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer chooses the name
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  const fluxlab_value no_constants{"constants", 0, nullptr, 0, nullptr};
  try {
    const expressions::Formula formula({data, size}, "formula", {"x", "t"}, fluxlab::Parameters({&no_constants, 1}));
    formula(std::vector{0.5, 2.0});
    static_cast<void>(formula.bounds(std::vector<expressions::Bounds>{{-0.5, 0.5, 1}, {2.0, 2.0}}));
    static_cast<void>(formula.frequency(std::vector<expressions::Bounds>{{-0.5, 0.5, 1}, {0.0, 2.0, 1}}));
  } catch (const fluxlab::InvalidParameter&) {  // NOLINT(bugprone-empty-catch): any other exception is a finding
  }
  return 0;
}
