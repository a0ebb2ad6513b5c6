#include "rwne/run/run.h"

#include "rwne/config/options.h"
#include "rwne/finish/final_vectors.h"
#include "rwne/graph/nodes/label_copies.h"
#include "rwne/plan/memory.h"
#include "rwne/plan/settle.h"
#include "rwne/run/kept_cells.h"
#include "rwne/run/kept_order.h"
#include "rwne/run/kept_ranking.h"
#include "rwne/run/mapped_graph.h"
#include "rwne/run/random_start.h"
#include "rwne/run/rank_agreement.h"
#include "rwne/run/shared_folder.h"
#include "rwne/run/warm_start.h"
#include "rwne/store/metrics.h"
#include "rwne/store/migrate/config.h"
#include "rwne/store/run_draft.h"
#include "rwne/store/run_input.h"
#include "rwne/store/stored_vectors.h"
#include "rwne/support/interruption.h"
#include "rwne/support/stopwatch.h"
#include "rwne/support/text.h"
#include "rwne/train/loop.h"

namespace rwne {
namespace {

namespace fs = std::filesystem;

constexpr const char* kDefaultHome = "checkpoints";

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

void require_trainable_within(double memory_gb, const Graph& graph, Config config, std::size_t ranks) {
  config.train.memory_limit_gb = memory_gb;
  require_trainable(graph, config, ranks);
}

// Of the copy that the ranks of a group map.
double shared_graph_bytes(const Graph& graph, std::size_t ranks) {
  return ranks > 1 ? static_cast<double>(graph.bytes()) : 0;
}

Outcome conclude(const fs::path& folder, const Position& position, Peers& peers) {
  auto bytes_exchanged = static_cast<double>(peers.bytes_sent());
  peers.sum(std::span(&bytes_exchanged, 1));
  peers.on_leader([&] {
    remove_shared_graph(folder);
    if (position.finished) store_vectors(RunFolder(folder));
  });
  return {folder, position, static_cast<std::uint64_t>(bytes_exchanged)};
}

// From here on only hooks.should_stop ends training, and that loses nothing.
class UntilSaved : Uninterrupted {
 public:
  UntilSaved(Peers& peers, const Hooks& hooks) {
    peers.together([&] {
      if (hooks.training_begins) hooks.training_begins();
    });
  }
};

Outcome train_into(const RunFolder& run, const TrainingGraph& graph, const Config& config, State& state, Peers& peers,
                   const Hooks& hooks) {
  const fs::path& folder = run.path();
  const std::string graph_checksum = run.graph_checksum();
  state.position.seconds += graph.seconds;
  peers.clock().add(Phase::kStarting, graph.seconds);
  std::optional<MetricsLog> metrics;
  peers.together([&] {
    if (peers.leads()) metrics.emplace(folder, state.position.step);
  });
  const auto save = [&](const std::function<void()>& finish = nullptr) {
    if (metrics) metrics->sync();
    save_checkpoint(folder, state, config, graph_checksum, peers, finish);
  };

  Loop loop(graph.graph, config, state, peers, hooks);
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

// All that can be refused before a new run allocates. Returns the settled config.
Config check_new_run(const Dataset* dataset, const Config& given, const fs::path& folder, Peers& peers,
                     const Hooks& hooks) {
  require_ranks_agree(dataset, given, peers);
  const std::size_t ranks = peers.rank().count;
  const double memory_gb = least_memory_gb(given, peers);
  Config config = given;
  peers.on_leader([&] {
    const Graph& graph = dataset->graph;
    config = settle_for_start(given, graph, ranks);
    require_trainable_within(memory_gb, graph, config, ranks);
    if (dataset->labels) require_no_copy_in_features(graph.features, graph.names, *dataset->labels);
    if (!folder.empty()) RunFolder::require_unused(folder);
    mention_keys_of_other_walks(given, hooks);
    mention_choices(given, config, hooks);
    require_disk_space(folder.empty() ? kDefaultHome : folder, config, graph.nodes(),
                       static_cast<double>(graph.bytes()) + shared_graph_bytes(graph, ranks), hooks);
  });
  return ranks > 1 ? with_leaders_choices(config, peers) : config;
}

void require_same_input(const RunFolder& run, const Graph& graph, const Config& config) {
  if (graph.features.checksum() != run.record().value("features_checksum", "")) {
    fail_at(config.graph.features.empty() ? run.path().string() : config.graph.features, 0,
            "the features have changed since the run began; restore them, or start a new run with --init");
  }
  if (graph.checksum() != run.graph_checksum()) {
    fail_at(config.graph.path, 0,
            "the graph has changed since the run began; restore it, or start a new run with --init to keep these "
            "vectors");
  }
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

// It cannot train from its start again, as its earlier run may be gone, or another by now.
Position position_of_finished_update(const RunFolder& run, const Config& config) {
  const Position position = final_position(run.path());
  const bool has_finished = map_vectors(run, {}).has_value();
  if (has_finished && position.epochs == static_cast<std::uint64_t>(config.train.epochs)) return position;
  fail_at(run.path().string(), 0,
          fmt::format("this update has no checkpoint to train on from; {}",
                      has_finished ? "give it to `rwne update` or to --init" : "repeat it into a new folder"));
}

}  // namespace

State starting_state(const TrainingGraph& graph, const Config& config, Peers& peers, const Hooks& hooks) {
  const Stopwatch stopwatch;
  State state(config, graph.graph.nodes(), peers.rank(), graph.order);
  start_at_random(graph.graph, config, state, peers);
  state.position.seconds = stopwatch.seconds();  // Reading an earlier run is not training time.
  if (config.train.init.empty()) return state;
  bool is_uneven = false;
  peers.together([&] { is_uneven = start_from_run(graph, config, state, hooks); });
  if (!is_uneven) return state;
  ThreadPool pool(config.thread_count());
  even_out_start(graph.graph, config, state, peers, pool);
  return state;
}

Outcome with_ranking(Outcome outcome, Peers& peers, const Hooks& hooks) {
  if (!outcome.position.finished) return outcome;
  const bool is_stopped = hooks.should_stop && hooks.should_stop();
  if (hooks.training_ends) hooks.training_ends();
  peers.on_leader([&] {
    const RunFolder run(outcome.run);
    const RunInput input(run);
    const Kinds kinds = input.stored_graph()->kinds();
    if (is_stopped || !fits_ranking_at_end(input.config(), kinds)) return;
    const KeptRanking kept(run, input.config(), kinds.exist());
    const Hooks quiet = without_warnings(hooks);
    std::optional<Ranking> ranking = kept.read(hooks);
    if (!ranking) ranking = kept.fit(input.own_graph(hooks).graph, quiet);
    mention_usual_weights(*ranking, quiet);
    const bool is_for_server = input.config().ranking.fit_at_end == true;
    keep_cells(run, kinds, is_for_server, input.config().thread_count(), quiet);
    if (is_for_server) kept_or_fitted_order(run, input, input.config(), Holding::kMapped, quiet);
  });
  return outcome;
}

Outcome start_run(std::shared_ptr<const Dataset> dataset, const Config& given, const fs::path& folder, Peers& peers,
                  const Hooks& hooks, const std::function<void(const RunFolder&)>& furnish) {
  const Config config = check_new_run(dataset.get(), given, folder, peers, hooks);
  std::optional<RunDraft> draft;
  peers.on_leader([&] {
    draft.emplace(folder.empty() ? RunFolder::fresh_path(kDefaultHome, config) : folder).store(config, *dataset);
  });
  dataset.reset();
  const auto target = [&] { return draft ? draft->target() : folder; };
  std::optional<RunFolder> run;
  const auto train = [&] {
    const TrainingGraph training = map_graph(draft ? draft->folder() : fs::path(), target(), config, peers);
    State state = starting_state(training, config, peers, hooks);
    peers.on_leader([&] {
      if (furnish) furnish(draft->run());
    });
    // Once it has appeared, the run must not need the one that it started from.
    if (!config.train.init.empty()) {
      const fs::path graph = find_leaders_file(draft ? draft->folder() / kGraphFile : "", target(), config, peers);
      std::string checksum;
      peers.together([&] { checksum = StoredGraph(graph).checksum(); });
      save_checkpoint(graph.parent_path(), state, config, checksum, peers);
    }

    const UntilSaved until_saved(peers, hooks);
    peers.on_leader([&] { run = draft->publish(); });
    const fs::path record = find_leaders_file(target() / kRecordFile, target(), config, peers);
    peers.together([&] {
      if (!run) run.emplace(record.parent_path());
    });
    hooks.say(fmt::format("training into {}", run->path().string()));
    return train_into(*run, training, config, state, peers, hooks);
  };
  return with_ranking(train(), peers, hooks);
}

void require_same_model(const Config& original, const Config& given) {
  const Config changed = with_choices_of(original, given);
  for (const Option& option : options()) {
    // Once there is a checkpoint the earlier run no longer matters, and its path is stored in several spellings.
    if (option.on_resume == OnResume::kFree || option.key == "train.init" ||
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
  Config config = migrate::reading_like(run.record(), with_choices_of(stored, given));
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

Outcome resume_run(RunFolder& run, std::shared_ptr<const Dataset> dataset, const Config& given, Peers& peers,
                   const Hooks& hooks) {
  const Config config = with_choices_of(run.config(), given);
  const std::size_t ranks = peers.rank().count;
  require_ranks_agree(dataset.get(), config, peers);
  peers.on_leader([&] {
    run.lock();
    require_same_model(run.config(), config);
    require_same_input(run, dataset->graph, config);
  });
  std::optional<Checkpoint> checkpoint = Checkpoint::newest(run.path(), peers, hooks);
  std::optional<Position> position;
  if (checkpoint) {
    require_resumable(*checkpoint, run, config);
    position = checkpoint->position();
  } else if (run.record().contains("update") && !config.train.init.empty()) {
    position = position_of_finished_update(run, config);
  }
  const bool nothing_left =
      position && position->finished && position->epochs == static_cast<std::uint64_t>(config.train.epochs);

  const double memory_gb = least_memory_gb(config, peers);
  peers.on_leader([&] {
    const Graph& graph = dataset->graph;
    if (!nothing_left) require_trainable_within(memory_gb, graph, config, ranks);
    remove_temporaries(run.path());
    if (!nothing_left) require_disk_space(run.path(), config, graph.nodes(), shared_graph_bytes(graph, ranks), hooks);
    set_aside_checkpoints_after(run.path(), position ? std::optional(position->step) : std::nullopt);
    run.store_input(*dataset);
    run.save_config(config, *dataset);
  });
  dataset.reset();
  if (nothing_left) {
    hooks.say(fmt::format("{} has finished its {} epochs; raise train.epochs to go on", run.path().string(),
                          position->epochs));
    return with_ranking(conclude(run.path(), *position, peers), peers, hooks);
  }

  hooks.say(position ? fmt::format("resuming {} after {} of {} epochs", run.path().string(), position->epochs,
                                   config.train.epochs)
                     : fmt::format("{} has no checkpoint yet; training from the start", run.path().string()));
  const auto train = [&] {
    const TrainingGraph training = map_graph(run.path(), run.path(), config, peers);
    State state = checkpoint ? State(config, training.graph.nodes(), peers.rank(), training.order)
                             : starting_state(training, config, peers, hooks);
    if (checkpoint) checkpoint->load_into(state);
    checkpoint.reset();  // It lists the nodes of every shard, and keeps files on the disk that later ones replace.
    const UntilSaved until_saved(peers, hooks);
    if (!position && !config.train.init.empty())
      save_checkpoint(run.path(), state, config, run.graph_checksum(), peers);
    return train_into(run, training, config, state, peers, hooks);
  };
  return with_ranking(train(), peers, hooks);
}

}  // namespace rwne
