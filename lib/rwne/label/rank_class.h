#pragma once

#include "rwne/label/label_task.h"

namespace rwne {

/// How well a list finds the members of a class.
struct ClassScore {
  NodeId label = 0;              // Among the labels' classes.
  double average_precision = 0;  // The share of members down to each member, as a mean over them.
  double base_rate = 0;          // Their share of the whole list, which is about what a random order gets.
};

/// The list has each node's score, and whether it is a member. Equal scores share their last place.
ClassScore score_of_list(NodeId label, std::vector<std::pair<float, bool>> list);

struct ClassRanking {
  std::vector<Answer> rows;  // Those without a label, and their chances, likeliest first.
  std::size_t members = 0;   // Among the examples.
  std::size_t labelled_nodes = 0;
  /// No example is outside the class, so some unlabelled nodes stood in as such. Nothing then says how common it is,
  /// and the chance 0.5 stands for being as like the class as its median example.
  bool has_only_members = false;
  std::size_t folds = 0;  // 0 if there is only one member, which cannot be hidden. The average precision is then NaN.
  ClassScore score;       // Cross-validated.
  ViewShares views{};
};

/// Throws InputError if no example has the class `name`.
ClassRanking rank_by_class(const NodeFacts& facts, const LabelTask& task, const std::string& name, int threads,
                           const Hooks& hooks);

}  // namespace rwne
