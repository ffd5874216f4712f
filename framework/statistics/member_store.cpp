#include "framework/statistics/member_store.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <fluxlab/errors.hpp>
#include <fstream>
#include <set>
#include <sstream>
#include <system_error>

#include "framework/config/json.hpp"
#include "framework/mesh/boxes.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/storage/result_folder.hpp"
#include "framework/system/log.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr std::int64_t cells_per_checksum = 1 << 12;  // part of the format, as the checksums follow the pieces
constexpr std::int64_t word = sizeof(double);

std::string_view as_bytes(std::span<const double> values) {
  return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
}

[[noreturn]] void fail(const char* action, const Path& file) {
  throw RunError(fmt::format("cannot {} {}: {}", action, file.string(),
                             errno == 0 ? "it is too short" : std::generic_category().message(errno)));
}

class NameTaken : public RunError {
 public:
  using RunError::RunError;
};

/// A new file, which several threads may write at places of their own.
class NewFile {
 public:
  explicit NewFile(Path path)  // NOLINTNEXTLINE(*-vararg)
      : path_(std::move(path)), number_(::open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) {
    if (number_ < 0 && errno == EEXIST) {
      throw NameTaken(path_.string());
    }
    if (number_ < 0) {
      fail("create", path_);
    }
  }
  NewFile(const NewFile&) = delete;
  NewFile& operator=(const NewFile&) = delete;
  ~NewFile() {
    if (number_ >= 0) {
      ::close(number_);
    }
  }

  void write_at(std::int64_t offset, std::string_view bytes) const {
    while (!bytes.empty()) {
      const std::int64_t written = pwrite(number_, bytes.data(), bytes.size(), offset);
      if (written < 0) {
        fail("write", path_);
      }
      offset += written;
      bytes.remove_prefix(written);
    }
  }

  /// A network's file system shows the bytes to other machines, or tells of a full disk, only now. They need not reach
  /// the disk, as the checksums find what a crash has lost.
  void close() {
    if (::close(std::exchange(number_, -1)) != 0) {
      fail("write", path_);
    }
  }

 private:
  Path path_;
  int number_;
};

/// Of a sample's fields and its line, so that neither can pass for another sample's.
std::string checksum(const std::vector<std::string>& of_fields, Node entry) {
  entry.erase("checksum");
  return hash_text(joined(of_fields) + to_json(entry));
}

/// The whole lines of all journals.
std::string lines_in(const Path& folder) {
  std::string lines;
  std::error_code absent;
  for (const Path& file : std::set<Path>(std::filesystem::directory_iterator(folder, absent), {})) {
    if (is_sample_file(file.filename()) && file.extension() == ".jsonl") {
      std::ostringstream text;
      text << std::ifstream(file).rdbuf();
      lines += text.view().substr(0, text.view().rfind('\n') + 1);
    }
  }
  return lines;
}

}  // namespace

struct MemberStore::OwnFiles {
  OwnFiles(const MemberStore& store, std::int64_t own_number)
      : number(own_number), slots(store.file_name(number, ".bin")), journal(store.file_name(number, ".jsonl")) {}

  std::int64_t number;
  NewFile slots;
  NewFile journal;
  std::int64_t slot_count = 0;
  std::string lines{};
};

MemberStore::MemberStore(Path folder, std::vector<Mesh> meshes, std::int64_t variables, std::int64_t further_rows)
    : folder_(std::move(folder)), meshes_(std::move(meshes)), variables_(variables), rows_(variables + further_rows) {}

MemberStore::~MemberStore() = default;

double MemberStore::bytes_per_sample(const std::vector<Mesh>& meshes, std::int64_t variables) {
  double bytes = 0.0;
  for (const Mesh& mesh : meshes) {
    bytes += total_cells(mesh) * static_cast<double>(variables * word);
  }
  return bytes;
}

Path MemberStore::file_name(std::int64_t number, const char* suffix) const {
  return folder_ / (std::to_string(number) + suffix);
}

std::int64_t MemberStore::offset_of(std::int64_t slot, std::size_t field) const {
  std::int64_t offset = 0;
  for (std::size_t index = 0; index < meshes_.size(); ++index) {
    offset += (slot + (index < field ? 1 : 0)) * cell_count(whole_box(meshes_[index])) * rows_ * word;
  }
  return offset;
}

