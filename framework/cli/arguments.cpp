#include "framework/cli/arguments.hpp"

#include <CLI/CLI.hpp>

#include "framework/loading/kinds.hpp"
#include "framework/text/lists.hpp"
#include "framework/text/spelling.hpp"

namespace fluxlab::host {
namespace {

/// Paths are taken as plain strings: a stream would split them at spaces.
struct Paths {
  std::vector<std::string> files;
  std::vector<std::string> plugins;
  std::string out;
  std::string cache;
  std::string battery;
  std::string figures;
};

/// A script's unset variable must not send results to the default folder.
std::string not_empty(const std::string& path) { return path.empty() ? "the folder's name is empty" : ""; }

class Declarations {
 public:
  Declarations(CLI::App& app, Arguments& arguments, Paths& paths)
      : app_(&app), arguments_(&arguments), paths_(&paths) {}

  void declare_all() {
    Options& options = arguments_->options;
    CLI::App* run = computing("run", "Run one case");
    run->add_option("CASE", paths_->files, "A case file (TOML)")->required()->expected(1)->allow_extra_args(false);
    run->add_flag("--resume", options.resume, "Go on from the newest whole checkpoint");
    run->add_flag("!--no-report", options.report, "Do not draw the case's [[figure]] entries");

    CLI::App* study = computing("study", "Run convergence studies; an interrupted one goes on where it stopped");
    study->add_option("STUDY", paths_->files, "Study files (TOML)")->required();
    study->add_option("--cache", paths_->cache, "Where finished runs are kept (default: OUT/cache)")
        ->type_name("DIR")
        ->check(not_empty);
    study->add_flag("!--no-report", options.report, "Write the tables only");
    study->add_flag("--resume", options.resume, "Also keep the runs of plugins or data files that have changed since");

    CLI::App* compare =
        computing("compare", "Put fluxes, reconstructions or methods through a battery of tests, and rank them");
    compare
        ->add_option("NAME", arguments_->names,
                     "Plugins; or with parameters, as in '{ name = \"vfv\", epsilon = 0.4 }'")
        ->required();
    compare->add_option("--kind", arguments_->kind, "Needed only if plugins of several kinds have a name");
    compare->add_option("--battery", paths_->battery, "A folder of study files, or the name of a bundled one")
        ->type_name("DIR")
        ->check(not_empty);
    compare->add_flag("!--no-report", options.report, "Write the tables only");

    CLI::App* exact = computing("exact", "Write a case's exact solution through its writers");
    exact->add_option("CASE", paths_->files, "A case file (TOML)")->required()->expected(1)->allow_extra_args(false);
    exact->add_flag("--points", arguments_->points, "Values at the cells' midpoints, not averages over the cells");

    CLI::App* report = app_->add_subcommand("report", "Draw report.html for a finished run, study or comparison");
    report->add_option("DIR", paths_->out, "The result folder")->required();
    report->add_flag("--all-data", arguments_->all_data, "Write the data of large pictures as CSV too");
    report->add_option("--figures", paths_->figures, "For a run: a TOML file whose [[figure]] entries are drawn")
        ->type_name("FILE");

    CLI::App* plugins = with_plugins("plugins", "List the plugins, where they are from, and their parameters");
    plugins->add_option("NAME", arguments_->name, "A plugin or a kind");
    plugins->add_flag("--markdown", arguments_->markdown, "Print the whole catalogue as Markdown");

    CLI::App* flux =
        with_settings("flux", "Print one flux on pairs of states, as CSV", "flux.epsilon=0.4 or equations=burgers");
    flux->add_option("NAME", arguments_->name, "A flux")->required();
    flux->add_option("--states", paths_->files,
                     "CSV with rho_l,u_l,p_l,rho_r,u_r,p_r; optional v_*, w_*, gamma (1.4), h (1), dt. "
                     "For other equations, the primitive variables with _l and _r")
        ->required()
        ->expected(1)
        ->allow_extra_args(false)
        ->type_name("FILE");

    CLI::App* check = with_settings("check", "Audit a flux, reconstruction, integrator, method, equations or mapping",
                                    "epsilon=0.4, time.cfl=0.5 or equations=burgers");
    check->add_option("NAME", arguments_->name, "The plugin")->required();
    check->add_option("--kind", arguments_->kind, "Needed only if plugins of several kinds have the name");
    check->add_flag("--json", arguments_->json, "Print JSON");
    check->add_option("--seed", arguments_->seed, "Of the random states (default: 1)")->check(CLI::Range(0, 1 << 30));

    CLI::App* create = with_plugins("new", "Start a plugin: a CMake project in ./NAME, or one file");
    create->add_option("KIND", arguments_->kind, "One of " + joined(kind_names()))->required();
    create->add_option("NAME", arguments_->name, "The plugin's name")->required();
    create
        ->add_option("--language", arguments_->language,
                     "Default: cpp. Python is also for equations and reconstructions, the others for fluxes")
        ->transform(CLI::IsMember({"cpp", "c", "fortran", "python"}, CLI::ignore_case));
    create->add_option("--equations", arguments_->equations, "Of a flux in cpp or python (default: euler)")
        ->check(CLI::IsMember({"euler", "any"}));
    create->add_flag("--single-file", arguments_->single_file, "Write only the source file, for --plugin-path");

    with_plugins("schema", "Print a JSON Schema of case and study files, for editors")
        ->add_flag("--markdown", arguments_->markdown, "Print the built-in keys as Markdown instead");
  }

