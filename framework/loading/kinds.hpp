// The kinds of plugin. A new kind needs its number here, its row in kinds.cpp, and a handle.
#pragma once

#include <fluxlab/abi_geometry.h>

#include <fluxlab/parameters.hpp>

namespace fluxlab::host {

enum class Kind : std::uint8_t {
  flux = FLUXLAB_FLUX,
  initial = FLUXLAB_INITIAL,
  functional = FLUXLAB_FUNCTIONAL,
  writer = FLUXLAB_WRITER,
  reconstruction = FLUXLAB_RECONSTRUCTION,
  integrator = FLUXLAB_INTEGRATOR,
  boundary = FLUXLAB_BOUNDARY,
  source = FLUXLAB_SOURCE,
  method = FLUXLAB_METHOD,
  statistic = FLUXLAB_STATISTIC,
  equations = FLUXLAB_EQUATIONS,
  mapping = FLUXLAB_MAPPING,
};

struct KindInfo {
  Kind kind;
  std::string name;
  std::string interface;  ///< its class in the SDK
  bool (*has_required_functions)(const void* table);
  /// Of a plugin that declares its equations. Null if the kind never sees a state, and so serves all equations.
  bool (*has_general_functions)(const void* table);
  std::vector<Parameter> host_keys{};  ///< what the host reads from a plugin's table, beside `name`
};

const std::vector<KindInfo>& kinds();
std::vector<std::string> kind_names();
/// Throws InputError for a number that this host does not know.
const KindInfo& kind_info(std::int64_t number);
inline const KindInfo& kind_info(Kind kind) { return kind_info(static_cast<std::int64_t>(kind)); }
inline const std::string& kind_name(Kind kind) { return kind_info(kind).name; }
/// By its name or that of its interface, in any letter case. Throws InputError.
Kind parse_kind(const std::string& word);

}  // namespace fluxlab::host
