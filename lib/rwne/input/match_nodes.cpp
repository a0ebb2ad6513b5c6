#include "rwne/input/match_nodes.h"

#include <functional>

#include "rwne/input/table/column_words.h"
#include "rwne/support/error.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

void rename(Names& nodes, const std::function<std::string(std::string_view)>& new_name) {
  Names renamed;
  for (std::size_t i = 0; i < nodes.size(); ++i) renamed.add(new_name(nodes[i]));
  nodes = std::move(renamed);
}

std::size_t count_known(const Names& names, const Names& known) {
  std::size_t count = 0;
  for (std::size_t i = 0; i < names.size(); ++i) count += known.find(names[i]) ? 1 : 0;
  return count;
}

}  // namespace

void add_side_prefix(Names& nodes, const std::string& column, const Names& names, const Sides& sides) {
  if (!sides.exist() || column.empty() || count_known(nodes, names) > 0) return;
  for (const std::string& side : sides.names) {
    if (stem_of(side) == stem_of(column))
      return rename(nodes, [&](std::string_view name) { return fmt::format("{}:{}", side, name); });
  }
}

void count_as_graph_does(Names& nodes, const Names& names) {
  if (names.find("0") || !names.find("1") || !names.find(std::to_string(nodes.size()))) return;
  rename(nodes, [](std::string_view line) { return std::to_string(parse_count(line).value_or(0) + 1); });
}

void match_labels(Labels& labels, const Names& names, const Sides& sides) {
  const std::size_t nodes = labels.nodes.size();
  const std::size_t classes = labels.classes.size();
  if (labels.by_line) count_as_graph_does(labels.nodes, names);
  add_side_prefix(labels.nodes, labels.node_column, names, sides);

  const bool lists_members =
      labels.members.size() >= 2 * nodes && classes > nodes && 10 * count_known(labels.classes, names) >= 9 * classes;
  if (lists_members)
    throw ContentError(
        "the labels are names of nodes, as if each line listed a community; set labels.layout=communities");
  if (classes == 1)
    throw ContentError("all nodes have the one class {}; choose another column with labels.label, or set labels.layout",
                       quote(labels.classes[0]));
  if (nodes >= 4 && 10 * classes >= 9 * nodes && 2 * classes > labels.members.size()) {
    throw ContentError(
        "{} nodes have {} classes, so these are no classes; choose another column with labels.label, or set "
        "labels.layout",
        nodes, classes);
  }
  if (names.size() == 0) return;
  if (2 * count_known(labels.nodes, names) < std::min(nodes, names.size())) {
    labels.warnings.push_back(fmt::format(
        "most labelled nodes are not in the graph, whose names look like {}; check labels.node and labels.layout",
        quote(names[0])));
  } else if (labels.by_line && nodes != names.size()) {
    labels.warnings.push_back(
        fmt::format("line i is taken to label node i, but there are {} lines and {} nodes; check labels.layout", nodes,
                    names.size()));
  }
}

}  // namespace rwne
