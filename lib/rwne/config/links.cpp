#include "rwne/config/links.h"

#include "rwne/support/error.h"
#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

using LinkKeys = std::map<std::string, ValueKind>;

constexpr std::string_view kLinksPrefix = "graph.links.";
constexpr std::array<const char*, 3> kNeededKeys{"path", "source", "targets"};

bool is_reading_key(std::string_view key) { return contains(kFileKeys, key) || contains(kColumnKeys, key); }

LinkKeys link_keys(const std::vector<Option>& declared) {
  LinkKeys keys;
  for (const Option& option : declared) {
    if (!option.key.starts_with("graph.")) continue;
    const std::string key = option.key.substr(option.key.find('.') + 1);
    if (is_reading_key(key) || is_one_of(key, {"path", "source", "share"})) keys[key] = option.kind;
    if (key == "target") keys["targets"] = kind::either(option.kind, kind::list(option.kind, limits::kKinds));
  }
  return keys;
}

std::string unknown_link_key(const std::string& key, const LinkKeys& keys) {
  std::vector<std::string> names;
  for (const auto& entry : keys) names.push_back(entry.first);
  const std::optional<std::string> near = nearest_word(key, names);
  return fmt::format("a link has no key {}; {}", quote(key),
                     near ? fmt::format("did you mean {}?", *near) : "its keys are " + in_words(names, "and"));
}

// Empty if there is none.
std::string fault_of_links(const Json& links, const LinkKeys& keys) {
  const auto is_object = [](const Json& link) { return link.is_object(); };
  if (!links.is_array() || links.size() > limits::kTables || !std::all_of(links.begin(), links.end(), is_object)) {
    return fmt::format(R"(graph.links must list up to {} objects, such as {{"path": "venues.csv", "source": "paper", )"
                       R"("targets": ["venue"]}})",
                       limits::kTables);
  }
  for (std::size_t i = 0; i < links.size(); ++i) {
    for (const auto& item : links[i].items()) {
      const auto known = keys.find(item.key());
      if (known == keys.end()) return "graph.links: " + unknown_link_key(item.key(), keys);
      if (known->second.accepts(item.value())) continue;
      return fmt::format("{}{}.{} cannot be {}; it must be {}", kLinksPrefix, i + 1, item.key(),
                         dump_json(item.value()).substr(0, 80), known->second.words);
    }
    for (const char* key : kNeededKeys) {
      const Json value = links[i].value(key, Json());
      // Going through a JSON value that is no list gives that value.
      if (value.empty() || contains(value, ""))
        return fmt::format("{}{}.{} is missing or empty; a link needs a path, a source and targets", kLinksPrefix,
                           i + 1, key);
    }
  }
  return "";
}

std::string column_text(const Json& column) {
  return column.is_string() ? column.get<std::string>() : std::to_string(column.get<std::int64_t>());
}

Config::Link link_from(const Json& object) {
  Config::Link link{object.at("path"), column_text(object.at("source")), {}};
  // Going through a JSON value that is no list gives that value.
  for (const Json& target : object.at("targets")) link.targets.push_back(column_text(target));
  if (object.value("share", Json()).is_number()) link.share = object.at("share").get<double>();
  for (const auto& item : object.items()) {
    if (is_reading_key(item.key())) link.reading[item.key()] = dump_json(item.value());
  }
  return link;
}

}  // namespace

ValueKind links_kind(const std::vector<Option>& declared) {
  const LinkKeys keys = link_keys(declared);
  Json properties = Json::object();
  for (const auto& [key, values] : keys) properties[key] = values.schema;
  const Json link = {
      {"type", "object"}, {"additionalProperties", false}, {"required", kNeededKeys}, {"properties", properties}};
  return {fmt::format("a list of up to {}, each with a path, a source and targets, and maybe a share and reading keys",
                      limits::kTables),
          {{"type", "array"}, {"items", link}, {"maxItems", limits::kTables}},
          [keys](const Json& links) { return fault_of_links(links, keys).empty(); },
          [keys](const Json& links) { return fault_of_links(links, keys); }};
}

Json load_links(const Config& config) {
  Json links = Json::array();
  for (const Config::Link& link : config.graph.links) {
    Json object = {{"path", link.path}, {"source", link.source}, {"targets", link.targets}};
    if (link.share) object["share"] = *link.share;
    for (const auto& [key, value] : link.reading) object[key] = parse_json(value, "graph.links");
    links.push_back(std::move(object));
  }
  return links;
}

void store_links(Config& config, const Json& links) {
  config.graph.links.clear();
  for (const Json& link : links) config.graph.links.push_back(link_from(link));
}

Option option_to_set(std::string_view key, const Config& config) {
  if (!key.starts_with(kLinksPrefix)) return find_option(key);
  const std::vector<std::string_view> parts = split(key.substr(kLinksPrefix.size()), '.');
  const std::uint64_t number = parts.size() == 2 ? parse_count(parts[0]).value_or(0) : 0;
  if (number == 0 || number > config.graph.links.size()) {
    throw InputError("{} names no key of a link; write graph.links.N.KEY, where N counts the {} links from 1",
                     quote(key), config.graph.links.size());
  }
  const std::string leaf(parts[1]);
  const LinkKeys keys = link_keys(options());
  if (!keys.contains(leaf)) throw InputError("{}", unknown_link_key(leaf, keys));
  const auto load = [=](const Config& from) { return load_links(from)[number - 1].value(leaf, Json()); };
  const auto store = [=](Config& into, const Json& value) {
    Json links = load_links(into);
    links[number - 1][leaf] = value;
    find_option("graph.links").assign(into, links);
  };
  return {std::string(key), load, store, Json(), keys.at(leaf), ""};
}

Config::Graph options_of_link(const Config::Link& link, const Config::Graph& graph, bool is_same_file) {
  Config main;
  main.graph = graph;
  Config own;
  own.graph.path = link.path;
  for (const std::string_view key : kFileKeys) {
    const Option& option = find_option(fmt::format("graph.{}", key));
    if (is_same_file || key == "encoding") option.store(own, option.load(main));
  }
  if (is_same_file && graph.held_period)
    std::tie(own.graph.time, own.graph.held_period) = std::tie(graph.time, graph.held_period);
  for (const auto& [key, value] : link.reading)
    find_option("graph." + key).assign(own, parse_json(value, "graph.links"));
  own.validate();
  return own.graph;
}

std::string with_keys_of_link(std::string message, std::size_t number) {
  constexpr std::string_view kSection = "graph.";
  for (std::size_t at = 0; (at = message.find(kSection, at)) != std::string::npos;) {
    at += kSection.size();
    const std::size_t end = message.find_first_not_of("abcdefghijklmnopqrstuvwxyz_", at);
    if (is_reading_key(message.substr(at, end - at))) message.insert(at, fmt::format("links.{}.", number));
  }
  return message;
}

}  // namespace rwne
