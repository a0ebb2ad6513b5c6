#include "rwne/recommend/recommender.h"

#include <cmath>
#include <set>

#include "rwne/graph/time/half_life.h"
#include "rwne/kernels/dense.h"
#include "rwne/recommend/choose_candidates.h"
#include "rwne/recommend/reasons.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

constexpr std::size_t kFromVectors = 60;
// Only the very nearest make a list without a walk to back them, and those lie in the first few cells.
constexpr std::size_t kReachOfCandidates = 1000;
constexpr std::size_t kFromLoneVectors = 20;

bool are_same_names(const Names& a, const Names& b) {
  if (&a == &b) return true;
  if (a.size() != b.size()) return false;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (a[i] != b[i]) return false;
  }
  return true;
}

std::vector<float> mean_direction(ConstRows vectors, std::span<const NodeId> nodes) {
  std::vector<float> room;
  const ConstRows directions = kernels::gather_directions(vectors, nodes, room);
  std::vector<float> mean(vectors.columns);
  for (std::size_t row = 0; row < directions.rows; ++row)
    std::ranges::transform(mean, directions.row(row), mean.begin(), std::plus());
  kernels::set_lengths({mean.data(), 1, mean.size()}, 1);
  return mean;
}

}  // namespace

// Takes idle walks when they are first used, and gives them back.
class Recommender::BorrowedWalks {
 public:
  explicit BorrowedWalks(const Recommender& owner) : owner_(owner) {}
  BorrowedWalks(const BorrowedWalks&) = delete;
  BorrowedWalks& operator=(const BorrowedWalks&) = delete;
  ~BorrowedWalks() {
    if (!walks_) return;
    const std::lock_guard lock(owner_.mutex_);
    owner_.idle_walks_.push_back(std::move(walks_));
  }

  Walks& get() {
    if (walks_) return *walks_;
    const std::lock_guard lock(owner_.mutex_);
    auto& idle = owner_.idle_walks_;
    if (idle.empty())
      idle.push_back(std::make_unique<Walks>(
          Walks{ShortWalks(owner_.evidence_.graph, owner_.strengths_, owner_.kinds().are_two_sides())}));
    walks_ = std::move(idle.back());
    idle.pop_back();
    return *walks_;
  }

 private:
  const Recommender& owner_;
  std::unique_ptr<Walks> walks_;
};

Recommender::Recommender(KnownGraph graph, const Vectors& vectors, const Hooks& hooks, double half_life)
    : graph_(std::move(graph)),
      evidence_{graph_.arcs, vectors.values.view(), nullptr, [this](NodeId node) { return stand_ins(node); }},
      stand_ins_(graph_.lone.size()),
      indexed_(std::max<std::size_t>(kinds().count(), 1)) {
  match_vectors(vectors, hooks);
  if (graph_.is_typed()) relations_.emplace(graph_, vectors, numbers_nodes_as_rows());
  if (has_times()) {
    if (half_life == kFromGraph) half_life = fit_half_life(graph_.history, kinds(), names().size());
    evidence_.trends = &trends_.emplace(graph_.arcs, graph_.history, half_life);
    evidence_.graph.weights = evidence_.trends->weights();
  }
  resize_on_huge_pages(strengths_, graph_.arcs.nodes());
  for (std::size_t node = 0; node < strengths_.size(); ++node)
    strengths_[node] = static_cast<float>(evidence_.graph.strength(node));
  for (std::size_t kind = 0; kind < indexed_.size(); ++kind)
    shelves_.push_back(std::make_shared<const Shelf>(graph_, kind, evidence_.vectors, evidence_.trends));
}

