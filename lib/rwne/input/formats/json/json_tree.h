#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace rwne {

/// A JSON value whose keys keep their order. nlohmann's ordered kind takes time quadratic in an object's keys, and
/// pandas writes a key for each row.
struct JsonTree {
  enum class Kind { kWord, kString, kArray, kObject };

  Kind kind = Kind::kWord;
  std::string key{};   // Of a member of an object.
  std::string text{};  // Of a word or a string. Empty for null.
  std::vector<JsonTree> items{};

  bool is_array() const { return kind == Kind::kArray; }
  bool is_object() const { return kind == Kind::kObject; }
  bool is_scalar() const { return !is_array() && !is_object(); }
  /// Null if there is none.
  const JsonTree* member(std::string_view name) const;
  /// A scalar's text, or else compact JSON.
  std::string as_cell() const;
};

}  // namespace rwne
