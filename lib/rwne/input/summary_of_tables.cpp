#include "rwne/input/summary_of_tables.h"

#include <fmt/ranges.h>

#include "rwne/support/text.h"

namespace rwne {
namespace {

const char* word_for_type(ColumnType type) {
  switch (type) {
    case ColumnType::kLeftOut: return "left out";
    case ColumnType::kCategories: return "categories";
    case ColumnType::kWords: return "words";
    case ColumnType::kNumbers:
    case ColumnType::kOwnNumbers: break;
  }
  return "numbers";
}

std::string text_at(const Json& object, const char* key) { return object.at(key).get<std::string>(); }

bool are_read_alike(const Json& a, const Json& b) {
  return a["file"] == b["file"] && a["read_as"] == b["read_as"] && a["why"] == b["why"];
}

}  // namespace

Json summarise_kinds(const Kinds& kinds) {
  std::vector<std::size_t> counts(kinds.count());
  for (const KindId kind : kinds.of) ++counts[kind];
  Json all = Json::array();
  for (std::size_t kind = 0; kind < counts.size(); ++kind)
    all.push_back({{"name", kinds.names[kind]}, {"nodes", counts[kind]}});
  return all;
}

Json summarise_tables(const std::vector<LinkedTable>& tables) {
  Json all = Json::array();
  for (const LinkedTable& table : tables) {
    Json ids = Json::array();
    for (const LinkedTable::Ids& some : table.ids)
      ids.push_back({{"kind", some.kind}, {"count", some.count}, {"shared", some.shared}});
    all.push_back({{"file", table.file},
                   {"source", table.source},
                   {"targets", table.targets},
                   {"edges", table.edges},
                   {"share", table.share},
                   {"weight_column", table.weight_column.empty() ? Json() : Json(table.weight_column)},
                   {"ids", ids},
                   {"notes", table.notes}});
  }
  return all;
}

Json summarise_columns(const Features& features) {
  std::vector<std::size_t> widths(features.columns.size());
  for (const std::uint32_t source : features.source_of) ++widths[source];
  Json all = Json::array();
  for (std::size_t i = 0; i < widths.size(); ++i) {
    const FeatureColumn& column = features.columns[i];
    if (column.why.empty()) continue;
    all.push_back({{"file", column.file < features.files.size() ? Json(features.files[column.file]) : Json()},
                   {"column", column.name},
                   {"read_as", word_for_type(column.type)},
                   {"why", column.why},
                   {"features", widths[i]}});
  }
  return all;
}

Json summarise_catalogue(const Catalogue& catalogue, const Names& names) {
  Json all = Json::array();
  for (const NodeTable& table : catalogue) {
    const std::size_t unknown = table.nodes.size() - names.count_known(table.nodes);
    all.push_back(
        {{"file", table.file}, {"rows", table.nodes.size()}, {"not_in_graph", unknown}, {"columns", table.columns}});
  }
  return all;
}

std::string kinds_text(const Json& kinds) {
  std::vector<std::string> each;
  for (const Json& kind : kinds) each.push_back(fmt::format("{} {}", kind["nodes"].dump(), text_at(kind, "name")));
  return fmt::format("\n  kinds: {}", fmt::join(each, ", "));
}

std::string tables_text(const Json& tables) {
  std::string text;
  for (const Json& table : tables) {
    text += fmt::format("\ntable {}: {} edges from {} to {}, with {:.0f}% of the weight", text_at(table, "file"),
                        table["edges"].dump(), text_at(table, "source"),
                        fmt::join(table["targets"].get<std::vector<std::string>>(), ", "),
                        100 * table["share"].get<double>());
    if (!table["weight_column"].is_null()) text += ", weighted by " + text_at(table, "weight_column");
    for (const Json& ids : table["ids"]) {
      text += fmt::format("\n  {}: {} ids", text_at(ids, "kind"), ids["count"].dump());
      if (ids["shared"] != 0) text += fmt::format(", of which {} are in another table too", ids["shared"].dump());
    }
    for (const Json& note : table["notes"]) text += "\n  " + note.get<std::string>();
  }
  return text;
}

std::string columns_text(const Json& columns) {
  constexpr std::size_t kMostNamed = 5;  // A table may have a thousand columns of numbers.
  const bool has_several_files = !columns.empty() && columns.front()["file"] != columns.back()["file"];
  std::string text;
  for (std::size_t first = 0, end = 0; first < columns.size(); first = end) {
    const Json& column = columns[first];
    std::vector<std::string> names;
    std::size_t width = 0;
    for (; end < columns.size() && are_read_alike(column, columns[end]); ++end) {
      if (names.size() < kMostNamed) names.push_back(text_at(columns[end], "column"));
      width += columns[end]["features"].get<std::size_t>();
    }
    const std::string type = text_at(column, "read_as");
    text += fmt::format("\n  {}", fmt::join(names, ", "));
    if (end - first > names.size()) text += fmt::format(" and {} more", end - first - names.size());
    if (has_several_files) text += " in " + text_at(column, "file");
    text += is_one_of(type, {"words", "categories"}) ? fmt::format(": {} {}", width, type) : ": " + type;
    text += fmt::format(" ({})", text_at(column, "why"));
  }
  return text;
}

std::string catalogue_text(const Json& catalogue) {
  std::string text;
  for (const Json& table : catalogue) {
    text += fmt::format("\nnodes in {}: {} rows; {} are not in the graph\n  columns to show: {}",
                        text_at(table, "file"), table["rows"].dump(), table["not_in_graph"].dump(),
                        fmt::join(table["columns"].get<std::vector<std::string>>(), ", "));
  }
  return text;
}

}  // namespace rwne
