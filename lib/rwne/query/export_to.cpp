// Vectors for recommending are the directions, and one more column. With 1 in a source's and its popularity in a
// target's, their inner product is the cosine plus that popularity. Those for a relation that W predicts are the two
// sides of its margin.

#include "rwne/kernels/dense.h"
#include "rwne/kernels/relation_loss.h"
#include "rwne/query/answerer.h"
#include "rwne/run/fit_ranking.h"
#include "rwne/store/migrate/run.h"

namespace rwne {
namespace {

// Where no weights are fitted: how much cosine one unit of Recommender::log_popularity() is worth.
constexpr float kWeightOfRecentEdges = 0.2F;
constexpr float kWeightOfDegree = 0.12F;

// Where the targets are sources too, one column must do for both. (b + p/b)(b + q/b) is b² + p + q + pq/b², and for a
// large b only q differs much between targets. A larger one would cost digits of the cosine.
constexpr float kBaseOfOneKind = 4;

std::vector<float> popularity_column(const Recommender& recommender, const Kinds& kinds,
                                     const std::optional<Signals>& fitted) {
  const KindPair ends = kinds.exist() ? kinds.main_link() : KindPair{0, 0};
  const float weight = recommender.has_times() ? kWeightOfRecentEdges : kWeightOfDegree;
  const bool is_one_kind = ends.source == ends.target;
  std::vector<float> column(recommender.names().size(), is_one_kind ? kBaseOfOneKind : 1);
  for (NodeId node = 0; node < column.size(); ++node) {
    if (kinds.kind_of(node) != ends.target) continue;
    const float popularity =
        fitted ? recommender.by_popularity(node).score(*fitted) : weight * recommender.log_popularity(node);
    column[node] = is_one_kind ? kBaseOfOneKind + popularity / kBaseOfOneKind : popularity;
  }
  return column;
}

// Where both ends are of one kind, each node has a row as a source, and then one as a target.
void use_margins(const Vectors& vectors, Way way, ExportDetails details, const Answerer::UseVectors& use) {
  const Predictor& predictor = *vectors.predictor;
  const std::size_t nodes = vectors.names.size();
  Kinds& kinds = details.kinds;
  Names twice;
  if (!kinds.exist() || kinds.main_link().source == kinds.main_link().target) {
    kinds = {{"source", "target"}, {}, true};
    for (std::size_t row = 0; row < 2 * nodes; ++row) {
      kinds.of.push_back(static_cast<KindId>(row / nodes));
      twice.add(kinds.name_for(kinds.of[row], vectors.names[row % nodes]));
    }
  }
  const auto read = [&](std::size_t first, Rows out) {
    for (std::size_t row = first; row < first + out.rows; ++row) {
      if (details.is_target(static_cast<NodeId>(row))) {
        std::copy_n(predictor.ends[row % nodes], out.columns, out[row - first]);
      } else {
        kernels::apply_operator(predictor.operators.view().row(way), predictor.askers[row % nodes], out[row - first]);
      }
    }
  };
  use({twice.size() > 0 ? twice : vectors.names, predictor.ends.columns(), read}, details);
}

// `source` has a row for each of `order`, or two sets of them.
Exported export_in_order(const VectorSource& source, std::vector<NodeId> order, const std::string& format,
                         const std::filesystem::path& path, const Config& config, ExportDetails details) {
  for (std::size_t row = 0, nodes = order.size(); order.size() < source.names.size(); ++row)
    order.push_back(static_cast<NodeId>(order[row] + nodes));
  Names names;
  for (const NodeId row : order) names.add(source.names[row]);
  const std::vector<KindId> kinds = details.kinds.of;
  for (std::size_t place = 0; place < kinds.size(); ++place) details.kinds.of[place] = kinds[order[place]];
  if (const std::shared_ptr<const Predictor> own = details.predictor) {
    auto reordered = std::make_shared<Predictor>();
    reordered->relations = own->relations;
    reordered->askers = Matrix::copy_of(own->askers.view(), order);
    reordered->ends = Matrix::copy_of(own->ends.view(), order);
    reordered->operators = Matrix::copy_of(own->operators.view());
    details.predictor = reordered;
  }
  const auto read = [&](std::size_t first, Rows out) {
    for (std::size_t i = 0; i < out.rows; ++i) source.read(order[first + i], out.slice(i, i + 1));
  };
  return export_source({names, source.dim, read}, format, path, config, details);
}

}  // namespace

Exported Answerer::export_to(const std::filesystem::path& path, const ExportOptions& options,
                             const Hooks& hooks) const {
  const std::string format = options.format.empty() ? format_for(path) : options.format;
  for (const std::filesystem::path& file : files_of_export(path, format)) require_spare_output(file);
  if (!options.for_recommending) {
    if (!options.relation.empty()) throw InputError("a relation is for recommending; add --for recommend");
    const ExportDetails details{kinds(), false, options.table, vectors().predictor};
    if (options.order.empty()) return export_vectors(vectors(), format, path, config(), details);
    const ConstRows table = vectors().values.view();
    const auto read = [&](std::size_t first, Rows out) { std::copy_n(table[first], out.values().size(), out.data); };
    return export_in_order({vectors().names, table.columns, read}, options.order, format, path, config(), details);
  }
  Exported exported;
  const auto write = [&](const VectorSource& source, ExportDetails details) {
    details.table = options.table;
    exported = options.order.empty() ? export_source(source, format, path, config(), details)
                                     : export_in_order(source, options.order, format, path, config(), details);
    const Kinds& own = details.kinds;
    if (own.exist()) exported.kinds = {own.names[own.main_link().source], own.names[own.main_link().target]};
  };
  use_vectors_for_recommending(options.relation, write, hooks);
  return exported;
}

void Answerer::use_vectors_for_recommending(const std::string& relation, const UseVectors& use,
                                            const Hooks& hooks) const {
  ExportDetails details{kinds(), true};
  if (!graph_nodes_are_rows(hooks))
    throw InputError("the graph has other nodes than the vectors; train on it before you export for recommending");
  const TypedGraph* typed = recommender(hooks).typed_graph();
  const KindPair ends = kinds_joined_by(relation);
  if (typed != nullptr && relation.empty()) typed->usual_relation(ends.source, ends.target);  // It may ask.
  if (!relation.empty() && details.kinds.exist()) details.kinds.links = {ends};
  if (!relation.empty() && vectors().predictor) {
    const Way way = way_of(relation_named(vectors().predictor->relations, relation));
    return use_margins(vectors(), way, details, use);
  }
  const bool is_fitted = (run() == nullptr || !migrate::exports_usual_popularity(run()->record())) &&
                         (!kinds().exist() || ends == graph_kinds().main_link());
  const std::vector<float> column = popularity_column(
      recommender(hooks), details.kinds, is_fitted ? ranking(without_warnings(hooks)).popularity : std::nullopt);
  const ConstRows table = vectors().values.view();
  const auto read = [&](std::size_t first, Rows out) {
    for (std::size_t i = 0; i < out.rows; ++i) {
      std::copy_n(table[first + i], table.columns, out[i]);
      kernels::set_lengths({out[i], 1, table.columns}, 1);
      out[i][table.columns] = column[first + i];
    }
  };
  use({vectors().names, table.columns + 1, read}, details);
}

}  // namespace rwne
