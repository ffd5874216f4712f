#include <fluxlab/abi.h>

const fluxlab_library* defined_nowhere(void);

const fluxlab_library* fluxlab_entry(void) { return defined_nowhere(); }
