#include "framework/study/dispersion.hpp"

#include <cmath>
#include <complex>
#include <numbers>

#include "framework/config/json.hpp"
#include "framework/config/roles.hpp"
#include "framework/mesh/boxes.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/stepping/stepper.hpp"
#include "framework/storage/versions.hpp"
#include "framework/system/log.hpp"

namespace fluxlab::host {
namespace {

// A prime, so that every mode meets the cells in all its phases, to each of which a nonlinear scheme responds
// otherwise.
constexpr std::int64_t wave_cells = 251;
// The step's own error in the result is about this large, and that of rounding 1e-15 over it.
constexpr double wave_cfl = 1e-6;

/// Of the first variable.
std::complex<double> fourier_coefficient(const CellArrays& cells, double mean, double wave_number) {
  std::complex<double> sum = 0.0;
  for (std::int64_t cell = 0; cell < wave_cells; ++cell) {
    sum += (cells.storage()[cell] - mean) * std::polar(1.0, -wave_number * static_cast<double>(cell));
  }
  return sum;
}

/// The case's own wave swings along a line of states. Each mode swings between the same two ends.
std::complex<double> modified_wave_number(const Case& wave, double wave_number) {
  Solver solver(wave.scheme, 1);
  Stepper stepper(wave, solver);
  stepper.start();
  const Box box = whole_box(solver.field().mesh());
  const CellArrays before = solver.field().fetch(box);
  for (std::size_t first = 0; first < before.storage().size(); first += before.capacity()) {
    const std::span<double> values = before.storage().subspan(first, wave_cells);
    const double crest = values[wave_cells / 4];
    const double trough = values[wave_cells - 1 - wave_cells / 4];
    for (std::int64_t cell = 0; cell < wave_cells; ++cell) {
      values[cell] = std::lerp(trough, crest, 0.5 + 0.5 * std::cos(wave_number * static_cast<double>(cell)));
    }
  }
  solver.field().write(box, before.arrays());
  solver.adopt_field();
  for (RunState state; state.time < wave.time.end;) {
    stepper.step_towards(wave.time.end, state);
  }
  const double offset = before.storage().front();  // any constant; it spares digits
  const std::complex<double> growth = fourier_coefficient(solver.field().fetch(box), offset, wave_number) /
                                      fourier_coefficient(before, offset, wave_number);
  return std::complex(0.0, 1.0) * std::log(growth) / wave_cfl;
}

Node measured_dispersion(const Case& wave) {
  Node lists = Node::table();
  for (std::int64_t mode = 1; 2 * mode < wave_cells; ++mode) {
    const double wave_number = 2.0 * std::numbers::pi * static_cast<double>(mode) / wave_cells;
    std::complex modified(std::nan(""), std::nan(""));
    if (const auto failure = failure_of([&] { modified = modified_wave_number(wave, wave_number); })) {
      log_warning("a mode is missing from the dispersion relation: " + failure->message);
    }
    lists.entry("wave_number").append(wave_number);
    lists.entry("real").append(modified.real());
    lists.entry("imaginary").append(modified.imag());
  }
  return lists;
}

}  // namespace

void add_wave_cases(Study& study, const Registry& registry, Mistakes& mistakes) {
  constexpr double step = wave_cfl / wave_cells;
  const ranks::Alone alone;
  for (StudyScheme& scheme : study.schemes) {
    if (scheme.meshes.front().run.scheme.has_own_numbers()) {
      scheme.notes.emplace_back(
          "the dispersion relation is left out, since a method with numbers of its own has several modes for each wave "
          "number");
      continue;
    }
    if (scheme.meshes.front().run.scheme.geometry().is_mapped() && study.presentation.figures.given()) {
      scheme.notes.emplace_back(
          "the dispersion relation is that on a uniform mesh, and does not hold on the mapped one");
    }
    Node root = keys_with(scheme.meshes.front().run.resolved, [](KeyRole role) { return role == KeyRole::scheme; });
    root.update(Node::table({{"initial", Node::table({{"name", "density_wave"}, {"amplitude", 0.1}, {"speed", 1}})},
                             {"mesh", Node::table({{"cells", wave_cells}})},
                             {"time", Node::table({{"end", step}, {"step", step}})},
                             {"output", Node::list()}}));
    const bool is_gas = study.equations().are_default();
    if (!is_gas) {
      root.update(
          Node::table({{"equations", "advection"},
                       {"boundary", "periodic"},
                       {"initial", Node::table({{"name", "expression"}, {"u", "1 + 0.1 * sin(2 * pi * x)"}})}}));
    }
    if (scheme.wave = resolve_case(root, registry, mistakes); !scheme.wave) {
      mistakes.explain("(for the dispersion of '" + scheme.label + "', which is measured on " +
                       (is_gas ? "density_wave" : "advection") + " in 1D)");
    }
  }
}

Node dispersion_of(const Case& wave, const Path& cache) {
  std::string text;
  ranks::on_first([&] {
    const ranks::Alone alone;
    const Path file =
        cache / (fingerprint(keys_up_to(KeyRole::end, wave.resolved), wave.solver_instances()) + ".dispersion.json");
    Node lists = read_json_if_whole(file);
    if (std::ranges::any_of(std::array{"wave_number", "real", "imaginary"},
                            [&](const char* key) { return std::ssize(lists[key].items()) != wave_cells / 2; })) {
      lists = measured_dispersion(wave);
      std::filesystem::create_directories(cache);
      write_text(file, to_json(lists));
    }
    text = to_json(lists);
  });
  ranks::broadcast(text);
  return parse_json(text);
}

Table dispersion_list(const std::vector<StudyResult>& studies) {
  Table table{"", {{"case"}, {"scheme"}, {"wave_number"}, {"real"}, {"imaginary"}}, {{}}};
  for (const StudyResult& study : studies) {
    for (const SchemeResult& scheme : study.schemes) {
      for (std::size_t mode = 0; mode < scheme.dispersion["wave_number"].items().size(); ++mode) {
        std::vector<TableCell> row{TableCell::of(study.name), TableCell::of(scheme.label)};
        for (const char* key : {"wave_number", "real", "imaginary"}) {
          const Node& value = scheme.dispersion[key].items().at(mode);
          row.push_back({Content::number, value.is_number() ? std::optional(value.number()) : std::nullopt});
        }
        table.groups.front().rows.push_back(std::move(row));
      }
    }
  }
  return table;
}

}  // namespace fluxlab::host
