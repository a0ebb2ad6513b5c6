#pragma once

// A route declares each of its arguments once. That reads them from the address and the body, and describes them.

#include <map>
#include <set>
#include <span>

#include "http.h"

namespace rwne::server {

struct Parameter {
  enum class Type { kText, kList, kCount, kFlag };

  std::string_view name;
  Type type;
  std::string_view help;
  std::size_t most = 0;  // Of a count, or the items of a list.
};

class Arguments {
 public:
  /// Throws InputError for what `parameters` do not allow, and PastLimit for too much of what they do.
  Arguments(const Request& request, std::span<const Parameter> parameters);

  /// Even if it was given with nothing in it.
  bool has(std::string_view name) const { return values_.contains(name); }
  /// Whether it has several values, or was an array in the body.
  bool is_list(std::string_view name) const {
    return arrays_.contains(name) || (has(name) && values_.at(name).size() > 1);
  }
  /// An argument that is absent, or empty, gives an empty text or list, the `usual` count, or false.
  std::string text(std::string_view name) const;
  std::vector<std::string> list(std::string_view name) const;
  std::size_t count(std::string_view name, std::size_t usual) const;
  bool flag(std::string_view name) const;

 private:
  void read_query(std::string_view query, std::span<const Parameter> parameters);
  void read_body(std::string_view body, std::span<const Parameter> parameters);
  void add(const Parameter& parameter, std::string value);

  std::map<std::string_view, std::vector<std::string>> values_;
  std::set<std::string_view> arrays_;
};

}  // namespace rwne::server
