#pragma once

// A *view* is one thing that a run knows of each node, with a simple model that learns from it. No one view is always
// the best, so their scores are blended.

#include <functional>

#include "rwne/label/node_facts.h"
#include "rwne/label/target.h"
#include "rwne/support/matrix.h"
#include "rwne/support/thread_pool.h"

namespace rwne {

/// Some examples, and a column for each class or for the number.
struct Lesson {
  std::span<const NodeId> rows;
  ConstRows truth;    // [rows, columns]
  ConstRows centred;  // The same, less each column's mean.
};

struct View {
  const char* name;
  double usual_weight;  // Where examples are too few to tell a better one.
  /// [asked, columns]: how far above the usual each asked row is, in about the unit of `truth`. None of them is an
  /// example.
  std::function<Matrix(const Lesson& lesson, std::span<const NodeId> asked)> score;
};

/// `rows` are all that are examples or will be asked for. `facts` and `pool` must outlive the views.
std::vector<View> views_of(const NodeFacts& facts, std::span<const NodeId> rows, Target target, ThreadPool& pool);

}  // namespace rwne
