#include "framework/storage/recorder.hpp"

#include <fmt/format.h>

#include <fluxlab/errors.hpp>
#include <fluxlab/plugin.hpp>
#include <numeric>
#include <set>

#include "framework/config/json.hpp"
#include "framework/config/toml.hpp"
#include "framework/mesh/boxes.hpp"
#include "framework/setup/subdivision.hpp"
#include "framework/storage/subcells.hpp"
#include "framework/storage/versions.hpp"
#include "framework/system/log.hpp"

namespace fluxlab::host {
namespace {

constexpr const char* companion_ending = "_subcells.vti";

/// Lets the first rank read any box of a writer's mesh. A broadcast tells the others what is fetched next.
class FieldServer {
 public:
  FieldServer(const FieldSource& source, const Scheme& scheme, const Writer& writer)
      : source_(&source),
        scheme_(&scheme),
        shown_(&writer.equations().geometry()),
        subdivision_(subdivision_of(writer.choice())) {}

  /// Collective: runs `client` on the first rank.
  void serve(const std::function<void()>& client) const {
    ranks::collectively([&] {
      if (!ranks::is_first()) {
        for (std::string part = announce(""); !part.empty(); part = announce("")) {
          static_cast<void>(fetch(part, {}));
        }
        return;
      }
      try {
        client();
      } catch (...) {
        announce("");
        throw;
      }
      announce("");
    });
  }

  static int read_solution(void* server, const Box* box, const Variables* values, fluxlab_error* error) {
    return detail::guarded(error, [&] { static_cast<const FieldServer*>(server)->read("solution", *box, *values); });
  }

  static int read_marks(void* server, const Box* box, const Variables* values, fluxlab_error* error) {
    return detail::guarded(error, [&] { static_cast<const FieldServer*>(server)->read("marks", *box, *values); });
  }

 private:
  void read(const std::string& part, const Box& box, const Variables& values) const {
    if (cell_count(intersection(box, whole_box(shown_->mesh()))) != cell_count(box)) {
      throw RunError("it asked for cells outside the mesh");
    }
    announce(part);
    copy_cells(fetch(part, box).arrays(), values, cell_count(box));
  }

  [[nodiscard]] CellArrays fetch(const std::string& part, const Box& box) const {
    const Field* field = source_->field;
    if (field == nullptr) {
      return repeated_in_subcells(
          *shown_, 1, box, [&](const Box& cells) { return source_->primitives(*shown_, cells, subdivision_ > 0); });
    }
    const Subcells subcells(*scheme_, *field, std::max<std::int64_t>(subdivision_, 1));
    if (part == "marks") {
      return subcells.fetch_marks(box);
    }
    return subdivision_ > 0 ? subcells.fetch_primitives(box) : subcells.fetch_cell_values(box);
  }

  static std::string announce(std::string part) {
    ranks::broadcast(part);
    return part;
  }

  const FieldSource* source_;
  const Scheme* scheme_;
  const Geometry* shown_;
  std::int64_t subdivision_;
};

/// Statistics as a writer gets them. They are copied only for solids or subcells.
class ShownStatistics {
 public:
  ShownStatistics(const NamedValues& statistics, const Geometry& geometry, std::int64_t factor) {
    for (const std::vector<double>& field : statistics.values) {
      if (factor <= 1 && !geometry.has_solids()) {
        values_.push_back(field.data());
        continue;
      }
      const std::int64_t times = std::max<std::int64_t>(factor, 1);
      copies_.push_back(
          repeated_in_subcells(geometry, times, whole_box(subdivided(geometry.mesh(), times)), [&](const Box& /*all*/) {
            CellArrays cells = CellArrays::with_rows(1, std::ssize(field));
            std::ranges::copy(field, cells.arrays()[0]);
            return cells;
          }));
      values_.push_back(copies_.back().arrays()[0]);
    }
  }

  [[nodiscard]] const std::vector<const double*>& values() const { return values_; }

