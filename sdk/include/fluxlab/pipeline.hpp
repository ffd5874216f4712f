#pragma once

#include <cstdint>

namespace fluxlab::detail {

inline constexpr std::int64_t pipeline_lag = 2;

/// Takes items 0 to count - 1 through the stages, each stage that many items behind the last. One vector's chain of
/// divisions is too long for the processor to overlap it with the next; this way each turn holds independent work.
template <class... Stages>
void in_pipeline(std::int64_t count, const Stages&... stages) {
  const std::int64_t turns = count + pipeline_lag * std::int64_t{sizeof...(stages) - 1};
  for (std::int64_t turn = 0; turn < turns; ++turn) {
    std::int64_t item = turn;
    ((item >= 0 && item < count ? stages(item) : void(), item -= pipeline_lag), ...);
  }
}

}  // namespace fluxlab::detail
