// Computes an ensemble's samples side by side, each on one thread.
#pragma once

#include "framework/statistics/ensemble.hpp"
#include "framework/statistics/member_store.hpp"
#include "framework/stepping/run_state.hpp"
#include "framework/system/progress.hpp"

namespace fluxlab::host {

struct SampleWork {
  /// Computes a sample on so many threads, and puts its fields into the entry.
  using Compute = std::function<SampleNote(MemberStore::Entry& entry, int threads)>;

  /// Makes the plugins of a sample with these values. It is called, and what it returns is destroyed, by one thread at
  /// a time: only their use is thread-safe.
  std::function<Compute(const std::vector<Node>& values)> prepare;
  double bytes = 0.0;  ///< of memory, for one sample while it runs
};

struct SampleCounts {
  std::vector<std::int64_t> finished;
  std::vector<std::int64_t> failed;
  std::int64_t reused = 0;  ///< of the finished, those from earlier commands
  int threads = 0;
};

/// Of one run of a sample, as numbers of its note; or of that run in many samples together.
struct SampleCost {
  static constexpr std::size_t count = 4;
  static void append(const RunState& state, SampleNote& note);
  /// Of the note's run number `run`, whose numbers start at `first`.
  static SampleCost total(const MemberStore& store, const std::vector<std::int64_t>& samples, std::size_t run,
                          std::size_t first);

  std::int64_t steps = 0;
  double seconds = 0.0;
  FallBacks fall_backs{};
  StepCounts limited_by{};
};

/// How many samples this rank runs at once.
int sample_threads(int requested, double bytes_per_sample);

/// Throws InputError unless this rank may use so much.
void require_memory(double bytes);

/// Throws InputError unless the disk that will hold the folder has room for so many more bytes.
void require_disk_space(const Path& folder, double bytes);

/// Collective. Computes those that the open store lacks. Throws Interrupted after a signal.
SampleCounts run_samples(const Ensemble& ensemble, MemberStore& store, const SampleWork& work, int requested_threads,
                         Progress& progress);

/// Names the first few, with their values and reasons.
std::string describe_failures(const Ensemble& ensemble, const MemberStore& store, const SampleCounts& counts);

/// The first columns of samples.csv: the index, each varied key, and the status.
std::vector<std::string> sample_list_columns(const Ensemble& ensemble);

/// samples.csv, with the further columns that `numbers` gives a finished sample.
void write_sample_list(const Path& file, const Ensemble& ensemble, const std::vector<std::int64_t>& failed,
                       const std::vector<std::string>& further_columns = {},
                       const std::function<std::span<const double>(std::int64_t)>& numbers = {});

}  // namespace fluxlab::host
