#include "rwne/recommend/order_signals.h"

#include <cmath>

#include "rwne/kernels/dense.h"
#include "rwne/kernels/relation_loss.h"
#include "rwne/recommend/reasons.h"
#include "rwne/search/scan.h"
#include "rwne/support/sorted.h"

namespace rwne {
namespace {

constexpr std::size_t kFromMargins = 80;
constexpr std::size_t kFromCounts = 80;
constexpr std::size_t kFromOwnItems = 150;
constexpr std::size_t kCountedRows = 32;
constexpr std::size_t kComparedRows = 8;

float log_of_count(float count) {
  constexpr float kLeastCount = 0.003F;  // It keeps the logarithm finite.
  return std::log1p(count / kLeastCount);
}

OrderCounts counts_with(ItemId other, std::span<const Companion> companions) {
  const std::span<const Companion> found = span_with(companions, other, &Companion::item);
  return found.empty() ? OrderCounts() : found[0].counts;
}

}  // namespace

OrderEvidence::OrderEvidence(Sequences all_rows, const KnownGraph& graph, const OrderModel& learnt)
    : sequences(std::move(all_rows)), companions(sequences), habits(sequences, !graph.history.empty()), model(learnt) {
  for (std::size_t item = 0; item < sequences.items.size(); ++item) {
    model_rows.push_back(model.items.find((*graph.names)[sequences.items[item]]).value_or(kNoNode));
    priors.push_back(std::log(static_cast<float>(sequences.counts[item])));
  }
}

OrderSignals::OrderSignals(const OrderEvidence& evidence, Trail trail, OrderQuestion question, std::optional<float> day,
                           bool wants_predictions)
    : evidence_(evidence),
      question_(question),
      way_((question.together || question.in_hand) && evidence.sequences.has_baskets() ? kSharesBasket : kIsFollowedBy),
      own_(question.again ? trail : Trail(), day, evidence.habits),
      counts_(evidence.sequences.items.size()) {
  all_.take_alike(trail);
  question.together ? latest_.take_alike(trail) : latest_.take_latest(trail, !question.in_hand);
  if (trail.empty()) return;
  const Trail last_basket = span_with(trail, trail.back().basket, &TrailRow::basket);
  newest_.take_alike(question.in_hand && !question.together ? trail.last(1) : last_basket);
  for (std::size_t i = 0; i < std::min(latest_.items.size(), kCountedRows); ++i) {
    for (const auto& [item, counts] : evidence.companions.of(latest_.items[i]))
      counts_[item].add(counts, latest_.shares[i]);
  }
  if (wants_predictions) predict();
}

std::vector<float> OrderSignals::asking(const Mixture& mixture, Way way) const {
  const Predictor& predictor = evidence_.model.predictor;
  std::vector<NodeId> rows;
  std::vector<float> shares;
  for (std::size_t i = 0; i < mixture.items.size(); ++i) {
    if (evidence_.model_rows[mixture.items[i]] == kNoNode) continue;
    rows.push_back(evidence_.model_rows[mixture.items[i]]);
    shares.push_back(mixture.shares[i]);
  }
  std::vector<float> mixed(predictor.askers.columns());
  std::vector<float> turned(mixed.size());
  kernels::sum_rows(predictor.askers.view(), rows, shares.data(), mixed.data());
  kernels::apply_operator(predictor.operators.view().row(way), mixed.data(), turned.data());
  return turned;
}

void OrderSignals::predict() {
  const ConstRows ends = evidence_.model.predictor.ends.view();
  if (ends.rows == 0) return;
  const std::vector<float> asked = asking(latest_, way_);
  std::vector<float> margins(ends.rows);
  kernels::dot_products({asked.data(), 1, asked.size()}, ends, margins);
  log_chances_.resize(evidence_.model_rows.size());
  for (std::size_t item = 0; item < log_chances_.size(); ++item) {
    const NodeId row = evidence_.model_rows[item];
    log_chances_[item] = (row == kNoNode ? 0 : margins[row]) + evidence_.priors[item];
  }
  best_ = std::ranges::max(log_chances_);
}

std::vector<NodeId> OrderSignals::candidates(const Chooser& chooser, std::size_t least) const {
  const std::vector<NodeId>& nodes = evidence_.sequences.items;
  std::vector<NodeId> chosen;
  const auto add_best = [&](std::span<const NodeId> all, const float* scores, std::size_t usual) {
    const std::size_t most = std::min(std::max(usual, least), all.size());
    BestAnswers best(most + std::min(chooser.asker.items.size(), all.size()));
    const std::size_t block = chooser.allowed.empty() ? 256 : 1;
    for (std::size_t i = 0; i < all.size(); i += block) {
      if (allows(chooser.allowed, all[i])) best.offer(all.subspan(i, std::min(block, all.size() - i)), scores + i);
    }
    std::ranges::copy(chooser.first_of(nodes_in(best.take()), most), std::back_inserter(chosen));
  };
  if (!log_chances_.empty()) add_best(nodes, log_chances_.data(), kFromMargins);
  std::vector<NodeId> counted;
  std::vector<float> strengths;
  for (const auto& [item, counts] : counts_.all()) {
    counted.push_back(nodes[item]);
    strengths.push_back(question_.together ? counts.beside : counts.strength());
  }
  add_best(counted, strengths.data(), kFromCounts);
  std::vector<NodeId> own = own_.ranked();
  for (NodeId& item : own) item = nodes[item];
  std::ranges::copy(chooser.first_of(own, std::max(kFromOwnItems, least)), std::back_inserter(chosen));
  return chosen;
}

void OrderSignals::add_predictions(std::span<const ItemId> items, std::span<Candidate*> candidates) const {
  const ConstRows ends = evidence_.model.predictor.ends.view();
  const std::array<std::pair<Signal, std::vector<float>>, 4> askings{
      {{kPredictedNext, asking(latest_, kIsFollowedBy)},
       {kPredictedInBasket, evidence_.sequences.has_baskets() ? asking(latest_, kSharesBasket) : std::vector<float>()},
       {kPredictedByNewest, asking(newest_, way_)},
       {kPredictedByAll, asking(all_, way_)}}};
  std::vector<NodeId> latest_rows;
  for (const ItemId item : latest_.items) {
    if (latest_rows.size() < kComparedRows && evidence_.model_rows[item] != kNoNode)
      latest_rows.push_back(evidence_.model_rows[item]);
  }
  std::vector<NodeId> rows;
  std::vector<Signals*> known;
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (evidence_.model_rows[items[i]] == kNoNode) continue;
    rows.push_back(evidence_.model_rows[items[i]]);
    Signals& signals = *known.emplace_back(&candidates[i]->signals);
    for (const auto& [signal, asked] : askings)
      signals[signal] = asked.empty() ? 0 : kernels::dot(asked, ends.row(rows.back()));
    signals[kRootOfPredictedNext] = std::exp((log_chances_[items[i]] - best_) / 2);
  }
  if (latest_rows.empty() || rows.empty()) return;
  std::array<std::vector<float>, 2> rooms;
  std::vector<float> cosines(rows.size() * latest_rows.size());
  kernels::dot_products(kernels::gather_directions(ends, rows, rooms[0]),
                        kernels::gather_directions(ends, latest_rows, rooms[1]), cosines);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const std::span<const float> own = std::span(cosines).subspan(i * latest_rows.size(), latest_rows.size());
    (*known[i])[kLikeNewest] = own[0];
    (*known[i])[kLikeNearestOfLatest] = std::ranges::max(own);
  }
}

