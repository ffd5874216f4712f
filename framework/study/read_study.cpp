#include "framework/study/read_study.hpp"

#include <fmt/format.h>

#include <cmath>

#include "framework/config/builtin_tables.hpp"
#include "framework/config/checker.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/report/requests.hpp"
#include "framework/setup/input.hpp"
#include "framework/setup/resolver.hpp"
#include "framework/storage/versions.hpp"
#include "framework/study/file_reference.hpp"
#include "framework/study/meshes.hpp"
#include "framework/study/presentation.hpp"
#include "framework/study/schemes.hpp"
#include "framework/study/theory.hpp"
#include "framework/system/log.hpp"

namespace fluxlab::host {
namespace {

/// Nothing if it cannot be made; the reason is reported when the case is resolved.
std::optional<Initial> try_initial(const Node& root, const Registry& registry, std::int64_t dimension) {
  Mistakes ignored;
  Resolver trial{root, registry, ignored, {}, resolve_equations(root, dimension, registry, ignored)};
  return trial.equations ? trial.plugin<Initial>("initial", "") : std::nullopt;
}

/// From the mesh's keys, or else the lowest that the initial condition accepts.
std::size_t infer_dimension(const Node& root, const Registry& registry) {
  for (const char* key : {"cells", "lower", "upper"}) {
    if (root["mesh"][key].given()) {
      return as_list(root["mesh"][key]).size();
    }
  }
  for (std::int64_t dimension = 1; dimension <= 3; ++dimension) {
    if (try_initial(root, registry, dimension)) {
      return dimension;
    }
  }
  return 1;
}

std::vector<Node> default_errors(const Equations* equations) {
  if (equations == nullptr || equations->are_default()) {
    return {"density", "momentum", "entropy", "relative_energy"};
  }
  std::vector<Node> errors;
  for (const NamedVariable& variable : equations->primitive_variables()) {
    errors.emplace_back(variable.name + "_l1");
  }
  return errors;
}

/// The case for mesh n, whose step is that of the scheme's coarsest mesh times (h / h_coarsest)^step_power.
Node with_scaled_step(Node root, const StudyScheme& scheme, std::int64_t n) {
  if (scheme.step_power == 0.0 || scheme.meshes.empty()) {
    return root;
  }
  const StudyMesh& coarsest = scheme.meshes.front();
  const double ratio = static_cast<double>(coarsest.n) / static_cast<double>(n);
  const double factor = std::pow(std::min(ratio, 1.0), scheme.step_power - 1.0);  // a CFL number never grows
  const TimeControl& time = coarsest.run.time;
  const bool fixed = time.fixed_step > 0.0;
  Node& scaled = root.entry("time").entry(fixed ? "step" : "cfl");
  scaled = Node(factor * (fixed ? ratio * time.fixed_step : time.cfl)).locate(scaled.location());
  return root;
}

/// As a [[study.scheme]] with every default.
Node resolved_scheme(const StudyScheme& scheme) {
  Node overlay = Node::table({{"label", scheme.label}});
  if (scheme.step_power > 0.0) {
    overlay.entry("step_power") = scheme.step_power;
  }
  const Case& first = scheme.meshes.front().run;
  const Node resolved = scheme.survey ? without_stand_ins(scheme.survey->resolved, scheme.survey->solver_instances())
                                      : without_stand_ins(first.resolved, first.solver_instances());
  for (const std::string& key : resolved.keys()) {
    overlay.entry(key) = resolved[key];
  }
  overlay.erase("plugin_path");
  if (resolved["output"].items().empty()) {
    overlay.erase("output");
  }
  overlay.entry("mesh").erase("cells");
  return overlay;
}

/// Of each run. The store gives all samples the same room.
std::vector<std::int64_t> further_rows_of(const StudyScheme& scheme) {
  std::vector<std::int64_t> rows;
  rows.reserve(scheme.meshes.size() + 1);
  for (const StudyMesh& mesh : scheme.meshes) {
    rows.push_back(mesh.run.scheme.further_rows());
  }
  rows.push_back(scheme.reference ? scheme.reference->scheme.further_rows() : 0);
  return rows;
}

class StudyReader {
 public:
  StudyReader(Input input, std::optional<Ensemble> ensemble, Mistakes& mistakes)
      : input_(std::make_shared<const Input>(std::move(input))),
        ensemble_(std::move(ensemble)),
        given_(&input_->root["study"]),
        mistakes_(&mistakes),
        table_(check_table(*given_, builtin_keys("study"), "study", input_->root.location(), mistakes,
                           {"errors", "statistics", "reference", "scheme", "fluxes", "sweep", "score"})),
        statistics_(ensemble_ && !(*given_)["statistics"].given() ? ensemble_->table()["statistics"]
                                                                  : (*given_)["statistics"]) {}

