#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "rwne/input/formats/json/json_values.h"

namespace rwne {

/// A JSON value whose keys keep their order. nlohmann's ordered kind takes time quadratic in an object's keys, and
/// pandas writes a key for each row.
struct JsonTree {
  enum class Kind { kWord, kString, kArray, kObject };

  Kind kind = Kind::kWord;
  std::string key;   // Of a member of an object.
  std::string text;  // Of a word or a string. Empty for null.
  std::vector<JsonTree> items;

  bool is_array() const { return kind == Kind::kArray; }
  bool is_object() const { return kind == Kind::kObject; }
  bool is_scalar() const { return !is_array() && !is_object(); }
  /// Null if there is none.
  const JsonTree* member(std::string_view name) const;
  /// A scalar's text, or else compact JSON.
  std::string as_cell() const;
};

/// Parses `text`, the value that `values` gave last. Nothing if `gives_up_at` accepts one of its outermost keys.
std::optional<JsonTree> parse_json_tree(const std::string& text, const JsonValues& values,
                                        const std::function<bool(const std::string&)>& gives_up_at = nullptr);

}  // namespace rwne
