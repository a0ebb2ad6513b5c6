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
  constexpr std::size_t kLeastStandIns = 2000;
  constexpr std::size_t kStandInsPerMember = 10;
  for (const NodeId row : sample_rows(unlabelled, std::max(kLeastStandIns, kStandInsPerMember * members.rows.size())))
    add_example(row, false, members);
  return members;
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
  std::vector<std::pair<float, bool>> hidden(learner.hidden().size());
  std::vector<float> of_members;
  for (std::size_t i = 0; i < hidden.size(); ++i) {
    const NodeId place = learner.hidden()[i];
    hidden[i] = {learner.hidden_margins()[i][0], examples.truth.offsets[place + 1] > examples.truth.offsets[place]};
    if (hidden[i].second) of_members.push_back(hidden[i].first);
  }
  result.score = score_of_list(task.known.classes[label], std::move(hidden));
  result.folds = result.members > 1 ? learner.folds() : 0;
  if (result.folds == 0) result.score.average_precision = NAN;
  result.views = learner.shares();

  const auto rank = [&](const KnownTruth& from, std::span<const NodeId> asked) {
    learner.predict(from, asked, [&](std::size_t /*first*/, ConstRows margins) {
      for (std::size_t i = 0; i < asked.size(); ++i) result.rows.push_back({asked[i], margins[i][0]});
    });
  };
  float even_margin = 0;
  if (result.has_only_members) {
    // A stand-in would be held against itself, so each half is ranked with stand-ins from the other.
    std::array<std::vector<NodeId>, 2> halves;
    const Permutation order(task.asked.size(), Random(1, Stream::kQuery));
    for (std::size_t i = 0; i < task.asked.size(); ++i) halves[i % 2].push_back(task.asked[order[i]]);
    rank(with_stand_ins(given, halves[1]), halves[0]);
    rank(with_stand_ins(given, halves[0]), halves[1]);
    std::ranges::sort(of_members);
    if (result.folds > 0) even_margin = of_members[of_members.size() / 2];
  } else {
    rank(given, task.asked);
  }
  keep_best(result.rows, result.rows.size());
  for (Answer& row : result.rows) row.score = chance_of(row.score - even_margin);
  return result;
}

}  // namespace rwne
