#include "rwne/run/update.h"

#include "rwne/config/config_json.h"
#include "rwne/input/more_rows.h"
#include "rwne/input/stray_times.h"
#include "rwne/run/kept_ranking.h"
#include "rwne/store/run_input.h"
#include "rwne/support/borrowed.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// For the ids of labels or of a node table, once the graph's names have got their kinds in front. An id that is no
// node is of the same kind as the others.
void add_kind_in_front(Names& ids, const Names& earlier_names, const Kinds& kinds) {
  KindId kind = 0;
  for (std::size_t i = 0; i < ids.size(); ++i) {
    if (const std::optional<NodeId> node = earlier_names.find(ids[i])) kind = kinds.of[*node];
  }
  const Names plain = std::exchange(ids, {});
  for (std::size_t i = 0; i < plain.size(); ++i) {
    const std::optional<NodeId> node = earlier_names.find(plain[i]);
    ids.add(kinds.name_for(node ? kinds.of[*node] : kind, plain[i]));
  }
}

void warn_of_rows_given_twice(const Graph& known, const Addition& addition, Reading& reading) {
  if (!addition.weights_add_up || addition.are_ratings || known.history.empty()) return;
  History rows = match_rows(known, addition).history;
  sort_history(rows, known.directed);
  const auto is_known = [&](const TimedEdge& row) { return std::ranges::binary_search(known.history, row); };
  if (const auto count = std::ranges::count_if(rows, is_known); count > 0)
    reading.warn("{} of the new rows equal a row of the run, and add their weight again; give each row once", count);
}

}  // namespace

Config config_for_update(const RunFolder& earlier) {
  // These are bounds, so a chain of updates keeps them. Larger steps would turn the old vectors away from their past.
  constexpr std::int64_t kMostEpochs = 10;
  constexpr double kLargestRate = 0.02;
  Config config = with_open_keys(earlier.config(), earlier.reading());
  if (config.graph.holds_out_by_time()) {
    fail_at(earlier.path().string(), 0,
            "this run was trained without its newest rows, and keeps only some of them; update one that holds none "
            "out, or that has graph.holdout_by=random");
  }
  config.graph.path.clear();
  config.graph.hold_nothing_out();
  config.train.init = earlier.path();
  config.train.freeze = false;
  config.train.epochs = std::min(config.train.epochs, kMostEpochs);
  config.optimizer.lr = std::min(config.optimizer.lr, kLargestRate);
  return config;
}

Dataset grown_dataset(const RunFolder& earlier, const std::string& new_rows, const Config& config, InputFiles files,
                      const Hooks& hooks) {
  if (config.graph.holdout > 0) throw InputError("an update trains on all its rows; score it with --test FILE");
  const RunInput input(earlier);
  if (config.graph.time.empty() != input.config().graph.time.empty())
    throw InputError("the run and the new rows must both have times, or neither; to change that, train afresh");
  if (config.graph.position.empty() != input.config().graph.position.empty())
    throw InputError("the run and the new rows must both have positions, or neither; to change that, train afresh");
  Dataset own = input.own_graph(hooks);
  if (input.stored_graph() != nullptr) mention_changed_input(earlier, hooks);
  Graph& known = own.graph;
  if (own.holds_out()) {
    Features features = std::move(known.features);
    known = own.whole_graph();
    known.features = std::move(features);
  }
  MoreRows more = read_more_rows(new_rows, config.graph, known, files);
  if (const Graph& rows = more.addition.rows; rows.edges() + rows.facts.size() + rows.disliked.size() == 0)
    more.reading.warn("{} has no edges, so the graph stays as it was", new_rows);
  mend_stray_times(more.addition.rows, config.graph, more.reading, &known);
  warn_of_rows_given_twice(known, more.addition, more.reading);

  Dataset grown;
  grown.labels = input.labels(config, known.names, known.kinds, hooks);
  // Node tables grow with the graph, so their files count while they are there.
  const auto is_there = [&](const std::string& path) { return !files.is_on_disk(path) || path_exists(path); };
  const bool keeps_tables =
      config.graph.nodes == input.config().graph.nodes && !std::ranges::all_of(config.graph.nodes, is_there);
  if (keeps_tables) grown.catalogue = input.catalogue();
  const Names earlier_names = known.names;
  const bool had_prefixes = known.kinds.prefixed;
  const std::uint64_t earlier_edges = known.edges();
  grown.graph = with_addition(std::move(known), std::move(more.addition));
  const Graph& graph = grown.graph;
  if (graph.kinds.prefixed && !had_prefixes) {
    more.reading.warn("an id is now of both kinds, so each name starts with its kind, as {} does",
                      quote(graph.names[0]));
    if (grown.labels) add_kind_in_front(grown.labels->nodes, earlier_names, graph.kinds);
    for (NodeTable& table : grown.catalogue) add_kind_in_front(table.nodes, earlier_names, graph.kinds);
  }
  if (!keeps_tables)
    grown.catalogue = load_catalogue(config.graph.nodes, graph.names, graph.kinds, files, config.graph.encoding);
  grown.reading = std::move(more.reading);
  grown.reading.first_edges.clear();  // They have the numbers of the new rows alone.
  if (!config.graph.test.empty()) grown.test = load_test_rows(config, grown, files);
  grown.piped_paths = files.piped_paths();
  if (files.is_on_disk(new_rows)) grown.added_rows = new_rows;
  hooks.say(fmt::format("{}: {} new edges and {} new nodes; rows left out by graph.where {}, for an empty end {}",
                        new_rows, std::max(graph.edges(), earlier_edges) - earlier_edges,
                        graph.nodes() - earlier_names.size(), grown.reading.rows_left_out, grown.reading.empty_ends));
  return grown;
}

Outcome start_update(std::shared_ptr<const Dataset> grown, const Config& config, const std::filesystem::path& folder,
                     Peers& peers, const Hooks& hooks) {
  const bool has_kinds = grown && grown->graph.kinds.exist();
  const auto ranking_of = [&](const RunFolder& run) { return KeptRanking(run, run.config(), has_kinds); };
  std::optional<Ranking> ranking;
  peers.on_leader([&] { ranking = ranking_of(RunFolder(config.train.init)).read(hooks); });
  return start_run(std::move(grown), config, folder, peers, hooks, [&](const RunFolder& updated) {
    if (ranking && ranking->why_usual.empty()) ranking_of(updated).keep({*ranking}, hooks);
  });
}

Outcome start_update(const Dataset& grown, const Config& config, const std::filesystem::path& folder, Peers& peers,
                     const Hooks& hooks) {
  return start_update(borrowed(grown), config, folder, peers, hooks);
}

}  // namespace rwne