void Recommender::match_vectors(const Vectors& vectors, const Hooks& hooks) {
  if (are_same_names(names(), vectors.names)) return;
  rows_by_node_ = Matrix(names().size(), vectors.values.columns());
  std::size_t missing = 0;
  for (std::size_t node = 0; node < names().size(); ++node) {
    if (const auto row = vectors.find(names()[node])) {
      std::copy_n(vectors.values[*row], vectors.values.columns(), rows_by_node_[node]);
    } else {
      ++missing;
    }
  }
  evidence_.vectors = rows_by_node_.view();
  if (missing == 0) return;
  hooks.warn(fmt::format("{} of the graph's {} nodes have no vector, so only their edges count in recommendations",
                         missing, names().size()));
}

// A node without edges has no degree, and no walk reaches it, so those signals would always rank it last. Its
// *stand-ins*, the nearest nodes of its kind that have edges, lend it theirs. The nearest comes first.
std::span<const NodeId> Recommender::stand_ins(NodeId node) const {
  constexpr std::size_t kStandIns = 5;
  const auto place = std::ranges::lower_bound(graph_.lone, node);
  if (place == graph_.lone.end() || *place != node) return {};
  return stand_ins_[static_cast<std::size_t>(place - graph_.lone.begin())].get([&] {
    const AnswerLists found = shelves_[kinds().kind_of(node)]->nearest.search(std::span(&node, 1), kStandIns);
    std::vector<NodeId> nodes;
    for (const Answer answer : found[0]) nodes.push_back(answer.other);
    return nodes;
  });
}

KindId Recommender::offered_kind(NodeId node, std::optional<KindId> among) const {
  if (!kinds().exist()) return 0;
  return among ? *among : kinds().partner_of(kinds().of[node]);
}

KindId Recommender::offered_kind(NodeId node, const Stock& stock) const {
  if (!stock.relation || !relations_) return offered_kind(node, stock.among);
  return relations_->graph.kinds_of(way_for(node, stock)).target;
}

Way Recommender::way_for(NodeId node, const Stock& stock) const {
  if (!relations_) return kNoWay;
  const TypedGraph& graph = relations_->graph;
  const auto visitors_kind = [&](RelationId relation) {
    return graph.kinds_of(way_of(relation, stock.reverse)).source;
  };
  std::optional<RelationId> relation = stock.relation;
  if (node == kNoNode && !relation) return kNoWay;
  const KindId kind = node == kNoNode ? visitors_kind(*relation) : kinds().kind_of(node);
  if (!relation) relation = graph.usual_relation(kind, offered_kind(node, stock.among));
  if (!relation) return kNoWay;
  const std::optional<Way> way = graph.way_from(kind, *relation, stock.reverse);
  const KindPair ends = graph.kinds_of(way_of(*relation));
  if (way && (!stock.among || !kinds().exist() || stock.among == graph.kinds_of(*way).target)) return *way;
  throw InputError("the relation {} leads from {} to {}; check the kind of {}, and --reverse and --among",
                   quote(relations()[*relation].name), kinds().names[ends.source], kinds().names[ends.target],
                   node == kNoNode ? "the items" : quote(names()[node]));
}

Asker Recommender::asker_for(NodeId node, std::span<const NodeId> items, ConstRows direction,
                             const Stock& stock) const {
  Asker asker{node, node == kNoNode ? items : graph_.arcs.neighbours(node), direction, way_for(node, stock)};
  if (asker.way != kNoWay && node != kNoNode) asker.had = relations_->graph.from(node, asker.way);
  return asker;
}

// Those of `nodes` whose candidates are of `kind`.
std::vector<NodeId> Recommender::offered_from(KindId kind, std::span<const NodeId> nodes, const Stock& stock) const {
  std::vector<NodeId> asking;
  std::copy_if(nodes.begin(), nodes.end(), std::back_inserter(asking),
               [&](NodeId node) { return offered_kind(node, stock) == kind; });
  return asking;
}

float Recommender::log_popularity(NodeId node) const {
  if (!trends_) return std::log1p(static_cast<float>(graph_.arcs.degree(node)));
  return (std::log1p(trends_->of(node).trend) + std::log1p(trends_->of(node).last_week)) / 2;
}

