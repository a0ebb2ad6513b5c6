#include "rwne/input/nodes/column_types.h"

#include "rwne/input/guess/cell_lists.h"
#include "rwne/input/guess/column_words.h"
#include "rwne/input/nodes/node_rows.h"
#include "rwne/input/table/dates.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"
#include "rwne/support/unicode.h"

namespace rwne {
namespace {

using MaybeType = std::optional<ColumnType>;

constexpr std::size_t kMostChanceUniques = 20;  // So few cells may all differ by chance.

bool names_each_row(const Cells& cells) { return cells.unique() && cells.size() > kMostChanceUniques; }

// Hyphens and dots do not part words here, so that a code or an address on the web stays one.
std::size_t count_words(std::string_view cell) {
  std::size_t count = 0;
  for (const std::string_view piece : split(cell, ' ')) {
    if (!piece.empty()) ++count;
    if (is_ascii(piece)) continue;
    // A language without spaces has several words in one run of letters.
    const std::string runs = lowercase_words(piece);
    for (const std::string_view run : split(runs, ' ')) count += std::max<std::size_t>(split_words(run).size(), 1) - 1;
  }
  return count;
}

double mean_words(const std::set<std::string_view>& texts) {
  double words = 0;
  for (const std::string_view text : texts) words += static_cast<double>(count_words(text));
  return words / static_cast<double>(std::max<std::size_t>(texts.size(), 1));
}

// Prose has commas too, but its pieces are long, or never come again.
bool are_lists_of_categories(const Cells& cells, char separator) {
  constexpr double kMostWordsInItem = 3.5;
  if (separator == '\0') return false;
  std::set<std::string_view> items;
  std::size_t count = 0;
  for (const std::string_view cell : cells.distinct()) {
    for (const std::string_view item : split_list(cell, separator)) {
      items.insert(item);
      ++count;
    }
  }
  const bool is_sure_mark = separator == '|' && 2 * count >= 3 * cells.distinct().size();
  return mean_words(items) <= kMostWordsInItem && (is_sure_mark || 3 * items.size() <= 2 * count);
}

template <typename Test>
bool are_mostly(const Cells& cells, const Test& test) {
  return cells.any([&](std::string_view cell) { return test(cell) && !is_unknown_value(cell); }) &&
         cells.most([&](std::string_view cell) { return test(cell) || is_unknown_value(cell); });
}

MaybeType row_index(const SampledColumn& column) { return answer_if(column.is_row_index, ColumnType::kLeftOut); }

bool holds_codes(const SampledColumn& column) {
  const Cells& cells = column.cells;
  if (!are_mostly(cells, looks_numeric) || cells.any(looks_like_fraction)) return false;
  if (is_code_name(column.name)) return true;
  if (is_measure_name(column.name) || is_time_name(column.name) || cells.times()) return false;
  const bool are_padded =
      cells.any([](std::string_view cell) { return cell.size() > 1 && cell[0] == '0' && is_digit(cell[1]); });
  return are_padded || (cells.look_like_codes() && 3 * cells.distinct().size() <= cells.size());
}

MaybeType unique_codes(const SampledColumn& column) {
  return answer_if(holds_codes(column) && names_each_row(column.cells), ColumnType::kLeftOut);
}

MaybeType shared_codes(const SampledColumn& column) { return answer_if(holds_codes(column), ColumnType::kCategories); }

MaybeType plain_numbers(const SampledColumn& column) {
  const Cells& cells = column.cells;
  return answer_if(cells.empty() || cells.all(is_unknown_value) || are_mostly(cells, looks_numeric),
                   ColumnType::kNumbers);
}

MaybeType numbers_with_units(const SampledColumn& column) {
  const auto is_amount = [](std::string_view cell) {
    return looks_numeric(without_unit(cell)) || is_unknown_value(cell);
  };
  return answer_if(column.cells.all(is_amount), ColumnType::kNumbers);
}

MaybeType dates(const SampledColumn& column) {
  return answer_if(orders_of_dates_in(column.cells).has_value(), ColumnType::kNumbers);
}

MaybeType lists(const SampledColumn& column) {
  return answer_if(are_lists_of_categories(column.cells, list_separator_of(column.cells)), ColumnType::kCategories);
}

MaybeType names_of_people(const SampledColumn& column) {
  const std::string word = header_word(column.name);
  const bool is_name = word == "fullname" || (word.ends_with("name") && kind_of(column.name) == NodeKind::kPerson) ||
                       (word == "name" && column.describes_people);
  return answer_if(is_name && 2 * column.cells.distinct().size() > column.cells.size(), ColumnType::kLeftOut);
}

MaybeType free_text(const SampledColumn& column) {
  constexpr double kWordsInPhrase = 1.8;
  constexpr double kWordsInSentence = 5;
  const Cells& cells = column.cells;
  const double words = mean_words(cells.distinct());
  const bool are_many = cells.distinct().size() > kMostChanceUniques || 3 * cells.distinct().size() > 2 * cells.size();
  return answer_if(words >= kWordsInSentence || (words >= kWordsInPhrase && are_many), ColumnType::kWords);
}

MaybeType names_of_rows(const SampledColumn& column) {
  return answer_if(names_each_row(column.cells), ColumnType::kLeftOut);
}

MaybeType other_text(const SampledColumn& /*column*/) { return ColumnType::kCategories; }

constexpr Rule<SampledColumn, ColumnType> kTypeRules[] = {
    {"it numbers the rows", "index / 0 / 1", row_index},
    {"each row has a code of its own", "isbn / 0140449132", unique_codes},
    {"its numbers are codes", "zip / 02139 / 94110", shared_codes},
    {"it holds numbers", "age / 31", plain_numbers},
    {"it holds amounts", "price / $4.50", numbers_with_units},
    {"it holds dates, which count as days", "joined / 2024-03-01", dates},
    {"its cells are lists", "genres / Action|Comedy", lists},
    {"it holds people's names", "customer_name / Ann Lee", names_of_people},
    {"it holds free text", "title / Walks on large graphs", free_text},
    {"each row has a value of its own", "email / ann@example.org", names_of_rows},
    {"its values come again", "city / Oslo / Oslo", other_text},
};

}  // namespace

ColumnChoices::ColumnChoices(const Config::Features& options) {
  const auto add = [&](const char* key, const std::vector<std::string>& columns, ColumnType type) {
    for (const std::string& column : columns) choices_.push_back({key, column, type});
  };
  add("features.drop", options.drop, ColumnType::kLeftOut);
  add("features.text", options.text, ColumnType::kWords);
  add("features.categories", options.categories, ColumnType::kCategories);
  add("features.numbers", options.numbers, ColumnType::kNumbers);
}

std::optional<Decision<ColumnType>> ColumnChoices::type_of(const std::string& name, std::size_t number) {
  if (choices_.empty()) return std::nullopt;
  seen_.push_back(name);
  const Choice* found = nullptr;
  for (Choice& choice : choices_) {
    const bool is_by_number = number > 0 && parse_count(choice.column) == number;
    if (!is_by_number && folded(choice.column) != folded(name)) continue;
    if (found != nullptr && found->type != choice.type)
      throw InputError("both {} and {} name the column {}; keep one", found->key, choice.key, quote(choice.column));
    choice.is_found = true;
    found = &choice;
  }
  if (found == nullptr) return std::nullopt;
  return Decision<ColumnType>{found->type, found->key + " says so"};
}

bool ColumnChoices::drops(std::string_view name) {
  bool is_dropped = false;
  for (Choice& choice : choices_) {
    if (choice.column != name || choice.type != ColumnType::kLeftOut) continue;
    choice.is_found = true;
    is_dropped = true;
  }
  return is_dropped;
}

void ColumnChoices::require_all_found() const {
  for (const Choice& choice : choices_) {
    if (choice.is_found) continue;
    const std::optional<std::string> near = nearest_word(choice.column, seen_);
    const char* other_remedy =
        has(choice.column, ",") ? R"(list several as ["a","b"])" : "`rwne inspect` lists the columns";
    throw InputError("{} names {}, but the features have no such column; {}", choice.key, quote(choice.column),
                     near ? fmt::format("did you mean {}?", quote(*near)) : other_remedy);
  }
}

Decision<ColumnType> find_column_type(const SampledColumn& column) {
  Decision<ColumnType> type = decide(kTypeRules, column);
  type.why.erase(type.why.find(", as in"));  // The user's own column is the better example.
  return type;
}

char category_separator(const Cells& cells) {
  const char separator = list_separator_of(cells);
  return are_lists_of_categories(cells, separator) ? separator : '|';
}

std::string_view without_unit(std::string_view cell) {
  for (const std::string_view unit : {"$", "\u20AC", "\u00A3", "\u00A5", "%"}) {
    if (cell.starts_with(unit)) return trim(cell.substr(unit.size()));
    if (cell.ends_with(unit)) return trim(cell.substr(0, cell.size() - unit.size()));
  }
  return cell;
}

std::optional<DateOrders> orders_of_dates_in(const Cells& cells, DateOrder given) {
  if (cells.all(is_unknown_value) || cells.most(looks_numeric)) return std::nullopt;
  // graph.date_order may be about another file, so the cells come first.
  DateOrders orders;
  const auto fits = [&](std::string_view cell) { return is_unknown_value(cell) || is_date(orders.learn(cell)); };
  if (!cells.all(fits)) return std::nullopt;
  return contains(orders.open(), given) ? DateOrders(given) : orders;
}

}  // namespace rwne
