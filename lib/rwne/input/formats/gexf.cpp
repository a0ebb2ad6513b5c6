// Gephi's GEXF. Hierarchies are flattened, and times are ignored.

#include "rwne/input/formats/declared_nodes.h"
#include "rwne/input/formats/xml.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// The edge's own weight, or its value for the declared attribute `id`.
std::string_view gexf_weight(pugi::xml_node edge, const std::string& id, bool own_first) {
  if (own_first && !edge.attribute("weight").empty()) return edge.attribute("weight").value();
  if (id.empty()) return {};
  for (const pugi::xml_node value : edge.child("attvalues").children()) {
    if (value.attribute("for").as_string(value.attribute("id").value()) == id) return value.attribute("value").value();
  }
  return {};
}

}  // namespace

void read_gexf(TextSource& text, ReadContext& context) {
  const std::string weight_name = context.options.weight == "auto" ? "weight" : lowercase(context.options.weight);
  WeightParser weights("auto");
  NodeLabels labels;
  std::string weight_id = weight_name;  // Gephi uses it without declaring it.
  std::string default_weight;
  std::string default_type;
  bool in_edge_attributes = false;
  visit_xml(text, "gexf", [&](pugi::xml_node element) {
    const std::string_view name = local_name(element);
    const auto attribute = [&](const char* key) { return std::string_view(element.attribute(key).value()); };
    if (name == "graph") default_type = attribute("defaultedgetype").substr(0, 16);
    if (name == "attributes") in_edge_attributes = attribute("class") == "edge";
    if (name == "attribute" && in_edge_attributes && lowercase(attribute("title")) == weight_name) {
      weight_id = attribute("id");
      default_weight = trim(element.child("default").text().get());
    }
    if (name == "node") labels.add(context.builder.add_node(attribute("id")), attribute("label"));
    if (name != "edge") return;
    std::string_view weight = trim(gexf_weight(element, weight_id, weight_name == "weight"));
    if (weight.empty()) weight = default_weight;
    if (context.options.weighted == false) weight = {};
    if (!weight.empty()) context.reading.weight_column = weight_name;
    const bool directed = (attribute("type").empty() ? default_type : attribute("type")) == "directed";
    context.builder.add_edge(attribute("source"), attribute("target"),
                             weight.empty() ? std::nullopt : std::optional(weights.parse(weight)),
                             directed ? Direction::kDirected : Direction::kUndirected);
  });
  labels.apply(context, false);
}

}  // namespace rwne