  Study read(const std::string& name) {
    std::vector<SchemeInput> schemes = expand_schemes(input_->root, input_->settings, input_->registry, *mistakes_);
    const std::size_t dimension =
        schemes.empty() ? 1 : infer_dimension(first_sample(schemes.front()).root, input_->registry);
    Mistakes said_with_the_case;
    equations_ = schemes.empty()
                     ? nullptr
                     : resolve_equations(first_sample(schemes.front()).root,
                                         static_cast<std::int64_t>(std::clamp<std::size_t>(dimension, 1, 3)),
                                         input_->registry, said_with_the_case);
    errors_ = (*given_)["errors"].given() ? as_list((*given_)["errors"]) : default_errors(equations_.get());
    if (!table_["aspect"].given()) {
      table_.entry("aspect") = Node::list(std::vector<int>(dimension, 1));
    }
    cells_ = read_meshes(*given_, table_, *mistakes_);
    against_ = reference_kind_named(table_["reference"]["kind"].text());
    if (against_ == ReferenceKind::none) {
      if ((*given_)["errors"].given()) {
        log_warning((*given_)["errors"].location().precede("study.errors has no effect without a reference"));
      }
      errors_.clear();
    }
    if (constexpr std::size_t most_runs = 5000; schemes.size() * cells_.size() > most_runs) {
      mistakes_->add(given_->location(), fmt::format("this study has {} runs, more than the limit of {}",
                                                     schemes.size() * cells_.size(), most_runs));
      schemes.clear();
    }
    Study study{.name = name,
                .resolved = {},
                .averages = table_["compare"].text() == "averages",
                .common_reference = table_["reference"]["scheme"].given() || against_ == ReferenceKind::file,
                .names_errors = (*given_)["errors"].given(),
                .normalized = table_["normalize"].boolean(),
                .reference_n = table_["reference"]["cells"].integer()};
    Node resolved_schemes = Node::list();
    for (const SchemeInput& scheme : schemes) {
      study.schemes.push_back(ensemble_ ? read_samples(scheme) : read_scheme(scheme));
      if (StudyScheme& read = study.schemes.back(); read.meshes.size() == cells_.size()) {
        add_statistics(read);
        const Case& run = read.meshes.back().run;
        if (equations_ && run.scheme.equations().name() != equations_->name()) {
          mistakes_->add(scheme.root["equations"].location(),
                         fmt::format("the scheme '{}' solves other equations than the first; only their parameters may "
                                     "differ in one study",
                                     read.label));
        }
        read.bed = BedHeight(run.resolved, run.scheme.setting.mesh, input_->registry);
        resolved_schemes.append(resolved_scheme(read));
      }
    }
    if (table_["published"].given()) {
      try {
        study.published = PublishedErrors(table_["published"].text(), name);
      } catch (const InputError& error) {
        mistakes_->add({}, error.what());
      }
    }
    if (!table_["title"].given()) {
      table_.entry("title") = name;
    }
    study.presentation = read_presentation(*given_, table_, study, *mistakes_);
    if (against_ == ReferenceKind::none) {
      table_.erase("errors");
    }
    table_.entry("scheme") = std::move(resolved_schemes);
    study.resolved = Node::table({{"plugin_path", input_->root["plugin_path"]}, {"study", table_}});
    if (ensemble_) {
      study.ensemble = ensemble_;
      study.resolved.entry("ensemble") = ensemble_->table();
      study.resolved.entry("ensemble").erase("statistics");
    }
    return study;
  }

