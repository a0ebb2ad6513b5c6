#include "rwne/input/guess/cell_lists.h"

#include "rwne/input/table/numbers.h"
#include "rwne/input/table/table.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// A comma also stands inside one name, as in "Smith, Ann". Such a name has two parts, and neither stands alone.
bool do_commas_list(const Cells& cells) {
  std::size_t lists = 0;
  std::size_t long_lists = 0;
  std::size_t with_known_item = 0;
  for (const std::string_view cell : cells.distinct()) {
    const std::vector<std::string_view> items = split_list(cell, ',');
    if (items.size() < 2 || looks_numeric(cell)) continue;
    ++lists;
    long_lists += items.size() > 2 || !has(cell, ", ") ? 1 : 0;
    const auto stands_alone = [&](std::string_view item) { return cells.distinct().contains(item); };
    with_known_item += std::any_of(items.begin(), items.end(), stands_alone) ? 1 : 0;
  }
  return lists > 0 && (3 * long_lists >= lists || 2 * with_known_item >= lists);
}

}  // namespace

char list_separator_of(const Cells& cells) {
  if (cells.all([](std::string_view cell) { return cell.starts_with('[') && cell.ends_with(']'); })) return ',';
  if (cells.any([](std::string_view cell) { return has(cell, "|"); })) return '|';
  // HTML writes an ampersand as &amp;
  if (cells.any([](std::string_view cell) { return has(cell, ";") && !has(cell, "&"); })) return ';';
  return do_commas_list(cells) ? ',' : '\0';
}

}  // namespace rwne
