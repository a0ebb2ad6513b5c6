#include "rwne/query/recommend.h"

#include <cmath>
#include <numeric>

#include "rwne/graph/builder.h"
#include "rwne/kernels/dense.h"
#include "rwne/support/machine.h"

namespace rwne {
namespace {

constexpr std::size_t kFromWalks = 150;
constexpr std::size_t kFromVectors = 60;
constexpr std::size_t kFromPopularity = 15;
constexpr std::size_t kComparedNeighbours = 32;
constexpr float kLeastChance = 0.01F;  // Of the best candidate's. It keeps the logarithms finite.

Graph without_direction(const Graph& graph) {
  GraphBuilder builder(false);
  builder.names() = graph.names;
  for (NodeId node = 0; node < graph.nodes(); ++node) {
    for (std::uint64_t arc = graph.offsets[node]; arc < graph.offsets[node + 1]; ++arc)
      builder.add_edge(Edge{node, graph.targets[arc]}, graph.weight(arc), Direction::kUndirected);
  }
  return builder.build();
}

}  // namespace

Recommender::Recommender(const Graph& graph, const Vectors& vectors, std::size_t queries, ThreadPool& pool,
                         const Hooks& hooks)
    : given_(graph),
      sides_(graph.sides),
      undirected_(graph.directed ? without_direction(graph) : Graph()),
      directions_(graph.nodes(), vectors.values.columns()) {
  for (std::size_t node = 0; node < graph.nodes(); ++node) {
    if (const auto row = vectors.find(graph.names[node]))
      std::copy_n(vectors.values[*row], directions_.columns(), directions_[node]);
    strengths_.push_back(static_cast<float>(links().strength(node)));
  }
  kernels::set_lengths(directions_.view(), 1);
  by_popularity_ = sides_.exist() ? std::vector{sides_.members(0), sides_.members(1)}
                                  : std::vector<std::vector<NodeId>>{all_rows(graph.nodes())};
  for (std::vector<NodeId>& side : by_popularity_) {
    searches_.push_back(std::make_unique<NeighbourSearch>(directions_.view(), side, queries / by_popularity_.size(),
                                                          NeighbourSearch::Method::kQuickest, pool, hooks));
    std::stable_sort(side.begin(), side.end(),
                     [&](NodeId a, NodeId b) { return links().degree(a) > links().degree(b); });
  }
}

std::vector<NodeId> Recommender::choose(NodeId node, std::size_t least, std::span<const Answer> nearest,
                                        const ShortWalks& walks) const {
  const auto is_allowed = [&](NodeId other) {
    return other != node && (!sides_.exist() || sides_.of[other] != sides_.of[node]) && !links().has_arc(node, other);
  };
  std::vector<NodeId> chosen;
  const auto add_best = [&](std::span<const NodeId> reached, const auto& arrival_at) {
    std::vector<Answer> ranked;
    for (const NodeId other : reached) ranked.push_back({other, arrival_at(other).chance});
    keep_best(ranked, std::max(kFromWalks, least) + links().degree(node));
    std::erase_if(ranked, [&](Answer answer) { return !is_allowed(answer.other); });
    for (std::size_t i = 0; i < std::min(ranked.size(), std::max(kFromWalks, least)); ++i)
      chosen.push_back(ranked[i].other);
  };
  add_best(walks.reached_by_three(), [&](NodeId other) { return walks.after_three(other); });
  if (!sides_.exist()) add_best(walks.reached_by_two(), [&](NodeId other) { return walks.after_two(other); });
  for (const Answer answer : nearest) {
    if (is_allowed(answer.other)) chosen.push_back(answer.other);
  }
  const std::size_t wanted = chosen.size() + std::max(kFromPopularity, least);
  for (const NodeId other : by_popularity_[side_for(node)]) {
    if (chosen.size() == wanted) break;
    if (is_allowed(other)) chosen.push_back(other);
  }
  std::sort(chosen.begin(), chosen.end());
  chosen.erase(std::unique(chosen.begin(), chosen.end()), chosen.end());
  return chosen;
}

std::vector<Recommender::Candidate> Recommender::describe(NodeId node, std::span<const NodeId> chosen,
                                                          const ShortWalks& walks) const {
  // The query, and an even sample of its neighbours, against each candidate.
  const std::size_t dim = directions_.columns();
  const auto neighbours = links().neighbours(node);
  const std::size_t compared = std::min(neighbours.size(), kComparedNeighbours);
  std::vector<float> own(directions_[node], directions_[node + 1]);
  for (std::size_t i = 0; i < compared; ++i) {
    const float* row = directions_[neighbours[i * neighbours.size() / compared]];
    own.insert(own.end(), row, row + dim);
  }
  std::vector<float> theirs(chosen.size() * dim);
  float best_two = 1e-30F, best_three = 1e-30F, best_damped = 1e-30F;
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    std::copy_n(directions_[chosen[i]], dim, &theirs[i * dim]);
    best_two = std::max(best_two, walks.after_two(chosen[i]).chance);
    best_three = std::max(best_three, walks.after_three(chosen[i]).chance);
    best_damped = std::max(best_damped, walks.after_three(chosen[i]).damped);
  }
  std::vector<float> cosines(chosen.size() * (1 + compared));
  kernels::dot_products({theirs.data(), chosen.size(), dim}, {own.data(), 1 + compared, dim}, cosines);