 private:
  [[nodiscard]] SchemeInput first_sample(SchemeInput scheme) const {
    if (ensemble_) {
      scheme.root = ensemble_->applied_to(scheme.root, ensemble_->values_of(0), *mistakes_);
    }
    return scheme;
  }

  [[nodiscard]] Node on_mesh(Node root, std::int64_t n, const Location& location) const {
    if (root["mesh"].is_table() || !root["mesh"].given()) {
      root.entry("mesh").entry("cells") = cells_along_axes(table_, n, location);
    }
    return root;
  }

  /// The writers are those of the statistics.
  [[nodiscard]] std::optional<Case> resolve_on_mesh(Node root, std::int64_t n, const Location& location) const {
    root = on_mesh(std::move(root), n, location);
    if (!as_list(root["output"]).empty() && !statistics_.given()) {
      log_warning(root["output"].location().precede("a study writes no [[output]] files; `fluxlab run` does"));
    }
    if (!root["output"].given() || !statistics_.given()) {
      root.entry("output") = Node::list();
    }
    for (const Node& output : as_list(root["output"])) {
      if (output["times"].given() || output["every"].given()) {
        mistakes_->add(output.location(),
                       "a study writes its statistics at the end time only; leave out times and every");
      }
    }
    return resolve_case(root, input_->registry, *mistakes_);
  }

  /// Those on which the theory rests, unless the file names its own.
  [[nodiscard]] Node with_diagnostics(Node root) const {
    if (ensemble_) {
      if (root["diagnostics"].given()) {
        log_warning(
            root["diagnostics"].location().precede("a study of an ensemble takes no diagnostics; `fluxlab run` does"));
      }
      root.erase("diagnostics");
      return root;
    }
    if (!root["diagnostics"].given()) {
      root.entry("diagnostics").entry("growth") = 0.2;
    }
    if (equations_ && root["diagnostics"].is_table() && !root["diagnostics"]["quantities"].given()) {
      Node quantities = Node::list(study_diagnostics(*equations_));
      if (against_ == ReferenceKind::exact && std::count(errors_.begin(), errors_.end(), Node("relative_energy")) > 0) {
        quantities.append("relative_energy");
      }
      root.entry("diagnostics").entry("quantities") = quantities;
    }
    return root;
  }

  std::optional<StudyMesh> read_mesh(const Node& root, std::int64_t n) {
    std::optional<Case> run = resolve_on_mesh(with_diagnostics(root), n, table_["cells"].location());
    if (!run && !equations_) {
      return std::nullopt;
    }
    const Resolver resolver{
        root,           input_->registry, *mistakes_, {}, run ? run->scheme.equations().shared_from_this() : equations_,
        run.has_value()};
    std::vector<Functional> errors = resolver.functionals(errors_, "study.errors", table_.entry("errors"));
    if (errors_.empty() && against_ != ReferenceKind::none) {
      mistakes_->add((*given_)["errors"].location(), "study.errors must name at least one error");
    }
    for (const Functional& error : errors) {
      if (!error.compares()) {
        mistakes_->add(
            error.choice().values.location(),
            fmt::format("'{}' compares with no reference; list it in diagnostics.quantities", error.label()));
      }
    }
    return run ? std::optional(StudyMesh{n, std::move(*run), std::move(errors)}) : std::nullopt;
  }

  /// Checked first: without it the default diagnostics would add a second, puzzling message.
  [[nodiscard]] bool lacks_exact_solution(const std::optional<Initial>& initial) const {
    if (against_ != ReferenceKind::exact || !initial || initial->has_exact_solution()) {
      return false;
    }
    mistakes_->add(
        table_["reference"].location(),
        fmt::format(R"(the {} has no exact solution; write reference = {{ kind = "mesh", cells = ... }}, or )"
                    R"(choose the kind "successive", "file" or "none")",
                    initial->plugin().title()));
    return true;
  }

