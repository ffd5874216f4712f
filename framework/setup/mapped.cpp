// Refuses what assumes a Cartesian mesh, where the mesh is mapped.
#include <fmt/format.h>

#include "framework/setup/mapped_trials.hpp"
#include "framework/setup/resolver.hpp"
#include "framework/system/log.hpp"

namespace fluxlab::host {
namespace {

bool declares_mapped(const Instance& plugin) { return plugin.plugin().exported.serves_mapped != 0; }

[[noreturn]] void refuse_mapped(const Instance& plugin, const std::string& reason, const std::string& remedy) {
  plugin.refuse(fmt::format("it cannot run on a mapped mesh, since {}; {}", reason, remedy));
}

void require_declaration(const Instance& plugin) {
  if (!declares_mapped(plugin)) {
    refuse_mapped(plugin, "it may take the cells for those of a Cartesian one",
                  "a plugin that takes places from the setting's Geometry, or needs none, says serves_mapped = true in "
                  "its description");
  }
}

void check_mapped_method(const Scheme& scheme) {
  const MethodHandle& method = scheme.method;
  const char* const remedy = "midpoint and muscl_hancock can";
  if (!declares_mapped(method)) {
    refuse_mapped(method, "it assumes a Cartesian one", remedy);
  }
  if (scheme.further_rows() > 0 || scheme.point_values()) {
    refuse_mapped(method, "it has point values, marks, or numbers of its own", remedy);
  }
  if (!scheme.is_midpoint_rule() && !method.plugin().is_general()) {
    refuse_mapped(method, "only a GeneralMethod is told of the faces' normals", remedy);
  }
}

void check_mapped_equations(const Equations& equations) {
  const Instance& plugin = equations.instance();
  if (equations.dimension() > 1 && (equations.traits().isotropic == 0 || !turns_with_its_vectors(equations))) {
    refuse_mapped(plugin, "its flux depends on the direction, and so cannot be turned to a face's normal",
                  "in 1D any equations can");
  }
  if (!surveys_with_metrics(equations)) {
    refuse_mapped(plugin, "its survey does not read the metrics", "abi_equations.h says how it should");
  }
  if (!declares_mapped(plugin) && equations_read_mesh(equations)) {
    refuse_mapped(
        plugin, "its flux or its source depends on the mesh",
        "equations that take widths from the setting's Geometry say serves_mapped = true in their description");
  }
}

void check_mapped_flux(const Flux& flux) {
  if (const std::string read = declares_mapped(flux) ? "" : what_flux_reads(flux); !read.empty()) {
    refuse_mapped(flux, "it depends on " + read,
                  fmt::format("a flux of the two states alone can, such as {}", flux.equations().traits().upwind_flux));
  }
}

void check_mapped_reconstruction(const Reconstructor& reconstruction) {
  if (!declares_mapped(reconstruction) && reconstruction_reads_mesh(reconstruction)) {
    refuse_mapped(reconstruction, "it depends on the mesh", "one of the cells' states alone can, such as muscl");
  }
}

void warn_of_order_on_mapped(const Scheme& scheme) {
  const std::int64_t order = scheme.reconstruction.traits().order;
  if (scheme.is_midpoint_rule() && (order > 2 || (order == 0 && scheme.reconstruction.reach() > 2))) {
    log_warning(fmt::format("on a mapped mesh the {} has order 2 at most, since it takes all cells to be of one size",
                            scheme.reconstruction.plugin().title()));
  }
}

}  // namespace

void check_mapped(const Case& resolved, Mistakes& mistakes) {
  const Scheme& scheme = resolved.scheme;
  if (!scheme.geometry().is_mapped()) {
    return;
  }
  const std::size_t before = mistakes.count();
  const auto collect = [&](const auto& check, const auto&... arguments) {
    try {
      check(arguments...);
    } catch (const InputError& error) {
      mistakes.add({}, error.what());
    }
  };
  collect(check_mapped_equations, scheme.equations());
  if (mistakes.count() == before) {  // the trials turn the vectors too
    collect(check_mapped_flux, scheme.flux);
  }
  if (const Flux* const second = scheme.method.second_flux(); second != nullptr && mistakes.count() == before) {
    collect(check_mapped_flux, *second);
  }
  collect(check_mapped_method, scheme);
  collect(check_mapped_reconstruction, scheme.reconstruction);
  for (const Boundary& boundary : scheme.boundaries) {
    if (!boundary.periodic()) {
      collect(require_declaration, boundary);
    }
  }
  if (scheme.solid_wall) {
    collect(require_declaration, *scheme.solid_wall);
  }
  for (const Source& source : scheme.sources) {
    collect(require_declaration, source);
  }
  // A table of diagnostics and an error have no places in them.
  for (const Writer& writer : resolved.outputs.writers) {
    if (!writer.field_suffix().empty()) {
      collect(require_declaration, writer);
    }
  }
  for (const Functional& functional : resolved.diagnostics.functionals) {
    if (!functional.compares()) {
      collect(require_declaration, functional);
    }
  }
  if (mistakes.count() == before) {
    warn_of_order_on_mapped(scheme);
  }
}

}  // namespace fluxlab::host