void OrderSignals::describe(std::span<Candidate> candidates) const {
  const Sequences& sequences = evidence_.sequences;
  std::vector<ItemId> items;
  std::vector<Candidate*> of_items;
  for (Candidate& candidate : candidates) {
    const std::optional<ItemId> item = sequences.item_of(candidate.node);
    if (!item) continue;
    items.push_back(*item);
    of_items.push_back(&candidate);
  }
  if (!log_chances_.empty()) add_predictions(items, of_items);
  const std::span<const Companion> of_newest =
      latest_.items.empty() ? std::span<const Companion>() : evidence_.companions.of(latest_.items[0]);
  for (std::size_t i = 0; i < items.size(); ++i) {
    Signals& signals = of_items[i]->signals;
    const OrderCounts counts = counts_.of(items[i]);
    const auto baskets = static_cast<float>(sequences.counts[items[i]]);
    const OrderCounts newest = counts_with(items[i], of_newest);
    signals[kLogRightAfterNewest] = log_of_count(way_ == kSharesBasket ? newest.next_row : newest.right_after);
    signals[kLogRightAfter] = log_of_count(counts.right_after);
    signals[kLogAfterNewest] = log_of_count(newest.after);
    signals[kLogBeforeNewest] = log_of_count(newest.before);
    signals[kLogNearNewest] = log_of_count(newest.near);
    signals[kLogNextRow] = log_of_count(counts.next_row);
    signals[kRootOfNextRow] = std::sqrt(counts.next_row);
    signals[kLogAfter] = log_of_count(counts.after);
    signals[kLogBefore] = log_of_count(counts.before);
    signals[kLogBeside] = log_of_count(counts.beside);
    signals[kLogNear] = log_of_count(counts.near);
    signals[kRootOfRightAfter] = std::sqrt(counts.right_after);
    signals[kRootOfBeside] = std::sqrt(counts.beside);
    signals[kRootOfExcessBeside] =
        std::sqrt(std::max(counts.beside - baskets / static_cast<float>(sequences.baskets), 0.0F));
    signals[kLogBaskets] = std::log1p(baskets);
    if (!question_.together) signals[kLogLateBaskets] = evidence_.habits.of[items[i]].log_late_baskets;
    own_.describe(items[i], signals);
  }
}

std::vector<NodeId> OrderSignals::reasons_for(const Candidate& candidate) const {
  if (candidate.signals[kIsOwn] > 0) return {candidate.node};
  const std::optional<ItemId> item = evidence_.sequences.item_of(candidate.node);
  if (!item) return {};
  std::map<NodeId, float> by_item;
  for (std::size_t i = 0; i < latest_.items.size(); ++i) {
    const OrderCounts counts = counts_with(*item, evidence_.companions.of(latest_.items[i]));
    const float count = question_.together ? counts.beside : counts.strength();
    if (count > 0) by_item[evidence_.sequences.items[latest_.items[i]]] += latest_.shares[i] * count;
  }
  // W speaks only where no count does.
  const NodeId row = !by_item.empty() || log_chances_.empty() ? kNoNode : evidence_.model_rows[*item];
  for (std::size_t i = 0; row != kNoNode && i < latest_.items.size(); ++i) {
    const std::vector<float> asked = asking({{latest_.items[i]}, {latest_.shares[i]}}, way_);
    by_item[evidence_.sequences.items[latest_.items[i]]] +=
        kernels::dot(asked, evidence_.model.predictor.ends.view().row(row));
  }
  std::vector<Answer> credits;
  credits.reserve(by_item.size());
  for (const auto& [node, credit] : by_item) credits.push_back({node, credit});
  return main_reasons(std::move(credits));
}

}  // namespace rwne