Candidate Recommender::by_popularity(NodeId node) const {
  Candidate candidate{node, {}};
  const std::span<const NodeId> lenders = evidence_.lenders_of(node);
  add_signals_of_degrees(lenders, evidence_.graph, candidate.signals);
  if (trends_) add_signals_of_times(lenders, *trends_, candidate.signals);
  return candidate;
}

void Recommender::fill(Stock& stock) const {
  stock.shelves = shelves_;
  for (std::size_t kind = 0; kind < shelves_.size(); ++kind) {
    if (!stock.allowed.empty())
      stock.shelves[kind] = std::make_shared<const Shelf>(*shelves_[kind], stock.allowed, evidence_.vectors);
    stock.searches.push_back(stock.shelves[kind]->nearest);
  }
}

void Recommender::use_index(Stock& stock, KindId kind, const std::shared_ptr<const IndexCells>& cells) const {
  const auto indexed = [&] { return stock.shelves[kind]->nearest.through(cells, kReachOfCandidates); };
  stock.searches[kind] = stock.allowed.empty() ? indexed_[kind].get(indexed) : indexed();
}

void Recommender::use_new_index(Stock& stock, KindId kind, int threads, const Hooks& hooks) const {
  const NeighbourSearch& search = stock.shelves[kind]->nearest;
  if (search.among().size() < kLeastIndexedRows) return;
  ThreadPool pool(threads);
  const auto cells = std::make_shared<const IndexCells>(cut_into_cells(vectors(), search.among(), pool, hooks));
  stock.searches[kind] = search.through(cells, kReachOfCandidates);
}

AnswerLists Recommender::nearest_to(ConstRows directions, std::span<const NodeId> nodes, KindId kind, std::size_t least,
                                    const Stock& stock) const {
  if (!stock.wants_nearest_vectors) return AnswerLists(nodes.size());
  AnswerLists nearest = stock.searches[kind].search(directions, nodes, kFromVectors);
  const Shelf& shelf = *stock.shelves[kind];
  if (shelf.lone.empty()) return nearest;
  const AnswerLists lone = shelf.nearest_lone.search(directions, nodes, std::max(kFromLoneVectors, least));
  for (std::size_t i = 0; i < nodes.size(); ++i) nearest[i].insert(nearest[i].end(), lone[i].begin(), lone[i].end());
  return nearest;
}

void Recommender::make_offer(const Asker& asker, KindId kind, std::size_t least, std::span<const Answer> nearest,
                             const Stock& stock, Walks& walks, const std::function<void(Offer&)>& visit) const {
  const KindId own_kind =
      asker.node != kNoNode ? kinds().kind_of(asker.node) : offered_kind(asker.items[0], std::nullopt);
  const bool is_across = kind != own_kind && kinds().are_joined(kind, own_kind);
  // Two steps on a two-sided graph lead back to the asker's own side.
  const bool counts_two_steps = !kinds().are_two_sides() || kind == own_kind;
  const Allowed all;
  const Chooser unfiltered{graph_, asker, kind, *shelves_[kind], all, false};
  RelationSignals* typed = nullptr;
  if (asker.way != kNoWay) {
    typed = walks.typed ? &*walks.typed : &walks.typed.emplace(*relations_, evidence_);
    typed->start(unfiltered, stock.wants_nearest_vectors);
  }
  const auto choose = [&](const Chooser& chooser, std::size_t at_least) {
    return chooser.choose(at_least, nearest, walks.plain, counts_two_steps,
                          typed != nullptr ? typed->candidates(chooser, at_least) : std::vector<NodeId>());
  };
  const std::vector<NodeId> chosen =
      stock.given != nullptr ? stock.given->at(asker.node)
                             : choose({graph_, asker, kind, *stock.shelves[kind], stock.allowed, stock.again}, least);
  // A filter must not change the score of what it lets through.
  const bool is_filtered = !stock.allowed.empty() || stock.again || stock.given != nullptr;
  const BestChances best(walks.plain, is_filtered ? choose(unfiltered, 0) : chosen);
  BorrowedWalks spare(*this);
  Offer offer{describe_candidates(asker, chosen, evidence_, walks.plain, best, is_across, stock.wants_further_signals),
              [&](const Candidate& candidate, const Signals& weights) {
                return reasons_for(candidate, weights, asker, evidence_, walks.plain, spare.get().plain);
              },
              [&](NodeId end) { return typed != nullptr ? typed->walk_to(end) : std::vector<Step>(); },
              typed != nullptr ? typed->walk_start() : kNoNode,
              asker.way,
              [&](std::span<Candidate> left) { add_cosines_to_neighbours(asker, evidence_, left); }};
  for (std::size_t i = 0; typed != nullptr && i < chosen.size(); ++i) typed->describe(asker, offer.candidates[i]);
  visit(offer);
}

