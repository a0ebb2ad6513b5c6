#include "rwne/query/titles.h"

#include "rwne/input/guess/column_words.h"
#include "rwne/input/table/table.h"
#include "rwne/support/text.h"

namespace rwne {

namespace {

bool is_title_name(const std::string& column) {
  const std::string word = header_word(column);
  const bool is_of_thing = (word.ends_with("name") || word.ends_with("title")) && kind_of(column) == NodeKind::kThing;
  return is_of_thing || is_one_of(word, {"title", "name", "displayname", "titel", "titre", "titulo", "bezeichnung"});
}

// Shops' exports have nothing else.
bool is_description_name(const std::string& column) { return header_word(column) == "description"; }

}  // namespace

Titles::Titles(const Catalogue& catalogue, const std::string& chosen) {
  if (!chosen.empty()) {
    columns_.emplace_back(catalogue, chosen);
    return;
  }
  for (const auto is_named_so : {is_title_name, is_description_name}) {
    for (const NodeTable& table : catalogue) {
      for (const std::string& column : table.columns) {
        if (is_named_so(column)) columns_.emplace_back(catalogue, column);
      }
    }
  }
}

std::string_view Titles::of(std::string_view node) const {
  for (const CatalogueColumn& column : columns_) {
    const std::optional<std::string_view> cell = column.cell_of(node);
    if (cell && !node.ends_with(*cell)) return *cell;
  }
  return {};
}

}  // namespace rwne
