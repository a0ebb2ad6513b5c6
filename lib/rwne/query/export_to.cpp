// Vectors for recommending are the directions, and one more column. With 1 in a source's and its popularity in a
// target's, their inner product is the cosine plus that popularity.

#include "rwne/kernels/dense.h"
#include "rwne/query/answerer.h"

namespace rwne {
namespace {

// How much cosine one unit of Recommender::log_popularity() is worth. The recent counts say more than the degree.
constexpr float kWeightOfRecentEdges = 0.2F;
constexpr float kWeightOfDegree = 0.12F;

// Where the targets are sources too, one column must do for both. (b + p/b)(b + q/b) is b² + p + q + pq/b², and for a
// large b only q differs much between targets. A larger one would cost digits of the cosine.
constexpr float kBaseOfOneKind = 4;

std::vector<float> popularity_column(const Recommender& recommender) {
  const Kinds& kinds = recommender.kinds();
  const KindPair ends = kinds.exist() ? kinds.main_link() : KindPair{0, 0};
  const float weight = recommender.has_times() ? kWeightOfRecentEdges : kWeightOfDegree;
  const bool is_one_kind = ends.source == ends.target;
  std::vector<float> column(recommender.names().size(), is_one_kind ? kBaseOfOneKind : 1);
  for (NodeId node = 0; node < column.size(); ++node) {
    if (kinds.kind_of(node) != ends.target) continue;
    const float popularity = weight * recommender.log_popularity(node);
    column[node] = is_one_kind ? kBaseOfOneKind + popularity / kBaseOfOneKind : popularity;
  }
  return column;
}

}  // namespace

Exported Answerer::export_to(const std::filesystem::path& path, const ExportOptions& options,
                             const Hooks& hooks) const {
  const std::string format = options.format.empty() ? format_for(path) : options.format;
  for (const std::filesystem::path& file : files_of_export(path, format)) require_spare_output(file);
  const ExportDetails details{kinds(), options.for_recommending, options.table};
  if (!options.for_recommending) return export_vectors(vectors(), format, path, config(), details);

  if (!graph_nodes_are_rows(hooks))
    throw InputError("the graph has other nodes than the vectors; train on it before you export for recommending");
  const std::vector<float> column = popularity_column(recommender(hooks));
  const ConstRows table = vectors().values.view();
  const auto read = [&](std::size_t first, Rows out) {
    for (std::size_t i = 0; i < out.rows; ++i) {
      std::copy_n(table[first + i], table.columns, out[i]);
      kernels::set_lengths({out[i], 1, table.columns}, 1);
      out[i][table.columns] = column[first + i];
    }
  };
  return export_source({vectors().names, table.columns + 1, read}, format, path, config(), details);
}

}  // namespace rwne
