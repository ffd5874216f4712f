// The host as a library: link fluxlab::host. Functions throw InputError or RunError.
#pragma once

#include <cstdint>
#include <filesystem>
#include <fluxlab/errors.hpp>
#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

namespace fluxlab::host {

/// The command line's options of the same names.
struct Options {
  std::vector<std::string> settings{};  ///< each KEY=VALUE, as after --set
  std::vector<std::filesystem::path> plugin_path{};
  std::filesystem::path out{};    ///< by default a folder in ./results
  std::filesystem::path cache{};  ///< of a study's references; by default out/cache
  int threads = 0;                ///< 0: as many as pay off
  bool resume = false;
  bool force = false;
  bool dry_run = false;
  bool report = true;
};

struct RunSummary {
  std::filesystem::path folder{};
  std::int64_t steps = 0;
  double time = 0.0;
  double cell_updates_per_second = 0.0;
};

/// One row of errors.csv.
struct ErrorRow {
  std::string case_name{};
  std::string scheme{};
  std::int64_t n = 0;
  std::string quantity{};
  double error = 0.0;
  std::optional<double> order{};  ///< against the mesh before
  double wall_seconds = 0.0;
};

/// As `fluxlab run`. What the command prints goes to `output`.
RunSummary run_case(const std::filesystem::path& file, const Options& options, std::ostream& output);

/// As `fluxlab study`.
std::vector<ErrorRow> run_studies(const std::vector<std::filesystem::path>& files, const Options& options,
                                  std::ostream& output);

std::string version();

}  // namespace fluxlab::host
