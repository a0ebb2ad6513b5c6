#pragma once

// A file about nodes, such as one of labels, may name them otherwise than the graph does.

#include <optional>
#include <string>

#include "rwne/config/config.h"
#include "rwne/graph/nodes/labels.h"
#include "rwne/graph/sides.h"
#include "rwne/input/nodes/label_use.h"

namespace rwne {

/// Where a file's ids stand, and what the user said of their kind.
struct IdSource {
  std::string file;
  std::string column;         // Its header; empty without one.
  std::string kind = "auto";  // As a setting gives it.
  std::string remedy{};       // How to give that setting, for a message.
};

/// Names `ids` as the graph with these `names` does, and returns their kind if they have one. That is the kind that is
/// given, or that the header names, or that alone has these ids. Throws ContentError if several fit.
std::optional<KindId> match_kind(Names& ids, const IdSource& source, const Names& names, const Kinds& kinds);

/// The kind that a column or a file of this name is about: "papers" and "paper_id" give the kind paper.
std::optional<KindId> kind_named_like(std::string_view name, const Kinds& kinds);

/// Renames `nodes`, which are line numbers from 0, to count from 1 if the graph's nodes do. `lines` counts those
/// without a node too.
void count_as_graph_does(Names& nodes, const Names& names, std::size_t lines = 0);

/// Names the labelled nodes as `names` does, which may be empty. Throws ContentError if no classifier could use the
/// labels, as that means that they were misread.
void match_labels(Labels& labels, const Names& names, const Kinds& kinds, const Config& config = {},
                  const LabelUse& use = {});

}  // namespace rwne
