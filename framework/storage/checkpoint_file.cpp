#include "framework/storage/checkpoint_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <bit>
#include <fluxlab/errors.hpp>
#include <fluxlab/io/hdf5.hpp>

#include "framework/config/json.hpp"
#include "framework/mesh/boxes.hpp"

namespace fluxlab::host {
namespace {

/// Only a checkpoint that is of no use without a method's own numbers has the newer format.
constexpr std::int64_t format_of_averages = 1;
constexpr std::int64_t format_of_own_numbers = 2;

/// Some of a field's rows, as [row, z, y, x].
struct StoredRows {
  std::string name;
  std::int64_t first = 0;
  std::int64_t count = 0;

  [[nodiscard]] std::string checksum_name() const { return name + "_checksum"; }
};

/// A checkpoint lacks those that have no rows.
std::array<StoredRows, 3> stored_rows(const Scheme& scheme) {
  const std::int64_t variables = scheme.equations().count();
  const std::int64_t own = scheme.method.own_count();
  return {{{"conserved", 0, variables},
           {"own_numbers", variables, own},
           {"marks", variables + own, scheme.method.marks_cells() ? 1 : 0}}};
}

std::vector<Box> pieces_to_store(const Field& field) {
  constexpr std::int64_t most_numbers = 1 << 20;
  return field.own_pieces(std::max<std::int64_t>(1, most_numbers / field.rows()));
}

/// A sum of mixed (position, bits) pairs modulo 2^64: unlike a running hash, the same for any partition.
class Checksum {
 public:
  void add(std::uint64_t position, std::uint64_t bits) {
    // The finaliser of SplitMix64.
    std::uint64_t mixed = bits + 0x9E3779B97F4A7C15U * (position + 1);
    mixed = (mixed ^ (mixed >> 30U)) * 0xBF58476D1CE4E5B9U;
    mixed = (mixed ^ (mixed >> 27U)) * 0x94D049BB133111EBU;
    sum_ += mixed ^ (mixed >> 31U);
  }

  void add(const Mesh& mesh, const Box& piece, const Variables& rows) {
    for (std::int64_t row = 0; row < rows.count; ++row) {
      const std::int64_t offset = row * cell_count(whole_box(mesh));
      for_each_cell(piece, [&](const Index& cell, std::int64_t i) {
        add(offset + position_in(whole_box(mesh), cell), std::bit_cast<std::uint64_t>(rows[row][i]));
      });
    }
  }

  [[nodiscard]] std::uint64_t value() const { return sum_; }

  /// Collective.
  [[nodiscard]] std::uint64_t over_ranks() const {
    std::uint64_t total = 0;
    for (const std::int64_t part : ranks::gather(std::array{static_cast<std::int64_t>(sum_)})) {
      total += static_cast<std::uint64_t>(part);
    }
    return total;
  }