  StudyScheme read_scheme(const SchemeInput& input) {
    const auto dimension = std::clamp<std::int64_t>(std::ssize(table_["aspect"].items()), 1, 3);
    const std::optional<Initial> initial = try_initial(input.root, input_->registry, dimension);
    against_ = lacks_exact_solution(initial) ? ReferenceKind::successive : against_;  // to check the rest
    const Node step_power = input.step_power.given() ? input.step_power : table_["step_power"];
    StudyScheme scheme{input.label, {}, step_power.number(), {}, {}, {}, against_};
    const bool may_have_solids =
        input.root["mesh"]["solid"].given() || (initial && !initial->plugin().description.geometry_defaults.empty());
    if (may_have_solids &&
        !check_solids(on_mesh(input.root, cells_.front(), {}), table_, input_->registry, *mistakes_)) {
      return scheme;
    }
    for (const std::int64_t n : cells_) {
      std::optional<StudyMesh> mesh = read_mesh(with_scaled_step(input.root, scheme, n), n);
      if (!mesh) {
        return scheme;
      }
      scheme.meshes.push_back(std::move(*mesh));
    }
    Node bare = input.root;
    bare.erase("diagnostics");
    const Node reference_n = table_["reference"]["cells"];
    scheme.reference_mesh = scheme.meshes.back().run.scheme.setting.mesh;
    const Node reference_cells = cells_along_axes(table_, reference_n.integer(), {});
    for (int axis = 0; axis < scheme.reference_mesh.dimension && reference_n.given(); ++axis) {
      scheme.reference_mesh.cells[axis] = reference_cells.items()[axis].integer();
    }
    if (against_ == ReferenceKind::mesh && reference_n.given()) {
      const Node& common = table_["reference"]["scheme"];
      scheme.reference =
          resolve_on_mesh(common.given() ? with_scheme(bare, common, "study.reference.scheme", *mistakes_)
                                         : with_scaled_step(bare, scheme, reference_n.integer()),
                          reference_n.integer(), reference_n.location());
    }
    if (against_ == ReferenceKind::file && table_["reference"]["path"].given()) {
      scheme.file = read_file_reference(table_["reference"], scheme.meshes.back().run, scheme.reference_mesh,
                                        table_["compare"].text() == "averages", input_->registry, *mistakes_);
    }
    if (against_ != ReferenceKind::none) {
      check_quadrature(scheme.meshes.front().run.scheme.setting.mesh, scheme.meshes.back().run.scheme.setting.mesh,
                       scheme.reference_mesh, reference_n.location(), *mistakes_);
    }
    const Node picture_n = table_["picture_cells"];
    if (!ensemble_ && scheme.reference_mesh.dimension > 1 &&
        std::count(cells_.begin(), cells_.end(), picture_n.integer()) == 0) {
      scheme.picture = resolve_on_mesh(with_scaled_step(bare, scheme, picture_n.integer()), picture_n.integer(),
                                       picture_n.location());
    }
    return scheme;
  }

  StudyScheme read_samples(const SchemeInput& input) {
    // A copy of the reader, since samples are resolved again when they run.
    const auto resolve_any = [reader = *this, input](const Node& root, Mistakes& mistakes) {
      StudyReader own = reader;
      own.mistakes_ = &mistakes;
      return own.read_scheme({input.label, root, input.step_power});
    };
    const std::vector<std::int64_t> first_rows = [&] {
      const ranks::Alone alone;
      Mistakes said_by_the_survey;
      return further_rows_of(resolve_any(first_sample(input).root, said_by_the_survey));
    }();
    const auto resolve = [resolve_any, first_rows](const Node& root, Mistakes& mistakes) {
      const std::size_t before = mistakes.count();
      StudyScheme sample = resolve_any(root, mistakes);
      if (mistakes.count() == before && further_rows_of(sample) != first_rows) {
        mistakes.add(root["method"].location(),
                     "the samples' methods differ in the numbers that they hold in a cell; make each a scheme of the "
                     "study instead");
      }
      return sample;
    };
    const auto coarsest = [&](const Node& root, Mistakes& mistakes) {
      const StudyScheme sample = resolve(root, mistakes);
      return sample.meshes.empty() ? std::nullopt : std::optional(sample.meshes.front().run);
    };
    const Ensemble& ensemble = ensemble_.value();  // NOLINT(bugprone-unchecked-optional-access): the caller has looked
    std::optional<Survey> survey = survey_samples(ensemble, input.root, coarsest, *mistakes_);
    if (!survey) {
      return {input.label, {}, 0.0, {}, {}, {}};
    }
    const ranks::Alone alone;
    StudyScheme scheme = read_scheme(first_sample(input));
    scheme.survey = std::move(survey);
    scheme.sample = [resolve, ensemble, root = input.root](const std::vector<Node>& values) {
      Mistakes mistakes;
      StudyScheme sample = resolve(ensemble.applied_to(root, values, mistakes), mistakes);
      mistakes.throw_if_any();
      return sample;
    };
    return scheme;
  }

