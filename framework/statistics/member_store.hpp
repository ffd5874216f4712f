// Finished samples, kept on disk. Statistics read them back a few cells at a time, so memory does not grow with their
// number, the bits do not depend on who computed which, and an ensemble can go on or be extended at any time.
//
// Each process that adds samples makes a pair of files of its own. NUMBER.bin has slots of equal length; each holds the
// conserved variables of one sample on each of the store's meshes, cell after cell. A study's run keeps its
// method's further rows after each cell's variables. A line of JSON in NUMBER.jsonl,
// written after a slot is whole, says which sample is there.
#pragma once

#include <fluxlab/errors.hpp>
#include <map>
#include <mutex>

#include "framework/config/node.hpp"
#include "framework/mesh/field.hpp"
#include "framework/stepping/step_counts.hpp"
#include "framework/system/files.hpp"

namespace fluxlab::host {

/// What a sample leaves beside its fields.
struct SampleNote {
  std::vector<double> numbers{};
  std::string remark{};
  std::string failure{};                 ///< if there is one, it has no fields
  std::vector<StepCounts> limited_by{};  ///< of each of its runs; version 1.0 stored none
};

class MemberStore {
  struct Place {
    std::int64_t file = 0;
    std::int64_t slot = 0;
    SampleNote note{};
  };

 public:
  MemberStore(Path folder, std::vector<Mesh> meshes, std::int64_t variables, std::int64_t further_rows = 0);
  MemberStore(const MemberStore&) = delete;
  MemberStore& operator=(const MemberStore&) = delete;
  ~MemberStore();

  static double bytes_per_sample(const std::vector<Mesh>& meshes, std::int64_t variables);
  [[nodiscard]] double bytes_per_sample() const { return bytes_per_sample(meshes_, rows_); }

  [[nodiscard]] const Path& folder() const { return folder_; }
  [[nodiscard]] const std::vector<Mesh>& meshes() const { return meshes_; }
  [[nodiscard]] std::int64_t variables() const { return variables_; }
  /// Of numbers in a cell.
  [[nodiscard]] std::int64_t rows() const { return rows_; }

  /// Collective. Finds the samples of earlier commands; one that does not match its checksums counts as not there.
  void open();
  /// Collective. Makes known to all ranks what any of them has added.
  void share();

  [[nodiscard]] bool holds(std::int64_t sample) const;
  /// Of a sample that it holds, or that has failed.
  [[nodiscard]] const SampleNote& note(std::int64_t sample) const;
  /// Whether two samples that it holds have the same bits in all fields.
  [[nodiscard]] bool same_fields(std::int64_t one, std::int64_t other) const;
  /// Fills this rank's cells, in as many rows as both have.
  void read_into(Field& target, std::int64_t sample, std::size_t field) const;

  /// A sample while it is written. Several threads may each fill one.
  class Entry {
   public:
    Entry(MemberStore& store, std::int64_t sample);

    /// Collective. Only the first rank asks for any cells.
    void put(std::size_t field, const std::function<CellArrays(const Box&)>& rows_in);
    void finish(const SampleNote& note);

   private:
    MemberStore* store_;
    std::int64_t sample_;
    std::int64_t slot_ = -1;
    std::vector<std::string> hashes_;
  };

  /// For one thread. It keeps the last file open, so read in the order of `file_of`.
  class Reader {
   public:
    /// All numbers of consecutive cells, cell after cell.
    void read(const MemberStore& store, std::int64_t sample, std::size_t field, std::int64_t first_cell,
              std::span<double> values);

   private:
    friend MemberStore;
    void read(const MemberStore& store, const Place& place, std::size_t field, std::int64_t first_cell,
              std::span<double> values);

    std::pair<const MemberStore*, std::int64_t> open_{};
    std::unique_ptr<Descriptor> file_;
  };

  [[nodiscard]] std::int64_t file_of(std::int64_t sample) const { return places_.at(sample).file; }

 private:
  struct OwnFiles;

  [[nodiscard]] Path file_name(std::int64_t number, const char* suffix) const;
  [[nodiscard]] std::int64_t offset_of(std::int64_t slot, std::size_t field) const;
  [[nodiscard]] OwnFiles& own_files();
  [[nodiscard]] std::vector<std::string> hashes_at(const Place& place) const;
  void adopt(const std::string& lines);

  Path folder_;
  std::vector<Mesh> meshes_;
  std::int64_t variables_;
  std::int64_t rows_;
  std::map<std::int64_t, Place> places_;
  std::int64_t first_number_ = 0;  // that this process tries for its files
  std::mutex one_writer_;
  std::unique_ptr<OwnFiles> own_files_;
};

}  // namespace fluxlab::host
