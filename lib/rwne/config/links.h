#pragma once

// graph.links as JSON: a list of objects, each with `path`, `source`, `targets`, and maybe `share` and reading keys.

#include <array>
#include <string_view>

#include "rwne/config/options.h"

namespace rwne {

/// The keys of the section `graph` that say how a file is laid out, and which of its rows count.
inline constexpr std::array<std::string_view, 10> kFileKeys{"format",  "header",   "separator", "skip_lines", "sheet",
                                                            "decimal", "comments", "encoding",  "date_order", "where"};
/// Those that say what its columns mean. A link may have keys of both lists.
inline constexpr std::array<std::string_view, 8> kColumnKeys{
    "directed", "weighted", "weight", "repeats", "list_separator", "dislike_below", "skip_returns", "relation"};

/// The values of graph.links. Each key of a link takes what the same key of `declared` takes.
ValueKind links_kind(const std::vector<Option>& declared);
Json load_links(const Config& config);
void store_links(Config& config, const Json& links);

/// find_option(), which also knows one key of one link of `config`, such as graph.links.2.share. Links count from 1.
Option option_to_set(std::string_view key, const Config& config);

/// How to read the file of `link`. On the graph's own file, it starts from the graph's kFileKeys.
Config::Graph options_of_link(const Config::Link& link, const Config::Graph& graph, bool is_same_file);

/// `message`, with each key of `graph` that a link may have in place of that key of link `number`.
std::string with_keys_of_link(std::string message, std::size_t number);

}  // namespace rwne
