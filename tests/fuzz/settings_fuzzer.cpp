// Text decoding, the checks and repairs around TOML++, --set, intervals, and the checking of values.
#include <fluxlab/errors.hpp>

#include "framework/config/checker.hpp"
#include "framework/config/interval.hpp"
#include "framework/config/overlay.hpp"
#include "framework/config/toml.hpp"

using namespace fluxlab;
using namespace fluxlab::host;

namespace {

template <class Body>
void refusing_is_fine(const Body& body) {
  try {
    body();
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): any other exception is a finding
  } catch (const FileError&) {   // NOLINT(bugprone-empty-catch)
  }
}

void read_document(const std::string& bytes) {
  Mistakes mistakes;
  Node root = parse_toml(decode_text(bytes, "input"), "input", mistakes);
  const bool clean = mistakes.count() == 0;
  if (clean && to_toml(parse_toml({to_toml(root)}, "copy", mistakes)).size() != to_toml(root).size()) {
    throw std::logic_error("what was written reads back differently");
  }
  for (const Node& value : std::vector(root.items())) {
    for (int type = FLUXLAB_REAL; type <= FLUXLAB_CONSTANTS; ++type) {
      if (type != FLUXLAB_PATH) {
        check_value(value, {"key", static_cast<Type>(type)}, "key", mistakes);
      }
    }
    lay_over(root, value, mistakes);
  }
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer chooses the name
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  const std::string bytes(data, size);
  refusing_is_fine([&] { read_document(bytes); });
  refusing_is_fine([&] { parse_settings({bytes.substr(0, size / 2), bytes.substr(size / 2)}); });
  refusing_is_fine([&] { Interval::parse(bytes); });
  return 0;
}
