#include "rwne/recommend/relation_signals.h"

#include <cmath>

#include "rwne/recommend/find_paths.h"

namespace rwne {
namespace {

constexpr float kLeastLikelihood = 1e-4F;  // It keeps the logarithms finite.

float log_of(float likelihood) { return std::log1p(likelihood / kLeastLikelihood); }

// keep_best() for a few of very many, most of which a heap turns away at a glance.
std::vector<Answer> best_of(std::span<const Answer> answers, std::size_t top) {
  std::vector<Answer> best(std::min(top, answers.size()));
  std::ranges::partial_sort_copy(answers, best, is_better);
  return best;
}

}  // namespace

RelationSignals::RelationSignals(const RelationEvidence& relations, const Evidence& evidence)
    : relations_(relations), evidence_(evidence), walks_(relations.graph), arrivals_(relations.graph.nodes()) {}

void RelationSignals::start(const Chooser& chooser, bool wants_predictions) {
  const Asker& asker = chooser.asker;
  start_ = {asker.node, asker.way};
  if (asker.node == kNoNode) {
    start_.items = asker.items;
  } else if (const std::span<const NodeId> stand_ins = evidence_.stand_ins(asker.node); !stand_ins.empty()) {
    start_.asker = stand_ins[0];
  }
  paths_ = &relations_.paths[asker.way].get([&] { return find_paths(relations_.graph, asker.way, walks_); });
  follow_paths();
  asking_ = wants_predictions ? relations_.predicted.asking(start_.asker, start_.way) : std::vector<float>();
  margins_.clear();
  if (!asking_.empty()) predict(chooser);
}

void RelationSignals::follow_paths() {
  for (const NodeId node : reached_) arrivals_[node] = {};
  reached_.clear();
  walks_.follow(*paths_, start_, [&](std::size_t index, std::span<const Answer> reached, std::size_t /*news*/) {
    const Path& path = (*paths_)[index];
    if (path.recall == 0) return;
    for (const auto [node, share] : reached) {
      Arrivals& arrivals = arrivals_[node];
      if (arrivals.precisions == 0) reached_.push_back(node);
      if (arrivals.precisions == 0 || path.recall * share > arrivals.best) {
        arrivals.best = path.recall * share;
        arrivals.best_path = static_cast<std::uint32_t>(index);
      }
      arrivals.mixture[std::min<std::size_t>(path.steps, 3) - 1] += path.share * share;
      arrivals.best_precision = std::max(arrivals.best_precision, path.precision);
      arrivals.precisions += path.precision;
    }
  });
}

// On a large graph it looks at the most linked nodes alone, and leaves it to the walks to find the others.
void RelationSignals::predict(const Chooser& chooser) {
  constexpr std::size_t kMostScanned = 50'000;
  const std::span<const NodeId> nodes = chooser.shelf.by_degree;
  for (const NodeId node : nodes.first(std::min(nodes.size(), kMostScanned))) {
    if (const std::optional<float> margin = relations_.predicted.margin(asking_, node))
      margins_.push_back({node, *margin});
  }
  // The others add next to nothing to the sum.
  constexpr std::size_t kSummed = 30;
  std::vector<Answer> best = best_of(margins_, kSummed + chooser.asker.had.size());
  std::erase_if(best, [&](Answer answer) { return !chooser.may_offer(answer.other); });
  float total = 0;
  for (const Answer answer : best) total += std::exp(answer.score - best[0].score);
  log_total_ = best.empty() ? 0 : best[0].score + std::log(total);
}

std::vector<NodeId> RelationSignals::candidates(const Chooser& chooser, std::size_t least) const {
  constexpr std::size_t kFromPaths = 100;
  constexpr std::size_t kFromPredictions = 80;
  constexpr std::size_t kFromFrequencies = 20;
  const auto is_barred = [&](Answer answer) { return !allows(chooser.allowed, answer.other); };
  std::vector<NodeId> chosen;
  const auto add_best = [&](std::vector<Answer> ranked, std::size_t usual_count) {
    const std::size_t count = std::min(std::max(usual_count, least), ranked.size());
    if (!chooser.allowed.empty()) std::erase_if(ranked, is_barred);
    ranked = best_of(ranked, count + chooser.asker.had.size());
    std::ranges::copy(chooser.first_of(nodes_in(ranked), count), std::back_inserter(chosen));
  };
  std::vector<Answer> by_paths;
  for (const NodeId node : reached_) {
    const auto [one, two, more] = arrivals_[node].mixture;
    if (chooser.graph.kinds.kind_of(node) == chooser.kind) by_paths.push_back({node, one + two + more});
  }
  add_best(std::move(by_paths), kFromPaths);
  add_best(margins_, kFromPredictions);
  std::ranges::copy(chooser.first_of(relations_.graph.ends(start_.way), std::max(kFromFrequencies, least)),
                    std::back_inserter(chosen));
  return chosen;
}

void RelationSignals::add_signals_of(NodeId node, float share, Signals& signals) const {
  const TypedGraph& graph = relations_.graph;
  const Arrivals& arrivals = arrivals_[node];
  const auto [one, two, more] = arrivals.mixture;
  const auto frequency = static_cast<float>(graph.frequency(start_.way, node));
  signals[kLogPaths] += share * log_of(one + two + more);
  signals[kRootOfPaths] += share * std::sqrt(one + two + more);
  signals[kLogPathsOfOneStep] += share * log_of(one);
  signals[kLogPathsOfTwoSteps] += share * log_of(two);
  signals[kLogLongerPaths] += share * log_of(more);
  signals[kLogBestPath] += share * log_of(arrivals.best);
  signals[kLogBestPrecision] += share * log_of(arrivals.best_precision);
  signals[kLogPrecisions] += share * log_of(arrivals.precisions);
  signals[kLogFrequency] += share * std::log1p(frequency);
  signals[kIsKnownEnd] += share * std::min(frequency, 1.0F);
  signals[kLogFrequencyAsAsker] += share * std::log1p(static_cast<float>(graph.from(node, start_.way).size()));
  if (asking_.empty()) return;
  const float chance =
      std::exp(std::min(relations_.predicted.margin(asking_, node).value_or(-1e30F) - log_total_, 0.0F));
  signals[kLogPredicted] += share * log_of(chance);
  signals[kRootOfPredicted] += share * std::sqrt(chance);
}

void RelationSignals::describe(const Asker& asker, Candidate& candidate) const {
  std::span<const NodeId> lenders = evidence_.stand_ins(candidate.node);
  if (lenders.empty()) lenders = std::span(&candidate.node, 1);
  Signals& signals = candidate.signals;
  for (const NodeId node : lenders) add_signals_of(node, 1 / static_cast<float>(lenders.size()), signals);
  if (asker.node == kNoNode) return;
  const TypedGraph& graph = relations_.graph;
  const Way reverse = graph.reverse_of(asker.way);
  signals[kHasReverseArc] = reverse != asker.way && graph.has(asker.node, {reverse, candidate.node}) ? 1 : 0;
  signals[kPredictedByReverseArc] = signals[kHasReverseArc] * signals[kLogPredicted];
  signals[kFrequencyByReverseArc] = signals[kHasReverseArc] * (signals[kLogFrequency] - signals[kLogFrequencyAsAsker]);
  if (const auto arc = evidence_.graph.find_arc(asker.node, candidate.node)) {
    signals[kIsLinked] = 1;
    signals[kLogLinkWeight] = std::log1p(evidence_.graph.weight(*arc));
  }
  for (const Way way : graph.undoing_ways()) {
    if (graph.has(asker.node, {way, candidate.node})) signals[kWasUndone] = 1;
  }
}

std::vector<Step> RelationSignals::walk_to(NodeId end) {
  return arrivals_[end].precisions > 0 ? walks_.walk_to(*paths_, arrivals_[end].best_path, start_, end)
                                       : std::vector<Step>();
}

}  // namespace rwne
