#include "rwne/input/guess/column_roles.h"

#include <fmt/ranges.h>

#include <array>
#include <map>

#include "rwne/input/guess/column_words.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

bool holds_times(const Column& column) {
  // In "s,t,w", t is a target.
  const bool is_named_so = is_time_name(column.name) && (column.name.size() > 1 || column.index != 1);
  if (is_id_name(column.name)) return false;
  return is_named_so || column.cells.all(looks_like_date) || (!column.is_named() && column.cells.moments());
}

bool holds_measures(const Column& column) {
  if (column.name.size() > 1 && is_weight_name(column.name)) return true;
  if (!column.cells.numeric() || is_id_name(column.name)) return false;
  return is_measure_name(column.name) || (!column.is_named() && column.cells.any(looks_like_fraction));
}

Role role_of(const Column& column, bool has_header) {
  const bool is_first = column.index == 0;
  const bool is_event = is_event_name(column.name);
  const bool is_index = is_first && has_header && is_index_name(column.name);
  // Its first ids may be missing.
  if (column.cells.empty()) return column.is_named() && !is_event ? Role::kCandidate : Role::kEmpty;
  if (holds_times(column)) return Role::kTime;
  if (holds_measures(column)) return Role::kMeasure;
  if (is_index) return Role::kRowNumber;
  if (is_relation_name(column.name) && (column.name.size() > 1 || !is_first)) return Role::kKindOfRow;
  if (column.cells.all([](std::string_view cell) { return cell.starts_with('{'); })) return Role::kAttributes;
  const bool is_constant = column.cells.has_enough() && column.cells.distinct().size() == 1;
  if (is_goods_name(column.name) || kind_of(column.name) == NodeKind::kPerson) return Role::kCandidate;
  // In a sorted table, the first rows of an end may all have one id.
  if (column.cells.alternates_two_values() || (is_constant && !is_first && !column.is_named())) return Role::kTwoValues;
  return Role::kCandidate;
}

// Long ids look like Unix times, and some codes like fractions. Two such columns in front are the ends, unless their
// names say otherwise.
void restore_like_ids(Columns& columns) {
  const auto is_only_by_look = [](const Column& column) {
    const bool is_named_so = is_time_name(column.name) || is_weight_name(column.name) || is_measure_name(column.name);
    return (column.role == Role::kTime || column.role == Role::kMeasure) && column.cells.numeric() && !is_named_so;
  };
  if (columns.size() < 2 || columns[0].role != columns[1].role) return;
  if (!is_only_by_look(columns[0]) || !is_only_by_look(columns[1])) return;
  columns[0].role = Role::kCandidate;
  columns[1].role = Role::kCandidate;
}

// Where only one other column could be an end, such a column is the second.
void mark_relations(Columns& columns) {
  for (Column& column : columns) {
    const bool can_be_spared = std::ranges::count(columns, Role::kCandidate, &Column::role) > 2;
    if (column.role == Role::kCandidate && can_be_spared && surely_holds_relations(column))
      column.role = Role::kKindOfRow;
  }
}

// An id for each row is no end, unless the ends are missing without it.
void mark_ids_of_rows(Columns& columns) {
  const auto is_sure_end = [](const Column* other) { return other->is_named() || !other->cells.numeric(); };
  for (Column& column : columns) {
    std::vector<const Column*> others;
    for (const Column& other : columns) {
      if (&other != &column && other.role == Role::kCandidate) others.push_back(&other);
    }
    if (column.role != Role::kCandidate || !column.cells.unique() || others.size() < 2) continue;
    const bool leads_sure_ends = column.index < others[0]->index && is_sure_end(others[0]) && is_sure_end(others[1]);
    const bool leads_named_ends = leads_sure_ends && others[0]->is_named() && others[1]->is_named();
    const bool could_number_rows = column.cells.has_enough() && kind_of(column.name) < NodeKind::kPerson &&
                                   !column.has_names_of(*others[0]) && !column.has_names_of(*others[1]);
    // In "employee,boss,team", the next column refers to these numbers.
    const bool is_referred_to = column.cells.shares_with(others[0]->cells);
    const bool is_key = column.cells.number_rows() ? leads_named_ends || (leads_sure_ends && !is_referred_to)
                                                   : leads_named_ends && is_id_name(column.name);
    const auto named = std::count_if(others.begin(), others.end(), [](const Column* one) { return one->is_named(); });
    if ((is_event_name(column.name) && named >= 2) || (could_number_rows && is_key)) column.role = Role::kRowNumber;
  }
}

