// Sets of stored solutions, each held piecewise constant, read on a common grid.
#pragma once

#include <algorithm>

#include "framework/statistics/member_store.hpp"

namespace fluxlab::host {

struct Member {
  const MemberStore* store = nullptr;
  std::int64_t sample = 0;
  std::size_t field = 0;

  [[nodiscard]] const Mesh& mesh() const { return store->meshes()[field]; }
  bool operator==(const Member&) const = default;
};

/// The common refinement of some meshes of one domain. Their counts of cells need not divide each other.
class Grid {
 public:
  explicit Grid(const std::vector<Mesh>& meshes);

  [[nodiscard]] Box whole() const;
  /// Before any mapping.
  [[nodiscard]] double volume(const Index& cell) const;
  /// The cell of a mesh that holds the midpoint of one of the grid's.
  [[nodiscard]] Index cell_in(const Mesh& mesh, const Index& cell) const;

 private:
  std::array<std::vector<double>, 3> faces_;  // as fractions of the domain
  double domain_volume_ = 1.0;
};

class MemberSet {
 public:
  MemberSet() = default;
  /// `batch` is that of fluxlab_member_row.
  MemberSet(std::vector<Member> members, std::int64_t batch);
  /// One field of some samples of a store.
  MemberSet(const MemberStore& store, const std::vector<std::int64_t>& samples, std::size_t field, std::int64_t batch);

  [[nodiscard]] std::int64_t size() const { return std::ssize(members_); }
  [[nodiscard]] const Member& operator[](std::int64_t index) const { return members_[index]; }
  [[nodiscard]] std::int64_t batch() const { return batch_; }
  [[nodiscard]] bool starts_with(const MemberSet& other) const {
    return other.size() <= size() && std::equal(other.members_.begin(), other.members_.end(), members_.begin());
  }
  /// Each once.
  [[nodiscard]] std::vector<Mesh> meshes() const;

  /// For one thread.
  struct Scratch {
    MemberStore::Reader reader;
    std::vector<std::int64_t> positions;
    std::vector<double> stored;
  };

  /// In some cells of a box from pieces_of, in their order there. They are laid out as in fluxlab_member_row.
  void read(const Grid& grid, const std::vector<Index>& cells, Scratch& scratch, std::vector<double>& values) const;

 private:
  std::vector<Member> members_;
  std::int64_t batch_ = 0;
  std::vector<std::int64_t> by_file_;
};

}  // namespace fluxlab::host
