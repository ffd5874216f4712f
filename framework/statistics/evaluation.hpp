// Statistics of sets of members. All of it is collective, and gives the same bits for any threads and ranks.
#pragma once

#include "framework/statistics/curve.hpp"
#include "framework/statistics/members.hpp"
#include "framework/statistics/statistic_set.hpp"
#include "framework/storage/recorder.hpp"

namespace fluxlab::host {

/// What a thread holds at once of so many members.
double bytes_for_members(double members, std::int64_t variables);

/// Some fields that need no reference, at the midpoints of a mesh. They are NaN in solid cells.
NamedValues fields_on(const Mesh& mesh, const MemberSet& members, const StatisticSet& set,
                      const std::vector<StatisticSet::Field>& wanted, int threads);

struct FieldSize {
  double norm = 0.0;      ///< in L1
  double distance = 0.0;  ///< in L1 from the reference's field; of a field that is a distance, its integral
};

using FieldSizes = std::map<std::string, FieldSize>;

struct ComparedSet {
  const MemberSet* members = nullptr;
  const StatisticSet* statistics = nullptr;
};

/// For each set, by the fields' names. The integrals are exact for members that are piecewise constant; a mapped cell
/// of the set's own mesh has its volume spread evenly. A set that
/// holds the first members of the reference is not read again.
std::vector<FieldSizes> compare_members(std::span<const ComparedSet> sets, const MemberSet& reference, int threads);

/// With each member taken at the midpoints of the scheme's mesh.
std::vector<Curve> curves_of(const Scheme& scheme, const MemberSet& members, const StatisticSet& set, int threads);

}  // namespace fluxlab::host