 private:
  std::uint64_t sum_ = 0;
};

std::uint64_t header_checksum(const std::string& text, const std::vector<double>& diagnostics) {
  Checksum checksum;
  std::uint64_t position = 0;
  for (const char letter : text) {
    checksum.add(position++, static_cast<unsigned char>(letter));
  }
  for (const double value : diagnostics) {
    checksum.add(position++, std::bit_cast<std::uint64_t>(value));
  }
  return checksum.value();
}

hdf5::Shape with_variable(std::int64_t variable, const std::int64_t* counts) {
  hdf5::Shape shape = hdf5::shape_of(counts);
  shape.insert(shape.begin(), variable);
  return shape;
}

/// Rows of a piece without a gap between them, as HDF5 moves them in one call.
Variables packed_rows(std::vector<double>& room, std::int64_t rows, const Box& piece) {
  room.resize(std::max<std::int64_t>(1, rows * cell_count(piece)));
  return {room.data(), cell_count(piece), rows};
}

std::string header_text(const CheckpointHeader& header) {
  const RunState& state = header.state;
  Node table = Node::table({{"step", state.step},
                            {"time", state.time},
                            {"time_residual", state.time_residual},
                            {"solver_seconds", state.solver_seconds},
                            {"steps_limited_by", state.limited_by.table()},
                            {"calm_until", state.looks.calm_until},
                            {"was_fooled", state.looks.was_fooled},
                            {"repeated_steps", state.repeated_steps},
                            {"fall_back_states", state.fall_backs.states},
                            {"fall_back_fluxes", state.fall_backs.fluxes},
                            {"snapshots", state.snapshots},
                            {"changes", state.changes},
                            {"versions", header.versions},
                            {"case", header.resolved_case}});
  if (state.fall_backs.marks > 0) {
    table.entry("marked_cells") = state.fall_backs.marks;
  }
  return to_json(table);
}

/// Parallel HDF5 cannot recover from a full disk, so the room is tried before it starts.
void require_room(const Path& path, double bytes) {
  const int descriptor = open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);  // NOLINT(*-vararg)
  const bool failed =
      descriptor < 0 || (fallocate(descriptor, 0, 0, static_cast<off_t>(bytes)) != 0 && errno != EOPNOTSUPP);
  const int error = errno;
  if (descriptor >= 0) {
    close(descriptor);
    unlink(path.c_str());
  }
  if (failed) {
    throw RunError(std::generic_category().message(error));
  }
}

hdf5::Handle create_on_all_ranks(const Path& path) {
  hdf5::start();
  const hdf5::Handle access = hdf5::access_without_locks();
  hdf5::check(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18));  // its metadata have checksums
#ifdef FLUXLAB_WITH_MPI
  if (ranks::count() > 1) {
    hdf5::check(H5Pset_fapl_mpio(access, MPI_COMM_WORLD, MPI_INFO_NULL));
  }
#endif
  return hdf5::create_file(path, access);
}

/// Lets MPI merge the ranks' rows into large writes.
hdf5::Handle collective_transfer() {
  hdf5::Handle transfer(H5Pcreate(H5P_DATASET_XFER), &H5Pclose);
#ifdef FLUXLAB_WITH_MPI
  if (ranks::count() > 1) {
    hdf5::check(H5Pset_dxpl_mpio(transfer, H5FD_MPIO_COLLECTIVE));
  }
#endif
  return transfer;
}

/// No rank writes the solid cells.
hdf5::Handle create_rows(const hdf5::Handle& file, const StoredRows& rows, const Field& field) {
  const hdf5::Handle properties = hdf5::timeless(H5P_DATASET_CREATE);
  if (const double blank = std::numeric_limits<double>::quiet_NaN(); field.geometry().has_solids()) {
    hdf5::check(H5Pset_fill_value(properties, H5T_NATIVE_DOUBLE, &blank));
  }
  return hdf5::create_dataset(file, rows.name, H5T_IEEE_F64LE, with_variable(rows.count, field.mesh().cells),
                              properties);
}

/// Every rank takes part in every write, with an empty piece once it has no more of its own.
void write_rows(const hdf5::Handle& file, const StoredRows& rows, const Field& field) {
  hdf5::Handle dataset = create_rows(file, rows, field);
  std::vector<Box> pieces = pieces_to_store(field);
  std::array most_pieces{static_cast<double>(pieces.size())};
  ranks::take_greatest(most_pieces);
  pieces.resize(static_cast<std::size_t>(most_pieces[0]));
  const hdf5::Handle transfer = collective_transfer();
  Checksum checksum;
  std::vector<double> room;
  for (const Box& piece : pieces) {
    Variables values{};
    ranks::collectively([&] {
      const Variables leading = packed_rows(room, rows.first + rows.count, piece);
      field.read(piece, leading);
      values = rows_of(leading, rows.first, rows.count);
    });
    const hdf5::Shape count = with_variable(rows.count, piece.count);
    ranks::collectively([&] {
      hdf5::check(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, hdf5::space(count),
                           hdf5::select(dataset, with_variable(0, piece.first), count), transfer, values.first));
    });
    checksum.add(field.mesh(), piece, values);
  }
  const std::uint64_t sum = checksum.over_ranks();
  hdf5::write_attribute(file, rows.checksum_name().c_str(), H5T_NATIVE_UINT64, {}, &sum);
  ranks::collectively([&] { dataset.close(); });
}

