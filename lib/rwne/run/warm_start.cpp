#include "rwne/run/warm_start.h"

#include <fmt/ranges.h>

#include <numeric>

#include "rwne/plan/settle.h"
#include "rwne/store/run_files.h"
#include "rwne/store/run_folder.h"
#include "rwne/store/stored_graph.h"
#include "rwne/store/stored_vectors.h"

namespace rwne {
namespace {

constexpr float kRandomShare = 0.01F;  // Keeps two new nodes with the same neighbours apart.

// A share of an old row that goes into one of this rank's rows.
struct Transfer {
  NodeId old_row;
  NodeId own_row;
  float share;
  auto operator<=>(const Transfer&) const = default;
};

// Each new node's links, whichever way they point, sorted by that node.
class NewLinks {
 public:
  NewLinks(const ArcView& graph, const std::vector<NodeId>& old_row) {
    for (NodeId node = 0; node < graph.nodes(); ++node) {
      if (!graph.directed && old_row[node] != kNoNode) continue;
      for (const NodeId other : graph.neighbours(node)) {
        if (old_row[node] == kNoNode) links_.push_back({node, other});
        if (graph.directed && old_row[other] == kNoNode) links_.push_back({other, node});
      }
    }
    std::stable_sort(links_.begin(), links_.end(), by_source);
  }
  std::span<const Edge> of(NodeId node) const {
    const auto [begin, end] = std::equal_range(links_.begin(), links_.end(), Edge{node, 0}, by_source);
    return {begin, end};
  }
  std::span<const Edge> all() const { return links_; }

 private:
  static bool by_source(Edge a, Edge b) { return a.source < b.source; }
  std::vector<Edge> links_;
};

std::vector<Transfer> plan_transfers(const ArcView& graph, const std::vector<NodeId>& old_row, const State& state) {
  // A breadth-first search gives each new node the nearest one that has old neighbours.
  const NewLinks links(graph, old_row);
  std::vector<NodeId> anchor(graph.nodes(), kNoNode);
  std::vector<NodeId> queue;
  for (const Edge link : links.all()) {
    if (old_row[link.target] == kNoNode || anchor[link.source] != kNoNode) continue;
    anchor[link.source] = link.source;
    queue.push_back(link.source);
  }
  for (std::size_t i = 0; i < queue.size(); ++i) {
    for (const Edge link : links.of(queue[i])) {
      if (old_row[link.target] != kNoNode || anchor[link.target] != kNoNode) continue;
      anchor[link.target] = anchor[link.source];
      queue.push_back(link.target);
    }
  }

  constexpr std::size_t kMostBorrowed = 32;  // A hub may anchor many nodes.
  std::vector<Transfer> transfers;
  for (NodeId row = 0; row < state.rank.size(state.nodes); ++row) {
    const std::size_t node = state.first_node() + row;
    const std::size_t first = transfers.size();
    if (old_row[node] != kNoNode) transfers.push_back({old_row[node], row, 1});
    for (const Edge link : links.of(anchor[node])) {
      if (anchor[node] != node && transfers.size() - first == kMostBorrowed) break;
      if (old_row[link.target] != kNoNode) transfers.push_back({old_row[link.target], row, 0});
    }
    for (std::size_t i = first; i < transfers.size(); ++i)
      transfers[i].share = 1 / static_cast<float>(transfers.size() - first);
  }
  std::sort(transfers.begin(), transfers.end());
  return transfers;
}

// The tables of the run that a warm start begins from. Without its checkpoint, its final vectors stand in for its
// embedding, and it has no other table.
class EarlierTables {
 public:
  EarlierTables(const RunFolder& run, const Hooks& hooks)
      : checkpoint_(checkpoint_unless_lost(run, hooks)), vectors_(checkpoint_ ? std::nullopt : map_vectors(run, {})) {}

  bool are_whole() const { return checkpoint_.has_value(); }
  const std::string& vectors_table() const { return checkpoint_ ? checkpoint_->vectors_table() : kVectors; }
  std::optional<TableShape> shape(const std::string& table) const {
    if (checkpoint_) return checkpoint_->shape(table);
    if (table != kEmbedding && table != kVectors) return std::nullopt;
    return TableShape{table, vectors_.value().rows(), vectors_.value().columns(), true};
  }
  void read(const std::string& table, std::size_t first_row, Rows out) const {
    if (checkpoint_) return checkpoint_->read(table, first_row, out);
    std::ranges::copy(vectors_.value().view().slice(first_row, first_row + out.rows).values(), out.data);
  }