void Recommender::for_candidates(std::span<const NodeId> nodes, std::size_t least, const Stock& stock,
                                 const Visit& visit) const {
  BorrowedWalks walks(*this);
  for (std::size_t number = 0; number < shelves_.size(); ++number) {
    const auto kind = static_cast<KindId>(number);
    const std::vector<NodeId> asking = offered_from(kind, nodes, stock);
    if (asking.empty()) continue;
    std::vector<float> room;
    const ConstRows directions = kernels::gather_directions(evidence_.vectors, asking, room);
    const AnswerLists nearest = nearest_to(directions, asking, kind, least, stock);
    for (std::size_t query = 0, asked = 0; query < nodes.size(); ++query) {
      const NodeId node = nodes[query];
      if (offered_kind(node, stock) != kind) continue;
      walks.get().plain.start_from(with_edges_for(node));
      const Asker asker = asker_for(node, {}, directions.slice(asked, asked + 1), stock);
      make_offer(asker, kind, least, nearest[asked++], stock, walks.get(), [&](Offer& offer) { visit(query, offer); });
    }
  }
}

// Sorted, and each once.
std::vector<NodeId> Recommender::items_of(NodeId node, std::span<const NodeId> later) const {
  std::vector<NodeId> items(later.begin(), later.end());
  if (node != kNoNode) std::ranges::copy(graph_.arcs.neighbours(node), std::back_inserter(items));
  std::ranges::sort(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
  return items;
}

void Recommender::start_walks(NodeId node, std::span<const NodeId> later, ShortWalks& walks) const {
  if (later.empty()) return walks.start_from(with_edges_for(node));
  std::set<NodeId> starts;
  for (const NodeId item : later) starts.insert(with_edges_for(item));
  walks.start_from_items(std::vector(starts.begin(), starts.end()), node);
}

void Recommender::for_items(NodeId node, std::span<const NodeId> later, std::size_t least, const Stock& stock,
                            const Visit& visit) const {
  const KindId kind = node == kNoNode ? stock.among.value_or(0) : offered_kind(node, stock);
  const std::vector<NodeId> items = items_of(node, later);
  // The node counts as much as all the given items.
  std::vector<NodeId> pointing = items_of(kNoNode, later);
  if (node != kNoNode) pointing.resize(2 * pointing.size(), node);
  const std::vector<float> direction = mean_direction(evidence_.vectors, pointing);
  Asker asker = asker_for(node, {}, {direction.data(), 1, direction.size()}, stock);
  std::tie(asker.items, asker.later) = std::tie(items, later);
  BorrowedWalks walks(*this);
  start_walks(node, later, walks.get().plain);
  const AnswerLists nearest = nearest_to(asker.direction, std::span(&node, 1), kind, least, stock);
  make_offer(asker, kind, least, nearest[0], stock, walks.get(), [&](Offer& offer) { visit(0, offer); });
}

// Where rows come in baskets, the later items are one. What belongs together depends on those alone.
std::vector<TrailRow> Recommender::trail_of(const TrailAsker& asker, const Sequences& sequences) const {
  const Trail own = asker.question.together ? Trail() : sequences.trail_of(asker.node);
  std::vector<TrailRow> trail(own.begin(), own.end());
  std::uint32_t basket = own.empty() ? 0 : own.back().basket + 1;
  for (const NodeId node : asker.later) {
    const std::optional<ItemId> item = sequences.item_of(with_edges_for(node));
    if (!item) continue;
    trail.push_back({*item, basket, asker.time ? sequences.day_of(*asker.time) : 0});
    basket += sequences.has_baskets() ? 0 : 1;
  }
  return trail;
}

void Recommender::for_trail(const TrailAsker& asking, const OrderEvidence& order, std::size_t least, const Stock& stock,
                            const Visit& visit) const {
  const OrderQuestion question = asking.question;
  std::optional<float> day;
  if (asking.time || question.in_hand) day = order.sequences.day_of(asking.time.value_or(order.sequences.now));
  const OrderSignals signals(order, trail_of(asking, order.sequences), question, day, stock.wants_nearest_vectors);
  const std::vector<NodeId> items = items_of(question.together ? kNoNode : asking.node, asking.later);
  const Asker asker{asking.node, items, {}};
  const KindId kind = kinds().exist() ? kinds().main_link().target : 0;
  const Chooser chooser{graph_, asker, kind, *stock.shelves[kind], stock.allowed, question.again};
  BorrowedWalks borrowed(*this);
  ShortWalks& walks = borrowed.get().plain;
  start_walks(question.together ? kNoNode : asking.node, asking.later, walks);
  std::vector<NodeId> chosen = chooser.with_popular(least, signals.candidates(chooser, least));
  if (chosen.size() < least) {
    std::ranges::copy(chooser.first_of(chooser.shelf.lone, least), std::back_inserter(chosen));
    chosen = chooser.with_popular(least, std::move(chosen));
  }
  const BestChances best(walks, chosen);
  Offer offer{std::vector<Candidate>(chosen.size()),
              [&](const Candidate& candidate, const Signals& /*weights*/) { return signals.reasons_for(candidate); },
              nullptr};
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    offer.candidates[i].node = chosen[i];
    add_signals_of_edges(std::span(&chosen[i], 1), evidence_.graph, walks, best, true, offer.candidates[i].signals);
    if (trends_ && !question.together)
      add_signals_of_times(std::span(&chosen[i], 1), *trends_, offer.candidates[i].signals);
  }
  signals.describe(offer.candidates);
  visit(0, offer);
}

std::vector<Answer> Recommender::most_popular(NodeId node, std::size_t top, const Stock& stock,
                                              bool of_last_week) const {
  const KindId kind = offered_kind(node, stock);
  const Shelf& shelf = *stock.shelves[kind];
  const Trends* trends = of_last_week ? evidence_.trends : nullptr;
  const Asker asker = asker_for(node, {}, {}, stock);
  const Chooser chooser{graph_, asker, kind, shelf, stock.allowed, stock.again};
  std::vector<Answer> answers;
  if (asker.way != kNoWay && trends == nullptr) {
    for (const NodeId other : chooser.first_of(relations_->graph.ends(asker.way), top))
      answers.push_back({other, static_cast<float>(relations_->graph.frequency(asker.way, other))});
    return answers;
  }
  for (const NodeId other : chooser.first_of(trends != nullptr ? shelf.by_last_week : shelf.by_degree, top)) {
    answers.push_back(
        {other, trends != nullptr ? trends->of(other).last_week : static_cast<float>(graph_.arcs.degree(other))});
  }
  for (const NodeId other : chooser.first_of(shelf.lone, top - answers.size())) answers.push_back({other, 0});
  return answers;
}

}  // namespace rwne
