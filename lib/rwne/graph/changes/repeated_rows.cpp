#include "rwne/graph/changes/repeated_rows.h"

#include "rwne/graph/changes/fact_changes.h"
#include "rwne/graph/changes/removal.h"
#include "rwne/support/sorted.h"

namespace rwne {
namespace {

// Rows by their ends, their time and one more number, of which each can be taken once.
class RowStock {
 public:
  explicit RowStock(History rows) : rows_(std::move(rows)), taken_(rows_.size()) { std::ranges::sort(rows_); }

  /// False if none is left.
  bool take(const TimedEdge& row) {
    const auto first = static_cast<std::size_t>(std::ranges::lower_bound(rows_, row) - rows_.begin());
    if (first == rows_.size() || first + taken_[first] == rows_.size() || rows_[first + taken_[first]] != row)
      return false;
    ++taken_[first];
    return true;
  }

 private:
  History rows_;
  std::vector<std::uint32_t> taken_;  // At the first of equal rows.
};

// The addition's rows in the numbers of the known graph.
class RowMatcher {
 public:
  RowMatcher(const Graph& known, const Addition& addition)
      : known_(known), addition_(addition), nodes_(known_nodes(known, addition)) {}

  Edge ends_of(Edge own) const { return {nodes_[own.source], nodes_[own.target]}; }
  /// Rounded, as the two graphs may have scaled it in other steps.
  float weight_of(const TimedEdge& row) const {
    return static_cast<float>(row.weight * known_.row_weight / addition_.rows.row_weight);
  }
  bool knows(const Fact& fact) const {
    const std::optional<RelationId> relation = known_relation(known_, addition_, fact.relation);
    const auto [source, target] = std::pair(nodes_[fact.source], nodes_[fact.target]);
    if (!relation || std::max(source, target) == kNoNode) return false;
    return known_.facts.empty() ? known_.has_arc(source, target)
                                : has_fact(known_.facts, {source, target, *relation}, known_.relations);
  }

 private:
  const Graph& known_;
  const Addition& addition_;
  std::vector<NodeId> nodes_;
};

// For each row of the addition's history, whether `known` has one like it.
std::vector<bool> rows_with_like(const Graph& known, const Graph& rows, const RowMatcher& matcher, double oldest) {
  History recent;
  for (const TimedEdge& row : known.history) {
    if (row.time >= oldest) recent.push_back({row.ends, row.time, static_cast<float>(row.weight)});
  }
  RowStock stock(std::move(recent));
  // A purchase is not the view of the same day, and only the facts tell them apart.
  History of_new_facts;
  for (const Fact& fact : facts_of(rows, true)) {
    const bool links = rows.relations.empty() || rows.relations[fact.relation].links;
    if (links && !matcher.knows(fact))
      of_new_facts.push_back({as_in_history({fact.source, fact.target}, rows.directed), fact.since, 0});
  }
  RowStock first_rows(std::move(of_new_facts));
  std::vector<bool> has_like;
  has_like.reserve(rows.history.size());
  for (const TimedEdge& row : rows.history)
    has_like.push_back(
        stock.take({as_in_history(matcher.ends_of(row.ends), known.directed), row.time, matcher.weight_of(row)}));
  for (const bool of_those_with_like : {false, true}) {
    for (std::size_t i = 0; i < has_like.size(); ++i) {
      const TimedEdge& row = rows.history[i];
      if (has_like[i] == of_those_with_like && first_rows.take({row.ends, row.time, 0})) has_like[i] = false;
    }
  }
  return has_like;
}

}  // namespace

std::size_t remove_known_rows(const Graph& known, Addition& addition) {
  Graph& rows = addition.rows;
  if (known.history.empty()) return 0;
  const RowMatcher matcher(known, addition);
  std::erase_if(rows.facts,
                [&](const Fact& fact) { return !rows.relations[fact.relation].links && matcher.knows(fact); });
  if (rows.history.empty()) return 0;
  const double oldest = period_of(rows.history).begin;
  const std::vector<bool> has_like = rows_with_like(known, rows, matcher, oldest);
  History recent;
  for (const OrderedRow& row : known.order) {
    if (row.time >= oldest) recent.push_back({{row.source, row.target}, row.time, row.position});
  }
  RowStock positions(std::move(recent));
  std::vector<bool> of_history(rows.history.size());
  std::vector<bool> of_order(rows.order.size());
  const auto match = [&](std::size_t i, Edge ends) {
    const OrderedRow& row = rows.order[i];
    const auto moment = [](const TimedEdge& timed) { return std::pair(timed.ends, timed.time); };
    for (const TimedEdge& same :
         span_with(rows.history, std::pair(as_in_history(ends, rows.directed), row.time), moment)) {
      const auto place = static_cast<std::size_t>(&same - rows.history.data());
      if (!has_like[place] || of_history[place]) continue;
      of_history[place] = of_order[i] = positions.take({matcher.ends_of(ends), row.time, row.position});
      return;
    }
  };
  for (std::size_t i = 0; i < of_order.size(); ++i) match(i, {rows.order[i].source, rows.order[i].target});
  for (std::size_t i = 0; i < of_order.size() && !known.directed; ++i) {
    if (!of_order[i]) match(i, {rows.order[i].target, rows.order[i].source});
  }
  remove_rows(rows, of_history, of_order);
  return static_cast<std::size_t>(std::ranges::count(of_order, true));
}

std::size_t remove_forgotten_rows(const Graph& known, const Forgotten& forgotten, Addition& addition) {
  Graph& rows = addition.rows;
  if (known.history.empty() || forgotten.empty()) return 0;
  const auto key_of = [&](NodeId node) {
    const KindId kind = known_kind(addition, node).value_or(0);
    return Forgotten::key_of(known.kinds, kind, rows.kinds.plain_id(node, rows.names[node]));
  };
  const auto is_forgotten = [&](const auto& ends, double time) {
    const std::string source = key_of(ends.source);
    const std::string target = key_of(ends.target);
    return std::max({forgotten.time_of(source), forgotten.time_of(target),
                     forgotten.time_of(Forgotten::key_of(source, target, known.directed))}) >= time;
  };
  const std::vector<bool> had_rows = nodes_in_rows(rows);
  std::vector<Edge> dislikes;
  for (const TimedEdge& row : rows.dislike_history) {
    if (is_forgotten(row.ends, row.time)) dislikes.push_back(row.ends);
  }
  for (const Edge pair : rows.disliked) {
    // Unless it is a rating, a dislike has no time.
    if (rows.dislike_history.empty() && is_forgotten(pair, kTimeless)) dislikes.push_back(pair);
  }
  remove_all_of_pairs(rows, dislikes);
  std::erase_if(rows.facts, [&](const Fact& fact) {
    return !rows.relations[fact.relation].links && is_forgotten(fact, fact.since);
  });
  std::vector<bool> of_history(rows.history.size());
  std::vector<bool> of_order(rows.order.size());
  for (std::size_t i = 0; i < of_history.size(); ++i)
    of_history[i] = is_forgotten(rows.history[i].ends, rows.history[i].time);
  for (std::size_t i = 0; i < of_order.size(); ++i) of_order[i] = is_forgotten(rows.order[i], rows.order[i].time);
  remove_rows(rows, of_history, of_order);

  std::vector<bool> goes = nodes_in_rows(rows);
  for (NodeId node = 0; node < goes.size(); ++node)
    goes[node] = !goes[node] && (had_rows[node] || forgotten.time_of(key_of(node)));
  remove_nodes(rows, goes);
  return static_cast<std::size_t>(std::ranges::count(of_order, true)) + dislikes.size();
}

}  // namespace rwne
