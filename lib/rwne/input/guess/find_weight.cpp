// The rules that choose the column of weights.

#include "rwne/input/guess/column_roles.h"
#include "rwne/input/guess/column_words.h"
#include "rwne/input/guess/edge_columns.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

using WeightColumn = std::optional<std::size_t>;  // Nothing: the table has no weights.

bool is_taken(const EdgeTable& edges, std::size_t column) {
  return column == edges.columns.source || column == edges.columns.target || column == edges.columns.time ||
         column == edges.columns.position || column == edges.columns.relation;
}

std::optional<WeightColumn> weights_turned_off(const EdgeTable& edges) {
  return answer_if(edges.options.weighted == false, WeightColumn());
}

std::optional<WeightColumn> given_weight(const EdgeTable& edges) {
  const WeightColumn given = edges.table.column_named("graph.weight", edges.options.weight);
  return answer_if(given.has_value(), given);
}

std::optional<WeightColumn> column_called_weight(const EdgeTable& edges) {
  for (std::size_t column = 0; column < edges.header().size(); ++column) {
    if (is_taken(edges, column) || header_word(edges.header()[column]) != "weight") continue;
    if (!edges.cells(column).empty()) return WeightColumn(column);
  }
  return std::nullopt;
}

bool is_no_amount(const Column& column) {
  if (column.role == Role::kMeasure) return false;
  return column.is_named() || column.role == Role::kRowNumber || (column.role == Role::kTime && column.cells.times());
}

std::optional<WeightColumn> weight_by_header(const EdgeTable& edges) {
  const Row& header = edges.header();
  if (header.empty()) return std::nullopt;
  std::vector<std::size_t> named;
  std::vector<std::size_t> others;
  for (std::size_t column = 0; column < header.size(); ++column) {
    if (is_taken(edges, column) || is_index_name(header[column]) || !edges.cells(column).numeric()) continue;
    if (is_weight_name(header[column])) {
      named.push_back(column);
    } else {
      others.push_back(column);
    }
  }
  if (named.size() > 1) {
    throw ContentError("both {} and {} may be weights; set graph.weight to one, or graph.weighted=false",
                       quote(header[named[0]]), quote(header[named[1]]));
  }
  if (!named.empty()) return WeightColumn(named[0]);
  for (const std::size_t column : others) {
    if (is_rating_name(header[column]) && !edges.cells(column).is_varied()) return WeightColumn(column);
  }
  const Columns columns = columns_with_roles(edges.table);
  std::erase_if(others, [&](std::size_t column) { return column < columns.size() && is_no_amount(columns[column]); });
  if (edges.options.weighted == true && others.size() == 1) return WeightColumn(others[0]);
  if (!others.empty())
    edges.reading.note("column {} is not taken for weights; graph.weight would choose it",
                       edges.table.describe_column(others[0]));
  return WeightColumn();
}

std::size_t column_after_ends(const EdgeTable& edges) {
  return std::max(edges.columns.source, edges.columns.target) + 1;
}

std::optional<WeightColumn> weight_after_ends(const EdgeTable& edges) {
  std::size_t column = column_after_ends(edges);
  while (column == edges.columns.time || column == edges.columns.position) ++column;
  return answer_if(edges.options.weighted == true, answer_if(column < edges.width(), column));
}

// A weight is about the pair. A number that follows from one end is about that node, as its category is.
bool describes_an_end(const EdgeTable& edges, std::size_t index) {
  const auto column_at = [&](std::size_t at) { return Column{at, "", edges.cells(at)}; };
  const Column column = column_at(index);
  // Where most have one value, they agree by chance.
  const bool are_spread = column.cells.whole_numbers() && column.cells.is_varied() &&
                          column.cells.quantile(0.25) < column.cells.quantile(0.5) &&
                          column.cells.quantile(0.5) < column.cells.quantile(0.75);
  const auto is_described = [&](std::size_t end) {
    const Column nodes = column_at(end);
    const bool has_many_repeats = nodes.cells.size() - nodes.cells.distinct().size() >= 10;
    return has_many_repeats && describes(edges.table, column, nodes);
  };
  return are_spread && (is_described(edges.columns.source) || is_described(edges.columns.target));
}

std::optional<WeightColumn> only_numeric_column(const EdgeTable& edges) {
  const std::size_t first = column_after_ends(edges);
  const bool has_given_ends = edges.options.source != "auto" && edges.options.target != "auto";
  std::vector<std::size_t> numeric;
  for (std::size_t column = first; column < std::min(edges.width(), first + kNearColumns); ++column) {
    if (is_taken(edges, column)) continue;
    const Cells cells = edges.cells(column);
    if (cells.times()) {
      edges.reading.note("column {0} looks like times, so it is no weight; graph.weight={0} would choose it",
                         edges.table.number_of(column));
    } else if (cells.numeric()) {
      numeric.push_back(column);
    } else if (edges.options.format == "auto" && !has_given_ends &&
               cells.shares_with(edges.cells(edges.columns.source))) {
      throw ContentError(
          "column {} holds node names too; set graph.format=adjlist or graph.format=baskets, or graph.format=edgelist "
          "to ignore it",
          edges.table.number_of(column));
    } else if (!cells.empty()) {
      edges.reading.note("column {} is not numeric, so it is no weight", edges.table.number_of(column));
    }
  }
  if (numeric.size() > 1) {
    throw ContentError(
        "columns {} and {} both hold numbers; {}set graph.weight to one or graph.weighted=false{}",
        edges.table.number_of(numeric[0]), edges.table.number_of(numeric[1]),
        has_given_ends ? "" : "for one edge a row, ",
        has_given_ends
            ? ""
            : "; or set graph.format=adjlist, graph.format=baskets, graph.format=matrix or graph.format=edge_index");
  }
  if (numeric.empty()) return WeightColumn();
  if (edges.cells(numeric[0]).look_like_codes() || describes_an_end(edges, numeric[0])) {
    ask_about_columns(
        edges.table,
        fmt::format("column {} looks like codes, not weights; set graph.weighted=false, or "
                    "graph.weighted=true if it holds weights{}",
                    edges.table.number_of(numeric[0]), has_given_ends ? "" : ", or graph.target if it holds nodes"),
        {{"graph.weighted", "false"}});
  }
  return WeightColumn(numeric[0]);
}

constexpr Rule<EdgeTable, WeightColumn> kWeightRules[] = {
    {"the settings turn them off", "graph.weighted=false", weights_turned_off},
    {"the settings name the column", "graph.weight=3", given_weight},
    {"a column is called weight", "from,to,score,weight", column_called_weight},
    {"under a header, weights are numbers with a name for weights", "from,to,year,score", weight_by_header},
    {"the settings ask for them, and they follow the ends", "graph.weighted=true", weight_after_ends},
    {"weights are the one further column of numbers that are no times", "a b 2 1700000000", only_numeric_column},
};

}  // namespace

bool holds_ratings(const EdgeTable& edges) {
  const WeightColumn column = edges.columns.weight;
  if (!column || edges.options.repeat_rule() == Repeats::kCount) return false;
  return *column < edges.header().size() ? is_rating_name(edges.header()[*column]) : edges.options.dislike_below > 0;
}

Decision<WeightColumn> find_weight(const EdgeTable& edges) { return decide(kWeightRules, edges); }

}  // namespace rwne
