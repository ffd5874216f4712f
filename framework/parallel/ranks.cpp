// What is the same with and without MPI.
#include "framework/parallel/ranks.hpp"

#include <array>
#include <fluxlab/errors.hpp>

namespace fluxlab::host::ranks {

void collectively(const std::function<void()>& body) {
  if (count() == 1) {
    body();
    return;
  }
  std::string failure;  // a letter for the kind, then the message
  try {
    body();
  } catch (const InputError& error) {
    failure = std::string("I") + error.what();
  } catch (const std::exception& error) {
    failure = std::string("R") + error.what();
  }
  std::array<double, 1> ranks_from_first_failure{failure.empty() ? 0.0 : static_cast<double>(count() - index())};
  take_greatest(ranks_from_first_failure);
  if (ranks_from_first_failure[0] == 0.0) {
    return;
  }
  broadcast(failure, count() - static_cast<int>(ranks_from_first_failure[0]));
  if (failure.starts_with('I')) {
    throw InputError(failure.substr(1));
  }
  throw RunError(failure.substr(1));
}

void on_first(const std::function<void()>& body) {
  collectively([&] {
    if (is_first()) {
      body();
    }
  });
}

}  // namespace fluxlab::host::ranks