  std::vector<Candidate> candidates;
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    const auto to_neighbours = std::span(cosines).subspan(i * (1 + compared) + 1, compared);
    const ShortWalks::Arrival three = walks.after_three(chosen[i]);
    const float two = walks.after_two(chosen[i]).chance / best_two;
    Signals signals{};
    signals[kCosine] = cosines[i * (1 + compared)];
    signals[kCosineSquared] = signals[kCosine] * std::abs(signals[kCosine]);
    if (compared > 0) {
      signals[kCosineToNeighbours] =
          std::accumulate(to_neighbours.begin(), to_neighbours.end(), 0.0F) / static_cast<float>(compared);
      signals[kCosineToNearestNeighbour] = *std::max_element(to_neighbours.begin(), to_neighbours.end());
    }
    signals[kLogDegree] = std::log1p(static_cast<float>(links().degree(chosen[i])));
    signals[kLogDegreeSquared] = signals[kLogDegree] * signals[kLogDegree] / 10;
    signals[kLogTwoSteps] = std::log1p(two / kLeastChance);
    signals[kLogThreeSteps] = std::log1p(three.chance / best_three / kLeastChance);
    signals[kLogDampedSteps] = std::log1p(three.damped / best_damped / kLeastChance);
    signals[kRootOfSteps] = std::sqrt(sides_.exist() ? three.chance / best_three : two);
    candidates.push_back({chosen[i], signals});
  }
  return candidates;
}

std::vector<std::vector<Recommender::Candidate>> Recommender::candidates(std::span<const NodeId> nodes,
                                                                         std::size_t least) const {
  std::unique_lock lock(mutex_);
  if (idle_walks_.empty()) idle_walks_.push_back(std::make_unique<ShortWalks>(links(), strengths_));
  std::unique_ptr<ShortWalks> walks = std::move(idle_walks_.back());
  idle_walks_.pop_back();
  lock.unlock();

  std::vector<std::vector<Candidate>> all(nodes.size());
  for (std::size_t side = 0; side < searches_.size(); ++side) {
    std::vector<NodeId> asking;
    std::copy_if(nodes.begin(), nodes.end(), std::back_inserter(asking),
                 [&](NodeId node) { return side_for(node) == side; });
    if (asking.empty()) continue;
    const std::vector<std::vector<Answer>> nearest = searches_[side]->search(asking, kFromVectors);
    for (std::size_t i = 0, next = 0; i < nodes.size(); ++i) {
      if (side_for(nodes[i]) != side) continue;
      walks->start_from(nodes[i]);
      all[i] = describe(nodes[i], choose(nodes[i], least, nearest[next], *walks), *walks);
      ++next;
    }
  }
  lock.lock();
  idle_walks_.push_back(std::move(walks));
  return all;
}

void recommend(const Graph& graph, const Vectors& vectors, std::span<const NodeId> nodes,
               const RecommendOptions& options, const AnswerSink& sink, const Hooks& hooks) {
  ThreadPool pool(options.threads > 0 ? options.threads : available_cores());
  const Recommender recommender(graph, vectors, nodes.size(), pool, hooks);
  const auto answer = [&](std::span<const NodeId> some) {
    std::vector<std::vector<Answer>> answers;
    for (const auto& candidates : recommender.candidates(some, options.top)) {
      std::vector<Answer>& ranked = answers.emplace_back();
      for (const auto& [node, signals] : candidates)
        ranked.push_back({node, std::inner_product(signals.begin(), signals.end(), options.weights.begin(), 0.0F)});
      keep_best(ranked, options.top);
    }
    return answers;
  };
  answer_in_rounds(nodes, answer, sink, pool,
                   [&](std::size_t done) { hooks.show("recommending", done, nodes.size()); });
}

}  // namespace rwne
