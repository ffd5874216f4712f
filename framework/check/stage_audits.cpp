// What a method with numbers of its own, or with marks, does in its stages.
#include <fmt/format.h>

#include <cmath>

#include "framework/check/uniform_block.hpp"
#include "framework/mesh/boxes.hpp"

namespace fluxlab::host {
namespace {

/// The typical state, from which each variable swings by that share of its room, times the formula shape(slot).
Node swinging(const StateSpace& law, double share, const std::function<std::string(int)>& shape) {
  const CellValues room = law.room(law.typical());
  const auto formula = [&](int slot) {
    return fmt::format("({}) + ({})*({})", law.typical()[slot], share * room[slot], shape(slot));
  };
  Node table = Node::table();
  for (const NamedVariable& variable : law.variables(Form::primitive)) {
    Node& entry = table.entry(variable.name) = variable.is_vector() ? Node::list() : Node(formula(variable.first));
    for (int d = 0; d < variable.components; ++d) {
      entry.append(formula(variable.first + d));
    }
  }
  return table;
}

Case gentle_wave(const Subject& subject, const StateSpace& law) {
  const char* const place = std::array{"x", "x + y", "x + y + z"}.at(law.dimension() - 1);
  return endless_case(subject, law, swinging(law, 0.01, [&](int slot) {
                        return fmt::format("sin(2*pi*({}) + {})", place, 0.3 + slot);
                      }));
}

/// A box, some of whose faces cut cells.
Case box_of_jumps(const Subject& subject, const StateSpace& law) {
  const char* const inside =
      std::array{"0.2137 < x < 0.5", "0.2137 < x < 0.5 && y < 0.4321", "0.2137 < x < 0.5 && y < 0.4321 && z < 0.5"}.at(
          law.dimension() - 1);
  return endless_case(subject, law, swinging(law, 0.25, [&](int slot) {
                        return fmt::format("{} ? {} : -1", inside, slot % 2 == 0 ? 1.0 : 0.5);
                      }));
}

void audit_rates(const Subject& subject, Finding& finding) {
  judge_elements(
      subject, finding, element_tolerance,
      [](const Case& uniform, const ElementProbe& probe, SeededRandom&, Defects& defects) {
        run_and_look(uniform, {.most_steps = 0}, [&](Solver& solver) {
          UniformBlock block(uniform.scheme, probe.law(), solver.ranges());
          block.compute(0.0);
          defects.include(
              block.own_change(), probe.law(),
              std::isfinite(block.own_change())
                  ? "The own numbers of a uniform state change. Do the terms inside the cell and at its faces cancel?"
                  : "`fluxes` leaves a rate in `block.own` unwritten, or adds to it without clearing it first");
          if (probe.method().traits().takes_sources != 0) {
            block.compute(0.5);
            defects.include(block.source_defect(0.5), probe.law(),
                            "It takes the sources, so `fluxes` must write their means to `block.average_sources`");
          }
        });
      });
}

/// Between the solution at the method's points on each upper face, and that of the cell above there.
double gap_at_faces(const Case& wave, const StateSpace& law, const Variables& unknowns, int axis) {
  const Mesh& mesh = wave.scheme.setting.mesh;
  const ElementProbe probe(wave.scheme, law, cell_count(whole_box(mesh)));
  std::vector<CellPoint> points = probe.points();
  std::erase_if(points, [&](const CellPoint& point) { return point[axis] != 1.0; });
  if (points.empty()) {
    return 0.0;
  }
  const CellArrays below = probe.evaluate(probe.copy(unknowns).arrays(), points);
  const CellArrays neighbours = probe.copy(unknowns);
  for_each_cell(whole_box(mesh), [&](Index cell, std::int64_t i) {
    cell[axis] = (cell[axis] + 1) % mesh.cells[axis];
    copy_cells(unknowns.from(position_in(whole_box(mesh), cell)), neighbours.arrays().from(i), 1);
  });
  for (CellPoint& point : points) {
    point[axis] = 0.0;
  }
  return probe.distance(below.arrays(), probe.evaluate(neighbours.arrays(), points).arrays());
}

void audit_shared_faces(const Subject& subject, Finding& finding) {
  if (stream(subject, subject.space()).scheme.method.traits().shares_faces == 0) {
    finding.left_out = "its cells share no values on their faces";
    return;
  }
  judge_elements(subject, finding, 1e-12, [&](const Case&, const ElementProbe& probe, SeededRandom&, Defects& defects) {
    const Case wave = gentle_wave(subject, probe.law());
    for (const std::int64_t steps : {std::int64_t{0}, 3 * few_steps}) {
      const CellArrays unknowns = run_for_all_rows(wave, {.most_steps = steps});
      for (int axis = 0; axis < wave.scheme.dimension(); ++axis) {
        defects.include(gap_at_faces(wave, probe.law(), unknowns.arrays(), axis), probe.law(),
                        steps == 0
                            ? "Two cells start with different values on their face. `start` keeps the true "
                              "averages, so hold the values themselves, or override it"
                            : "The two copies of a value on a face drift apart. Both cells must give it the same rate");
      }
    }
  });
}

/// Of a few cells from all over the mesh.
double defect_of_some_means(const ElementProbe& probe, const Variables& rows, std::int64_t count,
                            SeededRandom& random) {
  const CellArrays some = probe.copy(rows);
  for (std::int64_t i = 0; i < probe.count(); ++i) {
    copy_cells(rows.from(static_cast<std::int64_t>(random.uniform(0.0, static_cast<double>(count)))),
               some.arrays().from(i), 1);
  }
  return probe.defect_of_means(some.arrays());
}

void audit_limiter(const Subject& subject, Finding& finding) {
  const Case any = stream(subject, subject.space());
  if (any.scheme.method.traits().limiting == FLUXLAB_NO_LIMITER && !any.scheme.method.marks_cells()) {
    finding.left_out = "it declares no limiter and no marks";
    return;
  }
  judge_elements(
      subject, finding, 1e-12, [&](const Case&, const ElementProbe& probe, SeededRandom& random, Defects& defects) {
        const StateSpace& law = probe.law();
        const Case jumps = box_of_jumps(subject, law);
        const std::int64_t count = cell_count(whole_box(jumps.scheme.setting.mesh));
        const char* const changes_averages =
            "The limiter changes the averages. It may change only the own numbers and the marks";
        std::vector<CellValues> before;
        run_and_look(jumps, {.most_steps = 0}, [&](Solver& solver) {
          before = cells_of(solver.field());
          if (probe.method().traits().limiting == FLUXLAB_CELL_LIMITER) {
            const CellArrays unknowns = probe.project(probe.rough_values(random, 0.95).arrays());
            const CellArrays limited = probe.limit_cells(unknowns.arrays(), solver.ranges());
            defects.include(probe.distance(rows_of(unknowns.arrays(), 0, probe.variables()), limited.arrays()), law,
                            changes_averages);
          }
        });
        CellArrays rows;
        run_and_look(jumps, {.most_steps = few_steps}, [&](Solver& solver) {
          rows = all_rows_of(solver.field());
          const bool differs =
              greatest_difference(rows.arrays(), run_for_all_rows(jumps, {few_steps, 8}).arrays(), count) > 0.0;
          defects.include(
              differs ? 1.0 : 0.0, law,
              "With jumps, the result depends on how the mesh is cut into blocks. Does it read the marks or the "
              "numbers that it has just written, read beyond its reach, or take an extreme over its block?");
          defects.include(drift_of_totals(law, before, cells_of(solver.field())) / stream_size(law), law,
                          "With jumps, the totals change. Both cells beside a face must choose the same flux for it");
        });
        if (jumps.scheme.has_own_numbers()) {
          defects.include(defect_of_some_means(probe, rows.arrays(), count, random), law,
                          "After limiting, the mean of `evaluate` over a cell is not its average");
        }
      });
}

void audit_marks(const Subject& subject, Finding& finding) {
  const StateSpace& law = subject.space(2);
  const auto marked_in = [](const Case& small) {
    std::int64_t marks = 0;
    run_and_look(small, {.most_steps = few_steps}, [&](Solver& solver) { marks = solver.take_fall_backs().marks; });
    return marks;
  };
  const std::int64_t smooth = marked_in(gentle_wave(subject, law));
  const std::int64_t rough = marked_in(box_of_jumps(subject, law));
  finding.holds = smooth == 0;
  finding.detail = fmt::format("in {} steps in {}D it marks {} cells of a gentle wave, and {} among jumps", few_steps,
                               law.dimension(), smooth, rough);
  finding.values = Node::table({{"smooth", smooth}, {"rough", rough}});
  finding.hint = "Its sensor takes a resolved wave for a jump. Does it measure against the equations' scale?";
}

}  // namespace

std::vector<Finding> audit_stages(const Subject& method) {
  const Case any = stream(method, method.space());
  std::vector<Finding> findings;
  if (any.scheme.has_own_numbers()) {
    findings = {run_audit("rates", true, method, audit_rates),
                run_audit("shared_faces", true, method, audit_shared_faces)};
  }
  if (any.scheme.further_rows() > 0) {
    findings.push_back(run_audit("limiter", true, method, audit_limiter));
  }
  if (any.scheme.method.marks_cells()) {
    findings.push_back(run_audit("marks", false, method, audit_marks));
  }
  return findings;
}

}  // namespace fluxlab::host
