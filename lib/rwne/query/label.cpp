#include "rwne/graph/builder.h"
#include "rwne/input/nodes/measures.h"
#include "rwne/query/answer_source.h"
#include "rwne/query/answerer.h"
#include "rwne/search/scan.h"
#include "rwne/support/text.h"

namespace rwne {

NodeFacts Answerer::node_facts(const Hooks& hooks) const {
  const std::shared_ptr<const Graph> given = source_->trained_graph(hooks);
  const bool is_directed = given && given->directed;
  return {vectors().values.view(), given,
          is_directed ? std::make_shared<const Graph>(with_arcs_both_ways(*given)) : given};
}

LabelTask Answerer::label_task(const Labels& labels, const std::string& kind, std::size_t least,
                               const Hooks& hooks) const {
  require_no_copy_of(labels);
  std::vector<bool> counts(vectors().names.size(), kind.empty());
  if (!kind.empty()) {
    for (const NodeId row : rows_of_kind(kind)) counts[row] = true;
  }
  return {vectors(), labels, recorded_kinds(), kind, std::move(counts), least, hooks};
}

Classification Answerer::classify(const Labels& labels, int threads, const Hooks& hooks) const {
  return classify_kind(labels, "", threads, hooks);
}

Classification Answerer::classify_kind(const Labels& labels, const std::string& kind, int threads,
                                       const Hooks& hooks) const {
  if (are_measure(labels)) {
    throw InputError(
        "these {} labels, such as {}, are values of a measure; learn it with `predict`, or set labels.layout=rows if "
        "they are classes",
        labels.classes.size(), quote(labels.classes[0]));
  }
  const LabelTask task = label_task(labels, kind, 2, hooks);
  return classify_rows(node_facts(hooks), task, threads, hooks);
}

ClassRanking Answerer::rank(const Labels& labels, const std::string& label, const std::string& kind, int threads,
                            const Hooks& hooks) const {
  const LabelTask task = label_task(labels, kind, 1, hooks);
  return rank_by_class(node_facts(hooks), task, label, threads, hooks);
}

Regression Answerer::predict(const Labels& values, const std::string& kind, int threads, const Hooks& hooks) const {
  const LabelTask task = label_task(values, kind, 2, hooks);
  return predict_values(node_facts(hooks), task, threads, hooks);
}

std::vector<NodeId> Answerer::cluster(std::size_t clusters, int threads, const Hooks& hooks) const {
  return cluster_rows(node_facts(hooks), all_rows(vectors().names.size()), clusters, threads, hooks).clusters;
}

Clustering Answerer::cluster_kind(const std::string& kind, std::size_t clusters, int threads,
                                  const Hooks& hooks) const {
  std::vector<NodeId> rows = kind.empty() ? all_rows(vectors().names.size()) : rows_of_kind(kind);
  if (kind.empty() && kinds().are_linked_tables() && kinds().count() > 1) {
    hooks.say(fmt::format("clustering the kind {}; --for chooses among {}", quote(kinds().names[0]), kinds().listed()));
    rows = kinds().members(0);
  }
  const NodeFacts facts = node_facts(hooks);
  Clustering found = cluster_rows(facts, std::move(rows), clusters, threads, hooks);
  if (!facts.graph) return found;
  found.chance = test_against_chance(*facts.graph);
  if (!found.chance->is_passed)
    hooks.warn("these groups are no better than chance: the same nodes with shuffled edges divide about as well");
  return found;
}

}  // namespace rwne
