#include "rwne/input/formats/declared_nodes.h"

#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {

std::uint64_t parse_node_count(std::string_view text) {
  const auto count = parse_count(text);
  if (!count || *count > limits::kNodes) {
    throw ContentError("{} is no count of nodes up to the limit of {}; correct it", quote(text), limits::kNodes);
  }
  return *count;
}

NodeId parse_node_number(std::string_view text, std::uint64_t count) {
  const auto number = parse_count(text);
  if (!number || *number < 1 || *number > count) {
    throw ContentError("{} is not a number from 1 to the declared {}; correct it or the count", quote(text), count);
  }
  return static_cast<NodeId>(*number - 1);
}

void check_declared_nodes(std::uint64_t count, std::uint64_t entries) {
  if (count <= std::min(limits::kNodes, limits::kUnlistedNodes + 2 * entries)) return;
  throw ContentError("{} nodes are declared for {} entries, past the limit of {} unlisted nodes; correct the count",
                     count, entries, limits::kUnlistedNodes);
}

void add_numbered_nodes(GraphBuilder& builder, std::uint64_t count, std::uint64_t first, std::string_view prefix,
                        std::uint64_t listed) {
  check_declared_nodes(builder.names().size() + count, builder.edges_given() + listed);
  for (std::uint64_t i = 0; i < count; ++i) builder.add_node(fmt::format("{}{}", prefix, first + i));
}

void split_into_sides(ReadContext& context, std::size_t left, bool prefixed) {
  if (context.options.sides == false) return;
  Kinds kinds{kUnnamedSides, std::vector<std::uint8_t>(left, 0), prefixed};
  kinds.of.resize(context.builder.names().size(), 1);
  context.builder.set_kinds(std::move(kinds));
}

MatrixGraph::MatrixGraph(ReadContext& context, std::uint64_t rows, std::uint64_t columns)
    : context_(context), rows_(rows), columns_(columns), two_sided_(rows != columns || context.options.sides == true) {}

void MatrixGraph::add(std::size_t row, std::size_t column, std::optional<double> weight, Direction direction) const {
  const Edge edge{static_cast<NodeId>(row), static_cast<NodeId>(two_sided_ ? rows_ + column : column)};
  context_.builder.add_edge(edge, weight, two_sided_ ? Direction::kUndirected : direction);
}

void MatrixGraph::name_nodes(std::uint64_t first) const {
  add_numbered_nodes(context_.builder, rows_, first, two_sided_ ? "left:" : "");
  if (!two_sided_) return;
  add_numbered_nodes(context_.builder, columns_, first, "right:");
  split_into_sides(context_, rows_, true);
  context_.reading.note("rows and columns are different nodes, named left:N and right:N");
}

void NodeLabels::add(NodeId node, std::string_view label) {
  if (label.empty() || label.size() > limits::kNameBytes) return;
  if (label_of_.size() <= node) label_of_.resize(std::size_t{node} + 1, kNoNode);
  label_of_[node] = labels_.add(label);
}

void NodeLabels::apply(ReadContext& context, bool preferred) const {
  const NodeNaming wanted = context.options.naming();
  Names& ids = context.builder.names();
  if (wanted == NodeNaming::kId || (wanted == NodeNaming::kAuto && labels_.size() == 0)) return;
  Names renamed;
  bool differs = false;
  for (std::size_t node = 0; node < std::min(ids.size(), label_of_.size()) && label_of_[node] != kNoNode; ++node) {
    renamed.add(labels_[label_of_[node]]);
    differs |= labels_[label_of_[node]] != ids[node];
  }
  auto& notes = context.reading.notes;
  if (renamed.size() < ids.size()) {
    if (wanted == NodeNaming::kLabel)
      throw ContentError("graph.names is label, but labels are missing or repeat; set graph.names=id");
    notes.emplace_back("nodes are named by id, because labels are missing or repeat");
  } else if (differs && (preferred || wanted == NodeNaming::kLabel)) {
    ids = std::move(renamed);
    notes.emplace_back("nodes are named by label; graph.names=id would use their ids");
  } else if (differs) {
    notes.emplace_back("nodes are named by id; graph.names=label would use their labels");
  }
}

}  // namespace rwne
