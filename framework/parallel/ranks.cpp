// What is the same with and without MPI.
#include "framework/parallel/ranks.hpp"

#include <array>

#include "framework/system/failure.hpp"

namespace fluxlab::host::ranks {

void collectively(const std::function<void()>& body) {
  if (count() == 1) {
    body();
    return;
  }
  std::optional<Failure> own;
  try {
    body();
  } catch (const std::exception&) {
    own = current_failure();
  }
  std::array<double, 1> ranks_from_first_failure{own ? static_cast<double>(count() - index()) : 0.0};
  take_greatest(ranks_from_first_failure);
  if (ranks_from_first_failure[0] == 0.0) {
    return;
  }
  Failure failure = own.value_or(Failure{});
  std::string kind(1, static_cast<char>(failure.kind));
  for (std::string* part :
       {&kind, &failure.message, &failure.place, &failure.plugin, &failure.instance, &failure.advice}) {
    broadcast(*part, count() - static_cast<int>(ranks_from_first_failure[0]));
  }
  failure.kind = static_cast<Failure::Kind>(kind.front());
  throw_failure(failure);
}

void on_first(const std::function<void()>& body) {
  collectively([&] {
    if (is_first()) {
      body();
    }
  });
}

}  // namespace fluxlab::host::ranks
