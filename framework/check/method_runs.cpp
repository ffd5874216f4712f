#include "framework/check/method_runs.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <fluxlab/errors.hpp>

namespace fluxlab::host {
namespace {

std::string divided_mesh(std::vector<int> cells, double divisor, int factor) {
  constexpr int fewest = 4;
  for (int& count : cells) {
    count = factor * std::max(fewest, static_cast<int>(std::lround(count / divisor)));
  }
  return fmt::format("[{}]", fmt::join(cells, ", "));
}

}  // namespace

void meet_method(Subject& subject) {
  for (const Parameter& parameter : subject.choice.plugin->description.parameters) {
    // Such a default lists fluxes, of which a case chooses one.
    if (parameter.type == Type::flux && subject.choice.values[parameter.name].text() == parameter.default_value) {
      subject.choice.values.erase(parameter.name);
    }
  }
  std::vector<StateSpace> served;
  std::exception_ptr first_refusal;
  double unknowns_per_axis = 1.0;
  for (const StateSpace& law : subject.spaces) {
    try {
      const double unknowns = stream(subject, law).scheme.method.unknowns_per_cell();
      if (served.empty() || law.dimension() == 2) {
        unknowns_per_axis = std::pow(unknowns, 1.0 / law.dimension());
      }
      served.push_back(law);
    } catch (const InputError& error) {
      first_refusal = first_refusal ? first_refusal : std::current_exception();
      subject.refused.push_back({.name = fmt::format("{}D", law.dimension()), .left_out = error.what()});
    }
  }
  if (served.empty()) {
    std::rethrow_exception(first_refusal);
  }
  subject.spaces = std::move(served);
  subject.unknowns_per_axis = std::max(1.0, unknowns_per_axis);
}

std::string in_dimensions(const Subject& subject, int least, int greatest) {
  std::vector<int> served;
  for (int dimension = least; dimension <= greatest; ++dimension) {
    if (subject.has_dimension(dimension)) {
      served.push_back(dimension);
    }
  }
  if (served.size() < 2) {
    return served.empty() ? "" : fmt::format("in {}D", served.front());
  }
  return fmt::format("in {}D {} {}D", served.front(), served.size() == 2 ? "and" : "to", served.back());
}

std::string mesh_like(const Subject& subject, const std::vector<int>& cells, int factor) {
  constexpr double most = 6.0;  // on coarser meshes no order shows yet
  return divided_mesh(cells, std::min(subject.unknowns_per_axis, most), factor);
}

std::string periodic_box(const Node& formulas, const std::string& cells) {
  return periodic_tables(formulas) + fmt::format("solver.skip_uniform = false\nmesh.cells = {}\n", cells);
}

Case endless_case(const Subject& subject, const StateSpace& law, const Node& formulas) {
  // Unequal widths, so that a width of the wrong axis shows.
  const std::array<std::vector<int>, 3> meshes{{{300}, {48, 20}, {18, 16, 17}}};
  const double divisor = law.dimension() == 3 ? std::min(subject.unknowns_per_axis, 3.0) : 1.0;
  return small_case(
      subject, periodic_box(formulas, divided_mesh(meshes.at(law.dimension() - 1), divisor, 1)) + "time.end = 1000");
}

Case stream(const Subject& subject, const StateSpace& law) {
  return endless_case(subject, law, law.table(law.typical()));
}

double stream_size(const StateSpace& law) {
  return law.is_gas() ? 1.0 : std::ranges::max(law.conserved_sizes(law.typical()));
}

std::function<void(const Index&, CellValues&)> noise(std::uint64_t seed, double size) {
  return [random = SeededRandom(seed), size](const Index& /*cell*/, CellValues& values) mutable {
    for (double& value : values) {
      value *= 1.0 + random.uniform(-size, size);
    }
  };
}

double greatest_difference(const std::vector<CellValues>& a, const std::vector<CellValues>& b) {
  double greatest = 0.0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::int64_t slot = 0; slot < a[i].size(); ++slot) {
      greatest = std::max(greatest, std::abs(a[i][slot] - b[i][slot]));
    }
  }
  return greatest;
}

double greatest_difference(const Variables& a, const Variables& b, std::int64_t count) {
  double greatest = 0.0;
  for (std::int64_t row = 0; row < a.count; ++row) {
    for (std::int64_t i = 0; i < count; ++i) {
      const double difference = std::abs(a[row][i] - b[row][i]);
      greatest = std::isnan(difference) ? HUGE_VAL : std::max(greatest, difference);
    }
  }
  return greatest;
}

double drift_of_totals(const StateSpace& law, const std::vector<CellValues>& before,
                       const std::vector<CellValues>& after) {
  CellValues drift = law.zeros(Form::conserved);
  for (std::size_t i = 0; i < before.size(); ++i) {
    drift += (after[i] - before[i]) / static_cast<double>(before.size());
  }
  for (std::size_t i = 0; i < after.size() && law.equations().has(Operation::source); ++i) {
    drift = CellValues::combine(drift, law.source(law.primitive(after[i]), 1.0),
                                [](double change, double rate) { return rate == 0.0 ? change : 0.0; });
  }
  return greatest_difference({drift}, {law.zeros(Form::conserved)});
}

double density_error(const Subject& subject, const Case& small,
                     const std::function<std::vector<double>(const Mesh&)>& exact) {
  const Mesh& mesh = small.scheme.setting.mesh;
  const auto parts = static_cast<std::int64_t>(std::lround(subject.unknowns_per_axis));
  Mesh finer = mesh;
  finer.cells[0] *= parts;
  finer.cells[1] *= parts;
  const std::vector<double> values = exact(finer);
  std::vector<CellValues> cells = run_small(small);
  for_each_cell(whole_box(finer), [&](const Index& part, std::int64_t i) {
    cells[part[1] / parts * mesh.cells[0] + part[0] / parts][FLUXLAB_DENSITY] -=
        values[i] / static_cast<double>(parts * parts);
  });
  double sum = 0.0;
  for (const CellValues& difference : cells) {
    sum += std::abs(difference[FLUXLAB_DENSITY]);
  }
  return sum / static_cast<double>(cells.size());
}

double judge_order(const Case& coarse, Case fine, const std::function<double(const Case&)>& error, double least,
                   const std::string& flow, Finding& finding) {
  const auto declared = static_cast<double>(coarse.scheme.method.traits().order);
  if (!coarse.scheme.method.makes_whole_step()) {
    // So that the error in time falls as fast as that in space.
    const auto in_time = static_cast<double>(coarse.scheme.integrator.stages().order);
    fine.time.cfl *= std::exp2(std::min(0.0, 1.0 - declared / in_time));
  }
  const double measured = std::log2(error(coarse) / error(fine));
  finding.holds = measured >= std::max(least, std::min(0.85 * declared, declared - 0.3));
  finding.detail = fmt::format("{:.2f} on {}; it declares {}", measured, flow, declared);
  finding.values = Node::table({{"order", measured}});
  return measured;
}

}  // namespace fluxlab::host
