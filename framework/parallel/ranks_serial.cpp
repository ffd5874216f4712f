// The build without MPI: one rank, for which every collective is the identity.
#include <cstdlib>
#include <fluxlab/errors.hpp>
#include <numeric>

#include "framework/parallel/launcher.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/system/machine.hpp"

namespace fluxlab::host::ranks {

Session::Session() {
  if (const Launch launch = this_launch(); launch.has_other_ranks()) {
    refuse_launch(launch, "this fluxlab was built without MPI",
                  "Start one process, or build with -DFLUXLAB_WITH_MPI=ON");
  }
}

Session::~Session() = default;

Alone::Alone() = default;
Alone::~Alone() = default;

int index() { return 0; }
int count() { return 1; }
int count_on_this_machine() { return 1; }

double own_cores() {
  const std::vector<int> usable = usable_cores();
  return std::accumulate(usable.begin(), usable.end(), 0.0);
}

void take_greatest(std::span<double> /*values*/) {}
void take_sum(std::span<std::int64_t> /*values*/) {}
void broadcast(std::string& /*text*/, int /*root*/) {}
std::vector<std::int64_t> gather(std::span<const std::int64_t> values) { return {values.begin(), values.end()}; }
bool all_fail_together() { return true; }
void abort_all(int status) { std::_Exit(status); }

struct Transfers::Requests {};

Transfers::Transfers() = default;
Transfers::~Transfers() = default;

// NOLINTBEGIN(readability-convert-member-functions-to-static): the header serves the MPI build too
void Transfers::send(std::span<const double> /*values*/, int /*rank*/, int /*tag*/) {
  throw std::logic_error("there is no other rank to send to");
}

void Transfers::receive(std::span<double> /*values*/, int /*rank*/, int /*tag*/) {
  throw std::logic_error("there is no other rank to receive from");
}

void Transfers::make_progress() {}
void Transfers::finish() {}
// NOLINTEND(readability-convert-member-functions-to-static)

}  // namespace fluxlab::host::ranks
