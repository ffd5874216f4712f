#include "framework/loading/kinds.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fluxlab/errors.hpp>
#include <fluxlab/io/text.hpp>

#include "framework/config/builtin_tables.hpp"
#include "framework/loading/library.hpp"
#include "framework/text/spelling.hpp"

namespace fluxlab::host {
namespace {

template <class Table, class Function>
bool is_set(const void* table, Function Table::* function) {
  return read_sized<Table>(table).*function != nullptr;
}

template <auto... functions>
constexpr auto needs = [](const void* table) { return (is_set(table, functions) && ...); };
template <auto... functions>
constexpr auto needs_one_of = [](const void* table) { return (is_set(table, functions) || ...); };

}  // namespace

const std::vector<KindInfo>& kinds() {
  using FluxTable = fluxlab_flux_functions;
  using InitialTable = fluxlab_initial_functions;
  using FunctionalTable = fluxlab_functional_functions;
  using WriterTable = fluxlab_writer_functions;
  using ReconstructionTable = fluxlab_reconstruction_functions;
  using IntegratorTable = fluxlab_integrator_functions;
  using BoundaryTable = fluxlab_boundary_functions;
  using SourceTable = fluxlab_source_functions;
  using MethodTable = fluxlab_method_functions;
  using StatisticTable = fluxlab_statistic_functions;
  using EquationsTable = fluxlab_equations_functions;
  static const std::vector<KindInfo> table{
      {Kind::flux, "flux", "NumericalFlux", needs<&FluxTable::compute>, needs<&FluxTable::general_compute>},
      {Kind::initial, "initial", "InitialCondition", needs<&InitialTable::problem, &InitialTable::averages>,
       needs<&InitialTable::problem, &InitialTable::general_averages>},
      {Kind::functional, "functional", "ErrorFunctional", needs<&FunctionalTable::traits, &FunctionalTable::evaluate>,
       needs<&FunctionalTable::traits, &FunctionalTable::general_evaluate>, label_keys()},
      {Kind::writer, "writer", "OutputWriter", needs<&WriterTable::traits>, needs<&WriterTable::traits>,
       builtin_keys("output")},
      {Kind::reconstruction, "reconstruction", "Reconstruction",
       needs<&ReconstructionTable::traits, &ReconstructionTable::reconstruct>,
       needs<&ReconstructionTable::traits, &ReconstructionTable::general_reconstruct>},
      {Kind::integrator, "integrator", "TimeIntegrator",
       needs_one_of<&IntegratorTable::stages, &IntegratorTable::tableau>, nullptr},
      {Kind::boundary, "boundary", "BoundaryCondition", needs<&BoundaryTable::traits, &BoundaryTable::fill>,
       needs<&BoundaryTable::traits, &BoundaryTable::general_fill>},
      {Kind::source, "source", "SourceTerm", needs<&SourceTable::add>, needs<&SourceTable::general_add>},
      {Kind::method, "method", "Method", needs<&MethodTable::defaults, &MethodTable::traits, &MethodTable::fluxes>,
       needs<&MethodTable::defaults, &MethodTable::traits, &MethodTable::general_fluxes>},
      {Kind::statistic, "statistic", "Statistic", needs<&StatisticTable::traits>, needs<&StatisticTable::traits>,
       label_keys()},
      {Kind::equations, "equations", "Equations",
       needs<&EquationsTable::traits, &EquationsTable::evaluate, &EquationsTable::survey, &EquationsTable::restore,
             &EquationsTable::guard>,
       nullptr},
      {Kind::mapping, "mapping", "Mapping", needs<&fluxlab_mapping_functions::map>, nullptr}};
  return table;
}

std::vector<std::string> kind_names() {
  std::vector<std::string> names(kinds().size());
  std::transform(kinds().begin(), kinds().end(), names.begin(), [](const KindInfo& row) { return row.name; });
  return names;
}

const KindInfo& kind_info(std::int64_t number) {
  for (const KindInfo& row : kinds()) {
    if (static_cast<std::int64_t>(row.kind) == number) {
      return row;
    }
  }
  throw InputError(fmt::format("it has a plugin of a kind that this fluxlab does not know, number {}", number));
}

Kind parse_kind(const std::string& word) {
  std::string wanted = lower_case(word);
  std::erase_if(wanted, [](char letter) { return letter == '_' || letter == '-'; });
  for (const KindInfo& row : kinds()) {
    if (wanted == row.name || wanted == lower_case(row.interface)) {
      return row.kind;
    }
  }
  throw InputError(fmt::format("unknown kind of plugin '{}'{}", word, suggestion(word, kind_names())));
}

}  // namespace fluxlab::host
