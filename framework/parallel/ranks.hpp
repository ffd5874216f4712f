// The processes of a run. Without a Session that found an MPI launcher there is one, and no MPI call is made.
// Functions that say "collective" must be called by every rank, in the same order.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace fluxlab::host::ranks {

/// Starts MPI only under mpirun or srun: that takes a third of a second, which a plain run should not pay. Throws
/// InputError under a launcher whose processes this MPI cannot connect.
class Session {
 public:
  Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();  // NOLINT(performance-trivially-destructible): it is, but only without MPI
};

/// While it lives, this process is the only rank that it knows of, and makes no MPI call. So each rank can run cases of
/// its own, on any of its threads.
class Alone {
 public:
  Alone();
  Alone(const Alone&) = delete;
  Alone& operator=(const Alone&) = delete;
  ~Alone();  // NOLINT(performance-trivially-destructible): as Session's

 private:
  [[maybe_unused]] int index_ = 0;
  [[maybe_unused]] int count_ = 1;
};

int index();
int count();
int count_on_this_machine();
/// The cores that this rank may run on, where one that several ranks may use counts in part.
double own_cores();
inline bool is_first() { return index() == 0; }

// Collective.
void take_greatest(std::span<double> values);
void take_sum(std::span<std::int64_t> values);
void broadcast(std::string& text, int root = 0);
/// Every rank's values, rank after rank.
std::vector<std::int64_t> gather(std::span<const std::int64_t> values);

/// Collective. If `body` throws on any rank, every rank throws the error of the first such rank.
void collectively(const std::function<void()>& body);
/// The same, with `body` run by the first rank only.
void on_first(const std::function<void()>& body);

/// After a failure: true if all ranks arrive here within a few seconds. Otherwise call abort_all.
bool all_fail_together();
[[noreturn]] void abort_all(int status);

/// Messages in flight. Those between two ranks with one tag arrive in the order of posting.
class Transfers {
 public:
  Transfers();
  Transfers(const Transfers&) = delete;
  Transfers& operator=(const Transfers&) = delete;
  ~Transfers();

  void send(std::span<const double> values, int rank, int tag);
  void receive(std::span<double> values, int rank, int tag);
  /// Lets MPI move data while this thread computes.
  void make_progress();
  void finish();

 private:
  struct Requests;
  std::unique_ptr<Requests> requests_;
};

}  // namespace fluxlab::host::ranks
