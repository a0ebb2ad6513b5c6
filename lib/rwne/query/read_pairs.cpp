#include "rwne/query/read_pairs.h"

#include "rwne/input/guess/edge_columns.h"
#include "rwne/input/read_graph.h"
#include "rwne/input/table/id_column.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// A few rows show too little for the rules of an edge table, but the run knows its nodes and its relations.
class PairTable {
 public:
  PairTable(const Answerer& answerer, const Hooks& hooks)
      : answerer_(answerer), names_(answerer.graph_nodes(hooks)), kinds_(answerer.graph_kinds()) {}

  // Nothing where the table's own guess is as good.
  std::optional<bool> has_header(const Table& table) const {
    const auto rows = table.sample();
    if (!table.header().empty()) return answer_if(is_pair(table.header()), false);
    return answer_if(rows.size() > 1 && nodes_in(rows[0]) == 0 && is_pair(rows[1]), true);
  }

  EdgeColumns columns_of(const Table& table, const Config::Graph& usual) const {
    const Row& header = table.header();
    if (header.empty()) return columns_by_cells(table.sample()[0]);
    Config::Graph options = usual;
    const Config::Graph& own = answerer_.config().graph;
    for (const auto column : {&Config::Graph::source, &Config::Graph::target, &Config::Graph::relation}) {
      if (contains(header, own.*column)) options.*column = own.*column;
    }
    Reading reading;
    return find_edge_columns(table, options, reading);
  }

 private:
  std::ptrdiff_t nodes_in(const Row& row) const {
    return std::ranges::count_if(row,
                                 [&](const std::string& cell) { return !nodes_called(cell, names_, kinds_).empty(); });
  }
  bool is_pair(const Row& row) const { return nodes_in(row) >= 2; }

  EdgeColumns columns_by_cells(const Row& row) const {
    const auto is_relation = [&](std::size_t column) {
      return row.size() > 2 && !row[column].empty() && relation_spelt(answerer_.relations(), row[column]).has_value();
    };
    EdgeColumns columns;
    if (is_relation(2)) columns.relation = 2;
    if (is_relation(1) || (row.size() > 2 && !columns.relation && !is_pair({row[0], row[1]}) && is_pair(row)))
      std::tie(columns.relation, columns.target) = std::pair(1, 2);
    return columns;
  }

  const Answerer& answerer_;
  const Names& names_;
  const Kinds& kinds_;
};

std::vector<ScoredPair> pairs_in(Table& table, const EdgeColumns& columns, const Answerer& answerer,
                                 const std::string& usual) {
  std::array ids{IdColumn(table, columns.source), IdColumn(table, columns.target)};
  std::vector<ScoredPair> pairs;
  while (table.next()) {
    const std::string own(columns.relation ? table.value(*columns.relation) : "");
    try {
      pairs.push_back(pair_called(answerer, ids[0].id_in(table.value(columns.source)),
                                  ids[1].id_in(table.value(columns.target)), own.empty() ? usual : own));
    } catch (const InputError& error) {
      throw ContentError("{}", error.what());  // This gives it its line.
    }
  }
  return pairs;
}

}  // namespace

ScoredPair pair_called(const Answerer& answerer, std::string_view source, std::string_view target,
                       const std::string& relation, const Hooks& hooks) {
  const Names& names = answerer.graph_nodes(hooks);
  const Kinds& kinds = answerer.graph_kinds();
  const KindPair ends = answerer.kinds_joined_by(relation);
  return {node_called(source, names, kinds, ends.source), node_called(target, names, kinds, ends.target), relation};
}

std::vector<ScoredPair> read_pairs(const Answerer& answerer, const std::string& path, const std::string& relation,
                                   InputFiles files, const Hooks& hooks) {
  const PairTable known(answerer, hooks);
  Config::Graph options = Config().graph;
  options.weighted = false;
  std::optional<bool> header;
  look_at_edge_table(files.open(path), options, [&](const Table& table) { header = known.has_header(table); });
  options.header = header;
  std::vector<ScoredPair> pairs;
  look_at_edge_table(files.open(path), options, [&](Table& table) {
    pairs = pairs_in(table, known.columns_of(table, options), answerer, relation);
  });
  return pairs;
}

}  // namespace rwne
