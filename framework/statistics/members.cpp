#include "framework/statistics/members.hpp"

#include <algorithm>
#include <numeric>

#include "framework/mesh/boxes.hpp"

namespace fluxlab::host {
namespace {

std::vector<Member> samples_of(const MemberStore& store, const std::vector<std::int64_t>& samples, std::size_t field) {
  std::vector<Member> members(samples.size());
  std::transform(samples.begin(), samples.end(), members.begin(),
                 [&](std::int64_t sample) { return Member{&store, sample, field}; });
  return members;
}

bool same_cells(const Mesh& a, const Mesh& b) { return std::ranges::equal(a.cells, b.cells); }

}  // namespace

/// Equal fractions give equal doubles, since a division is rounded correctly.
Grid::Grid(const std::vector<Mesh>& meshes) {
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<double>& faces = faces_[axis];
    for (const Mesh& mesh : meshes) {
      for (std::int64_t face = 0; face <= mesh.cells[axis]; ++face) {
        faces.push_back(static_cast<double>(face) / static_cast<double>(mesh.cells[axis]));
      }
    }
    std::sort(faces.begin(), faces.end());
    faces.erase(std::unique(faces.begin(), faces.end()), faces.end());
    domain_volume_ *= meshes.front().upper[axis] - meshes.front().lower[axis];
  }
}

Box Grid::whole() const {
  return {{0, 0, 0}, {std::ssize(faces_[0]) - 1, std::ssize(faces_[1]) - 1, std::ssize(faces_[2]) - 1}};
}

double Grid::volume(const Index& cell) const {
  double volume = domain_volume_;
  for (int axis = 0; axis < 3; ++axis) {
    volume *= faces_[axis][cell[axis] + 1] - faces_[axis][cell[axis]];
  }
  return volume;
}

Index Grid::cell_in(const Mesh& mesh, const Index& cell) const {
  Index holder{};
  for (int axis = 0; axis < 3; ++axis) {
    const double midpoint = 0.5 * (faces_[axis][cell[axis]] + faces_[axis][cell[axis] + 1]);
    holder[axis] = static_cast<std::int64_t>(midpoint * static_cast<double>(mesh.cells[axis]));
  }
  return holder;
}

MemberSet::MemberSet(std::vector<Member> members, std::int64_t batch)
    : members_(std::move(members)), batch_(batch), by_file_(members_.size()) {
  std::iota(by_file_.begin(), by_file_.end(), 0);
  const auto file = [&](std::int64_t index) { return members_[index].store->file_of(members_[index].sample); };
  std::stable_sort(by_file_.begin(), by_file_.end(), [&](std::int64_t a, std::int64_t b) { return file(a) < file(b); });
}

MemberSet::MemberSet(const MemberStore& store, const std::vector<std::int64_t>& samples, std::size_t field,
                     std::int64_t batch)
    : MemberSet(samples_of(store, samples, field), batch) {}

std::vector<Mesh> MemberSet::meshes() const {
  std::vector<Mesh> distinct;
  for (const Member& member : members_) {
    if (std::none_of(distinct.begin(), distinct.end(),
                     [&](const Mesh& mesh) { return same_cells(mesh, member.mesh()); })) {
      distinct.push_back(member.mesh());
    }
  }
  return distinct;
}

void MemberSet::read(const Grid& grid, const std::vector<Index>& cells, Scratch& scratch,
                     std::vector<double>& values) const {
  std::vector<std::int64_t>& positions = scratch.positions;
  const Mesh* located = nullptr;
  for (const std::int64_t index : by_file_) {
    const Member& member = members_[index];
    const Mesh& mesh = member.mesh();
    const std::int64_t variables = member.store->variables();
    const std::int64_t rows = member.store->rows();
    if (located != &mesh) {
      located = &mesh;
      positions.clear();
      for (const Index& cell : cells) {
        positions.push_back(position_in(whole_box(mesh), grid.cell_in(mesh, cell)));
      }
    }
    const auto [first, last] = std::ranges::minmax(positions);
    scratch.stored.resize((last + 1 - first) * rows);
    scratch.reader.read(*member.store, member.sample, member.field, first, scratch.stored);
    values.resize(positions.size() * variables * size());
    for (std::int64_t cell = 0; cell < std::ssize(positions); ++cell) {
      for (std::int64_t variable = 0; variable < variables; ++variable) {
        values[(cell * variables + variable) * size() + index] =
            scratch.stored[(positions[cell] - first) * rows + variable];
      }
    }
  }
}

}  // namespace fluxlab::host