 private:
  std::optional<Checkpoint> checkpoint_;
  std::optional<Matrix> vectors_;
};

// Streams the old table past in blocks, so that there is never a second copy of it.
void transfer_rows(const EarlierTables& from, const TableShape& table, std::span<const Transfer> transfers,
                   std::span<const NodeId> own_old_rows, StoredRows own, std::size_t first_column = 0) {
  constexpr std::size_t kBlockRows = 4096;
  std::vector<bool> started(own.rows);
  Matrix block(std::min(kBlockRows, table.rows), table.columns);
  std::vector<float> target(own.columns);
  std::size_t loaded = SIZE_MAX;
  for (const Transfer& transfer : transfers) {
    const std::size_t first = transfer.old_row / kBlockRows * kBlockRows;
    if (loaded != first) from.read(table.name, first, block.view().slice(0, std::min(kBlockRows, table.rows - first)));
    loaded = first;
    const float* source = block[transfer.old_row - first] + first_column;
    if (own_old_rows[transfer.own_row] != kNoNode) {
      own.store(transfer.own_row, {source, own.columns});
      continue;
    }
    const float keep = started[transfer.own_row] ? 1 : kRandomShare;
    started[transfer.own_row] = true;
    own.load(transfer.own_row, target);
    for (std::size_t i = 0; i < own.columns; ++i) target[i] = keep * target[i] + transfer.share * source[i];
    own.store(transfer.own_row, target);
  }
}

std::vector<NodeId> lone_rows_of(const RunFolder& run, const Hooks& hooks) {
  if (!path_exists(run.path() / kGraphFile)) return {};
  try {
    const StoredGraph stored(run.path() / kGraphFile);
    const std::span<const NodeId> lone = stored.lone();
    return {lone.begin(), lone.end()};
  } catch (const DamagedArrays& error) {
    hooks.warn(error.what());  // The checkpoint alone is enough for a start.
    return {};
  }
}

// Those of the relations that the earlier run had under the same names.
void take_operators(const RunFolder& run, const EarlierTables& earlier_tables, const Relations& relations,
                    Rows operators) {
  if (!path_exists(run.path() / kGraphFile)) return;
  const Relations earlier = StoredGraph(run.path() / kGraphFile).facts().relations;
  for (RelationId relation = 0; relation < relations.size(); ++relation) {
    if (const auto same = relation_spelt(earlier, relations[relation].name))
      earlier_tables.read(kOperators, way_of(*same), operators.slice(way_of(relation), way_of(relation + 1)));
  }
}

// A node that had no edge was never trained. Once it has one, its neighbours are the better start.
void forget_untrained_rows(std::span<const NodeId> lone, const ArcView& graph, std::vector<NodeId>& old_row) {
  for (NodeId node = 0; node < graph.nodes(); ++node) {
    if (!graph.neighbours(node).empty() && std::ranges::binary_search(lone, old_row[node])) old_row[node] = kNoNode;
  }
}

void require_same_parts(const Config& old, const Config& config) {
  if (old.model.dim != config.model.dim || old.model.predictor_hidden != config.model.predictor_hidden) {
    throw InputError("{}: that run has model.dim={} and model.predictor_hidden=[{}]; use the same to start from it",
                     config.train.init, old.model.dim, fmt::join(old.model.predictor_hidden, ","));
  }
  if (old.trained_dim() != config.trained_dim() || old.output.role_dim != config.output.role_dim ||
      old.output.spectral_dim != config.output.spectral_dim) {
    throw InputError(
        "{}: that run has output.role_dim={}, output.spectral_dim={} and features.dim={}; use the same to start from "
        "it",
        config.train.init, old.output.role_dim, old.output.spectral_dim, old.features.dim);
  }
  if (reuses_whitening(config) && old.output.whitening != config.output.whitening) {
    throw InputError("{}: that run has output.whitening={}; use the same to freeze its vectors", config.train.init,
                     old.output.whitening);
  }
}

Config with_parts_of_start(Config config, const Graph& graph) {
  const Config old = RunFolder(config.train.init).config();
  const auto inherit = [](auto& setting, auto earlier) {
    if (setting == kFromGraph) setting = earlier;
  };
  inherit(config.output.role_dim, old.output.role_dim);
  inherit(config.output.spectral_dim, old.output.spectral_dim);
  inherit(config.features.dim, old.features.dim);
  if (graph.features.exist() && config.features.dim == 0 && !config.update) {
    throw InputError("{}: that run has no features, so its vectors have no place for them; train without --init",
                     config.train.init);
  }
  if (config.update && !config.train.freeze) return config;  // All else follows the graph as it grows.
  inherit(config.output.whitening, old.output.whitening);
  inherit(config.output.near_weight, old.output.near_weight);
  if (reuses_whitening(config)) inherit(config.output.smoothing, old.output.smoothing);
  inherit(config.output.role_weight, old.output.role_weight);
  inherit(config.output.spectral_weight, old.output.spectral_weight);
  return config;
}

}  // namespace

Config settle_for_start(const Config& given, const Graph& graph, std::size_t ranks) {
  Config config = settle_choices(given.train.init.empty() ? given : with_parts_of_start(given, graph), graph, ranks);
  config.chosen = with_choices_of(config, given).chosen;
  if (config.update) config.update->full_epochs = settle_choices(config.in_full(), graph, ranks).train.epochs;
  return config;
}

Names names_as_in(const Graph& graph, const RunFolder& run) {
  Names names = run.names();
  Kinds kinds = graph.kinds.prefixed ? run.kinds() : Kinds();
  if (kinds.exist() && !kinds.prefixed) put_kinds_in_names(kinds, names);
  return names;
}

bool start_from_run(const TrainingGraph& training, const Config& config, State& state, const Hooks& hooks) {
  const ArcView& graph = training.graph;
  const RunFolder run(config.train.init);
  const EarlierTables earlier(run, hooks);
  require_same_parts(run.config(), config);
  const bool has_added_columns = state.find(kEarlierColumns).data != nullptr;
  if ((has_added_columns || reuses_whitening(config)) && !earlier.shape(kVectors))
    fail_at(config.train.init, 0, "that run has not finished; continue it with `rwne resume` first");
  if (reuses_whitening(config) && !earlier.are_whole())
    fail_at(config.train.init, 0, "train.freeze needs the last checkpoint of that run; restore it, or do not freeze");
  const std::shared_ptr<const Graph> given = training.given();
  const Names old_names = names_as_in(*given, run);
  std::vector<NodeId> old_row(graph.nodes());
  for (std::size_t node = 0; node < graph.nodes(); ++node)
    old_row[node] = old_names.find(given->names[state.node_at(node)]).value_or(kNoNode);
  forget_untrained_rows(lone_rows_of(run, hooks), graph, old_row);
  const auto added = static_cast<std::size_t>(std::count(old_row.begin(), old_row.end(), kNoNode));
  if (added == graph.nodes())
    fail_at(config.train.init, 0, "that run has none of this graph's node names; check both, or train without --init");
  hooks.say(fmt::format("starting from {}: {} nodes are known, {} are new, and {} of its nodes are not in this graph",
                        config.train.init, graph.nodes() - added, added, old_names.size() + added - graph.nodes()));

  std::vector<Transfer> transfers = plan_transfers(graph, old_row, state);
  const auto own_old_rows = std::span(old_row).subspan(state.first_node(), state.rank.size(state.nodes));
  for (const TableShape& shape : parameter_shapes(config, 0)) {
    // Frozen rows that finishing will not replace must be the ones that the old run exported.
    const bool is_final = shape.name == kEmbedding && config.train.freeze && !reuses_whitening(config);
    const auto old_shape = earlier.shape(is_final ? earlier.vectors_table() : shape.name);
    if (old_shape && shape.per_node)
      transfer_rows(earlier, *old_shape, transfers, own_old_rows, state.stored(shape.name));
    if (old_shape && shape.name == kOperators) {
      take_operators(run, earlier, FactView(*given).relations, state.find(kOperators));
    } else if (old_shape && !shape.per_node) {
      earlier.read(shape.name, 0, state.find(shape.name));
    }
  }
  std::erase_if(transfers, [&](const Transfer& transfer) { return own_old_rows[transfer.own_row] == kNoNode; });
  const auto copy_exported = [&](const std::string& table, std::size_t first_column) {
    transfer_rows(earlier, earlier.shape(kVectors).value_or(TableShape{}), transfers, own_old_rows, state.stored(table),
                  first_column);
  };
  if (has_added_columns) copy_exported(kEarlierColumns, config.trained_dim());
  if (reuses_whitening(config)) {
    copy_exported(kEarlierVectors, 0);
    earlier.read(kWhiteningMap, 0, state.find(kWhiteningMap));
  }
  // Without W, training on and on gathers the vectors in ever fewer directions, and neighbours blur.
  if (!config.train.freeze)
    return !earlier.are_whole() || (config.update && config.update->is_full && !earlier.shape(kPredictor));
  for (const NodeId row : old_row) state.frozen.push_back(row != kNoNode ? 1 : 0);
  std::copy_n(&state.frozen[state.first_node()], own_old_rows.size(), state.find(kFrozen).data);
  return false;
}

}  // namespace rwne
