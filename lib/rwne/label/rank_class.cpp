#include "rwne/label/rank_class.h"

#include <cmath>

#include "rwne/search/scan.h"
#include "rwne/support/error.h"
#include "rwne/support/json_text.h"
#include "rwne/support/random.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// Its number among the classes of the examples.
NodeId class_called(const std::string& name, const LabelTask& task) {
  constexpr std::size_t kMostListed = 10;
  std::vector<std::string> names(task.known.classes.size());
  std::ranges::transform(task.known.classes, names.begin(),
                         [&](NodeId label) { return std::string(task.labels.classes[label]); });
  if (const auto found = std::ranges::find(names, name); found != names.end())
    return static_cast<NodeId>(found - names.begin());
  if (const auto near = nearest_word(name, names))
    throw InputError("no example has the class {}; did you mean {}?", quote(name), quote(*near));
  names.resize(std::min(names.size(), kMostListed));
  throw InputError("no example has the class {}; choose one such as {}", quote(name), quoted_in_words(names, "or"));
}

void add_example(NodeId row, bool is_member, KnownTruth& examples) {
  examples.rows.push_back(row);
  if (is_member) examples.truth.columns.push_back(0);
  if (is_member) examples.truth.values.push_back(1);
  examples.truth.offsets.push_back(examples.truth.values.size());
}

// Most unlabelled nodes are outside a class that is worth ranking by, so some of them stand in for that.
KnownTruth with_stand_ins(KnownTruth members, std::span<const NodeId> unlabelled) {
  constexpr std::size_t kLeastStandIns = 50;
  constexpr std::size_t kStandInsPerMember = 8;  // Against many more, only near-copies of the examples would score.
  for (const NodeId row : sample_rows(unlabelled, std::max(kLeastStandIns, kStandInsPerMember * members.rows.size())))
    add_example(row, false, members);
  return members;
}

std::vector<Answer> margins_of(std::span<const NodeId> asked, const KnownTruth& examples, const Learner& learner) {
  std::vector<Answer> rows(asked.size());
  learner.predict(examples, asked, [&](std::size_t /*first*/, ConstRows margins) {
    for (std::size_t i = 0; i < asked.size(); ++i) rows[i] = {asked[i], margins[i][0]};
  });
  return rows;
}

// A stand-in would be held against itself. So each part of the nodes gives stand-ins in turn, and a node's margin is
// the mean of the other parts' turns.
std::vector<Answer> margins_by_turns(std::span<const NodeId> asked, const KnownTruth& members, const Learner& learner) {
  constexpr std::size_t kMostTurns = 4;
  const std::size_t turns = std::min(kMostTurns, asked.size());
  const Permutation order(asked.size(), Random(1, Stream::kQuery));
  std::vector<Answer> rows(asked.size());
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i].other = asked[order[i]];
  for (std::size_t turn = 0; turn < turns; ++turn) {
    std::vector<NodeId> own;
    std::vector<NodeId> others;
    for (std::size_t i = 0; i < rows.size(); ++i) (i % turns == turn ? own : others).push_back(rows[i].other);
    const std::vector<Answer> found = margins_of(others, with_stand_ins(members, own), learner);
    for (std::size_t i = 0, next = 0; i < rows.size(); ++i) {
      if (i % turns != turn) rows[i].score += found[next++].score / static_cast<float>(turns - 1);
    }
  }
  return rows;
}

}  // namespace

ClassScore score_of_list(NodeId label, std::vector<std::pair<float, bool>> list) {
  std::ranges::sort(list, std::greater());
  double members = 0;
  double tied_members = 0;
  double precisions = 0;
  for (std::size_t place = 0; place < list.size(); ++place) {
    tied_members += list[place].second ? 1 : 0;
    if (place + 1 < list.size() && list[place + 1].first == list[place].first) continue;
    members += tied_members;
    precisions += std::exchange(tied_members, 0) * members / static_cast<double>(place + 1);
  }
  return {label, members > 0 ? precisions / members : NAN, members / static_cast<double>(list.size())};
}

ClassRanking rank_by_class(const NodeFacts& facts, const LabelTask& task, const std::string& name, int threads,
                           const Hooks& hooks) {
  const NodeId label = class_called(name, task);
  KnownTruth given;
  given.truth.width = 1;
  for (std::size_t i = 0; i < task.known.rows.size(); ++i)
    add_example(task.known.rows[i], contains(task.known.nodes[i].classes, label), given);
  ClassRanking result;
  result.members = given.truth.values.size();
  result.labelled_nodes = given.rows.size();
  result.has_only_members = result.members == result.labelled_nodes;
  if (result.has_only_members && task.asked.size() < 2)
    throw InputError("nearly every node has the class {}, so there is none to rank", quote(name));

  const KnownTruth examples = result.has_only_members ? with_stand_ins(given, task.asked) : given;
  const Learner learner(facts, examples, task.asked, Target::kAnyClasses, threads, hooks);
  result.rows = (result.has_only_members ? margins_by_turns : margins_of)(task.asked, given, learner);
  result.views = learner.shares();

  // Stand-ins are too few to say how far up a member comes, so it is listed among all unlabelled nodes then.
  std::vector<std::pair<float, bool>> list;
  for (std::size_t i = 0; i < learner.hidden().size(); ++i) {
    const NodeId place = learner.hidden()[i];
    const bool is_member = examples.truth.offsets[place + 1] > examples.truth.offsets[place];
    if (is_member || !result.has_only_members) list.emplace_back(learner.hidden_margins()[i][0], is_member);
  }
  float even_margin = 0;
  if (result.has_only_members) {
    std::ranges::sort(list);
    if (list.size() > 1) even_margin = list[list.size() / 2].first;
    for (const Answer row : result.rows) list.emplace_back(row.score, false);
  }
  result.score = score_of_list(task.known.classes[label], std::move(list));
  result.folds = result.members > 1 ? learner.folds() : 0;
  if (result.folds == 0) result.score.average_precision = NAN;

  keep_best(result.rows, result.rows.size());
  for (Answer& row : result.rows) row.score = chance_of(row.score - even_margin);
  return result;
}

}  // namespace rwne
