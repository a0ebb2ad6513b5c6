#include "rwne/run/run.h"

#include "rwne/config/options.h"
#include "rwne/finish/final_vectors.h"
#include "rwne/graph/label_copies.h"
#include "rwne/plan/memory.h"
#include "rwne/plan/settle.h"
#include "rwne/run/metrics.h"
#include "rwne/run/piped_input.h"
#include "rwne/run/random_start.h"
#include "rwne/run/stored_vectors.h"
#include "rwne/run/warm_start.h"
#include "rwne/support/interruption.h"
#include "rwne/support/stopwatch.h"
#include "rwne/support/text.h"
#include "rwne/train/loop.h"

namespace rwne {
namespace {

namespace fs = std::filesystem;

constexpr const char* kDefaultHome = "checkpoints";

void require_ranks_agree(const Graph& graph, const Config& config, Peers& peers) {
  if (peers.rank().count == 1) return;
  Json own = {{"graph", graph.checksum()}, {"features", graph.features.checksum()}};
  for (const Option& option : options()) {
    if (option.on_resume == OnResume::kFixed || option.key == "train.epochs") own[option.key] = option.load(config);
  }
  const std::vector<std::string> all = peers.share(dump_json(own));
  const Json leader = Json::parse(all[0]);
  for (std::size_t rank = 1; rank < all.size(); ++rank) {
    const Json other = Json::parse(all[rank]);
    for (const auto& item : leader.items()) {
      if (other.value(item.key(), Json()) == item.value()) continue;
      throw InputError("rank {} and rank 0 differ in {}; give every rank the same graph and config", rank, item.key());
    }
  }
}

// `other_bytes` are those of the files that the run has yet to write, besides its checkpoints and its vectors.
void require_disk_space(fs::path folder, const Config& config, std::size_t nodes, double other_bytes,
                        const Hooks& hooks) {
  std::error_code error;
  for (folder = fs::absolute(folder); !fs::exists(folder, error) && folder.has_relative_path();)
    folder = folder.parent_path();
  const auto free = static_cast<double>(fs::space(folder, error).available);
  const double one = checkpoint_bytes(config, nodes);
  const double vectors = static_cast<double>(nodes * sizeof(float)) * static_cast<double>(config.model.dim);
  const double for_checkpoints = free - vectors - other_bytes;
  if (error) return;
  if (for_checkpoints < one) {
    throw Error(
        "{}: a checkpoint and the run's other files need {} but the disk has {} free; make space, or choose another "
        "folder",
        folder.string(), format_bytes(one + vectors + other_bytes), format_bytes(free));
  }
  if (for_checkpoints < one * 3)
    hooks.say(fmt::format("the disk has room for only {} checkpoints of {}", static_cast<int>(for_checkpoints / one),
                          format_bytes(one)));
}

// A sweep over such a key would otherwise pass for a finding: that the key does not matter.
void mention_keys_of_other_walks(const Config& config, const Hooks& hooks) {
  for (const auto& [key, walk] : {std::pair{"walk.alpha", WalkType::kRwr},
                                  {"walk.beta", WalkType::kDropout},
                                  {"walk.p", WalkType::kNode2vec},
                                  {"walk.q", WalkType::kNode2vec}}) {
    const Option& option = find_option(key);
    if (config.walk_type() == walk || option.load(config) == option.default_value || option.load(config) == "auto")
      continue;
    hooks.say(fmt::format("{} has no effect on the {} walk; set walk.type={} to use it", key, config.walk.type,
                          word_for(walk)));
  }
}

void mention_choices(const Config& given, const Config& settled, const Hooks& hooks) {
  std::string choices;
  for (const Option& option : options()) {
    const Json value = option.load(settled);
    if (option.load(given) != value && value != 0)
      choices += fmt::format(" {}={}", option.key, value.is_string() ? value.get<std::string>() : dump_json(value));
  }
  if (!choices.empty()) hooks.say("chosen for this graph:" + choices);
}

// The ranks meet for the last time before rank 0 stores the vectors, which may take longer than they would wait.
Outcome conclude(const fs::path& folder, const Position& position, Peers& peers) {
  auto bytes_exchanged = static_cast<double>(peers.bytes_sent());
  peers.sum(std::span(&bytes_exchanged, 1));
  if (peers.leads() && position.finished) store_vectors(RunFolder(folder));
  return {folder, position, static_cast<std::uint64_t>(bytes_exchanged)};
}

Outcome train_into(const fs::path& folder, const TrainingGraph& graph, const Config& config, State& state,
                   bool is_saved, Peers& peers, const Hooks& hooks) {
  const Uninterrupted until_saved;  // hooks.should_stop ends this, and loses nothing.
  const std::string graph_checksum = graph.given().checksum();
  state.position.seconds += graph.seconds();
  peers.clock().add(Phase::kStarting, graph.seconds());
  std::optional<MetricsLog> metrics;
  peers.together([&] {
    if (peers.leads()) metrics.emplace(folder, state.position.step);
  });
  const auto save = [&](const std::function<void()>& finish = nullptr) {
    if (metrics) metrics->sync();
    save_checkpoint(folder, state, config, graph_checksum, peers, finish);
  };
  // From here on, the run no longer needs the one that it started from.
  if (!is_saved && !config.train.init.empty()) save();

  Loop loop(graph.graph(), config, state, peers, hooks);
  while (loop.has_step()) {
    const Loop::Report report = loop.step();
    if (report.ended_epoch) {
      const std::vector<PhaseSeconds> times = peers.take_times();
      if (metrics) metrics->add(*report.ended_epoch, times);
    }
    if (report.save_is_due) save();
  }
  loop.finish();
  if (state.position.finished && has_finishing(config)) {
    save([&] { finish_vectors(graph, config, state, peers); });
  } else {
    save();
  }
  const std::vector<PhaseSeconds> times = peers.take_times();
  if (metrics) metrics->add_to_last(times);
  return conclude(folder, state.position, peers);
}

// The folder under the path that this rank knows it by: machines may mount it in different places.
fs::path path_for_this_rank(const std::optional<RunFolder>& made, const fs::path& given, Peers& peers) {
  fs::path leaders = peers.share(made ? fs::absolute(made->path()) : fs::path())[0];
  if (made) return made->path();
  if (given.empty() || RunFolder::is_run(leaders)) return leaders;
  return given;
}

void require_resumable(const Checkpoint& checkpoint, const RunFolder& run, const Config& config) {
  if (checkpoint.graph_checksum() != run.graph_checksum())
    fail_at(run.path().string(), 0, "the newest checkpoint is of another graph; remove it");
  require_same_model(checkpoint.config(), config);
  const Position position = checkpoint.position();
  const std::uint64_t begun = position.epochs + (position.epoch_pairs > 0 ? 1 : 0);
  if (static_cast<std::uint64_t>(config.train.epochs) < begun) {
    throw InputError("the run has trained {0} epochs already; set train.epochs to {0} or more", begun);
  }
}

}  // namespace

State starting_state(const TrainingGraph& graph, const Config& config, Peers& peers, const Hooks& hooks) {
  const Stopwatch stopwatch;
  State state(config, graph.given().nodes(), peers.rank(), graph.order());
  start_at_random(graph.graph(), config, state, peers);
  state.position.seconds = stopwatch.seconds();  // Reading an earlier run is not training time.
  if (!config.train.init.empty()) peers.together([&] { start_from_run(graph, config, state, hooks); });
  return state;
}

Outcome start_run(const Dataset& dataset, const Config& given, const fs::path& folder, Peers& peers,
                  const Hooks& hooks) {
  const Graph& graph = dataset.graph;
  const Config config = settle_for_start(given, graph, peers.rank().count);
  require_ranks_agree(graph, config, peers);
  peers.together([&] {
    require_trainable(graph, config, peers.rank().count);
    if (dataset.labels) require_no_copy_in_features(graph.features, graph.names, *dataset.labels);
    if (!peers.leads()) return;
    if (!folder.empty()) RunFolder::require_unused(folder);
    mention_keys_of_other_walks(given, hooks);
    mention_choices(given, config, hooks);
    require_disk_space(folder.empty() ? kDefaultHome : folder, config, graph.nodes(),
                       static_cast<double>(graph.bytes()), hooks);
  });
  const TrainingGraph training(graph, config, peers.rank().count);
  State state = starting_state(training, config, peers, hooks);
  std::optional<RunFolder> run;
  peers.together([&] {
    if (peers.leads())
      run = RunFolder::create(folder.empty() ? RunFolder::fresh_path(kDefaultHome, config) : folder, config, dataset);
  });
  const fs::path path = path_for_this_rank(run, folder, peers);
  peers.together([&] {
    if (!RunFolder::is_run(path))
      fail_at(path.string(), 0, "this rank cannot see the run; give --out a folder that all ranks share");
  });
  hooks.say(fmt::format("training into {}", path.string()));
  return train_into(path, training, config, state, false, peers, hooks);
}

void require_same_model(const Config& original, const Config& given) {
  const Config changed = with_choices_of(original, given);
  for (const Option& option : options()) {
    // Once there is a checkpoint the earlier run no longer matters, and its path is stored in several spellings.
    const bool is_new_to_run = option.key == "features.dim" && original.features.dim == kFromGraph;
    if (option.on_resume == OnResume::kFree || option.key == "train.init" || is_new_to_run ||
        option.load(original) == option.load(changed))
      continue;
    throw InputError(
        "{} is {} in this run, and changing it to {} would alter the model; start a new run, with --init to keep these "
        "vectors",
        option.key, dump_json(option.load(original)), dump_json(option.load(changed)));
  }
}

Config repeated_config(const RunFolder& run, const Config& given) {
  const Config stored = run.config();
  require_same_model(stored, given);
  Config config = with_choices_of(stored, given);
  config.graph.rules = stored.graph.rules;
  for (const Option& option : options()) {
    const std::string& key = option.key;
    const bool may_differ =
        key.starts_with("checkpoint.") || key.starts_with("distributed.") || key.starts_with("evaluate.") ||
        key.starts_with("ranking.") ||
        is_one_of(key, {"graph.path", "graph.labels", "graph.features", "graph.format", "graph.links", "graph.nodes",
                        "graph.test", "train.init", "train.threads", "train.memory_limit_gb"});
    if (may_differ || option.load(config) == option.load(stored)) continue;
    throw InputError("{} is {} in {}, not {}; repeat the first command, or change the run with `rwne resume --set`",
                     key, dump_json(option.load(stored)), run.path().string(), dump_json(option.load(config)));
  }
  return config;
}

Outcome resume_run(RunFolder& run, const Dataset& dataset, const Config& given, Peers& peers, const Hooks& hooks) {
  const Graph& graph = dataset.graph;
  const Config config = with_choices_of(run.config(), given);
  require_ranks_agree(graph, config, peers);
  peers.together([&] {
    if (peers.leads()) run.lock();
    require_same_model(run.config(), config);
    if (graph.features.checksum() != run.record().value("features_checksum", "")) {
      fail_at(config.graph.features.empty() ? run.path().string() : config.graph.features, 0,
              "the features have changed since the run began; restore them, or start a new run with --init");
    }
    if (graph.checksum() != run.graph_checksum()) {
      fail_at(config.graph.path, 0,
              "the graph has changed since the run began; restore it, or start a new run with --init to keep these "
              "vectors");
    }
  });
  const std::optional<Checkpoint> checkpoint = Checkpoint::newest(run.path(), peers, hooks);
  std::optional<Position> position;
  if (checkpoint) {
    require_resumable(*checkpoint, run, config);
    position = checkpoint->position();
  }
  const bool nothing_left =
      position && position->finished && position->epochs == static_cast<std::uint64_t>(config.train.epochs);

  peers.together([&] {
    if (!nothing_left) require_trainable(graph, config, peers.rank().count);
    if (!peers.leads()) return;
    remove_temporaries(run.path());
    if (!nothing_left) require_disk_space(run.path(), config, graph.nodes(), 0, hooks);
  });
  peers.together([&] {
    if (!peers.leads()) return;
    set_aside_checkpoints_after(run.path(), position ? std::optional(position->step) : std::nullopt);
    const Config stored = with_stored_paths(config, run.config(), dataset);
    run.store_input(dataset);
    run.save_config(stored);
  });
  if (nothing_left) {
    hooks.say(fmt::format("{} has finished its {} epochs; raise train.epochs to go on", run.path().string(),
                          position->epochs));
    return conclude(run.path(), *position, peers);
  }

  hooks.say(position ? fmt::format("resuming {} after {} of {} epochs", run.path().string(), position->epochs,
                                   config.train.epochs)
                     : fmt::format("{} has no checkpoint yet; training from the start", run.path().string()));
  const TrainingGraph training(graph, config, peers.rank().count);
  State state = checkpoint ? State(config, graph.nodes(), peers.rank(), training.order())
                           : starting_state(training, config, peers, hooks);
  if (checkpoint) checkpoint->load_into(state);
  return train_into(run.path(), training, config, state, checkpoint.has_value(), peers, hooks);
}

}  // namespace rwne
