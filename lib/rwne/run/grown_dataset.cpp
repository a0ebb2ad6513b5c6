// The dataset of an update: the earlier run's, with its changes made one after another.

#include "rwne/graph/changes/removal.h"
#include "rwne/graph/changes/repeated_rows.h"
#include "rwne/input/containers/data_files.h"
#include "rwne/input/forget.h"
#include "rwne/input/guess/other_spellings.h"
#include "rwne/input/more_rows.h"
#include "rwne/input/nodes/read_features.h"
#include "rwne/input/stray_times.h"
#include "rwne/run/update_effort.h"
#include "rwne/run/update_settings.h"
#include "rwne/store/run_input.h"
#include "rwne/support/checksum.h"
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

// The same however the file was saved or packed.
std::uint64_t checksum_of_rows(const Graph& rows) {
  Checksum sum;
  sum.add(rows.checksum());
  sum.add_values(std::span(rows.order));
  sum.add_values(std::span(rows.disliked));
  for (const Relation& relation : rows.relations) sum.add(relation.name);
  return hash_text(sum.hex());
}

std::string checksum_of_content(const Graph& graph) {
  return std::to_string(checksum_of_rows(graph)) + graph.features.checksum();
}

std::size_t rows_of(const Graph& graph) {
  return std::max<std::size_t>({graph.edges(), graph.facts.size(), graph.order.size()});
}

class Growth {
 public:
  Growth(const RunFolder& earlier, const Config& config, InputFiles files, const Hooks& hooks)
      : earlier_(earlier), input_(earlier), config_(config), files_(std::move(files)), hooks_(hooks) {
    Dataset own = input_.own_graph(hooks);
    checksum_before_ = checksum_of_content(own.graph);
    Features features = std::move(own.graph.features);
    graph_ = own.holds_out() ? own.whole_graph() : std::move(own.graph);
    graph_.features = std::move(features);
    grown_.lineage = std::move(own.lineage);
    grown_.reading.settings = earlier.reading();
    grown_.file_checksums = earlier.record()["file_checksums"];
    grown_.file_checksums.erase("graph.path");
  }

  Dataset grow(const std::string& new_rows, const std::string& forget_list) {
    require_honoured(earlier_, config_, graph_, !new_rows.empty());
    std::vector<std::string> read_anew = config_.graph.feature_files();
    read_anew.push_back(new_rows);
    if (input_.stored_graph() != nullptr) mention_changed_input(earlier_, hooks_, read_anew);
    grown_.labels = input_.labels(config_, graph_.names, graph_.kinds, hooks_);
    // Node tables grow with the graph, so their files count while they are there.
    const auto is_there = [&](const std::string& path) { return !files_.is_on_disk(path) || path_exists(path); };
    const std::vector<std::string>& tables = config_.graph.nodes;
    const bool keeps_tables = tables == input_.config().graph.nodes && !std::ranges::all_of(tables, is_there);
    if (keeps_tables) grown_.catalogue = input_.catalogue();

    const std::size_t rows_before = rows_of(graph_);
    const std::size_t relations_before = graph_.relations.size();
    if (graph_.history.empty() && grown_.lineage.added.empty()) {
      // Features and links make the graph differ from its first file, whose bytes are then all that is known.
      grown_.lineage.added = {checksum_of_rows(graph_),
                              hash_text(earlier_.record()["file_checksums"].value("graph.path", ""))};
    }
    if (!new_rows.empty()) add_rows(new_rows);
    if (!config_.graph.features.empty()) replace_features();
    if (!keeps_tables)
      grown_.catalogue = load_catalogue(tables, graph_.names, graph_.kinds, files_, config_.graph.encoding);
    const std::size_t most_rows = std::max(rows_of(graph_), rows_before);
    if (!forget_list.empty()) forget_listed(forget_list);
    remove_forgotten_cells(grown_);

    if (!config_.graph.test.empty()) grown_.test = load_test_rows(config_, grown_, files_);
    grown_.piped_paths = files_.piped_paths();
    const auto changed_rows = static_cast<double>(2 * most_rows - rows_before - rows_of(graph_));
    const bool asks_only_to_train =
        new_rows.empty() && forget_list.empty() && config_.graph.features.empty() && has_own_training(config_);
    const Change change{asks_only_to_train || checksum_of_content(graph_) != checksum_before_,
                        changed_rows / static_cast<double>(most_rows), graph_.relations.size() > relations_before};
    grown_.effort = choose_effort(earlier_, config_, change, grown_.lineage, hooks_);
    return std::move(grown_);
  }

 private:
  // Without times, only a whole file can be known again.
  bool is_known_file(const std::string& path, const Graph& rows) {
    std::vector<std::uint64_t>& added = grown_.lineage.added;
    const std::uint64_t checksum = checksum_of_rows(rows);
    if (contains(added, checksum) || (files_.is_on_disk(path) && contains(added, hash_text(checksum_of_input(path)))))
      return true;
    added.push_back(checksum);
    return false;
  }

