// Scores that go through the later rows source by source. Sources are sampled by their place in the file, and not by
// their numbers in the run, so that any run is asked the same.

#include <numeric>

#include "rwne/evaluate/evaluate.h"
#include "rwne/evaluate/tasks.h"
#include "rwne/run/fit_ranking.h"
#include "rwne/support/random.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// One list to ask for, and its right answers.
struct Exam {
  NodeId node = kNoNode;
  std::vector<std::string> like{};
  std::vector<NodeId> wanted{};
};

std::vector<NodeId> distinct_targets(OrderedRows rows) {
  std::vector<NodeId> targets(rows.size());
  std::ranges::transform(rows, targets.begin(), &OrderedRow::target);
  std::ranges::sort(targets);
  targets.erase(std::unique(targets.begin(), targets.end()), targets.end());
  return targets;
}

// A new source shows the first half of its rows.
Exam exam_of(OrderedRows rows, const Graph& graph, const ListOptions& options) {
  Exam exam{can_ask(graph, rows[0].source) ? rows[0].source : kNoNode};
  const OrderedRows shown = rows.first(exam.node == kNoNode ? rows.size() / 2 : 0);
  for (const OrderedRow& row : shown) {
    if (row.target < graph.nodes()) exam.like.emplace_back(graph.names[row.target]);
  }
  const OrderedRows hidden = rows.subspan(shown.size());
  exam.wanted = distinct_targets(options.next ? by_basket(hidden)[0] : hidden);
  const std::vector<NodeId> given = distinct_targets(shown);
  std::erase_if(exam.wanted, [&](NodeId item) {
    return !options.again &&
           (std::ranges::binary_search(given, item) || (exam.node != kNoNode && graph.has_arc(exam.node, item)));
  });
  return exam;
}

class Examiner {
 public:
  Examiner(const Answerer& answerer, const Graph& graph, const Config& config, Json& scores)
      : answerer_(answerer),
        graph_(graph),
        most_(static_cast<std::size_t>(config.evaluate.queries)),
        pool_(config.thread_count()),
        scores_(scores) {}

  // Adds `field`, and before it each control's prefix.
  void add(const std::string& field, std::span<const OrderedRows> sources, ListOptions options,
           std::initializer_list<std::pair<const char*, ListOrder>> controls) {
    std::vector<Exam> exams;
    const Permutation shuffled(std::max<std::size_t>(sources.size(), 1), Random(1, Stream::kQuery));
    for (std::size_t i = 0; i < sources.size() && exams.size() < most_; ++i) {
      Exam exam = exam_of(sources[shuffled[i]], graph_, options);
      if (!exam.wanted.empty()) exams.push_back(std::move(exam));
    }
    if (exams.empty()) return;
    options.threads = 1;
    scores_[field] = recall(exams, options);
    for (const auto& [prefix, order] : controls) {
      options.order = order;
      scores_[prefix + field] = recall(exams, options);
    }
  }

 private:
  double recall(std::span<const Exam> exams, const ListOptions& options) {
    std::vector<double> recalls(exams.size());
    pool_.for_each(exams.size(), [&](std::size_t i) {
      const Exam& exam = exams[i];
      const auto count = [&](NodeId /*node*/, std::span<const Answer> answers) {
        for (const Answer answer : answers)
          recalls[i] +=
              std::ranges::binary_search(exam.wanted, answer.other) ? 1 / static_cast<double>(exam.wanted.size()) : 0;
      };
      exam.node == kNoNode ? count(kNoNode, answerer_.recommend_like(exam.like, options).answers)
                           : answerer_.recommend(std::span(&exam.node, 1), options, count);
    });
    return std::accumulate(recalls.begin(), recalls.end(), 0.0) / static_cast<double>(exams.size());
  }

  const Answerer& answerer_;
  const Graph& graph_;
  std::size_t most_;
  ThreadPool pool_;
  Json& scores_;
};

}  // namespace

std::string coverage_text(const Json& scores) {
  const double unscored = scores.value("unscored_share", 0.0);
  const double of_visitors = scores.value("visitor_share", 0.0);
  if (unscored + of_visitors == 0) return "";
  return fmt::format(
      "Of the {} test rows, {:.1f}% are of new sources, who are scored as visitors, and {:.1f}% could not be scored, "
      "as no list can have them.\n",
      scores.value("test_rows", 0), 100 * of_visitors, 100 * unscored);
}

void add_scores_of_later_rows(const Answerer& answerer, const Graph& graph, const Dataset& dataset,
                              const Config& config, const Hooks& hooks, Json& scores) {
  const OrderedRows rows = dataset.scored_rows().order;
  // A visitor would have to say by which relation they have their items.
  const bool takes_visitors = std::ranges::count_if(graph.relations, &Relation::is_own) <= 1;
  const std::vector<OrderedRows> sources = by_source(rows);
  std::vector<OrderedRows> visitors;
  double of_visitors = 0;
  double unscored = 0;
  bool has_repeats = false;
  for (const OrderedRows own : sources) {
    const bool is_new = !can_ask(graph, own[0].source);
    if (is_new && takes_visitors) visitors.push_back(own);
    for (const OrderedRow& row : own) {
      of_visitors += is_new && takes_visitors ? 1 : 0;
      unscored += row.target >= graph.nodes() || (is_new && !takes_visitors) ? 1 : 0;
      has_repeats |= !is_new && graph.has_arc(row.source, row.target);
    }
  }
  scores["test_rows"] = rows.size();
  scores["unscored_share"] = unscored / static_cast<double>(rows.size());
  scores["visitor_share"] = of_visitors / static_cast<double>(rows.size());
  Examiner examiner(answerer, graph, config, scores);
  if (!visitors.empty()) answerer.ranking(hooks);
  examiner.add("visitor_recall_at_20", visitors, {.top = 20}, {{"popular_", ListOrder::kMostPopular}});
  if (graph.order.empty()) return;
  answerer.order(false, hooks);
  examiner.add("next_recall_at_10", sources, {.next = true},
               {{"popular_", ListOrder::kMostPopular}, {"no_vectors_", ListOrder::kRankingWithoutVectors}});
  if (!has_repeats) return;
  examiner.add("again_recall_at_10", sources, {.again = true, .next = true},
               {{"own_", ListOrder::kMostPopular}, {"no_vectors_", ListOrder::kRankingWithoutVectors}});
}

}  // namespace rwne
