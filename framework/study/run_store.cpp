#include "framework/study/run_store.hpp"

#include <fmt/format.h>

#include <fstream>
#include <sstream>
#include <system_error>

#include "framework/config/json.hpp"
#include "framework/parallel/ranks.hpp"

namespace fluxlab::host {
namespace {

constexpr const char* journal_stem = "records_";
constexpr std::size_t checksum_length = 32;

/// A line is a checksum, a blank and JSON. A kill may have cut one short.
std::string whole_records_in(const Path& folder) {
  std::string lines;
  for (const Path& file : entries_of(folder)) {
    std::ifstream journal(file.filename().string().starts_with(journal_stem) ? file : Path());
    for (std::string line; std::getline(journal, line);) {
      if (line.size() > checksum_length && line.starts_with(hash_text(line.substr(checksum_length)))) {
        lines += line + "\n";
      }
    }
  }
  return lines;
}

}  // namespace

KeptRuns::KeptRuns(const Path& folder, const KeptField& form)
    : fields_(folder, {form.mesh}, form.variables, form.further_rows),
      journal_(folder / fmt::format("{}{}.txt", journal_stem, ranks::index())) {
  fields_.open();
  std::string lines = ranks::is_first() ? whole_records_in(folder) : "";
  ranks::broadcast(lines);
  adopt(lines);
}

const RunRecord& KeptRuns::record(std::int64_t sample) const {
  static const RunRecord empty;
  const auto found = records_.find(sample);
  return found == records_.end() ? empty : found->second;
}

void KeptRuns::add_field(std::int64_t sample, const std::function<CellArrays(const Box&)>& rows) {
  std::optional<MemberStore::Entry> entry;
  ranks::collectively([&] { entry.emplace(fields_, sample); });
  if (entry) {
    entry->put(0, rows);
    entry->finish({});
  }
}

void KeptRuns::add(std::int64_t sample, const RunRecord& news) {
  ranks::on_first([&] {
    std::string text = " " + to_json(Node::table({{"sample", sample}}).update(to_node(news)));
    // Only the layout has line ends, and the blanks after them.
    text.erase(std::unique(text.begin(), text.end(), [](char kept, char next) { return kept == '\n' && next == ' '; }),
               text.end());
    std::erase(text, '\n');
    const std::string line = hash_text(text) + text + "\n";
    const std::scoped_lock lock(one_writer_);
    std::error_code reported_below;
    std::filesystem::create_directories(folder(), reported_below);
    std::ofstream journal(journal_, std::ios::app);
    journal << (new_lines_.empty() ? "\n" : "") + line;  // an earlier command may have left half a line
    journal.close();
    if (journal.fail()) {
      throw RunError(fmt::format("cannot write {}: {}", journal_.string(), std::generic_category().message(errno)));
    }
    new_lines_ += line;
  });
}

void KeptRuns::share() {
  fields_.share();
  for (int rank = 0; rank < ranks::count(); ++rank) {
    std::string lines = rank == ranks::index() ? std::exchange(new_lines_, {}) : "";
    ranks::broadcast(lines, rank);
    adopt(lines);
  }
}

void KeptRuns::adopt(const std::string& lines) {
  std::istringstream stream(lines);
  for (std::string line; std::getline(stream, line);) {
    const Node news = parse_json(line.substr(checksum_length));
    add_to_record(records_[news["sample"].integer()], news);
  }
}

RunStore::RunStore(Path cache, const Path& results, const Options& options)
    : cache_(std::move(cache)),
      released_meshes_(results / "unfinished"),
      earlier_({cache_, released_meshes_}, options) {}

KeptRuns& RunStore::at(const std::string& key, const KeptField& form) { return opened(cache_ / key, form); }

KeptRuns& RunStore::of_run(const std::string& key, const Case& run, bool reference) {
  const Path folder = earlier_.folder_for(run, reference ? cache_ : released_meshes_, cache_ / key);
  if (reference && folder == cache_ / key) {
    describe_kept_run(folder, run);
  }
  return opened(folder, KeptField::of(run.scheme));
}

KeptRuns& RunStore::opened(const Path& folder, const KeptField& form) {
  return open_.try_emplace(folder, folder, form).first->second;
}

}  // namespace fluxlab::host
