#pragma once

#include <fluxlab/simd.hpp>

namespace methods {

using namespace fluxlab;

/// Fades a correction out at a jump.
class Smoothness {
 public:
  /// The size of a high difference of some variable, and the size that a resolved flow stays well below.
  void include(Pack size, Pack limit) { lower(share_, size, limit); }

  /// The same for a share that is kept elsewhere.
  static void lower(Pack& share, Pack size, Pack limit) {
    const Mask exceeds = size > limit;
    if (any(exceeds)) {
      share = min(share, select(exceeds, max(2.0 - size / limit, 0.0), 1.0));
    }
  }

  /// 1 where each is within its limit, and 0 where one is twice that.
  [[nodiscard]] Pack share() const { return share_; }

 private:
  Pack share_ = 1.0;
};

}  // namespace methods
