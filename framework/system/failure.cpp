#include "framework/system/failure.hpp"

#include <new>

namespace fluxlab::host {
namespace {

class FailureError : public RunError {
 public:
  explicit FailureError(const Failure& cause) : RunError(cause.text()), failure(cause) {}
  Failure failure;
};

}  // namespace

Failure Failure::at(const std::string& wider_place) const {
  Failure placed = *this;
  placed.place = place.empty() ? wider_place : wider_place + ", " + place;
  return placed;
}

std::string Failure::text() const {
  return (place.empty() ? "" : place + ": ") + (plugin.empty() ? "" : "the " + plugin + " failed: ") + message +
         (advice.empty() ? "" : ". Likely cause: " + advice);
}

void throw_failure(const Failure& failure) {
  if (failure.kind == Failure::Kind::input) {
    throw InputError(failure.text());
  }
  if (failure.kind == Failure::Kind::signal) {
    throw Interrupted(failure.text());
  }
  throw FailureError(failure);
}

Failure current_failure() {
  try {
    throw;
  } catch (const FailureError& error) {
    return error.failure;
  } catch (const InputError& error) {
    return {Failure::Kind::input, error.what()};
  } catch (const Interrupted& error) {
    return {Failure::Kind::signal, error.what()};
  } catch (const std::bad_alloc&) {
    return {Failure::Kind::machine, "out of memory; `fluxlab run --dry-run` estimates what a case needs"};
  } catch (const std::exception& error) {
    return {Failure::Kind::machine, error.what()};
  }
}

std::optional<Failure> failure_of(const std::function<void()>& body) {
  try {
    body();
    return std::nullopt;
  } catch (const FailureError& error) {
    if (error.failure.kind != Failure::Kind::computation) {
      throw;
    }
    return error.failure;
  }
}

}  // namespace fluxlab::host
