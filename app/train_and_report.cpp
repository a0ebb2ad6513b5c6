#include "train_and_report.h"

#include "commands.h"
#include "console.h"
#include "rwne/distributed/launch.h"
#include "rwne/evaluate/evaluate.h"
#include "rwne/plan/device.h"
#include "rwne/query/fit_ranking.h"
#include "rwne/run/metrics.h"
#include "stop_signal.h"

namespace rwne::app {
namespace {

Outcome run_with_progress(Peers& peers, const std::function<Outcome(const Hooks&)>& action) {
  const StopSignal signals;
  ProgressDisplay display;
  const Hooks quiet{nullptr, nullptr, StopSignal::requested};
  const Hooks shown{[&](const Progress& progress) { display.show(progress); }, say, StopSignal::requested};
  return action(peers.leads() ? shown : quiet);
}

bool has_nodes_to_label(const Graph& graph, const Labels& labels) {
  const std::optional<NodeId> first = labels.nodes.size() > 0 ? graph.names.find(labels.nodes[0]) : std::nullopt;
  const bool has_kind = first && graph.sides.exist();
  return labels.nodes.size() < (has_kind ? graph.sides.members(graph.sides.of[*first]).size() : graph.nodes());
}

// The question that this graph most likely asks.
std::string fitting_command(const Dataset& dataset, const std::string& run) {
  const Graph& graph = dataset.graph;
  if (dataset.labels && has_nodes_to_label(graph, *dataset.labels))
    return fmt::format("classify {} --output predicted.csv", run);
  const std::string node =
      std::string(graph.names[0].starts_with('-') ? "-- " : "") + shell_word(std::string(graph.names[0]));
  return fmt::format("{} {} {}", graph.sides.exist() ? "recommend" : "similar", run, node);
}

void print_outcome(const Outcome& outcome, const Dataset& dataset, const Json& scores) {
  const Position& position = outcome.position;
  const std::string run = shell_word(outcome.run.string());
  fmt::print("{}", scores_text(scores));
  fmt::print("{} {} epochs, {:.1f} million pairs in {:.2f} s.\nThe run is in {}\n",
             position.finished ? "Trained" : "Stopped after", position.epochs,
             static_cast<double>(position.pairs) / 1e6, position.seconds, outcome.run.string());
  if (position.finished) fmt::print("Try:  {} {}\n", own_command(), fitting_command(dataset, run));
  fmt::print(
      "Next: {} {}\n", own_command(),
      position.finished ? fmt::format("export {} --format torchscript --output vectors.pt", run) : "resume " + run);
}

// The run is saved by now, so a signal may simply end these.
Json rank_and_score(const RunFolder& run, const Dataset& dataset, const Config& config, std::size_t ranks) {
  // Scoring holds the whole embedding, which a rank of a sharded run may have no room for.
  constexpr std::size_t kMostScoredFloats = 25'000'000;
  fit_ranking_at_end(run, dataset.graph, talking());
  const bool can_score = dataset.labels || !dataset.scored_edges().empty();
  if (!can_score || config.evaluate.tasks.empty()) return Json::object();
  if (ranks > 1 && dataset.graph.nodes() * static_cast<std::size_t>(config.model.dim) >= kMostScoredFloats) {
    say("not scoring a large sharded run here; use `rwne evaluate`");
    return Json::object();
  }
  say("scoring; the run is saved, so you may interrupt");
  return evaluate_run(run, dataset, config, talking());
}

}  // namespace

void train_and_report(const Config& config, RunFolder* run, const std::string& out, bool json) {
  const auto load = [&](const Hooks& hooks) {
    Dataset dataset = run != nullptr ? dataset_to_resume(*run, config, hooks) : load_dataset(config);
    const bool was_read_from_file = !dataset.reading.format.empty();
    if (was_read_from_file) hooks.say(reading_text(config.graph.path, summarise(dataset)));
    return dataset;
  };
  const auto train = [&](const Dataset& dataset, Peers& peers, const Hooks& hooks) {
    return run != nullptr ? resume_run(*run, dataset, config, peers, hooks)
                          : start_run(dataset, config, out, peers, hooks);
  };
  train_and_report(config, load, train, json);
}

void train_and_report(const Config& config, const LoadDataset& load, const TrainOn& train, bool json) {
  require_device(config);
  std::unique_ptr<Peers> peers = peers_from_environment(config.distributed, talking());
  Dataset dataset;
  peers->together([&] { dataset = load(peers->leads() ? talking() : Hooks()); });
  const Outcome outcome = run_with_progress(*peers, [&](const Hooks& hooks) { return train(dataset, *peers, hooks); });
  clear_progress();
  const Position& position = outcome.position;

  if (peers->leads()) {
    const std::size_t ranks = peers->rank().count;
    const Json scores =
        position.finished ? rank_and_score(RunFolder(outcome.run), dataset, config, ranks) : Json::object();
    Json result = {{"run", outcome.run.string()},
                   {"finished", position.finished},
                   {"nodes", dataset.graph.nodes()},
                   {"edges", dataset.graph.edges()},
                   {"engine", config.uses_fused_engine() ? "fused" : "reference"},
                   {"threads", config.thread_count()},
                   {"ranks", ranks},
                   {"epochs", position.epochs},
                   {"loss", position.loss},
                   {"pairs", position.pairs},
                   {"train_seconds", position.seconds},
                   {"times", total_times(read_metrics(outcome.run))},
                   {"bytes_exchanged", outcome.bytes_exchanged},
                   {"warnings", warnings_of(dataset)}};
    result.update(scores);
    if (json) print_json_with_scores(result);
    if (!json) print_outcome(outcome, dataset, scores);
  }
  if (!position.finished) throw Exit{StopSignal::exit_status()};
}

}  // namespace rwne::app
