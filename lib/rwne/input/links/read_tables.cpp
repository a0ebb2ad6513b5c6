#include "rwne/input/links/read_tables.h"

#include <cmath>
#include <numeric>

#include "rwne/graph/changes/addition.h"
#include "rwne/graph/changes/fact_changes.h"
#include "rwne/graph/steps.h"
#include "rwne/input/links/link_part.h"
#include "rwne/input/links/shared_ids.h"
#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// The edges of one table to one kind of target. They are weighted together.
struct Bundle {
  double edges = 0;
  double weight = 0;  // As read.
  double share = 0;   // Of all weight in the end.
};

// A link adds no node for a row that gives no edge, such as one with an empty list: its vector would be noise.
std::vector<bool> nodes_to_add(const LinkPart& part) {
  const Graph& graph = part.file.graph;
  std::vector<bool> is_added(graph.nodes(), part.table == 0);
  const auto add_ends = [&](Edge edge) { is_added[edge.source] = is_added[edge.target] = true; };
  graph.for_each_edge([&](Edge edge, float /*weight*/) { add_ends(edge); });
  std::for_each(graph.disliked.begin(), graph.disliked.end(), add_ends);
  return is_added;
}

class TableMerger {
 public:
  TableMerger(const Config::Graph& options, std::vector<LinkPart> parts)
      : options_(options), parts_(std::move(parts)), tables_(options.links.size() + 1) {
    for (const LinkPart& part : parts_) add_nodes(part);
    for (const LinkPart& part : parts_) {
      Bundle& bundle = bundle_of(part);
      bundle.edges += static_cast<double>(part.file.graph.edges());
      part.file.graph.for_each_edge([&](Edge /*edge*/, float weight) { bundle.weight += weight; });
    }
    share_out();
  }

