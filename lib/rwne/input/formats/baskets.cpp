// A basket a line, and its cells are the items. The baskets are nodes too: basket:1, basket:2 and so on.

#include "rwne/input/formats/format.h"
#include "rwne/input/guess/edge_header.h"
#include "rwne/input/table/cells.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// "Item 1,Item 2,Item 3", or "0,1,2" above words, as pandas writes it.
bool numbers_the_columns(std::span<const Row> rows) {
  const Row& first = rows[0];
  if (first.size() < std::max<std::size_t>(2, widest_row(rows)) || rows.size() < 2) return false;
  const std::string& name = first[0];
  const std::string word(without_last_digits(name));
  const std::uint64_t start = parse_count(name.substr(word.size())).value_or(2);
  for (std::size_t column = 0; column < first.size(); ++column) {
    if (start > 1 || first[column] != word + std::to_string(start + column)) return false;
  }
  const auto is_alike = [&](std::string_view cell) {
    return cell.starts_with(word) && parse_count(cell.substr(word.size()));
  };
  return !Cells(rows.subspan(1), 0).any(is_alike);
}

// Many baskets have one item, whose name may hold spaces, so a mark need not split most lines to be the separator.
std::string separator_of_baskets(std::string_view start) {
  const std::vector<std::string_view> lines = split(start, '\n');
  std::string separator = "auto";
  std::ptrdiff_t most = std::ssize(lines) / 20;
  for (const char* mark : {"\t", ";", ",", "|"}) {
    const auto count = std::count_if(lines.begin(), lines.end(),
                                     [&](std::string_view line) { return has(line, mark) && !line.starts_with('#'); });
    if (count > most) std::tie(separator, most) = std::pair(mark, count);
  }
  return separator;
}

// Any line may be a basket, so only an empty line shows where a title ends.
void doubt_titles(std::string_view start, ReadContext& context) {
  constexpr std::size_t kMostTitleLines = 5;
  if (context.options.skip_lines > 0 || start.starts_with('#')) return;
  const std::vector<std::string_view> lines = split(start, '\n');
  const auto is_empty = [](std::string_view line) { return line.find_first_not_of(" \t,;") == std::string_view::npos; };
  const auto title = std::find_if_not(lines.begin(), lines.end(), is_empty);
  const auto gap = std::find_if(title, lines.end(), is_empty);
  const auto body = std::find_if_not(gap, lines.end(), is_empty);
  if (body == lines.end() || gap - title > static_cast<std::ptrdiff_t>(kMostTitleLines)) return;
  context.reading.warn(
      "the lines above the first empty one are read as baskets; set graph.skip_lines={} if they are a title",
      gap - lines.begin());
}

}  // namespace

void read_baskets(TextSource& text, ReadContext& context) {
  Config::Graph options = context.options;
  if (options.separator == "auto" && !has(text.peek().substr(0, 8), "sep="))
    options.separator = separator_of_baskets(text.peek());
  doubt_titles(text.peek(), context);
  Table table(text, headless_table_options(options));
  if (table.sample().empty()) return;
  const std::optional<bool> stated = text.stated_header();
  if (stated.value_or(options.header.value_or(numbers_the_columns(table.sample())))) table.skip_first_row("header");

  GraphBuilder& builder = context.builder;
  builder.declare_sides({"basket", "item"});
  for (std::uint64_t number = 1; table.next(); ++number) {
    const NodeId basket = builder.add_end(fmt::format("basket:{}", number), 0);
    for (std::size_t column = 0; column < table.fields().size(); ++column) {
      // Shorter baskets are filled up to the longest.
      const std::string_view item = table.value(column);
      if (marks_missing_value(item)) continue;
      table.check_name(item);
      const std::string name = whole_number_in_float(item).value_or(std::string(item));
      builder.add_edge(Edge{basket, builder.add_end(name, 1)}, {}, Direction::kUnstated);
    }
  }
  context.reading.separator = table.separator().name();
  context.reading.notes = table.notes();
}

}  // namespace rwne