  void add_plugin_path(CLI::App* command) {
    command
        ->add_option_function<std::vector<std::string>>(
            "--plugin-path",
            [paths = paths_](const std::vector<std::string>& more) {
              paths->plugins.insert(paths->plugins.end(), more.begin(), more.end());
            },
            "A plugin's source file (.cpp, .c, .f90, .py), or a folder of libraries; may be repeated")
        ->allow_extra_args(false)
        ->type_name("PATH");
  }

 private:
  CLI::App* with_plugins(const std::string& name, const std::string& summary) {
    CLI::App* command = app_->add_subcommand(name, summary);
    add_plugin_path(command);
    return command;
  }

  CLI::App* with_settings(const std::string& name, const std::string& summary, const std::string& example) {
    CLI::App* command = with_plugins(name, summary);
    command->add_option("--set", arguments_->options.settings, "Set a key, as in " + example + "; may be repeated")
        ->allow_extra_args(false)
        ->type_name("KEY=VALUE");
    return command;
  }

  CLI::App* computing(const std::string& name, const std::string& summary) {
    constexpr int most_threads = 1024;
    Options& options = arguments_->options;
    CLI::App* command = with_settings(name, summary, "flux.name=vfv or mesh.cells=[64,64]");
    command->add_option("--out", paths_->out, "The result folder (default: in ./results)")
        ->type_name("DIR")
        ->check(not_empty);
    command->add_option("--threads", options.threads, "Threads per rank (default: as many as pay off)")
        ->check(CLI::Range(1, most_threads));
    command->add_flag("--force", options.force, "Overwrite the results of a different case");
    command->add_flag("--dry-run", options.dry_run, "Check the input and print it with every default; compute nothing");
    command->add_flag("-q,--quiet", arguments_->quiet, "Log only warnings and errors");
    return command;
  }

  CLI::App* app_;
  Arguments* arguments_;
  Paths* paths_;
};

}  // namespace

Arguments parse_arguments(int count, const char* const* words, std::ostream& output) {
  Arguments arguments;
  Paths paths;
  CLI::App app("Finite volume schemes for the Euler equations and other conservation laws, as plugins.", "fluxlab");
  app.set_version_flag("--version", "fluxlab " + version());
  app.require_subcommand(0, 1);
  Declarations declarations(app, arguments, paths);
  declarations.add_plugin_path(&app);
  declarations.declare_all();
  app.footer("Exit status: 0 success, 1 the run or check failed, 2 bad input.");
  std::vector<std::string> commands;
  for (const CLI::App* command : app.get_subcommands({})) {
    commands.push_back(command->get_name());
  }
  try {
    app.parse(count, words);
  } catch (const CLI::Success& request) {
    app.exit(request, output);
    return {};
  } catch (const CLI::ParseError& error) {
    if (app.get_subcommands().empty() && count > 1 && words[1][0] != '-') {
      throw InputError("unknown command '" + std::string(words[1]) + "'" + suggestion(words[1], commands));
    }
    throw InputError(std::string(error.what()) + "; see --help");
  }
  if (app.get_subcommands().empty()) {
    throw InputError("give a command: " + joined(commands) + "; see --help");
  }
  arguments.command = app.get_subcommands().front()->get_name();
  arguments.files = {paths.files.begin(), paths.files.end()};
  arguments.options.plugin_path = {paths.plugins.begin(), paths.plugins.end()};
  arguments.figures = paths.figures;
  arguments.battery = paths.battery;
  arguments.options.out = paths.out;
  arguments.options.cache = paths.cache;
  return arguments;
}

}  // namespace fluxlab::host