// user_name after user_id says the same again.
void mark_second_names(Columns& columns) {
  const auto letters_of = [](const Column& column) {
    return std::string(without_last_digits(header_word(column.name)));
  };
  for (Column& column : columns) {
    const auto is_first_name = [&](const Column& other) {
      return other.role == Role::kCandidate && stem_of(other.name) == stem_of(column.name) &&
             letters_of(other) != letters_of(column) && !other.has_names_of(column);
    };
    const auto earlier = std::span(columns).first(column.index);
    if (column.role == Role::kCandidate && std::any_of(earlier.begin(), earlier.end(), is_first_name))
      column.role = Role::kSecondName;
  }
}

std::string line_about(const Table& table, const Column& column, std::size_t name_width) {
  constexpr std::size_t kValuesShown = 3;
  constexpr std::size_t kLongestValue = 24;
  constexpr std::array kRemarks{"",
                                "  (empty)",
                                "  (a row's number)",
                                "  (a time)",
                                "  (a measure)",
                                "  (a kind of row)",
                                "  (one or two values)",
                                "  (attributes)",
                                "  (a second name)"};
  std::vector<std::string> values;
  for (const Row& row : table.sample()) {
    if (column.index >= row.size() || row[column.index].empty() || values.size() == kValuesShown) continue;
    const std::string& cell = row[column.index];
    std::size_t shown = std::min(cell.size(), kLongestValue);
    while (shown < cell.size() && utf8_length(std::string_view(cell).substr(shown)) == 0) ++shown;
    const std::string value = quote(cell.substr(0, shown) + (shown < cell.size() ? "..." : ""));
    if (!contains(values, value)) values.push_back(value);
  }
  return fmt::format("\n  {:>2}  {:<{}}{}{}", table.number_of(column.index), percent_escape(column.name, false),
                     name_width, fmt::join(values, ", "), kRemarks[static_cast<std::size_t>(column.role)]);
}

}  // namespace

bool Column::is_named() const { return names_kind_of_node(name); }

bool Column::has_names_of(const Column& other) const {
  if (cells.numeric() || other.cells.numeric()) return false;
  const std::size_t shared = cells.shared_with(other.cells);
  return shared > 0 && 10 * shared >= std::min(cells.distinct().size(), other.cells.distinct().size());
}

Columns columns_with_roles(const Table& table) {
  const Row& header = table.header();
  Columns columns;
  for (std::size_t i = 0; i < std::min(std::max(header.size(), widest_row(table.sample())), kSearchedColumns); ++i) {
    Column column{i, i < header.size() ? header[i] : "", Cells(table.sample(), i)};
    column.role = role_of(column, !header.empty());
    columns.push_back(std::move(column));
  }
  restore_like_ids(columns);
  mark_relations(columns);
  mark_second_names(columns);
  mark_ids_of_rows(columns);
  return columns;
}

Columns candidates_of(const Table& table) {
  Columns columns = columns_with_roles(table);
  std::erase_if(columns, [](const Column& column) { return column.role != Role::kCandidate; });
  return columns;
}

bool describes(const Table& table, const Column& column, const Column& other) {
  constexpr std::size_t kLeastRepeats = 3;
  std::map<std::string_view, std::string_view> value_of;
  std::size_t repeats = 0;
  std::size_t changes = 0;
  for (const Row& row : table.sample()) {
    if (std::max(column.index, other.index) >= row.size() || row[other.index].empty()) continue;
    const auto [known, is_new] = value_of.emplace(row[other.index], row[column.index]);
    repeats += is_new ? 0 : 1;
    changes += known->second == row[column.index] ? 0 : 1;
  }
  return repeats >= kLeastRepeats && 20 * changes <= repeats;  // Descriptions get corrected now and then.
}

void ask_about_columns(const Table& table, std::string_view message, std::vector<OpenQuestion::Setting> likeliest) {
  constexpr std::size_t kLongestAlignedName = 30;
  const Columns columns = columns_with_roles(table);
  std::size_t name_width = 0;
  for (const Column& column : columns) {
    if (!column.name.empty()) name_width = std::max(name_width, std::min(column.name.size(), kLongestAlignedName) + 2);
  }
  std::string text(message);
  for (const Column& column : columns) text += line_about(table, column, std::max(name_width, column.name.size() + 1));
  throw OpenQuestion(table.name(), text, std::move(likeliest));
}

std::string setting_for(const Table& table, std::size_t column) {
  const Row& header = table.header();
  const std::string name = column < header.size() ? header[column] : "";
  const bool is_enough = !name.empty() && name != "auto" && !looks_numeric(name) && !has("-\"", name.substr(0, 1)) &&
                         std::count(header.begin(), header.end(), name) == 1;
  return is_enough ? name : std::to_string(table.number_of(column));
}

}  // namespace rwne
