#include "rwne/input/formats/json/json_tree.h"

#include <nlohmann/json.hpp>

namespace rwne {
namespace {

void append_compact(std::string& json, const JsonTree& value) {
  if (value.kind == JsonTree::Kind::kString) json += nlohmann::json(value.text).dump();
  if (value.kind == JsonTree::Kind::kWord) json += value.text.empty() ? "null" : value.text;
  if (value.is_scalar()) return;
  json += value.is_array() ? '[' : '{';
  for (const JsonTree& item : value.items) {
    if (&item != value.items.data()) json += ',';
    if (value.is_object()) json += nlohmann::json(item.key).dump() + ':';
    append_compact(json, item);
  }
  json += value.is_array() ? ']' : '}';
}

}  // namespace

const JsonTree* JsonTree::member(std::string_view name) const {
  const auto found = std::find_if(items.begin(), items.end(), [&](const JsonTree& item) { return item.key == name; });
  return found == items.end() ? nullptr : &*found;
}

std::string JsonTree::as_cell() const {
  if (is_scalar()) return text;
  std::string json;
  append_compact(json, *this);
  return json;
}

}  // namespace rwne
