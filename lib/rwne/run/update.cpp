#include "rwne/run/update.h"

#include "rwne/graph/nodes/label_copies.h"
#include "rwne/run/kept_cells.h"
#include "rwne/run/kept_order.h"
#include "rwne/run/kept_ranking.h"
#include "rwne/run/update_settings.h"
#include "rwne/store/metrics.h"
#include "rwne/store/run_draft.h"
#include "rwne/store/stored_vectors.h"
#include "rwne/support/borrowed.h"

namespace rwne {
namespace {

namespace fs = std::filesystem;

// A ranking that is missing would be fitted anew, and give other lists, so it is an error if one cannot be written.
void take_over_rankings(const RunFolder& earlier, const RunFolder& updated, const Hooks& hooks) {
  const bool has_kinds = !updated.record()["graph"]["kinds"].empty();
  const auto ranking_of = [&](const RunFolder& run) { return KeptRanking(run, run.config(), has_kinds); };
  const std::optional<Ranking> ranking = ranking_of(earlier).read(hooks);
  if (ranking && ranking->why_usual.empty() && !ranking_of(updated).keep({*ranking}, {}))
    throw Error("{}: cannot write the ranking; check the free space", updated.path().string());
  pass_on_order(earlier, updated, hooks);
  pass_on_cells(earlier, updated, hooks);
}

Outcome with_earlier_answers(const Dataset* grown, const Config& config, const fs::path& folder, Peers& peers,
                             const Hooks& hooks) {
  const RunFolder earlier(config.update.value().earlier);
  peers.on_leader([&] {
    if (grown->labels) require_no_copy_in_features(grown->graph.features, grown->graph.names, *grown->labels);
    RunDraft draft(folder);
    draft.store(config, *grown);
    draft.run().copy_training(earlier);
    store_vectors(draft.run());
    draft.publish();
  });
  return with_ranking({folder, final_position(earlier.path())}, peers, hooks);
}

}  // namespace

Outcome start_update(std::shared_ptr<const Dataset> grown, const Config& given, const fs::path& folder, Peers& peers,
                     const Hooks& hooks) {
  const Effort own = grown ? grown->effort.value_or(Effort::kFull) : Effort::kFull;
  const auto effort = static_cast<Effort>(peers.share({static_cast<char>(own)})[0][0]);
  const Config config = config_for_effort(given, effort);
  if (effort == Effort::kNone) return with_earlier_answers(grown.get(), config, folder, peers, hooks);
  return start_run(std::move(grown), config, folder, peers, hooks, [&](const RunFolder& updated) {
    if (effort == Effort::kBrief) take_over_rankings(RunFolder(config.update.value().earlier), updated, hooks);
  });
}

Outcome start_update(const Dataset& grown, const Config& config, const fs::path& folder, Peers& peers,
                     const Hooks& hooks) {
  return start_update(borrowed(grown), config, folder, peers, hooks);
}

}  // namespace rwne
