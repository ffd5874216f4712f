#include "framework/solver/kernels.hpp"
#include "framework/solver/mapped_kernels.hpp"
#include "framework/system/machine.hpp"

namespace fluxlab::host {

#ifdef __x86_64__
namespace {

template <class Function>
Function for_this_processor(Function baseline, Function avx2, Function avx512) {
  switch (instruction_set()) {
    case InstructionSet::avx512:
      return avx512;
    case InstructionSet::avx2:
      return avx2;
    case InstructionSet::baseline:
      break;
  }
  return baseline;
}

}  // namespace

UpdateKernel kernel_for(std::int64_t dimension, bool is_mapped) {
  return for_this_processor(&kernels_baseline, &kernels_avx2, &kernels_avx512)(dimension, is_mapped);
}

TurningKernels turning_kernels() { return for_this_processor(&turning_baseline, &turning_avx2, &turning_avx512)(); }
#else
UpdateKernel kernel_for(std::int64_t dimension, bool is_mapped) { return kernels_baseline(dimension, is_mapped); }
TurningKernels turning_kernels() { return turning_baseline(); }
#endif

}  // namespace fluxlab::host