void write_contents(const Path& path, const std::string& text, const std::vector<double>& diagnostics,
                    const Scheme& scheme, const Field& field) {
  // ROMIO takes all before a colon for the name of a file system, so such a folder is reached by another name.
  const Descriptor folder(path.parent_path());
  ranks::collectively([&] {
    if (folder.number() < 0) {
      throw RunError(
          fmt::format("rank {} cannot open the folder: {}", ranks::index(), std::generic_category().message(errno)));
    }
  });
  const bool has_colon = ranks::count() > 1 && path.string().find(':') != std::string::npos;
  hdf5::Handle file =
      create_on_all_ranks(has_colon ? fmt::format("/proc/self/fd/{}", folder.number()) / path.filename() : path);
  const std::int64_t format_version = scheme.has_own_numbers() ? format_of_own_numbers : format_of_averages;
  hdf5::write_attribute(file, "format_version", H5T_NATIVE_INT64, {}, &format_version);
  hdf5::write_text(file, "header", text, ranks::is_first());
  hdf5::Handle samples = hdf5::create_dataset(file, "diagnostics", H5T_IEEE_F64LE, {diagnostics.size()});
  ranks::on_first([&] {
    if (!diagnostics.empty()) {
      hdf5::write(samples, {0}, {diagnostics.size()}, diagnostics.data());
    }
  });
  for (const StoredRows& rows : stored_rows(scheme)) {
    if (rows.count > 0) {
      write_rows(file, rows, field);
    }
  }
  const std::uint64_t of_header = header_checksum(text, diagnostics);
  hdf5::write_attribute(file, "header_checksum", H5T_NATIVE_UINT64, {}, &of_header);
  ranks::collectively([&] {
    samples.close();
    file.close();
  });
  ranks::collectively([&] { flush_file(path); });  // each machine holds what its ranks wrote
}

/// Each rank opens the file for itself, so a damaged one cannot leave them in different collectives.
void with_open_file(const Path& path, const std::function<void(const hdf5::Handle&)>& body) {
  ranks::collectively([&] {
    const auto unreadable = [&](const std::string& cause) {
      return InputError(fmt::format("cannot read the checkpoint {}, which is left as it is: {}", path.string(), cause));
    };
    try {
      hdf5::start();
      errno = 0;
      body(hdf5::open_file(path));
    } catch (const InputError&) {
      throw;
    } catch (const hdf5::AccessError& refusal) {
      throw unreadable(refusal.what());
    } catch (const std::bad_alloc&) {
      throw unreadable("out of memory");
    } catch (const std::exception& error) {
      throw RunError(error.what());
    }
  });
}

/// The case is the checkpoint's, so they differ only if a plugin has changed.
void require_same_rows(const Path& path, const hdf5::Handle& file, const StoredRows& rows, const Scheme& scheme) {
  const bool is_there = rows.first == 0 || hdf5::check(H5Lexists(file, rows.name.c_str(), H5P_DEFAULT)) > 0;
  const auto count =
      static_cast<std::int64_t>(is_there ? hdf5::shape_of(hdf5::open_dataset(file, rows.name)).at(0) : 0);
  if (count == rows.count) {
    return;
  }
  throw InputError(rows.first == 0
                       ? fmt::format("cannot resume from {}: it has {} variables, and the equations '{}' now have {}",
                                     path.string(), count, scheme.equations().name(), rows.count)
                       : fmt::format("cannot resume from {}: it has {} {} in each cell, and the {} now has {}",
                                     path.string(), count, rows.name, scheme.method.plugin().title(), rows.count));
}

}  // namespace

