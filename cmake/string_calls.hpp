// Included first by the project's own sources. In C++20, libstdc++ has all of std::string inlined, so that messages and
// names take much of the optimiser's time. This makes calls of them, as most were in C++17.
// Appending a counted run of characters stays inline, for the writers.
#pragma once

#include <cstddef>
#include <iterator>
#include <string>

// It names private members, so it is only for the releases with which it has been linked and run.
#if defined(_GLIBCXX_RELEASE) && _GLIBCXX_RELEASE == 12 && _GLIBCXX_USE_CXX11_ABI && !defined(__clang__)
// libstdc++.so has these.
extern template __attribute__((noinline)) void std::string::_M_assign(const std::string&);
extern template __attribute__((noinline)) void std::string::_M_construct(char*, char*, std::forward_iterator_tag);
extern template __attribute__((noinline)) void std::string::_M_construct(const char*, const char*,
                                                                         std::forward_iterator_tag);
extern template __attribute__((noinline)) char* std::string::_M_create(std::size_t&, std::size_t);
extern template __attribute__((noinline)) void std::string::_M_dispose();
extern template __attribute__((noinline)) void std::string::_M_mutate(std::size_t, std::size_t, const char*,
                                                                      std::size_t);
extern template __attribute__((noinline)) std::string& std::string::_M_replace(std::size_t, std::size_t, const char*,
                                                                               std::size_t);
extern template __attribute__((noinline)) std::string& std::string::append(const char*);
extern template __attribute__((noinline)) std::string& std::string::append(const std::string&);
extern template __attribute__((noinline)) std::string& std::string::insert(std::size_t, const char*);
extern template __attribute__((noinline)) std::string& std::string::insert(std::size_t, const std::string&);
extern template __attribute__((noinline)) std::string& std::string::operator=(std::string&&) noexcept;
extern template __attribute__((noinline)) void std::string::reserve(std::size_t);
extern template __attribute__((noinline)) std::string std::string::substr(std::size_t, std::size_t) const;
extern template __attribute__((noinline)) std::string std::operator+(const char*, const std::string&);
extern template __attribute__((noinline)) std::string std::operator+(const std::string&, const std::string&);

// It lacks these, so each unit has one copy.
template __attribute__((noinline)) std::string std::operator+(const char*, std::string&&);
template __attribute__((noinline)) std::string std::operator+(const std::string&, const char*);
template __attribute__((noinline)) std::string std::operator+(std::string&&, const char*);
template __attribute__((noinline)) std::string std::operator+(std::string&&, const std::string&);
template __attribute__((noinline)) std::string std::operator+(std::string&&, std::string&&);
#endif
