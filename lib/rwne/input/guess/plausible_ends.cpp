#include "rwne/input/guess/plausible_ends.h"

#include "rwne/input/guess/column_words.h"

namespace rwne {
namespace {

// Whole numbers of about the same range and variety, as two columns of one graph's ids are.
bool are_like_ids(const Cells& a, const Cells& b) {
  if (!a.whole_numbers() || !b.whole_numbers() || !a.is_varied() || !b.is_varied()) return false;
  const auto is_near = [](double x, double y, double factor) { return x <= factor * y && y <= factor * x; };
  return is_near(a.quantile(1), b.quantile(1), 2) && is_near(a.quantile(0.5), b.quantile(0.5), 4) &&
         is_near(static_cast<double>(a.distinct().size()), static_cast<double>(b.distinct().size()), 3);
}

// Neither a weight nor a remark.
bool could_replace_end(const Column& column) {
  return column.role == Role::kCandidate && !column.cells.times() &&
         (column.cells.is_varied() || (!column.cells.numeric() && column.cells.distinct().size() > 2));
}

bool stands_between_like_ids(const Column& middle, const Column& first, const Column& last) {
  const bool has_few_values = 3 * middle.cells.distinct().size() <= first.cells.distinct().size();
  return first.index < middle.index && has_few_values && are_like_ids(first.cells, last.cells);
}

// What `end` looks like, if not like nodes. `spare` is a column that could take its place.
std::string_view other_role_of(const Column& end, const Column& other_end, const Column* spare) {
  // Large ids look like Unix times, and some codes like fractions, so numbers alone count only if there is a choice.
  const bool has_word = end.name.size() > 1;
  const bool is_unlike_other = end.role != other_end.role;
  if (end.role == Role::kMeasure && has_word && (is_weight_name(end.name) || is_measure_name(end.name)))
    return "weights";
  if (end.role == Role::kTime && is_unlike_other && ((has_word && is_time_name(end.name)) || !end.cells.numeric()))
    return "times";
  if (spare == nullptr || end.is_named()) return "";
  const bool is_second = other_end.index < end.index;
  if (end.role == Role::kMeasure && is_unlike_other) return "weights";
  if (end.role == Role::kTime && is_unlike_other && is_second) return "times";
  if (end.role == Role::kTwoValues && (!end.cells.numeric() || end.cells.alternates_two_values()))
    return "a kind of row";
  if (!end.cells.has_enough()) return "";
  const bool spare_is_remark = other_end.cells.numeric() && !spare->cells.numeric() && !spare->cells.is_varied();
  if (!is_second && end.cells.number_rows() && !other_end.cells.number_rows() && !spare_is_remark)
    return "the numbers of the rows";
  if (end.cells.are_grouped()) return "";
  if (stands_between_like_ids(end, other_end, *spare)) return "relations";
  const bool are_grades = end.cells.numeric() && !end.cells.is_varied() && other_end.cells.is_varied();
  return is_second && are_grades && !spare->cells.numeric() && spare->cells.is_varied() ? "ratings" : "";
}

}  // namespace

void require_plausible_ends(const EdgeTable& edges, ColumnPair ends) {
  // Two columns of numbers are a plain edge list, and need no closer look.
  if (edges.width() <= 2 && edges.header().empty() && edges.cells(0).numeric() && edges.cells(1).numeric()) return;
  const Columns columns = columns_with_roles(edges.table);
  if (ends.second >= columns.size()) return;
  const Column& source = columns[ends.first];
  const Column& target = columns[ends.second];
  if (source.has_names_of(target)) return;
  Columns spare(columns.begin() + static_cast<std::ptrdiff_t>(ends.second) + 1, columns.end());
  std::erase_if(spare, [](const Column& column) { return !could_replace_end(column); });

  for (const auto& [end, other] : {std::pair(&source, &target), std::pair(&target, &source)}) {
    const std::string_view role = other_role_of(*end, *other, spare.empty() ? nullptr : &spare[0]);
    if (role.empty()) continue;
    ask_for_ends(edges.table,
                 fmt::format("column {} looks like {}, not nodes", edges.table.describe_column(end->index), role),
                 spare.empty() ? Columns() : Columns{*other, spare[0]});
  }
  if (spare.empty() || source.is_named()) return;
  const bool could_be_key = !edges.header().empty() || (source.cells.has_enough() && source.cells.unique());
  if (could_be_key && target.has_names_of(spare[0])) ask_for_ends(edges.table, kSeveralChoices, {target, spare[0]});
  // A list that is sorted by its targets starts with few of them too.
  if (stands_between_like_ids(target, source, spare[0])) with_warning(edges, source, target, spare[0]);
}

Columns likeliest_first(Columns columns) {
  const auto rank = [](const Column& column) {
    if (!column.is_named()) return 4;
    if (is_event_name(column.name)) return 3;
    if (kind_of(column.name) == NodeKind::kPerson) return 0;
    return is_goods_name(column.name) ? 1 : 2;
  };
  std::stable_sort(columns.begin(), columns.end(), [&](const Column& a, const Column& b) { return rank(a) < rank(b); });
  const auto goods = std::find_if(columns.begin(), columns.end(), [&](const Column& one) { return rank(one) == 1; });
  if (goods != columns.end()) {
    if (goods != columns.begin()) std::rotate(columns.begin() + 1, goods, goods + 1);
    return columns;
  }
  const auto twins = std::adjacent_find(columns.begin(), columns.end(), std::mem_fn(&Column::has_names_of));
  if (twins != columns.end()) std::rotate(columns.begin(), twins, twins + 2);
  return columns;
}

void ask_for_ends(const Table& table, std::string_view reason, const Columns& likeliest) {
  std::vector<OpenQuestion::Setting> answer;
  if (likeliest.size() >= 2) {
    answer = {{"graph.source", setting_for(table, likeliest[0].index)},
              {"graph.target", setting_for(table, likeliest[1].index)}};
  }
  ask_about_columns(table, fmt::format("{}; choose two with graph.source and graph.target", reason), answer);
}

ColumnPair with_warning(const EdgeTable& edges, const Column& source, const Column& target, const Column& other) {
  edges.reading.warn(
      "columns {} and {} are taken for the ends, but {} could be one too; graph.source and graph.target choose",
      edges.table.describe_column(source.index), edges.table.describe_column(target.index),
      edges.table.describe_column(other.index));
  return {source.index, target.index};
}

}  // namespace rwne
