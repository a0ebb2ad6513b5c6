#include "train_and_report.h"

#include "commands.h"
#include "console.h"
#include "rwne/distributed/launch.h"
#include "rwne/evaluate/evaluate.h"
#include "rwne/plan/device.h"
#include "rwne/store/metrics.h"
#include "rwne/store/run_input.h"
#include "rwne/support/interruption.h"
#include "stop_signal.h"

namespace rwne::app {
namespace {

// `was_stopped` says whether a stop was asked for too late to keep the run from finishing.
Outcome run_with_progress(const TrainOn& train, std::shared_ptr<const Dataset> dataset, const Peers& peers,
                          bool& was_stopped) {
  ProgressDisplay display;
  Hooks hooks = peers.leads() ? talking() : Hooks();
  if (peers.leads()) hooks.progress = [&](const Progress& progress) { display.show(progress); };
  hooks.should_stop = StopSignal::requested;
  hooks.training_begins = StopSignal::allow_time;
  hooks.training_ends = [&] {
    was_stopped = StopSignal::requested();
    StopSignal::reset();
  };
  return train(std::move(dataset), hooks);
}

bool has_nodes_to_label(const Graph& graph, const Labels& labels) {
  const std::optional<NodeId> first = labels.nodes.size() > 0 ? graph.names.find(labels.nodes[0]) : std::nullopt;
  const bool has_kind = first && graph.kinds.exist();
  return labels.nodes.size() < (has_kind ? graph.kinds.members(graph.kinds.of[*first]).size() : graph.nodes());
}

// The question that this graph most likely asks, with the words before and after the run.
std::pair<std::string, std::string> fitting_command(const Dataset& dataset) {
  const Graph& graph = dataset.graph;
  if (dataset.labels && has_nodes_to_label(graph, *dataset.labels)) return {"classify", "--output predicted.csv"};
  const std::string node = graph.nodes() > 0 ? std::string(graph.names[0]) : "";
  return {graph.kinds.exist() ? "recommend" : "similar", (node.starts_with('-') ? "-- " : "") + shell_word(node)};
}

// What the report needs of the dataset, which training does not keep.
struct InputFacts {
  std::size_t nodes = 0;
  std::uint64_t edges = 0;
  std::vector<std::string> warnings;
  std::pair<std::string, std::string> question;
  bool has_scores = false;
  std::optional<Effort> effort;
};

InputFacts facts_of(const Dataset& dataset, const Config& config) {
  const bool can_score = dataset.labels || !dataset.scored_edges().empty();
  return {dataset.graph.nodes(),
          dataset.graph.edges(),
          warnings_of(dataset),
          fitting_command(dataset),
          can_score && !config.evaluate.tasks.empty(),
          dataset.effort};
}

void print_outcome(const Outcome& outcome, const InputFacts& input, const Json& scores) {
  const Position& position = outcome.position;
  const std::string run = shell_word(outcome.run.string());
  fmt::print("{}", scores_text(scores));
  if (input.effort != Effort::kNone)
    fmt::print("{} {} epochs, {:.1f} million pairs in {:.2f} s.\n", position.finished ? "Trained" : "Stopped after",
               position.epochs, static_cast<double>(position.pairs) / 1e6, position.seconds);
  fmt::print("The run is in {}\n", outcome.run.string());
  if (position.finished)
    fmt::print("Try:  {} {} {} {}\n", own_command(), input.question.first, run, input.question.second);
  fmt::print(
      "Next: {} {}\n", own_command(),
      position.finished ? fmt::format("export {} --format torchscript --output vectors.pt", run) : "resume " + run);
}

Json scores_of(const RunFolder& run, const InputFacts& input, const Config& config, std::size_t ranks) {
  // Scoring holds the whole embedding, which a rank of a sharded run may have no room for.
  constexpr std::size_t kMostScoredFloats = 25'000'000;
  const bool has_room = ranks == 1 || input.nodes * static_cast<std::size_t>(config.model.dim) < kMostScoredFloats;
  if (input.has_scores && !has_room) say("not scoring a large sharded run here; use `rwne evaluate`");
  if (!input.has_scores || !has_room) return Json::object();
  const Dataset dataset = RunInput(run).dataset(run.config(), talking());
  say("scoring; the run is saved, so you may interrupt");
  return evaluate_run(run, dataset, config, talking());
}

Json result_of(const Outcome& outcome, const InputFacts& input, const Config& config, std::size_t ranks) {
  const Position& position = outcome.position;
  return {{"run", outcome.run.string()},
          {"finished", position.finished},
          {"nodes", input.nodes},
          {"edges", input.edges},
          {"engine", config.uses_fused_engine() ? "fused" : "reference"},
          {"threads", config.thread_count()},
          {"ranks", ranks},
          {"epochs", position.epochs},
          {"loss", position.loss},
          {"pairs", position.pairs},
          {"train_seconds", position.seconds},
          {"times", total_times(read_metrics(outcome.run))},
          {"bytes_exchanged", outcome.bytes_exchanged},
          {"warnings", input.warnings}};
}

}  // namespace

void in_group(const Config& config, const std::function<void(Peers&)>& action) {
  const StopSignal signals;
  const auto loading = load_plugin_meanwhile(Plugin::kTorch);
  try {
    const Interruptible by_signal(StopSignal::is_urgent);
    require_device(config);
    return action(*peers_from_environment(config.distributed, talking()));
  } catch (const Interrupted&) {
  } catch (const Error&) {
    if (!StopSignal::is_urgent()) throw;  // Otherwise a rank that got the same signal has left first.
  }
  say("stopped");
  throw Exit{StopSignal::exit_status()};
}

void train_and_report(const Config& config, RunFolder* run, const std::string& out, Peers& peers, bool json) {
  const auto load = [&](const Hooks& hooks) {
    Dataset dataset = run != nullptr ? dataset_to_resume(*run, config, hooks) : load_dataset(config);
    const bool was_read_from_file = !dataset.reading.format.empty();
    if (was_read_from_file) hooks.say(reading_text(config.graph.path, summarise(dataset)));
    return dataset;
  };
  const auto train = [&](std::shared_ptr<const Dataset> dataset, const Hooks& hooks) {
    return run != nullptr ? resume_run(*run, std::move(dataset), config, peers, hooks)
                          : start_run(std::move(dataset), config, out, peers, hooks);
  };
  train_and_report(config, load, train, peers, json);
}

void train_and_report(const Config& config, const LoadDataset& load, const TrainOn& train, Peers& peers, bool json) {
  const std::size_t ranks = peers.rank().count;
  std::shared_ptr<const Dataset> dataset;
  InputFacts input;
  peers.on_leader([&] {
    dataset = std::make_shared<Dataset>(load(talking()));
    input = facts_of(*dataset, config);
  });

  bool was_stopped = false;
  const Outcome outcome = run_with_progress(train, std::move(dataset), peers, was_stopped);
  clear_progress();

  const bool is_finished = outcome.position.finished;
  const bool may_score = is_finished && !was_stopped;
  // The others stay until the end. A scheduler does not start a rank again that has succeeded, so rank 0 would wait for
  // them in vain if it had to start again.
  peers.on_leader([&] {
    const Json scores = may_score ? scores_of(RunFolder(outcome.run), input, config, ranks) : Json::object();
    if (!json) return print_outcome(outcome, input, scores);
    Json result = result_of(outcome, input, config, ranks);
    if (input.effort)
      result["update"] = std::array{"none", "brief", "full"}.at(static_cast<std::size_t>(*input.effort));
    result.update(scores);
    print_json_with_scores(result);
  });
  if (!is_finished) throw Exit{StopSignal::exit_status()};
}

}  // namespace rwne::app