/// The caller holds `one_writer_`.
MemberStore::OwnFiles& MemberStore::own_files() {
  for (std::int64_t number = first_number_; !own_files_; ++number) {
    std::error_code reported_below;
    std::filesystem::create_directories(folder_, reported_below);
    try {
      own_files_ = std::make_unique<OwnFiles>(*this, number);
    } catch (const NameTaken&) {  // NOLINT(bugprone-empty-catch): the next number is tried
    }
  }
  return *own_files_;
}

void MemberStore::open() {
  first_number_ = ranks::index();
  std::string sound;
  ranks::on_first([&] {
    std::int64_t damaged = 0;
    std::istringstream lines(lines_in(folder_));
    for (std::string line; std::getline(lines, line);) {
      try {
        const Node entry = parse_json(line);
        if (entry["failure"].given()) {
          continue;  // it is tried again, as its plugins may have been mended
        }
        const Place place{entry["file"].integer(), entry["slot"].integer()};
        if (checksum(hashes_at(place), entry) == entry["checksum"].text()) {
          sound += line + "\n";
          continue;
        }
      } catch (const std::runtime_error&) {  // NOLINT(bugprone-empty-catch): it is counted below
      }
      ++damaged;
    }
    if (damaged > 0) {
      log_warning(fmt::format("{} stored samples in {} are damaged; those that are needed are computed again", damaged,
                              folder_.string()));
    }
  });
  ranks::broadcast(sound);
  adopt(sound);
}

void MemberStore::share() {
  const std::unique_ptr<OwnFiles> files = std::move(own_files_);
  ranks::collectively([&] {
    if (files) {
      files->slots.close();
      files->journal.close();
    }
  });
  for (int rank = 0; rank < ranks::count(); ++rank) {
    std::string lines = files && rank == ranks::index() ? files->lines : "";
    ranks::broadcast(lines, rank);
    adopt(lines);
  }
}

void MemberStore::adopt(const std::string& lines) {
  std::istringstream stream(lines);
  for (std::string line; std::getline(stream, line);) {
    const Node entry = parse_json(line);
    Place& place = places_[entry["index"].integer()];
    place = {entry["file"].integer(), entry["slot"].integer(), {{}, entry["remark"].text(), entry["failure"].text()}};
    for (const Node& number : entry["numbers"].items()) {
      place.note.numbers.push_back(number.given() ? number.number() : std::nan(""));
    }
    for (const Node& counts : entry["steps_limited_by"].items()) {
      place.note.limited_by.emplace_back(counts);
    }
  }
}

bool MemberStore::holds(std::int64_t sample) const { return places_.contains(sample) && note(sample).failure.empty(); }

const SampleNote& MemberStore::note(std::int64_t sample) const { return places_.at(sample).note; }

bool MemberStore::same_fields(std::int64_t one, std::int64_t other) const {
  return hashes_at(places_.at(one)) == hashes_at(places_.at(other));
}

void MemberStore::read_into(Field& target, std::int64_t sample, std::size_t field) const {
  const Mesh& mesh = meshes_[field];
  Reader reader;
  std::vector<double> values;
  const CellArrays cells = CellArrays::with_rows(std::min(rows_, target.rows()), mesh.cells[0]);
  const auto read_row = [&](const Index& first, std::int64_t length) {
    values.resize(length * rows_);
    reader.read(*this, sample, field, position_in(whole_box(mesh), first), values);
    for (std::int64_t row = 0; row < cells.arrays().count; ++row) {
      for (std::int64_t cell = 0; cell < length; ++cell) {
        cells.arrays()[row][cell] = values[cell * rows_ + row];
      }
    }
    target.write({{first[0], first[1], first[2]}, {length, 1, 1}}, cells.arrays());
  };
  for (const Box& box : target.own_boxes()) {
    for_each_row(box, [&](const Index& first) { read_row(first, box.count[0]); });
  }
}

