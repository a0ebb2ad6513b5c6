// GraphML. Nested graphs are flattened.

#include <set>

#include "rwne/input/formats/declared_nodes.h"
#include "rwne/input/formats/xml.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

using KeyIds = std::set<std::string, std::less<>>;

// The text of the element's <data> for one of `keys`, or "". networkx writes a key for each type that a name has.
std::string_view data_of(pugi::xml_node element, const KeyIds& keys) {
  for (const pugi::xml_node child : element.children()) {
    if (local_name(child) == "data" && keys.contains(child.attribute("key").value())) return trim(child.text().get());
  }
  return {};
}

class GraphmlReader {
 public:
  explicit GraphmlReader(ReadContext& context) : context_(context) {}

  void visit(pugi::xml_node element) {
    const std::string_view name = local_name(element);
    const std::string_view parent = local_name(element.parent());
    if (name == "key") declare(element);
    if (name == "graph") start_graph(element, parent == "graphml");
    if (parent != "graph") return;
    if (name == "node") add_node(element);
    if (name == "edge") add_edge(element);
    if (name == "hyperedge") throw ContentError("hyperedges are not supported; write each as plain edges");
  }

  void finish() { labels_.apply(context_, is_from_yed_); }

 private:
  // yEd numbers its nodes, and keeps what the user typed in the drawing.
  void add_node(pugi::xml_node node) {
    std::string_view label = data_of(node, label_keys_);
    for (const pugi::xml_node data : node.children("data")) {
      const pugi::xml_node drawn = data.find_node([](pugi::xml_node part) { return local_name(part) == "NodeLabel"; });
      if (!label.empty() || drawn.empty()) continue;
      label = trim(drawn.text().get());
      is_from_yed_ = true;
    }
    labels_.add(context_.builder.add_node(node.attribute("id").value()), label);
  }

  // The nearest graph around the edge that states a default.
  bool is_directed_by_default(pugi::xml_node edge) const {
    for (pugi::xml_node outer = edge.parent(); !outer.empty(); outer = outer.parent()) {
      const std::string_view stated = outer.attribute("edgedefault").value();
      if (!stated.empty()) return stated == "directed";
    }
    return directed_;
  }

  void declare(pugi::xml_node key) {
    const std::string id = key.attribute("id").value();
    const std::string name = lowercase(key.attribute("attr.name").as_string(id.c_str()));
    const std::string_view scope = key.attribute("for").as_string("all");
    if (is_one_of(scope, {"node", "all"}) && is_one_of(name, {"label", "name"})) label_keys_.insert(id);
    if (!is_one_of(scope, {"edge", "all"}) || context_.options.weighted == false) return;
    const std::string& chosen = context_.options.weight;
    const bool is_number = is_one_of(key.attribute("attr.type").value(), {"int", "long", "float", "double"});
    const bool is_fallback = chosen == "auto" && name == "value" && is_number && weight_keys_.empty();
    if (name != (chosen == "auto" ? "weight" : lowercase(chosen)) && !is_fallback) return;
    if (context_.reading.weight_column != name) weight_keys_.clear();
    context_.reading.weight_column = name;
    weight_keys_.insert(id);
    default_weight_ = trim(key.child("default").text().get());
  }

  void start_graph(pugi::xml_node graph, bool outermost) {
    if (outermost && ++graphs_ > 1) throw ContentError("a second graph starts here; keep one in the file");
    if (outermost) directed_ = std::string_view(graph.attribute("edgedefault").value()) == "directed";
  }

  void add_edge(pugi::xml_node edge) {
    std::string_view weight = data_of(edge, weight_keys_);
    if (weight.empty()) weight = default_weight_;
    context_.builder.add_edge(edge.attribute("source").value(), edge.attribute("target").value(),
                              weight.empty() ? std::nullopt : std::optional(weights_.parse(weight)),
                              edge.attribute("directed").as_bool(is_directed_by_default(edge))
                                  ? Direction::kDirected
                                  : Direction::kUndirected);
  }

  ReadContext& context_;
  WeightParser weights_{"auto"};
  NodeLabels labels_;
  KeyIds label_keys_;
  KeyIds weight_keys_;
  std::string default_weight_;
  int graphs_ = 0;
  bool directed_ = false;
  bool is_from_yed_ = false;
};

}  // namespace

void read_graphml(TextSource& text, ReadContext& context) {
  GraphmlReader reader(context);
  visit_xml(text, "graphml", [&](pugi::xml_node element) { reader.visit(element); });
  reader.finish();
}

}  // namespace rwne
