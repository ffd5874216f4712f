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

constexpr std::int64_t format_version = 1;
constexpr std::int64_t cells_per_piece = 1 << 18;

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

  void add(const Mesh& mesh, const Box& piece, std::int64_t variable, const double* values) {
    const std::int64_t offset = variable * cell_count(whole_box(mesh));
    for_each_cell(piece, [&](const Index& cell, std::int64_t i) {
      add(offset + position_in(whole_box(mesh), cell), std::bit_cast<std::uint64_t>(values[i]));
    });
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

std::string header_text(const CheckpointHeader& header) {
  const RunState& state = header.state;
  return to_json(Node::table({{"step", state.step},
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
                              {"case", header.resolved_case}}));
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

/// Every rank takes part in every write, with an empty piece once it has no more of its own.
Checksum write_field(const hdf5::Handle& dataset, const Field& field) {
  const Mesh& mesh = field.mesh();
  std::vector<Box> pieces = field.own_pieces(cells_per_piece);
  std::array most_pieces{static_cast<double>(pieces.size())};
  ranks::take_greatest(most_pieces);
  pieces.resize(static_cast<std::size_t>(most_pieces[0]));
  const hdf5::Handle transfer = collective_transfer();
  Checksum checksum;
  for (const Box& piece : pieces) {
    CellArrays cells;
    ranks::collectively([&] {
      cells = CellArrays(field.equations(), std::max<std::int64_t>(cell_count(piece), 1));
      field.read(piece, cells.arrays());
    });
    for (std::int64_t variable = 0; variable < field.equations().count(); ++variable) {
      const double* values = cells.arrays()[variable];
      const hdf5::Shape count = with_variable(1, piece.count);
      ranks::collectively([&] {
        hdf5::check(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, hdf5::space(count),
                             hdf5::select(dataset, with_variable(variable, piece.first), count), transfer, values));
      });
      checksum.add(mesh, piece, variable, values);
    }
  }
  return checksum;
}

void write_contents(const Path& path, const std::string& text, const std::vector<double>& diagnostics,
                    const Field& field) {
  const Mesh& mesh = field.mesh();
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
  hdf5::write_attribute(file, "format_version", H5T_NATIVE_INT64, {}, &format_version);
  hdf5::write_text(file, "header", text, ranks::is_first());
  hdf5::Handle samples = hdf5::create_dataset(file, "diagnostics", H5T_IEEE_F64LE, {diagnostics.size()});
  hdf5::Handle conserved =
      hdf5::create_dataset(file, "conserved", H5T_IEEE_F64LE, with_variable(field.equations().count(), mesh.cells));
  ranks::on_first([&] {
    if (!diagnostics.empty()) {
      hdf5::write(samples, {0}, {diagnostics.size()}, diagnostics.data());
    }
  });
  const std::uint64_t of_field = write_field(conserved, field).over_ranks();
  const std::uint64_t of_header = header_checksum(text, diagnostics);
  hdf5::write_attribute(file, "conserved_checksum", H5T_NATIVE_UINT64, {}, &of_field);
  hdf5::write_attribute(file, "header_checksum", H5T_NATIVE_UINT64, {}, &of_header);
  ranks::collectively([&] {
    samples.close();
    conserved.close();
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

}  // namespace

void write_checkpoint(const Path& path, const CheckpointHeader& header, const Field& field) {
  constexpr double metadata_bytes = 16384.0;
  std::string text = header_text(header);
  ranks::broadcast(text);  // the ranks' clocks differ
  const std::vector<double>& diagnostics = header.state.diagnostics;
  const double values = total_cells(field.mesh()) * static_cast<double>(field.equations().count()) +
                        static_cast<double>(diagnostics.size());
  try {
    ranks::on_first([&] {
      std::filesystem::create_directories(path.parent_path());
      require_room(temporary_name(path), values * sizeof(double) + static_cast<double>(text.size()) + metadata_bytes);
    });
    write_contents(temporary_name(path), text, diagnostics, field);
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
    if (version != format_version) {
      throw InputError(fmt::format("{} has checkpoint format {}, and this fluxlab reads format {}", path.string(),
                                   version, format_version));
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
  return {header["case"],
          header["versions"],
          {header["step"].integer(),
           header["time"].number(),
           header["time_residual"].number(),
           header["solver_seconds"].number(),
           StepCounts(limited_by, header["step"].integer()),
           header["repeated_steps"].integer(),
           {header["fall_back_states"].integer(), header["fall_back_fluxes"].integer()},
           header["snapshots"],
           std::move(diagnostics),
           Node::list(header["changes"].items()),
           {header["calm_until"].number(), header["was_fooled"].boolean()}}};
}

void read_checkpoint_field(const Path& path, Field& field) {
  const Mesh& mesh = field.mesh();
  Checksum checksum;
  std::uint64_t stored = 0;
  with_open_file(path, [&](const hdf5::Handle& file) {
    hdf5::read_attribute(file, "conserved_checksum", H5T_NATIVE_UINT64, 1, &stored);
    const hdf5::Handle conserved = hdf5::open_dataset(file, "conserved");
    if (const auto count = static_cast<int>(hdf5::shape_of(conserved).at(0)); count != field.equations().count()) {
      throw InputError(fmt::format("cannot resume from {}: it has {} variables, and the equations '{}' now have {}",
                                   path.string(), count, field.equations().name(), field.equations().count()));
    }
    for (const Box& piece : field.own_pieces(cells_per_piece)) {
      const CellArrays cells(field.equations(), cell_count(piece));
      for (std::int64_t variable = 0; variable < field.equations().count(); ++variable) {
        double* values = cells.arrays()[variable];
        hdf5::read(conserved, with_variable(variable, piece.first), with_variable(1, piece.count), values);
        checksum.add(mesh, piece, variable, values);
      }
      field.write(piece, cells.arrays());
    }
  });
  if (checksum.over_ranks() != stored) {
    throw RunError("the checksum of its field is wrong");
  }
}

}  // namespace fluxlab::host