void write_checkpoint(const Path& path, const CheckpointHeader& header, const Scheme& scheme, const Field& field) {
  constexpr double metadata_bytes = 16384.0;
  std::string text = header_text(header);
  ranks::broadcast(text);  // the ranks' clocks differ
  const std::vector<double>& diagnostics = header.state.diagnostics;
  const double values =
      total_cells(field.mesh()) * static_cast<double>(field.rows()) + static_cast<double>(diagnostics.size());
  try {
    ranks::on_first([&] {
      std::filesystem::create_directories(path.parent_path());
      require_room(temporary_name(path), values * sizeof(double) + static_cast<double>(text.size()) + metadata_bytes);
    });
    write_contents(temporary_name(path), text, diagnostics, scheme, field);
    ranks::on_first([&] { std::filesystem::rename(temporary_name(path), path); });
  } catch (const std::exception& failure) {
    std::error_code ignored;
    std::filesystem::remove(temporary_name(path), ignored);
    throw RunError(fmt::format("cannot write {}: {}", path.string(), failure.what()));
  }
}

CheckpointHeader read_checkpoint_header(const Path& path) {
  std::string text;
  std::vector<double> diagnostics;
  with_open_file(path, [&](const hdf5::Handle& file) {
    std::int64_t version = 0;
    hdf5::read_attribute(file, "format_version", H5T_NATIVE_INT64, 1, &version);
    if (version != format_of_averages && version != format_of_own_numbers) {
      throw InputError(fmt::format("{} has checkpoint format {}, and this fluxlab reads formats {} and {}",
                                   path.string(), version, format_of_averages, format_of_own_numbers));
    }
    text = hdf5::read_text(file, "header");
    const hdf5::Handle samples = hdf5::open_dataset(file, "diagnostics");
    diagnostics.resize(hdf5::shape_of(samples).at(0));
    if (!diagnostics.empty()) {
      hdf5::read(samples, {0}, {diagnostics.size()}, diagnostics.data());
    }
    std::uint64_t stored = 0;
    hdf5::read_attribute(file, "header_checksum", H5T_NATIVE_UINT64, 1, &stored);
    if (stored != header_checksum(text, diagnostics)) {
      throw RunError("the checksum of its header is wrong");
    }
  });
  const Node header = parse_json(text);
  // Version 1.0 counted only the steps that the flux limited.
  const Node limited_by = header["steps_limited_by"].given() ? header["steps_limited_by"]
                                                             : Node::table({{"flux", header["flux_limited_steps"]}});
  return {
      header["case"],
      header["versions"],
      {header["step"].integer(),
       header["time"].number(),
       header["time_residual"].number(),
       header["solver_seconds"].number(),
       StepCounts(limited_by, header["step"].integer()),
       header["repeated_steps"].integer(),
       {header["fall_back_states"].integer(), header["fall_back_fluxes"].integer(), header["marked_cells"].integer()},
       header["snapshots"],
       std::move(diagnostics),
       Node::list(header["changes"].items()),
       {header["calm_until"].number(), header["was_fooled"].boolean()}}};
}

void read_checkpoint_field(const Path& path, const Scheme& scheme, Field& field) {
  const std::array<StoredRows, 3> parts = stored_rows(scheme);
  std::array<Checksum, 3> checksums;
  std::array<std::uint64_t, 3> stored{};
  with_open_file(path, [&](const hdf5::Handle& file) {
    for (std::size_t part = 0; part < parts.size(); ++part) {
      require_same_rows(path, file, parts[part], scheme);
      if (parts[part].count > 0) {
        hdf5::read_attribute(file, parts[part].checksum_name().c_str(), H5T_NATIVE_UINT64, 1, &stored[part]);
      }
    }
    std::vector<double> room;
    for (const Box& piece : pieces_to_store(field)) {
      const Variables all = packed_rows(room, field.rows(), piece);
      for (std::size_t part = 0; part < parts.size(); ++part) {
        if (const Variables rows = rows_of(all, parts[part].first, parts[part].count); rows.count > 0) {
          hdf5::read(hdf5::open_dataset(file, parts[part].name), with_variable(0, piece.first),
                     with_variable(rows.count, piece.count), rows.first);
          checksums[part].add(field.mesh(), piece, rows);
        }
      }
      field.write(piece, all);
    }
  });
  std::array<std::uint64_t, 3> found{};
  std::ranges::transform(checksums, found.begin(), &Checksum::over_ranks);
  if (found != stored) {
    throw RunError("the checksum of its field is wrong");
  }
}

}  // namespace fluxlab::host
