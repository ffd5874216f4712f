#include "framework/mesh/cell_arrays.hpp"

#include <sys/mman.h>

#include <algorithm>

namespace fluxlab::host {

void copy_cells(const Variables& source, const Variables& target, std::int64_t count) {
  if (count <= 4) {  // as along x in ghost cells, where a call for each row would cost more than the copy
    for (std::int64_t i = 0; i < count; ++i) {
      for (std::int64_t variable = 0; variable < source.count; ++variable) {
        target[variable][i] = source[variable][i];
      }
    }
    return;
  }
  for (std::int64_t variable = 0; variable < source.count; ++variable) {
    copy_numbers(source[variable], target[variable], count);
  }
}

void fill_padding(const Variables& rows, std::int64_t count) {
  for (std::int64_t row = 0; row < rows.count && count < padded(count); ++row) {
    std::fill(rows[row] + count, rows[row] + padded(count), double{rows[row][count - 1]});
  }
}

AlignedArray::AlignedArray(std::int64_t count) {
  constexpr std::size_t cache_line = 64;
  constexpr std::size_t huge_page = 1U << 21U;
  const std::size_t bytes = std::max<std::size_t>(count, 1) * sizeof(double);
  const std::size_t alignment = bytes >= 2 * huge_page ? huge_page : cache_line;
  values_.reset(static_cast<double*>(std::aligned_alloc(alignment, (bytes + alignment - 1) / alignment * alignment)));
  if (!values_) {
    throw std::bad_alloc();
  }
  if (alignment == huge_page) {
    madvise(values_.get(), bytes, MADV_HUGEPAGE);  // a hint: without it a large sweep misses the TLB more often
  }
}

CellArrays CellArrays::with_rows(std::int64_t rows, std::int64_t count) {
  CellArrays cells;
  cells.rows_ = rows;
  cells.stride_ = padded(count);
  cells.storage_ = AlignedArray(rows * cells.stride_ + FLUXLAB_ROW_PADDING);
  std::fill_n(cells.storage_.data(), rows * cells.stride_ + FLUXLAB_ROW_PADDING, 1.0);
  return cells;
}

Variables CellArrays::reset_rows(std::int64_t rows, std::int64_t count) {
  if (rows != rows_ || capacity() < count) {
    *this = with_rows(rows, count);
  }
  reset_padding(count);
  return arrays();
}

void CellArrays::reset_padding(std::int64_t count) const {
  for (std::int64_t variable = 0; variable < rows_ && count < padded(count); ++variable) {
    std::fill_n(storage_.data() + variable * stride_ + count, padded(count) - count, 1.0);
  }
}

}  // namespace fluxlab::host