std::vector<std::string> MemberStore::hashes_at(const Place& place) const {
  Reader reader;
  std::vector<double> values;
  std::vector<std::string> hashes(meshes_.size());
  for (std::size_t field = 0; field < meshes_.size(); ++field) {
    const Mesh& mesh = meshes_[field];
    std::int64_t first_cell = 0;
    for (const Box& piece : pieces_of(whole_box(mesh), cells_per_checksum)) {
      values.resize(cell_count(piece) * rows_);
      reader.read(*this, place, field, std::exchange(first_cell, first_cell + cell_count(piece)), values);
      hashes[field] = hash_text(hashes[field] + hash_text(as_bytes(values)));
    }
  }
  return hashes;
}

MemberStore::Entry::Entry(MemberStore& store, std::int64_t sample)
    : store_(&store), sample_(sample), hashes_(store.meshes_.size()) {
  if (ranks::is_first()) {
    const std::scoped_lock lock(store.one_writer_);
    slot_ = store.own_files().slot_count++;
  }
}

void MemberStore::Entry::put(std::size_t field, const std::function<CellArrays(const Box&)>& rows_in) {
  const Mesh& mesh = store_->meshes_[field];
  const std::int64_t rows = store_->rows_;
  std::int64_t offset = store_->offset_of(slot_, field);
  std::vector<double> values;
  for (const Box& piece : pieces_of(whole_box(mesh), cells_per_checksum)) {
    const CellArrays cells = rows_in(ranks::is_first() ? piece : Box{});
    ranks::on_first([&] {
      values.resize(cell_count(piece) * rows);
      for (std::int64_t row = 0; row < rows; ++row) {
        const double* source = cells.arrays()[row];
        for (std::int64_t cell = 0; cell < cell_count(piece); ++cell) {
          values[cell * rows + row] = source[cell];
        }
      }
      store_->own_files_->slots.write_at(offset, as_bytes(values));
      offset += std::ssize(values) * word;
      hashes_[field] = hash_text(hashes_[field] + hash_text(as_bytes(values)));
    });
  }
}

void MemberStore::Entry::finish(const SampleNote& note) {
  ranks::on_first([&] {
    OwnFiles& files = *store_->own_files_;
    Node entry = Node::table({{"index", sample_}, {"file", files.number}, {"slot", slot_}});
    entry.update(note.failure.empty() ? Node::table({{"numbers", Node::list(note.numbers)}, {"remark", note.remark}})
                                      : Node::table({{"failure", note.failure}}));
    entry = parse_json(to_json(entry));  // as it reads back: a text that is not UTF-8 does not survive
    for (const StepCounts& counts : note.limited_by) {
      entry.entry("steps_limited_by").append(counts.table());
    }
    entry.entry("checksum") = checksum(hashes_, entry);
    std::string line = to_json(entry);
    std::erase(line, '\n');
    line += '\n';
    const std::scoped_lock lock(store_->one_writer_);
    files.journal.write_at(std::ssize(files.lines), line);
    files.lines += line;
  });
}

void MemberStore::Reader::read(const MemberStore& store, std::int64_t sample, std::size_t field,
                               std::int64_t first_cell, std::span<double> values) {
  read(store, store.places_.at(sample), field, first_cell, values);
}

void MemberStore::Reader::read(const MemberStore& store, const Place& place, std::size_t field, std::int64_t first_cell,
                               std::span<double> values) {
  if (open_ != std::pair(&store, place.file)) {
    file_ = std::make_unique<Descriptor>(store.file_name(place.file, ".bin"));
    if (file_->number() < 0) {
      fail("open", store.file_name(place.file, ".bin").string() +
                       (ranks::count() > 1 ? " (all ranks need the same folder)" : ""));
    }
    open_ = {&store, place.file};
  }
  std::int64_t offset = store.offset_of(place.slot, field) + first_cell * store.rows_ * word;
  for (auto bytes = std::as_writable_bytes(values); !bytes.empty();) {
    errno = 0;
    const std::int64_t got = pread(file_->number(), bytes.data(), bytes.size(), offset);
    if (got <= 0) {
      fail("read", store.file_name(place.file, ".bin"));
    }
    offset += got;
    bytes = bytes.subspan(got);
  }
}

}  // namespace fluxlab::host
