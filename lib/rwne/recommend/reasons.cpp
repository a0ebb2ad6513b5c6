#include "rwne/recommend/reasons.h"

#include <numeric>

#include "rwne/kernels/dense.h"

namespace rwne {
namespace {

// What some signals add to the score. A little more, so that their shares still order the items if that is nothing.
float points_from(SignalTrait source, const Candidate& candidate, const Signals& weights) {
  constexpr float kLeastPoints = 1e-3F;
  return std::max(candidate.score(only_those(source, weights)), kLeastPoints);
}

void share_out(float points, std::span<const float> shares, std::span<Answer> credits) {
  const float total = std::accumulate(shares.begin(), shares.end(), 0.0F);
  for (std::size_t i = 0; total > 0 && i < shares.size(); ++i) credits[i].score += points * (shares[i] / total);
}

// A walk is as likely backwards as forwards, but for the strengths of its ends. So one walk back from the candidate
// says how much came through each item.
std::vector<float> shares_of_walks(NodeId candidate, const Asker& asker, const ShortWalks& walks, ShortWalks& back) {
  back.start_from(candidate, 2);
  std::vector<float> shares(asker.items.size());
  for (std::size_t i = 0; i < shares.size(); ++i) {
    const NodeId item = asker.items[i];
    const float chance = back.after_one(item).chance + back.after_two(item).chance;
    if (chance > 0) shares[i] = walks.after_one(item).damped * chance / back.strength(item);
  }
  return shares;
}

std::vector<float> shares_of_vectors(NodeId candidate, const Asker& asker, ConstRows vectors) {
  std::vector<float> own_room;
  std::vector<float> their_room;
  std::vector<float> cosines(asker.items.size());
  kernels::dot_products(kernels::gather_directions(vectors, asker.items, their_room),
                        kernels::gather_directions(vectors, std::span(&candidate, 1), own_room), cosines);
  for (float& cosine : cosines) cosine = std::max(cosine, 0.0F);
  return cosines;
}

}  // namespace

std::vector<NodeId> reasons_for(const Candidate& candidate, const Signals& weights, const Asker& asker,
                                const Evidence& evidence, const ShortWalks& walks, ShortWalks& spare) {
  if (asker.items.empty()) return {};
  std::vector<Answer> credits(asker.items.size());
  for (std::size_t i = 0; i < credits.size(); ++i) credits[i] = {asker.items[i], 0};
  share_out(points_from(kOfWalks, candidate, weights), shares_of_walks(candidate.node, asker, walks, spare), credits);
  share_out(points_from(kOfVectors, candidate, weights), shares_of_vectors(candidate.node, asker, evidence.vectors),
            credits);
  return main_reasons(std::move(credits));
}

std::vector<NodeId> main_reasons(std::vector<Answer> credits) {
  constexpr std::size_t kMostReasons = 3;
  constexpr float kLeastShare = 0.25F;  // Of what the first adds.
  keep_best(credits, kMostReasons);
  std::vector<NodeId> reasons;
  for (const Answer credit : credits) {
    if (credit.score > kLeastShare * credits[0].score) reasons.push_back(credit.other);
  }
  return reasons;
}

}  // namespace rwne