  void add_rows(const std::string& path) {
    MoreRows more = read_more_rows(path, config_.graph, graph_, files_);
    Addition& addition = more.addition;
    Reading& reading = grown_.reading = std::move(more.reading);
    reading.first_edges.clear();  // They have the numbers of the new rows alone.
    if (files_.is_on_disk(path)) grown_.added_rows = path;
    if (rows_of(addition.rows) + addition.rows.disliked.size() == 0) {
      reading.warn("{} has no edges, so the graph stays as it was", path);
      reading.settings = earlier_.reading();
    } else if (graph_.history.empty() && is_known_file(path, addition.rows)) {
      return hooks_.say(fmt::format("{}: the run has this file already, so its rows are not added again", path));
    }
    require_known_spelling(path, graph_, addition, reading);
    mend_stray_times(addition.rows, config_.graph, reading, &graph_);
    const std::size_t forgotten = remove_forgotten_rows(graph_, grown_.lineage.forgotten, addition);
    const std::size_t known = remove_known_rows(graph_, addition);

    const Names earlier_names = graph_.names;
    const bool had_prefixes = graph_.kinds.prefixed;
    const std::uint64_t earlier_edges = graph_.edges();
    graph_ = with_addition(std::move(graph_), std::move(addition));
    if (graph_.kinds.prefixed && !had_prefixes) {
      reading.warn("an id is now of both kinds, so each name starts with its kind, as {} does", quote(graph_.names[0]));
      if (grown_.labels) add_kind_in_front(grown_.labels->nodes, earlier_names, graph_.kinds);
      for (NodeTable& table : grown_.catalogue) add_kind_in_front(table.nodes, earlier_names, graph_.kinds);
    }
    hooks_.say(
        fmt::format("{}: {} new edges and {} new nodes; rows left out by graph.where {}, for an empty end {}{}{}", path,
                    std::max(graph_.edges(), earlier_edges) - earlier_edges, graph_.nodes() - earlier_names.size(),
                    reading.rows_left_out, reading.empty_ends,
                    known > 0 ? fmt::format(", as the run has them already {}", known) : "",
                    forgotten > 0 ? fmt::format(", as they were forgotten {}", forgotten) : ""));
  }

  // A run keeps numbers, and not the words that they stand for, so a file of a few rows cannot be merged with them.
  void require_most_features_kept(const Features& before) const {
    for (std::size_t kind = 0; kind < std::max<std::size_t>(graph_.kinds.count(), 1); ++kind) {
      std::size_t had = 0;
      std::size_t lost = 0;
      for (NodeId node = 0; node < before.matrix.rows(); ++node) {
        if (graph_.kinds.kind_of(node) != kind || !before.describe(node)) continue;
        ++had;
        lost += graph_.features.describe(node) ? 0 : 1;
      }
      if (2 * lost <= had) continue;
      throw InputError(
          "--features replaces all of the run's features, and {} of {} nodes would lose theirs; give each of its "
          "tables whole, or add --afresh if that is meant",
          lost, had);
    }
  }

  void replace_features() {
    const Features before = std::move(graph_.features);
    const std::vector<NodeId> lone_before = graph_.lone;
    const std::size_t nodes_before = graph_.nodes();
    std::vector<ByteSource> sources;
    for (const auto& [key, path] : config_.graph.graph_files()) {
      if (!key.starts_with("graph.features")) continue;
      grown_.file_checksums[key] = files_.is_on_disk(path) && path_exists(path) ? checksum_of_input(path) : "";
    }
    for (const std::string& path : config_.graph.feature_files()) sources.push_back(files_.open(path));
    const bool is_afresh = config_.train.init.empty();
    add_features(std::move(sources), graph_, is_afresh ? config_for_effort(config_, Effort::kFull) : config_);
    if (!is_afresh) require_most_features_kept(before);

    // Nodes that only the features name go with their row, and do not come back once they are forgotten.
    std::vector<bool> goes(graph_.nodes());
    const std::vector<bool> has_rows = nodes_in_rows(graph_);
    for (const NodeId node : lone_before)
      goes[node] = !has_rows[node] && !std::ranges::binary_search(graph_.lone, node);
    const auto dropped = std::ranges::count(goes, true);
    for (auto node = static_cast<NodeId>(nodes_before); node < graph_.nodes(); ++node)
      goes[node] = grown_.lineage.forgotten.has_node_called(graph_.names[node], graph_.kinds);
    const auto forgotten = static_cast<std::size_t>(std::ranges::count(goes, true) - dropped);
    graph_.features.new_nodes -= forgotten;
    remove_nodes(graph_, goes);
    hooks_.say(fmt::format("features: {} new nodes; nodes without edges that have gone {}, rows of forgotten nodes {}",
                           graph_.features.new_nodes, dropped, forgotten));
  }

  void forget_listed(const std::string& path) {
    const ForgetList list = read_forget_list(path, grown_, config_.graph, files_);
    const std::size_t nodes = graph_.nodes();
    const std::uint64_t edges = graph_.edges();
    forget(list, config_.features.dim != 0, grown_);
    hooks_.say(
        fmt::format("{}: {} nodes and {} edges are forgotten", path, nodes - graph_.nodes(), edges - graph_.edges()));
    if (!list.unknown.empty()) {
      hooks_.warn(fmt::format("{}: the run has never had {} of these, such as {}", path, list.unknown.size(),
                              quote(list.unknown[0])));
    }
  }

  const RunFolder& earlier_;
  RunInput input_;
  const Config& config_;
  InputFiles files_;
  const Hooks& hooks_;
  Dataset grown_;
  Graph& graph_ = grown_.graph;
  std::string checksum_before_;
};

}  // namespace

Dataset grown_dataset(const RunFolder& earlier, const std::string& new_rows, const Config& config, InputFiles files,
                      const Hooks& hooks, const std::string& forget) {
  return Growth(earlier, config, std::move(files), hooks).grow(new_rows, forget);
}

}  // namespace rwne
