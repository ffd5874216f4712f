#pragma once

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "framework/mesh/field.hpp"

namespace fluxlab::host {

/// As copy_block, for a copy that is read only if the step fails. That of a large field goes past the caches: it would
/// be fetched just to be overwritten, and push out what the sweep needs.
inline void save_block(const Field& from, const Field& to, std::size_t index) {
#ifdef __SSE2__
  constexpr std::int64_t cached_doubles = std::int64_t{1} << 17;
  if (from.blocks().front().field_left > cached_doubles) {
    const double* const source = from.blocks()[index].values;
    double* const target = to.blocks()[index].values;
    const std::int64_t size = from.blocks()[index].size();
    for (std::int64_t i = 0; i < size; i += 2) {
      _mm_stream_pd(target + i, _mm_load_pd(source + i));  // NOLINT(portability-simd-intrinsics): none is portable
    }
    _mm_sfence();
    return;
  }
#endif
  copy_block(from, to, index);
}

}  // namespace fluxlab::host
