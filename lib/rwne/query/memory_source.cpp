// A run that was trained in memory, as a source of answers.

#include "rwne/graph/nodes/label_copies.h"
#include "rwne/query/answer_source.h"
#include "rwne/run/fit_order.h"
#include "rwne/run/kept_order.h"
#include "rwne/run/kept_ranking.h"
#include "rwne/run/train_in_memory.h"
#include "rwne/support/lazy.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// The working directory may change before the run is saved.
Config with_absolute_paths(Config config, const Dataset& dataset) {
  for (std::string* file : config.paths()) {
    if (!file->empty() && !is_stream(*file) && !contains(dataset.piped_paths, *file))
      *file = std::filesystem::absolute(*file);
  }
  if (!config.own_file.empty()) config.own_file = std::filesystem::absolute(config.own_file);
  return config;
}

class MemorySource : public AnswerSource {
 public:
  MemorySource(Dataset dataset, const Config& config, const Hooks& hooks)
      : dataset_(std::make_shared<const Dataset>(std::move(dataset))),
        trained_(train_and_keep(dataset_->graph, with_absolute_paths(config, *dataset_), hooks)) {
    if (trained_.position.finished && fits_ranking_at_end(config, dataset_->graph.kinds))
      fitted(without_warnings(hooks));
    if (trained_.position.finished && config.ranking.fit_at_end == true) learnt_order(without_warnings(hooks));
  }

  const Vectors& vectors() const override { return trained_.vectors; }
  const Config& config() const override { return trained_.config; }
  bool is_run() const override { return true; }
  Kinds recorded_kinds() const override { return dataset_->graph.kinds; }
  std::optional<Labels> labels(const Config& config, const Hooks& hooks) const override {
    const bool are_own = config.graph.labels == trained_.config.graph.labels;
    return are_own ? dataset_->labels : AnswerSource::labels(config, hooks);
  }
  std::span<const NodeId> lone() const override { return dataset_->graph.lone; }
  Catalogue catalogue() const override { return dataset_->catalogue; }
  Dataset dataset(const Hooks& /*hooks*/) const override { return *dataset_; }
  std::shared_ptr<const Graph> trained_graph(const Hooks& /*hooks*/) const override {
    return {dataset_, &dataset_->graph};
  }
  void require_no_copy_of(const Labels& labels) const override {
    require_no_copy_in_features(dataset_->graph.features, vectors().names, labels);
  }
  KnownGraph whole_graph(const Hooks& /*hooks*/) const override { return with_held_out_edges(dataset_); }
  Ranking ranking(const Hooks& hooks) const override { return fitted(hooks).ranking; }
  const OrderModel& order_model(const Hooks& hooks) const override { return learnt_order(hooks); }

  void save(const std::filesystem::path& folder, const Hooks& hooks) const override {
    const RunFolder run = save_run(trained_, *dataset_, folder);
    if (const FittedRanking* known = fitted_.if_made())
      KeptRanking(run, config(), dataset_->graph.kinds.exist()).keep(*known, hooks);
    if (const OrderModel* known = order_.if_made()) keep_order(run, dataset_->graph.order, *known, hooks);
  }

 private:
  const FittedRanking& fitted(const Hooks& hooks) const {
    return fitted_.get([&] { return try_to_fit_ranking(dataset_->graph, trained_.config, hooks); });
  }

  const OrderModel& learnt_order(const Hooks& hooks) const {
    return order_.get([&] { return fit_order(dataset_->graph, trained_.config, hooks); });
  }

  std::shared_ptr<const Dataset> dataset_;
  RunInMemory trained_;
  Lazy<FittedRanking> fitted_;
  Lazy<OrderModel> order_;
};

}  // namespace

std::shared_ptr<const AnswerSource> source_by_training(Dataset dataset, const Config& config, const Hooks& hooks) {
  if (dataset.labels) require_no_copy_in_features(dataset.graph.features, dataset.graph.names, *dataset.labels);
  return std::make_shared<const MemorySource>(std::move(dataset), config, hooks);
}

}  // namespace rwne
