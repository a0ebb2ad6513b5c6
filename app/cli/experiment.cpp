#include "commands.h"
#include "console.h"
#include "rwne/experiment/best.h"
#include "rwne/experiment/runner.h"
#include "stop_signal.h"

namespace rwne::app {
namespace {

struct ExperimentArguments {
  std::string config, out, data_dir;
  std::vector<std::string> settings;
};

void run_sweep(const ExperimentArguments& arguments) {
  const std::filesystem::path file = arguments.config;
  const std::filesystem::path folder =
      arguments.out.empty() ? "checkpoints" / file.stem() : std::filesystem::path(arguments.out);
  const Plan plan = read_plan(file, arguments.data_dir, arguments.settings);
  const StopSignal signals;
  StopSignal::allow_time();
  ProgressDisplay display;
  std::string task;
  const Hooks hooks{[&](const Progress& progress) { display.show(progress, task); }, say, StopSignal::requested,
                    talking().working};
  const Results results =
      run_experiment(plan, folder, hooks, [&](std::size_t done, std::size_t all, const std::string& setting) {
        task = fmt::format("run {}/{}  ", done + 1, all);
        say(task + setting);
      });

  clear_progress();
  fmt::print("{}The results are in {}\n", summary_text(results), (folder / "results.csv").string());
  if (results.count("pending") > 0) {
    say("stopped; the same command goes on from here");
    throw Exit{StopSignal::exit_status()};
  }
  if (const std::optional<BestSetting> best = best_setting(results)) {
    fmt::print("{}\nIts vectors: {} export {} --output vectors.csv\n", best->verdict, own_command(),
               shell_word(folder.string()));
  }
  fmt::print("Next: {} report {} --output report.html\n", own_command(), shell_word(folder.string()));
  if (results.count("failed") > 0)
    throw Error("{} of {} runs failed; results.csv says why", results.count("failed"), results.runs.size());
}

}  // namespace

void add_experiment(CLI::App& program) {
  Command command(program, "experiment", "Run a sweep of configs and seeds, or go on with one",
                  "rwne experiment configs/experiments/demo.json --out sweep", run_sweep);
  command.parser.add_option("CONFIG", command.arguments->config, "The experiment's JSON file")->required();
  command.parser
      .add_option("--out,--output", command.arguments->out, "The experiment's folder; by default checkpoints/NAME")
      ->type_name("DIR");
  command.parser.add_option("--data-dir", command.arguments->data_dir, "Where the graphs are; by default RWNE_DATA")
      ->type_name("DIR");
  command.add_settings();
  command.add_reading();
}

}  // namespace rwne::app
