#include <fluxlab/abi.h>

const fluxlab_library* fluxlab_entry(void) {
  static const fluxlab_library library = {FLUXLAB_ABI_VERSION + 1, sizeof(fluxlab_library), 0, NULL};
  return &library;
}
