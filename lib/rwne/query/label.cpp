#include "rwne/label/cluster.h"
#include "rwne/query/answerer.h"
#include "rwne/search/scan.h"
#include "rwne/support/text.h"

namespace rwne {

Classification Answerer::classify(const Labels& labels, int threads, const Hooks& hooks) const {
  return classify_kind(labels, "", threads, hooks);
}

Classification Answerer::classify_kind(const Labels& labels, const std::string& kind, int threads,
                                       const Hooks& hooks) const {
  require_no_copy_of(labels);
  std::vector<bool> counts(vectors().names.size(), kind.empty());
  if (!kind.empty()) {
    for (const NodeId row : rows_of_kind(kind)) counts[row] = true;
  }
  return classify_rows(vectors(), labels, recorded_kinds(), kind, std::move(counts), threads, hooks);
}

std::vector<NodeId> Answerer::cluster(std::size_t clusters, int threads, const Hooks& hooks) const {
  return cluster_rows(vectors().values.view(), clusters, threads, hooks);
}

Clustering Answerer::cluster_kind(const std::string& kind, std::size_t clusters, int threads,
                                  const Hooks& hooks) const {
  const ConstRows all = vectors().values.view();
  const bool has_several_kinds = kinds().are_linked_tables() && kinds().count() > 1;
  if (kind.empty() && !has_several_kinds) return {all_rows(all.rows), cluster(clusters, threads, hooks)};
  if (kind.empty())
    hooks.say(fmt::format("clustering the kind {}; --for chooses among {}", quote(kinds().names[0]), kinds().listed()));
  const std::vector<NodeId> rows = kind.empty() ? kinds().members(0) : rows_of_kind(kind);
  Matrix some(rows.size(), all.columns);
  for (std::size_t i = 0; i < rows.size(); ++i) std::ranges::copy(all.row(rows[i]), some[i]);
  return {rows, cluster_rows(some.view(), clusters, threads, hooks)};
}

}  // namespace rwne
