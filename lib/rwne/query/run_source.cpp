// A run on disk, as a source of answers.

#include "rwne/graph/nodes/label_copies.h"
#include "rwne/query/answer_source.h"
#include "rwne/run/kept_order.h"
#include "rwne/run/kept_ranking.h"
#include "rwne/store/run_files.h"
#include "rwne/store/run_input.h"
#include "rwne/store/stored_vectors.h"
#include "rwne/support/lazy.h"

namespace rwne {
namespace {

// Later questions must reach the same folder, even if the working directory changes or a link is turned elsewhere.
RunFolder open_for_good(const std::filesystem::path& path) {
  return RunFolder(RunFolder::is_run(path) ? std::filesystem::canonical(path) : path);
}

Matrix map_or_read_vectors(const RunFolder& run, const Hooks& hooks) {
  std::optional<Matrix> mapped = map_vectors(run, hooks);
  return mapped ? std::move(*mapped) : read_run_vectors(run, hooks);
}

// A question can make do with a part of a run. Whoever keeps one open wants to hear of a copy that broke off.
void require_all_files(const RunFolder& run, const Config& config) {
  std::vector<const char*> files{kGraphFile};
  if (!config.graph.nodes.empty()) files.push_back(kNodesFile);
  for (const char* file : files) {
    if (!path_exists(run.path() / file))
      fail_at((run.path() / file).string(), 0, "this is missing; restore it, or let `rwne resume` write it again");
  }
}

class RunSource : public AnswerSource {
 public:
  RunSource(const std::filesystem::path& path, Holding holding, const Hooks& hooks)
      : run_(open_for_good(path)), input_(run_, holding), holding_(holding) {
    const StoredGraph* stored = input_.stored_graph();
    const bool must_be_whole = holding == Holding::kCopied && run_.stands_alone();
    if (must_be_whole) require_all_files(run_, config());
    vectors_.values = must_be_whole ? copy_final_vectors(run_) : map_or_read_vectors(run_, hooks);
    vectors_.names = stored != nullptr ? stored->names() : run_.names();
    if (config().trains_relations()) vectors_.predictor = open_predictor(run_, holding);
    ranking_at_opening_ = kept_ranking().read({});
  }

  const Vectors& vectors() const override { return vectors_; }
  const Config& config() const override { return input_.config(); }
  const RunFolder* run() const override { return &run_; }
  std::vector<std::string> inputs() const override { return run_.files_read(config()); }
  Kinds recorded_kinds() const override { return has_copy() ? input_.stored_graph()->kinds() : run_.kinds(); }
  std::optional<Labels> labels(const Config& config, const Hooks& hooks) const override {
    return input_.labels(config, vectors_.names, recorded_kinds(), hooks);
  }
  std::span<const NodeId> lone() const override {
    return has_copy() ? input_.stored_graph()->lone() : std::span<const NodeId>();
  }
  Catalogue catalogue() const override { return input_.catalogue(); }
  Dataset dataset(const Hooks& hooks) const override { return input_.dataset(config(), hooks); }
  std::shared_ptr<const Graph> trained_graph(const Hooks& hooks) const override {
    Graph graph = input_.own_graph_if_any(hooks).graph;
    return graph.nodes() > 0 ? std::make_shared<const Graph>(std::move(graph)) : nullptr;
  }
  void require_no_copy_of(const Labels& labels) const override {
    if (has_copy()) require_no_copy_in_features(input_.stored_graph()->features(), vectors_.names, labels);
  }

  KnownGraph whole_graph(const Hooks& hooks) const override {
    if (!has_copy()) return with_held_out_edges(std::make_shared<const Dataset>(input_.own_graph(hooks)));
    // Someone who adds rows to the input may expect them to count.
    if (is_newer_than_copy(config().graph.path, run_)) {
      hooks.warn(fmt::format(
          "{} is newer than the run, which answers from its own copy; to use its rows, give it with --graph",
          config().graph.path));
    }
    const StoredGraph& stored = *input_.stored_graph();
    if (stored.has_held_out_edges() || stored.lacks_order())
      return with_held_out_edges(std::make_shared<const Dataset>(stored.dataset()));
    return {vectors_.names, stored.facts(), stored.kinds(),   stored.disliked(),
            nullptr,        stored.lone(),  stored.history(), stored.order()};
  }

  Ranking ranking(const Hooks& hooks) const override {
    return ranking_at_opening_ ? *ranking_at_opening_ : own_ranking_.get([&] { return own_ranking(hooks); });
  }

  const OrderModel& order_model(const Hooks& hooks) const override {
    return order_.get([&] { return kept_or_fitted_order(run_, input_, on_all_cores(), holding_, hooks); });
  }

  void save(const std::filesystem::path& folder, const Hooks& hooks) const override {
    require_vectors_on_disk();
    const Dataset input = has_copy() ? Dataset() : dataset(hooks);
    RunFolder copy = run_.copy_to(folder);
    if (input.graph.nodes() == 0 || input.graph.features.checksum() != run_.record().value("features_checksum", ""))
      return;
    copy.store_input(input);
    if (copy.checkpoint({}).position().finished) store_vectors(copy);
  }

 private:
  bool has_copy() const { return input_.stored_graph() != nullptr; }

  // This may be another machine than the one that train.threads was set for.
  Config on_all_cores() const {
    Config changed = config();
    changed.train.threads.reset();
    return changed;
  }

  KeptRanking kept_ranking() const {
    const bool has_kinds = has_copy() ? input_.stored_graph()->has_kinds() : !run_.record()["graph"]["kinds"].empty();
    return {run_, on_all_cores(), has_kinds};
  }

  Ranking own_ranking(const Hooks& hooks) const {
    if (const std::optional<Ranking> kept = kept_ranking().read(hooks)) return *kept;
    Graph graph;
    try {
      graph = input_.own_graph(hooks).graph;
    } catch (const InputError&) {
      if (has_copy()) throw;
      return {kUsualWeights, "fitting trains once more, and the run's own graph is gone or has changed"};
    }
    return kept_ranking().fit(graph, hooks);
  }

  // Saving copies the folder, so that must still hold these vectors.
  void require_vectors_on_disk() const {
    if (!RunFolder::is_run(run_.path()))
      fail_at(run_.path().string(), 0, "the run has moved since it was opened; open it again to save it");
    const Matrix on_disk = map_or_read_vectors(run_, {});
    const std::span<const float> own = vectors_.values.view().values();
    if (std::equal(own.begin(), own.end(), on_disk[0], on_disk[on_disk.rows()])) return;
    fail_at(run_.path().string(), 0,
            "the run has trained on since it was opened, or its vectors were changed in memory; open it again, or "
            "export them");
  }

  RunFolder run_;
  RunInput input_;
  Holding holding_;
  Vectors vectors_;
  std::optional<Ranking> ranking_at_opening_;  // It belongs to these vectors, whatever happens to the folder later.
  Lazy<Ranking> own_ranking_;
  Lazy<OrderModel> order_;
};

}  // namespace

std::shared_ptr<const AnswerSource> source_of_run(const std::filesystem::path& path, Holding holding,
                                                  const Hooks& hooks) {
  return std::make_shared<const RunSource>(path, holding, hooks);
}

}  // namespace rwne
