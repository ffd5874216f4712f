#pragma once

#include <algorithm>
#include <fluxlab/plugin.hpp>

namespace fluxlab {

using Snapshot = fluxlab_snapshot;
using Series = fluxlab_series;
using NamedFields = fluxlab_named_fields;

struct WriterTraits {
  std::string field_suffix{};  ///< appended to "final" or "snapshot_0000"; empty if no fields are written
  std::string series_name{};   ///< the one file that describes the whole run; empty if there is none
  bool needs_diagnostics = false;
  bool writes_named_fields = false;  ///< so that it can serve an ensemble
};

/// Writes to the path that it is given, and throws if it cannot. The host renames the file when it is whole.
/// It runs on one process and needs no MPI code.
class OutputWriter : public Plugin {
 public:
  [[nodiscard]] virtual WriterTraits traits() const = 0;

  /// Writes one field; see for_each_piece.
  virtual void write_field(const Snapshot& snapshot) = 0;

  /// Writes the series file anew from all that the run has produced, so a resumed run needs no stored state.
  virtual void write_series(const Series& /*series*/) {
    throw std::logic_error("it names a series file but does not override write_series");
  }

  /// Writes statistics, in place of a solution.
  virtual void write_named_fields(const NamedFields& /*fields*/) {
    throw std::logic_error("it promises named fields but does not override write_named_fields");
  }

  /// Called before the run with only the names, or none if it is to write solutions. Throws to refuse that.
  virtual void check_names(const NamedFields& /*fields*/) const {}

  static constexpr std::int64_t kind = FLUXLAB_WRITER;
  static const fluxlab_writer_functions* functions() {
    using detail::guarded, detail::instance;
    static constexpr fluxlab_writer_functions table{
        sizeof(table),
        [](const void* self, fluxlab_writer_traits* exported, fluxlab_error* error) {
          return guarded(error, [&] {
            const WriterTraits traits = instance<OutputWriter>(self).traits();
            detail::copy_name(exported->field_suffix, traits.field_suffix);
            detail::copy_name(exported->series_name, traits.series_name);
            exported->needs_diagnostics = traits.needs_diagnostics ? 1 : 0;
            if (detail::holds(*exported, &fluxlab_writer_traits::writes_named_fields)) {
              exported->writes_named_fields = traits.writes_named_fields ? 1 : 0;
            }
          });
        },
        [](void* self, const Snapshot* snapshot, fluxlab_error* error) {
          return guarded(error, [&] { instance<OutputWriter>(self).write_field(*snapshot); });
        },
        [](void* self, const Series* series, fluxlab_error* error) {
          return guarded(error, [&] { instance<OutputWriter>(self).write_series(*series); });
        },
        [](void* self, const NamedFields* fields, fluxlab_error* error) {
          return guarded(error, [&] { instance<OutputWriter>(self).write_named_fields(*fields); });
        },
        [](const void* self, const NamedFields* fields, fluxlab_error* error) {
          return guarded(error, [&] { instance<OutputWriter>(self).check_names(*fields); });
        }};
    return &table;
  }
};

/// The velocities of a piece as x, y, z for each cell, with zeros beyond the dimension.
inline std::vector<double> interleaved_velocity(const Box& box, const Arrays& values) {
  std::vector<double> velocity(3 * cell_count(box));
  for (int d = 0; d < 3; ++d) {
    const double* component = values.slot[FLUXLAB_VELOCITY + d];
    for (std::int64_t i = 0; component != nullptr && i < cell_count(box); ++i) {
      velocity[3 * i + d] = component[i];
    }
  }
  return velocity;
}

/// Calls body(box, primitive arrays over the box) for pieces that cover `region` in file order, x running
/// fastest. Pieces are small, so no process ever holds the whole field.
template <class Body>
void for_each_piece(const Snapshot& snapshot, const Mesh& mesh, const Box& region, const Body& body) {
  constexpr std::int64_t most_cells = 1 << 17;
  const std::int64_t columns = std::min(region.count[0], most_cells);
  const std::int64_t rows = std::min(region.count[1], most_cells / columns);
  std::vector<double> storage(FLUXLAB_SLOTS * columns * rows);
  Arrays values{};
  for (int slot = 0; slot < FLUXLAB_SLOTS; ++slot) {
    if (slot <= mesh.dimension || slot == FLUXLAB_PRESSURE) {
      values.slot[slot] = storage.data() + slot * columns * rows;
    }
  }
  for (std::int64_t k = 0; k < region.count[2]; ++k) {
    for (std::int64_t j = 0; j < region.count[1]; j += rows) {
      for (std::int64_t i = 0; i < region.count[0]; i += columns) {
        const Box box{{region.first[0] + i, region.first[1] + j, region.first[2] + k},
                      {std::min(columns, region.count[0] - i), std::min(rows, region.count[1] - j), 1}};
        fluxlab_error error{};
        if (snapshot.read(snapshot.reader, &box, &values, &error) != 0) {
          throw std::runtime_error(error.message);
        }
        body(box, values);
      }
    }
  }
}

}  // namespace fluxlab
