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
  static const std::vector<KindInfo> table{
      {Kind::flux, "flux", "NumericalFlux", needs<&fluxlab_flux_functions::compute>},
      {Kind::initial, "initial", "InitialCondition",
       needs<&fluxlab_initial_functions::problem, &fluxlab_initial_functions::averages>},
      {Kind::functional, "functional", "ErrorFunctional",
       needs<&fluxlab_functional_functions::traits, &fluxlab_functional_functions::evaluate>, label_keys()},
      {Kind::writer, "writer", "OutputWriter", needs<&fluxlab_writer_functions::traits>, builtin_keys("output")},
      {Kind::reconstruction, "reconstruction", "Reconstruction",
       needs<&fluxlab_reconstruction_functions::traits, &fluxlab_reconstruction_functions::reconstruct>},
      {Kind::integrator, "integrator", "TimeIntegrator",
       needs_one_of<&fluxlab_integrator_functions::stages, &fluxlab_integrator_functions::tableau>},
      {Kind::boundary, "boundary", "BoundaryCondition",
       needs<&fluxlab_boundary_functions::traits, &fluxlab_boundary_functions::fill>},
      {Kind::source, "source", "SourceTerm", needs<&fluxlab_source_functions::add>},
      {Kind::method, "method", "Method",
       needs<&fluxlab_method_functions::defaults, &fluxlab_method_functions::traits,
             &fluxlab_method_functions::fluxes>},
      {Kind::statistic, "statistic", "Statistic", needs<&fluxlab_statistic_functions::traits>, label_keys()}};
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
