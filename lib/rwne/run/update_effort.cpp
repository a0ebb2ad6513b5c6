#include "rwne/run/update_effort.h"

#include "rwne/run/update_settings.h"
#include "rwne/store/migrate/update.h"
#include "rwne/store/stored_vectors.h"

namespace rwne {
namespace {

// Past either, brief updates fall behind a new run. A full one costs about as much as seven brief ones.
constexpr double kMostChangedShare = 0.05;
constexpr std::int64_t kMostBriefUpdates = 6;

// Nothing if there is nothing to train, and empty if a brief update will do.
std::optional<std::string> why_full(const RunFolder& earlier, const Config& given, const Change& change,
                                    const Lineage& lineage) {
  if (given.train.init.empty()) return "it starts afresh";
  if (const std::optional<std::string> key = changed_key(earlier, given)) return *key + " has changed";
  const std::optional<Checkpoint> checkpoint = checkpoint_unless_lost(earlier, {});
  if (checkpoint && !checkpoint->position().finished) return "the earlier run has not finished";
  if (!change.is_any) return std::nullopt;
  if (change.has_new_relation) return "there is a new relation";
  if (lineage.changed_share >= kMostChangedShare)
    return fmt::format("{:.0f}% of the rows have changed since the last one",
                       100 * std::min(lineage.changed_share, 1.0));
  if (lineage.brief_updates >= kMostBriefUpdates)
    return fmt::format("the last {} updates were brief", lineage.brief_updates);
  return checkpoint ? "" : "the earlier run has no checkpoint to go on from";
}

}  // namespace

Effort choose_effort(const RunFolder& earlier, const Config& given, const Change& change, Lineage& lineage,
                     const Hooks& hooks) {
  if (migrate::is_uncounted_update(earlier.record(), earlier.config())) lineage.brief_updates = kMostBriefUpdates;
  lineage.changed_share += change.share_of_rows;
  const std::optional<std::string> why = why_full(earlier, given, change, lineage);
  if (!why) {
    hooks.say("the graph and its features are as they were, so the vectors and the ranking stay");
    return Effort::kNone;
  }
  if (why->empty()) {
    ++lineage.brief_updates;
    return Effort::kBrief;
  }
  hooks.say(fmt::format(
      "this update trains in full, and the ranking{} fitted again, because {}",
      !given.graph.time.empty() && given.chosen.contains("walk.half_life") ? " and the half-life are" : " is", *why));
  lineage.changed_share = 0;
  lineage.brief_updates = 0;
  return Effort::kFull;
}

}  // namespace rwne
