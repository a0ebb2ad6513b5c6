// Graphs in JSON: nodes and links as networkx, D3 and Cytoscape write them; networkx's adjacency data; a list of
// edges; an object of neighbours; or one edge a line. JSON that is a table goes to json_table.h.

#include <nlohmann/json.hpp>

#include "rwne/input/formats/format.h"
#include "rwne/input/formats/json/json_values.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// Its objects are sorted maps: the ordered kind takes time quadratic in an object's keys.
using Document = nlohmann::json;

const Document* member(const Document& object, std::initializer_list<const char*> keys) {
  for (const char* key : keys) {
    if (object.is_object() && object.contains(key)) return &object[key];
  }
  return nullptr;
}

// Cytoscape wraps each item's fields.
const Document& fields_of(const Document& item) {
  const Document* data = member(item, {"data"});
  return data != nullptr && data->is_object() && member(item, {"id", "source"}) == nullptr ? *data : item;
}

std::string name_of(const Document& value) {
  const Document* id = member(fields_of(value), {"id", "key", "name", "label"});
  const Document& name = id != nullptr ? *id : value;
  if (name.is_null() || name.is_object())
    throw ContentError("a node has no id or name: {}; add one", quote(value.dump()));
  return name.is_string() ? name.get<std::string>() : name.dump();
}

class JsonGraph {
 public:
  explicit JsonGraph(ReadContext& context) : context_(context), builder_(context.builder) {}

  void read(const Document& document) {
    const Document* inner = member(document, {"elements", "graph"});
    const bool is_wrapped =
        inner != nullptr && !document.contains("nodes") && (inner->is_array() || inner->contains("nodes"));
    const Document& graph = is_wrapped ? *inner : document;
    for (const Document* holder : {&document, &graph}) {
      const Document* directed = member(*holder, {"directed"});
      if (directed != nullptr && *directed == true) direction_ = Direction::kDirected;
    }
    const Document* nodes = member(graph, {"nodes", "vertices"});
    const Document* edges = graph.is_array() ? &graph : member(graph, {"links", "edges"});
    if (context_.options.sides == true) builder_.declare_sides(kUnnamedSides);
    if (nodes != nullptr) read_nodes(*nodes);
    if (edges != nullptr) {
      read_edges(*edges);
    } else if (nodes != nullptr && graph.contains("adjacency")) {
      read_adjacency(graph["adjacency"]);
    } else if (nodes == nullptr) {
      for (const auto& item : graph.items()) read_neighbours(item.key(), item.value(), Direction::kMatrixEntry);
    }
  }

  void read_edge(const Document& item) {
    const Document& edge = fields_of(item);
    if (edge.is_array() && (edge.size() == 2 || edge.size() == 3))
      return add(end_of(edge[0]), end_of(edge[1]), edge.size() == 3 ? edge[2] : Document(), direction_);
    const auto end = [&](const std::string& chosen, std::initializer_list<const char*> usual) {
      const Document* found = chosen == "auto" ? member(edge, usual) : member(edge, {chosen.c_str()});
      if (found == nullptr)
        throw ContentError("the edge {} lacks an end; name its keys with graph.source and graph.target",
                           quote(edge.dump()));
      return end_of(*found);
    };
    const bool is_cytoscape_node = &edge != &item && !edge.contains("source");
    if (is_cytoscape_node) return add_node(name_of(edge));
    add(end(context_.options.source, {"source", "from", "src"}), end(context_.options.target, {"target", "to", "dst"}),
        edge, direction_);
  }

 private:
  void add_node(const std::string& name) {
    if (context_.options.sides != true) builder_.add_node(name);
  }

  void read_nodes(const Document& nodes) {
    for (const auto& item : nodes.items()) {
      const Document& node = item.value();
      const bool is_anonymous = node.is_object() && member(fields_of(node), {"id", "key", "name", "label"}) == nullptr;
      listed_.push_back(nodes.is_object() || is_anonymous ? item.key() : name_of(node));
      const bool has_id = nodes.is_object() || member(fields_of(node), {"id", "key"}) != nullptr;
      has_number_ids_ |= node.is_number() || (has_id && parse_number(listed_.back()));
      add_node(listed_.back());
    }
  }

  // D3 before version 4 refers to a node by its place in the list.
  std::string end_of(const Document& end) const {
    if (!end.is_number_unsigned() || listed_.empty() || has_number_ids_) return name_of(end);
    if (end.get<std::uint64_t>() >= listed_.size())
      throw ContentError("an edge refers to node {} of {}; correct it", end.dump(), listed_.size());
    return listed_[end.get<std::size_t>()];
  }

  void read_edges(const Document& edges) {
    if (!edges.is_array()) throw ContentError("the edges are no list; write them as [...]");
    for (const Document& edge : edges) read_edge(edge);
  }

  void read_adjacency(const Document& lists) {
    if (!lists.is_array() || lists.size() != listed_.size())
      throw ContentError("adjacency needs one list for each node; correct it");
    // An undirected edge stands in both its ends' lists.
    const Direction direction = direction_ == Direction::kDirected ? direction_ : Direction::kMatrixEntry;
    for (std::size_t i = 0; i < listed_.size(); ++i) read_neighbours(listed_[i], lists[i], direction);
  }

  void read_neighbours(const std::string& node, const Document& neighbours, Direction direction) {
    if (!neighbours.is_structured())
      throw ContentError("this JSON has no links or edges, and {} lists no neighbours; see docs/input.md", quote(node));
    builder_.add_end(node, 0);
    for (const auto& item : neighbours.items()) {
      const bool is_keyed = neighbours.is_object();
      add(node, is_keyed ? item.key() : name_of(item.value()),
          is_keyed || item.value().is_object() ? item.value() : Document(), direction);
    }
  }

  // `attributes` is a weight, or an object that may hold one.
  void add(const std::string& source, const std::string& target, const Document& attributes, Direction direction) {
    const std::string& chosen = context_.options.weight;
    const Document* value =
        chosen == "auto" ? member(attributes, {"weight", "value"}) : member(attributes, {chosen.c_str()});
    if (attributes.is_number()) value = &attributes;
    std::optional<double> weight;
    if (value != nullptr && !value->is_null() && context_.options.weighted != false) {
      weight = value->is_number() ? value->get<double>() : weights_.parse(name_of(*value));
      context_.reading.weight_column = chosen == "auto" ? "weight" : chosen;
    }
    builder_.add_edge(source, target, weight, direction);
  }

  ReadContext& context_;
  GraphBuilder& builder_;
  WeightParser weights_;
  Direction direction_ = Direction::kUnstated;
  std::vector<std::string> listed_;
  bool has_number_ids_ = false;
};

}  // namespace

void read_json_graph(TextSource& text, ReadContext& context) {
  JsonValues values(text);
  JsonGraph graph(context);
  for (bool is_first = true; values.peek() != '\0'; is_first = false) {
    const Document document = values.next_document();
    const bool is_alone = is_first && values.peek() == '\0';
    try {
      if (is_alone) graph.read(document);
      if (!is_alone) graph.read_edge(document);
    } catch (const ContentError& error) {
      fail_at(text.name(), 0, error.what());  // A parsed value has no line.
    }
  }
}

}  // namespace rwne
