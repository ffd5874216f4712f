// What went wrong, as data. It keeps its parts when it crosses ranks, so nothing has to read a message.
#pragma once

#include <cstdint>
#include <fluxlab/errors.hpp>
#include <functional>
#include <optional>
#include <string>

namespace fluxlab::host {

struct Failure {
  enum class Kind : std::uint8_t {
    computation,  ///< a scheme broke down, or a plugin failed: other runs may still succeed
    input,
    signal,
    machine,  ///< all else, such as a full disk
  };

  Kind kind = Kind::computation;
  std::string message{};
  std::string place{};     ///< such as the step and the time
  std::string plugin{};    ///< the one that failed, in words
  std::string instance{};  ///< which use of that plugin it was: Instance::identity()
  std::string advice{};    ///< the likely cause, and what could help

  [[nodiscard]] Failure at(const std::string& wider_place) const;
  [[nodiscard]] std::string text() const;
};

/// As InputError, Interrupted or another RunError, by its kind.
[[noreturn]] void throw_failure(const Failure& failure);

/// Of the exception that is being handled.
Failure current_failure();

/// Runs `body`, and returns its failure if that is a computation's. Any other passes through.
std::optional<Failure> failure_of(const std::function<void()>& body);

}  // namespace fluxlab::host