 private:
  std::vector<CellArrays> copies_;
  std::vector<const double*> values_;
};

bool is_read_by_figures(const Writer& writer) {
  return writer.field_suffix() == ".csv" || writer.field_suffix() == ".vti" || writer.field_suffix() == ".hdf";
}

std::string snapshot_stem(std::size_t number) { return fmt::format("snapshot_{:04}", number); }

}  // namespace

Recorder::Recorder(Path folder, const Case& resolved)
    : Recorder(std::move(folder), resolved, versions_of(resolved.all_instances()), "final") {}

Recorder::Recorder(Path folder, const Case& resolved, const Node& versions, std::string final_stem)
    : folder_(std::move(folder)),
      case_(&resolved),
      resolved_text_(to_toml(without_stand_ins(resolved.resolved, resolved.all_instances()))),
      versions_text_(to_json(versions)),
      final_stem_(std::move(final_stem)) {}

void Recorder::add_subcells_for_figures() {
  const std::int64_t factor = subdivision_for_figures(case_->scheme);
  const auto shows_polynomials = [](const Writer& writer) {
    return is_read_by_figures(writer) && subdivision_of(writer.choice()) > 1;
  };
  if (factor > 1 && std::ranges::none_of(case_->outputs.writers, shows_polynomials)) {
    const Equations& equations = case_->scheme.equations();
    Mistakes mistakes;
    const Choice choice = choose_plugin(Node::table({{"name", "vtk"}, {"subdivide", factor}}), Kind::writer, "output",
                                        Registry(), equations, mistakes);
    mistakes.throw_if_any();
    companion_ = make_writer(choice, equations);
  }
}

std::vector<std::size_t> Recorder::all_writers() const {
  std::vector<std::size_t> all(case_->outputs.writers.size());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

bool Recorder::has_companion(const std::vector<std::size_t>& writers) const {
  return companion_ && std::ranges::any_of(writers, [this](std::size_t index) {
           return is_read_by_figures(case_->outputs.writers[index]);
         });
}

PlannedFiles Recorder::planned_files(const Path& input) const {
  PlannedFiles planned{
      .marker = run_marker, .names = {summary_name}, .inputs = {input}, .instances = case_->all_instances()};
  const Outputs& outputs = case_->outputs;
  for (const Writer& writer : outputs.writers) {
    if (!writer.field_suffix().empty()) {
      planned.field_suffixes.push_back(writer.field_suffix());
      planned.names.push_back(final_stem_ + writer.field_suffix());
    }
    if (!writer.series_name().empty()) {
      planned.names.push_back(writer.series_name());
    }
  }
  for (std::size_t number = 0; number < outputs.snapshots.size(); ++number) {
    for (const std::size_t index : outputs.snapshots[number].writers) {
      planned.names.push_back(snapshot_stem(number) + outputs.writers[index].field_suffix());
    }
    if (has_companion(outputs.snapshots[number].writers)) {
      planned.names.push_back(snapshot_stem(number) + companion_ending);
    }
  }
  if (has_companion(all_writers())) {
    planned.names.push_back(final_stem_ + companion_ending);
  }
  return planned;
}

void Recorder::write_field(const Writer& writer, const std::string& name, const RunState& state,
                           const FieldSource& source) const {
  const std::int64_t subdivision = subdivision_of(writer.choice());
  if (subdivision > 0 && source.named != nullptr) {
    log_warning("statistics are those of the cells; output.subdivide only repeats them");
  }
  FieldServer server(source, case_->scheme, writer);
  server.serve([&] {
    write_whole(folder_ / name, [&](const Path& temporary) {
      if (source.named != nullptr) {
        const ShownStatistics shown(*source.named, case_->scheme.geometry(), subdivision);
        writer.write_named_fields({sizeof(fluxlab_named_fields), temporary.c_str(), state.time, resolved_text_.c_str(),
                                   versions_text_.c_str(), std::ssize(shown.values()),
                                   pointers_to(source.named->names).data(), shown.values().data()});
        return;
      }
      const fluxlab_general_reader solution{sizeof(solution), &server, &FieldServer::read_solution};
      const fluxlab_general_reader marks{sizeof(marks), &server, &FieldServer::read_marks};
      const bool has_marks = source.field != nullptr && case_->scheme.method.marks_cells();
      writer.write_field({sizeof(fluxlab_general_snapshot), temporary.c_str(), state.time, state.step,
                          resolved_text_.c_str(), versions_text_.c_str(), &solution, has_marks ? &marks : nullptr});
    });
  });
}

Node Recorder::write_fields(const std::string& stem, const std::vector<std::size_t>& writers, const RunState& state,
                            const FieldSource& source) const {
  Node files = Node::list();
  for (const std::size_t index : writers) {
    if (const Writer& writer = case_->outputs.writers[index]; !writer.field_suffix().empty()) {
      files.append(stem + writer.field_suffix());
      write_field(writer, files.items().back().text(), state, source);
    }
  }
  return files;
}

Node Recorder::write_subcells(const std::string& stem, const std::vector<std::size_t>& writers, const RunState& state,
                              const Field& field, const std::string& key) const {
  Node entries = Node::table();
  std::set<std::int64_t> factors;
  if (companion_ && has_companion(writers)) {
    entries.entry(key) = stem + companion_ending;
    write_field(*companion_, entries[key].text(), state, field);
    factors.insert(subdivision_of(companion_->choice()));
  }
  for (const std::size_t index : writers) {
    factors.insert(subdivision_of(case_->outputs.writers[index].choice()));
  }
  factors.erase(0);
  if (!factors.empty() && case_->scheme.has_own_numbers()) {
    std::int64_t moved = 0;
    for (const std::int64_t factor : factors) {
      moved += Subcells(case_->scheme, field, factor).count_moved();
    }
    entries.entry("moved_values") = moved;
    if (moved > 0) {
      log_note(
          "in some subcells the solution is not admissible, and the files have a value that is moved towards the "
          "cell's average; `moved_values` in summary.json counts them");
    }
  }
  return entries;
}

Node Recorder::write_final_subcells(const RunState& state, const Field& field) const {
  return write_subcells(final_stem_, all_writers(), state, field, "final_subcells");
}

void Recorder::write_snapshot(const SnapshotTime& snapshot, RunState& state, const FieldSource& source) {
  const std::string stem = snapshot_stem(state.snapshots.items().size());
  Node entry = Node::table(
      {{"time", state.time}, {"step", state.step}, {"files", write_fields(stem, snapshot.writers, state, source)}});
  if (source.field != nullptr) {
    entry.update(write_subcells(stem, snapshot.writers, state, *source.field, "subcells"));
  }
  state.snapshots.append(entry);
  // A series is written whole, so after every snapshot it would cost the square of their number.
  constexpr double most_growth = 1.05;
  constexpr double longest_delay_seconds = 10.0;
  ranks::on_first([&] {
    const auto count = static_cast<double>(state.snapshots.items().size());
    for (const std::size_t index : snapshot.writers) {
      WrittenSeries& last = written_series_[index];
      if (count >= most_growth * last.snapshots || last.age.seconds() > longest_delay_seconds) {
        write_series(case_->outputs.writers[index], state, false);
        last = {count, {}};
      }
    }
  });
}

Node Recorder::write_final_fields(const RunState& state, const FieldSource& source) const {
  return write_fields(final_stem_, all_writers(), state, source);
}

Node Recorder::write_final(const RunState& state, const FieldSource& source) const {
  Node files = write_final_fields(state, source);
  write_series(state, true);
  return files;
}

Node Recorder::listed_files(const RunState& state, const Node& final_files) const {
  Node snapshot_times = Node::list();
  for (const Node& snapshot : state.snapshots.items()) {
    snapshot_times.append(snapshot["time"]);
  }
  Node listed = Node::table({{"snapshot_times", snapshot_times},
                             {"snapshots", state.snapshots},
                             {"final", final_files},
                             {"series", Node::list()}});
  for (const Writer& writer : case_->outputs.writers) {
    if (!writer.series_name().empty()) {
      listed.entry("series").append(writer.series_name());
    }
    if (subdivision_of(writer.choice()) > 0 && !writer.field_suffix().empty()) {
      listed.entry("subdivide").entry(writer.field_suffix()) = subdivision_of(writer.choice());
    }
  }
  if (companion_ && has_companion(all_writers())) {
    listed.entry("subdivide").entry(companion_ending) = subdivision_of(companion_->choice());
  }
  return listed;
}

void Recorder::write_series(const RunState& state, bool with_final) const {
  ranks::on_first([&] {
    for (const Writer& writer : case_->outputs.writers) {
      write_series(writer, state, with_final);
    }
  });
}

void Recorder::write_series(const Writer& writer, const RunState& state, bool with_final) const {
  if (writer.series_name().empty()) {
    return;
  }
  std::vector<std::string> names;
  std::vector<double> times;
  for (std::size_t number = 0; number < state.snapshots.items().size(); ++number) {
    const Node& snapshot = state.snapshots.items()[number];
    const Node name = snapshot_stem(number) + writer.field_suffix();
    if (std::count(snapshot["files"].items().begin(), snapshot["files"].items().end(), name) > 0) {
      names.push_back(name.text());
      times.push_back(snapshot["time"].number());
    }
  }
  if (with_final && !writer.field_suffix().empty() && (times.empty() || times.back() < state.time)) {
    names.push_back(final_stem_ + writer.field_suffix());
    times.push_back(state.time);
  }
  const std::vector<std::string> columns = case_->diagnostics.column_names();
  write_whole(folder_ / writer.series_name(), [&](const Path& temporary) {
    writer.write_series({sizeof(fluxlab_series), temporary.c_str(), std::ssize(names), pointers_to(names).data(),
                         times.data(), std::ssize(columns), std::ssize(state.diagnostics) / std::ssize(columns),
                         pointers_to(columns).data(), state.diagnostics.data()});
  });
}

}  // namespace fluxlab::host