  void add_statistics(StudyScheme& scheme) {
    for (auto mesh = scheme.meshes.begin(); mesh != scheme.meshes.end() && statistics_.given(); ++mesh) {
      const Equations& own = mesh->run.scheme.equations();
      mesh->statistics = {statistics_,
                          (*given_)["statistics"].given() ? "study.statistics" : "ensemble.statistics",
                          scheme.survey ? scheme.survey->common_equations(own) : own.shared_from_this(),
                          input_->registry,
                          *mistakes_,
                          table_.entry("statistics")};
      mesh->statistics.check_writers(mesh->run.outputs.writers, ensemble_ && ensemble_->samples() > 1, *mistakes_);
      if (ensemble_ && mesh->statistics.has_uncertainties()) {
        ensemble_->warn_of_rough_errors();
      }
      for (const StatisticHandle& statistic : mesh->statistics.statistics()) {
        if (statistic.compares() && against_ == ReferenceKind::none) {
          mistakes_->add(statistic.choice().values.location(),
                         fmt::format("'{}' compares with a reference, and this study has none", statistic.label()));
        }
      }
      const std::vector<std::string> names = names_of(mesh->statistics.fields(false, true));
      for (const Functional& error : mesh->errors) {
        if (std::count(names.begin(), names.end(), error.label()) > 0) {
          mistakes_->add(
              error.choice().values.location(),
              fmt::format("'{}' names both an error and a statistic; give one another label", error.label()));
        }
      }
    }
  }

  std::shared_ptr<const Input> input_;
  std::optional<Ensemble> ensemble_;
  const Node* given_;
  Mistakes* mistakes_;
  Node table_;
  EquationsPointer equations_;  // the first scheme's, for their variables; null if they are wrong
  std::vector<Node> errors_;
  Node statistics_;
  std::vector<std::int64_t> cells_;
  ReferenceKind against_ = ReferenceKind::exact;
};

}  // namespace

Study read_study(Input input, const std::string& name, bool dry_run, Mistakes& mistakes) {
  if (!input.root["study"].given()) {
    mistakes.add(input.root.location(), "[study] is missing; for a single case use `fluxlab run`");
    std::vector<std::string> keys = case_keys();
    keys.insert(keys.end(), {"study", "ensemble", "figure", "table"});
    check_table(input.root, {}, "", input.root.location(), mistakes, keys);
    return {};
  }
  Node requests = Node::table();
  for (const char* key : {"figure", "table"}) {
    requests.entry(key) = take_key(input.root, key);
    input.settings.erase(key);
  }
  const std::size_t before = mistakes.count();
  std::optional<Ensemble> ensemble = Ensemble::take_from(input, mistakes, dry_run);
  if (mistakes.count() > before) {
    return {};  // the case may lack just the keys that the faulty table was to give
  }
  const Registry registry = input.registry;
  Study study = StudyReader(std::move(input), std::move(ensemble), mistakes).read(name);
  if (mistakes.count() == before) {
    add_requests(study, requests, registry, mistakes);
  }
  return study;
}

}  // namespace fluxlab::host