  GraphFile merge(int threads) {
    GraphFile merged{{}, parts_[0].file.reading};
    std::vector<Edge> disliked;
    History history = parts_[0].file.graph.history;
    History dislike_history = parts_[0].file.graph.dislike_history;
    Order order = std::move(parts_[0].file.graph.order);
    const double row_weight = parts_[0].file.graph.row_weight;
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      add_edges(i, disliked);
      if (options_.relation != "none") add_facts(i);
      describe(parts_[i], merged.reading);
      parts_[i].file.graph = {};
    }
    builder_.set_kinds(kinds_);
    merged.graph = builder_.build(threads);
    add_dislikes(merged.graph, disliked);
    merged.graph.dislike_history = std::move(dislike_history);
    if (relations_.size() > 1) {
      name_relations();
      sort_facts(facts_, relations_);
      merged.graph.relations = std::move(relations_);
      merged.graph.facts = std::move(facts_);
    }
    const double scale = scale_of(parts_[0]);
    for (TimedEdge& row : history) row.weight *= scale;
    merged.graph.history = std::move(history);
    merged.graph.order = std::move(order);
    merged.graph.row_weight = row_weight * scale;
    merged.reading.tables = std::move(tables_);
    count_shared_ids(merged.graph, nodes_of_tables(), merged.reading);
    return merged;
  }

 private:
  KindId kind_named(const std::string& name) {
    const auto is_it = [&](const std::string& known) { return is_same_kind(known, name); };
    const auto kind = std::find_if(kinds_.names.begin(), kinds_.names.end(), is_it) - kinds_.names.begin();
    if (kind == limits::kKinds)
      throw InputError("the tables have more than {} kinds of node; give like columns one, as COLUMN=KIND", kind);
    if (kind == std::ssize(kinds_.names)) kinds_.names.push_back(name);
    return static_cast<KindId>(kind);
  }

  void add_nodes(const LinkPart& part) {
    const KindPair link{kind_named(part.kinds[0]), kind_named(part.kinds[1])};
    if (!contains(kinds_.links, link)) kinds_.links.push_back(link);
    std::vector<NodeId>& nodes = nodes_of_parts_.emplace_back(part.file.graph.nodes(), kNoNode);
    const std::vector<bool> is_added = nodes_to_add(part);
    for (NodeId own = 0; own < nodes.size(); ++own) {
      if (!is_added[own]) continue;
      const KindId kind = part.side_of(own) == 0 ? link.source : link.target;
      const std::string name = kinds_.name_for(kind, part.id_of(own));
      nodes[own] = builder_.add_node(name);
      if (nodes[own] == kinds_.of.size()) kinds_.of.push_back(kind);
      if (kinds_.of[nodes[own]] != kind)
        throw InputError("two kinds would have a node {}; rename one, as COLUMN=KIND", quote(name));
    }
  }

  Bundle& bundle_of(const LinkPart& part) { return bundles_[{part.table, kind_named(part.kinds[1])}]; }

  // By its edges, the largest table would drown the others. With equal shares, a small table that says little would.
  // The square root of the edges lies between.
  void share_out() {
    std::vector<double> usual(tables_.size());
    for (const auto& [key, bundle] : bundles_) usual[key.first] += std::sqrt(bundle.edges);
    const double average = std::reduce(usual.begin(), usual.end()) / static_cast<double>(usual.size());
    std::vector<double> shares(tables_.size());
    for (std::size_t table = 0; table < shares.size(); ++table)
      shares[table] = (table == 0 ? options_.share : options_.links[table - 1].share).value_or(usual[table] / average);
    const double total = std::reduce(shares.begin(), shares.end());
    for (std::size_t table = 0; table < shares.size(); ++table) tables_[table].share = shares[table] / total;
    for (auto& [key, bundle] : bundles_) {
      bundle.share = tables_[key.first].share * std::sqrt(bundle.edges) / usual[key.first];
      all_edges_ += bundle.edges;
    }
  }

  // The mean weight of all edges becomes 1.
  double scale_of(const LinkPart& part) {
    const Bundle& bundle = bundle_of(part);
    return bundle.share * all_edges_ / bundle.weight;
  }

  void add_edges(std::size_t i, std::vector<Edge>& disliked) {
    const Graph& graph = parts_[i].file.graph;
    const std::vector<NodeId>& nodes = nodes_of_parts_[i];
    const double scale = scale_of(parts_[i]);
    const Direction direction = graph.directed ? Direction::kDirected : Direction::kUndirected;
    graph.for_each_edge([&](Edge edge, float weight) {
      builder_.add_edge(Edge{nodes[edge.source], nodes[edge.target]}, weight * scale, direction);
    });
    for (const auto [a, b] : graph.disliked) disliked.push_back({nodes[a], nodes[b]});
  }

  // Each table is a relation for each kind of its targets, unless a column of its own names several.
  void add_facts(std::size_t i) {
    const LinkPart& part = parts_[i];
    const Graph& graph = part.file.graph;
    const bool has_column = !part.file.reading.relation_column.empty();
    Relations own = FactView(graph).relations;
    if (!has_column) own[0].name = kinds_.names[kind_named(part.kinds[1])];
    std::vector<RelationId> numbers;
    for (Relation& relation : own) {
      if (!graph.directed && graph.kinds.exist()) relation.sense = Relation::kBetweenKinds;
      relation.is_own = part.table == 0;
      const auto [at, is_new] = relation_numbers_.try_emplace({part.table, relation.name}, relations_.size());
      if (is_new) relations_.push_back(relation);
      if (is_new && has_column && part.table == 0) named_by_own_column_ = relations_.size();
      numbers.push_back(at->second);
    }
    const std::vector<NodeId>& nodes = nodes_of_parts_[i];
    for (const Fact& fact : facts_of(graph, true)) {
      if (std::max(nodes[fact.source], nodes[fact.target]) == kNoNode) continue;
      const double weight = (fact.weight > 0 ? fact.weight : 1) * scale_of(part);
      facts_.push_back(
          {nodes[fact.source], nodes[fact.target], numbers[fact.relation], static_cast<float>(weight), fact.since});
    }
  }

  // Where two tables give one name, each takes that of its file, and failing that its number too.
  void name_relations() {
    for (const bool by_number : {false, true}) {
      const Relations before = relations_;
      for (const auto& [key, relation] : relation_numbers_) {
        const auto is_alike = [&, own = relation](const Relation& other) { return other.name == before[own].name; };
        if (relation < named_by_own_column_ || std::ranges::count_if(before, is_alike) == 1) continue;
        const std::string file = std::filesystem::path(tables_[key.first].file).filename();
        relations_[relation].name =
            by_number ? fmt::format("{}.{}", before[relation].name, relation + 1) : file.substr(0, file.find('.', 1));
      }
    }
  }

  void describe(const LinkPart& part, Reading& whole) {
    const auto add_once = [](std::vector<std::string>& list, const std::string& text) {
      if (!contains(list, text)) list.push_back(text);
    };
    const Reading& reading = part.file.reading;
    LinkedTable& table = tables_[part.table];
    table.file = part.table == 0 ? options_.path : options_.links[part.table - 1].path;
    table.source = kinds_.names[kind_named(part.kinds[0])];
    add_once(table.targets, kinds_.names[kind_named(part.kinds[1])]);
    table.edges += part.file.graph.edges();
    table.weight_column = reading.weight_column;
    if (part.table == 0) return;
    for (const std::string& note : reading.notes) add_once(table.notes, note);
    if (reading.rows_left_out > 0) add_once(table.notes, fmt::format("rows left out: {}", reading.rows_left_out));
    if (reading.empty_ends > 0) {
      table.notes.push_back(fmt::format("rows skipped for an empty end in column {} or {}: {}", reading.source_column,
                                        reading.target_column, reading.empty_ends));
    }
    for (const std::string& warning : reading.warnings)
      add_once(whole.warnings, fmt::format("{}: {}", table.file, warning));
  }

  std::vector<std::vector<NodeId>> nodes_of_tables() const {
    std::vector<std::vector<NodeId>> all(options_.links.size() + 1);
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      std::vector<NodeId>& nodes = all[parts_[i].table];
      nodes.insert(nodes.end(), nodes_of_parts_[i].begin(), nodes_of_parts_[i].end());
      std::sort(nodes.begin(), nodes.end());
      nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
    }
    for (std::vector<NodeId>& nodes : all) std::erase(nodes, kNoNode);
    return all;
  }

  const Config::Graph& options_;
  std::vector<LinkPart> parts_;  // The graph's own comes first, so its nodes keep their numbers.
  std::vector<LinkedTable> tables_;
  std::vector<std::vector<NodeId>> nodes_of_parts_;
  std::map<std::pair<std::size_t, KindId>, Bundle> bundles_;  // By table and kind of target.
  double all_edges_ = 0;
  Relations relations_;
  std::map<std::pair<std::size_t, std::string>, RelationId> relation_numbers_;  // By table and first name.
  std::size_t named_by_own_column_ = 0;  // These come first, and keep their names for the rows of an update.
  Facts facts_;
  Kinds kinds_{{}, {}, true};
  GraphBuilder builder_;
};

}  // namespace

GraphFile read_linked_tables(const Config::Graph& options, InputFiles& files, int threads) {
  std::vector<LinkPart> parts;
  for (std::size_t number = 1; number <= options.links.size(); ++number) {
    for (LinkPart& part : read_link(options, number, files, threads)) parts.push_back(std::move(part));
  }
  LinkPart own = read_own_table(options, parts, files, threads);
  parts.insert(parts.begin(), std::move(own));
  return TableMerger(options, std::move(parts)).merge(threads);
}

}  // namespace rwne
