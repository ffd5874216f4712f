// In 1D, the velocity or momentum at a face refuses an index beyond the dimension, which would read the pressure.
//
// Plugins rely on these being of the type std::array, so the check is in a specialisation of that, as the standard
// allows for a program's own types. For constants and loops over d < D it compiles away.
#pragma once

#include <array>
#include <cstddef>
#include <fluxlab/simd.hpp>
#include <iterator>
#include <stdexcept>
#include <string>
#include <utility>

namespace fluxlab::inline FLUXLAB_ISA::components_detail {

[[noreturn, gnu::cold, gnu::noinline]] inline void refuse(std::size_t index) {
  throw std::out_of_range("it uses velocity[" + std::to_string(index) + "] or momentum[" + std::to_string(index) +
                          "], which does not exist in 1D; loop over d < D");
}

/// A warning and not an error, as a formula may be meant for some dimensions only.
[[noreturn, gnu::cold, gnu::noinline,
  gnu::warning("this component does not exist in every dimension; loop over d < D, or use if constexpr")]] inline void
refuse_constant(std::size_t index) {
  refuse(index);
}

[[gnu::always_inline]] constexpr std::size_t checked(std::size_t index) {
  if (index > 0) {
    if (__builtin_constant_p(index) != 0 && index < 3) {
      refuse_constant(index);
    }
    refuse(index);
  }
  return index;
}

}  // namespace fluxlab::inline FLUXLAB_ISA::components_detail

// std::get reads the elements by the name that its library gives them. With any other library there is no check.
#if defined(__GLIBCXX__)
#define FLUXLAB_ELEMENTS _M_elems
#elif defined(_LIBCPP_VERSION)
#define FLUXLAB_ELEMENTS __elems_
#endif

#ifdef FLUXLAB_ELEMENTS
// NOLINTBEGIN(readability-*,modernize-use-nodiscard,cert-dcl58-cpp,*-reserved-identifier,*-c-arrays): as the standard's
template <>
struct std::array<fluxlab::Pack, 1> {
  using value_type = fluxlab::Pack;
  using size_type = std::size_t;
  using difference_type = std::ptrdiff_t;
  using reference = value_type&;
  using const_reference = const value_type&;
  using pointer = value_type*;
  using const_pointer = const value_type*;
  using iterator = pointer;
  using const_iterator = const_pointer;
  using reverse_iterator = std::reverse_iterator<iterator>;
  using const_reverse_iterator = std::reverse_iterator<const_iterator>;

  value_type FLUXLAB_ELEMENTS[1];

  [[gnu::always_inline]] constexpr reference operator[](size_type index) {
    return FLUXLAB_ELEMENTS[fluxlab::components_detail::checked(index)];
  }
  [[gnu::always_inline]] constexpr const_reference operator[](size_type index) const {
    return FLUXLAB_ELEMENTS[fluxlab::components_detail::checked(index)];
  }
  constexpr reference at(size_type index) { return (*this)[index]; }
  constexpr const_reference at(size_type index) const { return (*this)[index]; }
  constexpr reference front() { return *data(); }
  constexpr const_reference front() const { return *data(); }
  constexpr reference back() { return *data(); }
  constexpr const_reference back() const { return *data(); }
  constexpr pointer data() noexcept { return FLUXLAB_ELEMENTS; }
  constexpr const_pointer data() const noexcept { return FLUXLAB_ELEMENTS; }

  constexpr iterator begin() noexcept { return data(); }
  constexpr const_iterator begin() const noexcept { return data(); }
  constexpr const_iterator cbegin() const noexcept { return data(); }
  constexpr iterator end() noexcept { return data() + 1; }
  constexpr const_iterator end() const noexcept { return data() + 1; }
  constexpr const_iterator cend() const noexcept { return data() + 1; }
  constexpr reverse_iterator rbegin() noexcept { return reverse_iterator(end()); }
  constexpr const_reverse_iterator rbegin() const noexcept { return crbegin(); }
  constexpr const_reverse_iterator crbegin() const noexcept { return const_reverse_iterator(end()); }
  constexpr reverse_iterator rend() noexcept { return reverse_iterator(begin()); }
  constexpr const_reverse_iterator rend() const noexcept { return crend(); }
  constexpr const_reverse_iterator crend() const noexcept { return const_reverse_iterator(begin()); }

  constexpr size_type size() const noexcept { return 1; }
  constexpr size_type max_size() const noexcept { return 1; }
  constexpr bool empty() const noexcept { return false; }
  constexpr void fill(const_reference value) { front() = value; }
  constexpr void swap(array& other) noexcept { std::swap(front(), other.front()); }
};
// NOLINTEND(readability-*,modernize-use-nodiscard,cert-dcl58-cpp,*-reserved-identifier,*-c-arrays)
#undef FLUXLAB_ELEMENTS
#endif
