#include <filesystem>
#include <fstream>
#include <mutex>
#include <tuple>

#include "earlier_case.hpp"
#include "grid.hpp"

namespace file_initial {
namespace {

namespace fs = std::filesystem;

bool is_result(const fs::path& file) { return file.stem() == "final" || file.stem().string().starts_with("snapshot_"); }

/// A CSV result does not hold its case; case.toml beside it does, if fluxlab wrote that.
std::string case_beside(const fs::path& file) {
  constexpr std::size_t most_mebibytes = 256;
  const fs::path beside = file.parent_path() / "case.toml";
  std::string heading;
  std::getline(std::ifstream(beside), heading);
  return is_result(file) && heading.starts_with("# Written by fluxlab")
             ? fluxlab::read_text_file(beside, most_mebibytes).text
             : "";
}

/// Empty if there is none.
std::string summary_in(const fs::path& folder) {
  std::ostringstream summary;
  summary << std::ifstream(folder / "summary.json").rdbuf();
  return summary.str();
}

/// The summary knows the kind of any method, but an unfinished run has none, and a file may have been copied alone.
std::string kind_of_values(const fs::path& file, const std::string& resolved_case, bool is_table) {
  if (resolved_case.empty()) {
    return "";
  }
  const Written written = how_written(resolved_case, is_table);
  const std::string summary = is_result(file) ? summary_in(file.parent_path()) : "";
  const std::string key = written.subdivision > 0 ? R"("subcell_values": ")" : R"("values": ")";
  for (std::string kind : {"points", "averages", "constant"}) {
    if (summary.find(key + kind + '"') != std::string::npos) {
      return kind;
    }
  }
  return written.values;
}

Grid read_grid(const fs::path& file, const std::vector<std::string>& columns, const Layout& layout) {
  const std::string extension = fluxlab::lower_case(file.extension().string());
  if (extension == ".hdf" || extension == ".h5") {
    if (!columns.empty()) {
      throw fluxlab::FileError(file.string() + ": `columns` is for tables, and this is none");
    }
    Grid grid = read_hdf5_grid(file, layout);
    grid.values = kind_of_values(file, grid.resolved_case, false);
    return grid;
  }
  if (extension == ".vti" || extension == ".vts" || extension == ".xlsx" || extension == ".ods") {
    throw fluxlab::FileError(file.string() + ": this format is not read; use a CSV or .hdf file");
  }
  const std::string resolved_case = case_beside(file);
  const Written written = how_written(resolved_case, true);
  Grid grid = read_csv_grid(fluxlab::read_text_file(file, fluxlab::most_csv_mebibytes), file, layout, columns,
                            written.is_mapped);
  grid.resolved_case = resolved_case;
  grid.values = kind_of_values(file, resolved_case, true);
  if (grid.centroids.empty()) {
    grid.ends_are_stated = take_ends(resolved_case, written.subdivision, grid.mesh);
  } else {
    take_box(resolved_case, grid.mesh);
  }
  return grid;
}

fs::path data_file(const fs::path& path) {
  if (!fs::is_directory(path)) {
    return path;
  }
  // A final file that the summary does not list is left from an earlier end of the run.
  const std::string summary = summary_in(path);
  const bool has_list = summary.find("\"final\":") != std::string::npos;
  std::string stale;
  for (const std::string name : {"final.hdf", "final.csv"}) {
    if (fs::exists(path / name)) {
      if (!has_list || summary.find('"' + name + '"') != std::string::npos) {
        return path / name;
      }
      stale = name;
    }
  }
  throw fluxlab::FileError(
      path.string() +
      (stale.empty()
           ? ": this folder holds neither final.csv nor final.hdf"
           : ": its " + stale +
                 " is not of the run's end, as summary.json does not list it; name the file itself to use it"));
}

}  // namespace

std::shared_ptr<const Grid> shared_grid(const std::string& path, const std::vector<std::string>& columns,
                                        const Layout& layout) {
  static std::mutex one_reader;
  static std::tuple<fs::path, fs::file_time_type, std::uintmax_t, std::vector<std::string>, std::string> last_file;
  static std::shared_ptr<const Grid> last_grid;

  const fs::path file = data_file(path);
  std::error_code not_a_plain_file;
  const std::tuple identity{file, fs::last_write_time(file), fs::file_size(file, not_a_plain_file), columns,
                            layout.identity};
  const std::scoped_lock lock(one_reader);
  if (!last_grid || identity != last_file) {
    last_grid.reset();
    last_grid = std::make_shared<const Grid>(read_grid(file, columns, layout));
    last_file = identity;
  }
  return last_grid;
}

}  // namespace file_initial
