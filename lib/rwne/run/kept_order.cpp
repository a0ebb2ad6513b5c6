#include "rwne/run/kept_order.h"

#include "rwne/run/fit_order.h"
#include "rwne/store/array_file.h"
#include "rwne/store/run_files.h"
#include "rwne/support/checksum.h"

namespace rwne {
namespace {

std::string key_of_order(const RunFolder& run, OrderedRows rows) {
  Checksum key;
  key.add(run.graph_checksum());
  key.add_values(rows);
  return key.hex();
}

// It has no items if an update has passed on only the weights.
std::optional<OrderModel> kept_order(const RunFolder& run, OrderedRows rows, Holding holding, const Hooks& hooks) {
  if (!path_exists(run.path() / kOrderFile)) return std::nullopt;
  try {
    const std::shared_ptr<const ArrayFile> file = ArrayFile::open(run.path() / kOrderFile, holding);
    file->check_all();
    const std::optional<Ranking> ranking = ranking_from_json(file->facts().at("ranking"));
    if (!ranking || file->facts().at("key") != key_of_order(run, rows)) return std::nullopt;
    if (!file->has_array("ends")) return OrderModel{{}, {}, *ranking};
    const std::size_t dim = file->facts().at("dim");
    const auto table = [&](const char* name) {
      const std::span<const float> values = file->array<float>(name);
      return Matrix::borrowing({values.data(), values.size() / dim, dim}, file);
    };
    return OrderModel{file->names("items"), {table("askers"), table("ends"), table("operators"), {}}, *ranking};
  } catch (const InputError& error) {
    hooks.warn(fmt::format("{}; learning the order again", error.what()));
    return std::nullopt;
  }
}

}  // namespace

OrderModel kept_or_fitted_order(const RunFolder& run, const RunInput& input, const Config& config, Holding holding,
                                const Hooks& hooks) {
  const StoredGraph* stored = input.stored_graph();
  const bool is_mapped = stored != nullptr && !stored->lacks_order();
  Graph graph = is_mapped ? Graph() : input.own_graph(hooks).graph;
  std::optional<OrderModel> kept = kept_order(run, is_mapped ? stored->order() : graph.order, holding, hooks);
  if (kept && kept->items.size() > 0) return std::move(*kept);
  if (is_mapped) graph = input.own_graph(hooks).graph;
  OrderModel model = fit_order(graph, config, hooks, kept ? std::optional(kept->ranking) : std::nullopt);
  keep_order(run, graph.order, model, hooks);
  return model;
}

void pass_on_order(const RunFolder& earlier, const RunFolder& updated, const Hooks& hooks) {
  if (!path_exists(earlier.path() / kGraphFile)) return;
  const auto kept = kept_order(earlier, StoredGraph(earlier.path() / kGraphFile).order(), Holding::kMapped, hooks);
  if (!kept) return;
  ArrayWriter(updated.path() / kOrderFile)
      .commit({{"key", key_of_order(updated, StoredGraph(updated.path() / kGraphFile).order())},
               {"ranking", ranking_to_json(kept->ranking)}});
}

void keep_order(const RunFolder& run, OrderedRows rows, const OrderModel& model, const Hooks& hooks) {
  if (model.items.size() == 0 || !run.is_there()) return;
  try {
    ArrayWriter writer(run.path() / kOrderFile);
    writer.add_names("items", model.items);
    writer.add("askers", model.predictor.askers.view().values());
    writer.add("ends", model.predictor.ends.view().values());
    writer.add("operators", model.predictor.operators.view().values());
    writer.commit({{"key", key_of_order(run, rows)},
                   {"dim", model.predictor.ends.columns()},
                   {"ranking", ranking_to_json(model.ranking)}});
  } catch (const Error&) {
    hooks.warn(fmt::format("{} cannot be written, so the order will be learnt again next time; ask once where it can",
                           run.path().string()));
  }
}

}  // namespace rwne
