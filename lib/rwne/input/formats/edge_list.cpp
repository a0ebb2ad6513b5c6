// One edge a row: CSV, TSV, and columns between blanks.

#include "rwne/input/formats/format.h"
#include "rwne/input/formats/plain_edges.h"
#include "rwne/input/guess/column_roles.h"
#include "rwne/input/guess/column_words.h"
#include "rwne/input/guess/edge_columns.h"
#include "rwne/input/guess/edge_doubts.h"
#include "rwne/input/guess/shared_numbers.h"
#include "rwne/input/table/cells.h"
#include "rwne/input/table/numbers.h"
#include "rwne/input/table/returns.h"
#include "rwne/input/table/time_column.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

void require_ends(const Table& table, const EdgeColumns& columns) {
  for (const auto& [column, role] : {std::pair(columns.source, "source"), std::pair(columns.target, "target")}) {
    if (!table.field(column).empty()) continue;
    throw ContentError(
        "the {} in column {} is empty; fill it in or remove the row{}", role, table.describe_column(column),
        table.header().empty() ? fmt::format(", or set graph.separator, graph.skip_lines, {}", kOtherLayouts) : "");
  }
}

void check_width(const Table& table, const EdgeColumns& columns) {
  const std::size_t width = table.fields().size();
  if (columns.width && width != columns.width) {
    throw ContentError(
        "this row has {} columns and the first has {}; set {}; or graph.weighted=true if some weights are left out, or "
        "graph.separator or graph.skip_lines",
        width, *columns.width, kOtherLayouts);
  }
  // An unquoted separator inside a name or a weight shifts the columns.
  if (!table.header().empty() && width > table.header_width() && !columns.attributes) {
    throw ContentError(
        "this row has {} columns and the header has {}; quote values that hold the separator, or set graph.separator",
        width, table.header().size());
  }
}

Direction direction_of(const Table& table, const EdgeColumns& columns) {
  if (columns.direction) {
    const std::string word = lowercase(table.field(*columns.direction));
    if (word.empty()) return Direction::kUnstated;
    return word == "directed" ? Direction::kDirected : Direction::kUndirected;
  }
  const bool arrow =
      columns.target == columns.source + 2 && is_one_of(table.field(columns.source + 1), {"->", "=>", "\u2192"});
  return arrow ? Direction::kDirected : Direction::kUnstated;
}

void take_direction_of_header(const EdgeTable& edges, GraphBuilder& builder) {
  const auto& [source, target] = std::tie(edges.columns.source, edges.columns.target);
  const Row& header = edges.header();
  const bool is_open = !edges.options.directed && !edges.columns.direction && !edges.columns.relation;
  if (!is_open || std::max(source, target) >= header.size() || !names_direction(header[source], header[target])) return;
  builder.name_arcs(header[target]);
  edges.reading.note("the header gives the edges a direction (graph.directed)");
}

// With graph.dislike_below, the weight alone says which rows are no links, and their pairs are remembered.
std::optional<bool> skips_returns(const EdgeColumns& columns, const Config::Graph& options, const Table& table) {
  const bool weighs_by_amount = columns.weight && *columns.weight < table.header().size() &&
                                is_purchase_amount_name(table.header()[*columns.weight]);
  return options.dislike_below && weighs_by_amount ? false : options.skip_returns;
}

// Reads the rows of a table whose columns are known.
class EdgeRows {
 public:
  EdgeRows(Table& table, const EdgeColumns& columns, RowFilter& filter, ReadContext& context)
      : table_(table),
        columns_(columns),
        filter_(filter),
        options_(context.options),
        context_(context),
        ids_{IdColumn(table, columns.source), IdColumn(table, columns.target)},
        returns_(table, skips_returns(columns, options_, table), {columns.source, columns.target}),
        weights_(columns.attributes ? "." : table.decimal(options_.decimal)),
        positions_(table.decimal(options_.decimal)),
        weight_key_(options_.weight == "auto" ? "weight" : options_.weight),
        has_node_rows_(!table.header().empty() && table.header()[0] == "_id") {
    for (const Row& row : table.sample()) {
      if (columns.weight && *columns.weight < row.size()) weights_.learn(row[*columns.weight]);
      if (columns.position && *columns.position < row.size()) positions_.learn(row[*columns.position]);
    }
    if (columns.time) times_.emplace(table, *columns.time, options_.order_of_dates());
    has_events_ = columns.relation && holds_events({table, options_, columns, context.reading}, *columns.relation);
  }

  void add() {
    if (is_row_of_totals()) return;
    // A shifted row would be judged by the wrong cells.
    if (!table_.header().empty()) check_width(table_, columns_);
    if (!filter_.keeps_row()) {
      ++context_.reading.rows_left_out;
      return;
    }
    if (returns_.skips_row()) return;
    const std::string_view source = ids_[0].id_in(table_.value(columns_.source));
    const std::string_view target = ids_[1].id_in(table_.value(columns_.target));
    if (source.empty() || target.empty()) return add_row_without_edge(source, target);
    context_.builder.names().prefetch(target);
    check_width(table_, columns_);
    if (columns_.position) context_.builder.set_position(read_position(*columns_.position));
    if (!times_) return add_edges(source, target);
    const double time = times_->read();
    if (const auto& held = options_.held_period; held && time >= held->first && time <= held->second) return;
    context_.builder.set_time(time);
    const std::size_t first_edge = context_.builder.times().size();
    add_edges(source, target);
    times_->note_edges(first_edge, context_.builder.times().size());
  }

  // Nothing unless a row is no more than its names and its weight, whatever came before it.
  std::optional<PlainRows> plain_rows() const {
    const bool are_plain = !weights_.uses_decimal_comma() && !columns_.attributes && !columns_.direction &&
                           !columns_.relation && columns_.list_separator == '\0' && filter_.empty() && !times_ &&
                           !columns_.position && !has_node_rows_ && !last_is_total_ && totals_ == 0 &&
                           context_.reading.empty_ends == 0;
    return answer_if(are_plain, PlainRows{columns_, ids_, weights_.uses_decimal_point()});
  }

  void describe(std::uint64_t rows) const {
    Reading& reading = context_.reading;
    reading.separator = table_.separator().name();
    reading.header = table_.header();
    reading.source_column = table_.describe_column(columns_.source);
    reading.target_column = table_.describe_column(columns_.target);
    if (columns_.weight || columns_.attributes)
      reading.weight_column = table_.describe_column(columns_.weight.value_or(2));
    reading.settings["graph.source"] = setting_for(table_, columns_.source);
    reading.settings["graph.target"] = setting_for(table_, columns_.target);
    if (columns_.weight) reading.settings["graph.weight"] = setting_for(table_, *columns_.weight);
    if (columns_.position) reading.position_column = table_.describe_column(*columns_.position);
    if (columns_.relation) reading.relation_column = table_.describe_column(*columns_.relation);
    reading.settings["graph.relation"] = columns_.relation ? setting_for(table_, *columns_.relation) : "none";
    if (reading.weight_column.empty()) reading.settings["graph.weighted"] = false;
    const std::vector<std::string> notes = table_.notes();
    reading.notes.insert(reading.notes.begin(), notes.begin(), notes.end());
    returns_.finish(rows - reading.rows_left_out, reading);
    if (times_) times_->finish(context_.builder.times(), reading);
    if (weights_.uses_decimal_comma()) reading.note("weights have decimal commas (graph.decimal)");
    if (ids_[0].met_float() || ids_[1].met_float()) reading.note("ids were saved as floats, so 7.0 is read as 7");
    if (totals_ > 0) reading.note("rows of totals skipped: {}", totals_);
    if (last_is_total_)
      reading.warn("the last row starts with a word for a total, and is read as an edge; remove it if it is none");
    if (2 * reading.empty_ends > rows - reading.rows_left_out &&
        (options_.source == "auto" || options_.target == "auto"))
      reading.warn("most rows have an empty end; check the columns, and name them with graph.source and graph.target");
  }

 private:
  void add_edges(std::string_view source, std::string_view target) {
    const std::optional<double> weight = read_weight();
    const Direction direction = direction_of(table_, columns_);
    if (columns_.relation) read_relation(*columns_.relation);
    const NodeId source_node = context_.builder.add_end(source, 0);
    const auto add_edge_to = [&](std::string_view name) {
      table_.check_name(name);
      context_.builder.add_edge(Edge{source_node, context_.builder.add_end(name, 1)}, weight, direction);
    };
    if (columns_.list_separator == '\0') return add_edge_to(target);
    for (const std::string_view item : split_list(table_.field(columns_.target), columns_.list_separator)) {
      if (!ids_[1].is_missing(item)) add_edge_to(ids_[1].id_in(item));
    }
  }

  double read_position(std::size_t column) {
    const std::string_view cell = table_.value(column);
    const double position = looks_numeric(cell) ? positions_.parse(cell) : NAN;
    if (std::isfinite(position)) return position;
    throw ContentError("the position {} in column {} is no number; correct it, or give a column of dates with --time",
                       quote(cell), table_.describe_column(column));
  }

  void read_relation(std::size_t column) {
    const std::string_view name = table_.value(column);
    if (name.empty()) {
      throw ContentError("the relation in column {} is empty; fill it in, or set graph.relation=none to ignore them",
                         table_.describe_column(column));
    }
    table_.check_name(name);
    context_.builder.set_relation(name, has_events_ ? undoes_liking : nullptr);
  }

  bool is_row_of_totals() {
    const std::string_view source = table_.field(columns_.source);
    const std::string_view target = table_.field(columns_.target);
    last_is_total_ = is_total(source.empty() ? table_.field(0) : source) || (source.empty() && is_total(target));
    if (!last_is_total_) return false;
    // A count of the targets stands below their names.
    const bool counts_targets = looks_numeric(target) && !context_.builder.names().find(source) &&
                                !Cells(table_.sample(), columns_.target).numeric();
    if (!(source.empty() || target.empty() || is_total(target) || target == "-" || counts_targets)) return false;
    last_is_total_ = false;
    ++totals_;
    return true;
  }

  void add_row_without_edge(std::string_view source, std::string_view target) {
    // Neo4j's APOC lists nodes above the edges, and a list of targets may be empty.
    const bool is_node = source.empty() ? has_node_rows_ && !table_.field(0).empty() : columns_.list_separator != '\0';
    if (target.empty() && is_node) {
      context_.builder.add_end(source.empty() ? ids_[0].id_in(table_.field(0)) : source, 0);
      return;
    }
    // A row that stops short of its ends is no guest's: it is cut off, or of another layout.
    const bool reaches_ends = table_.cell_format() || table_.width() > std::max(columns_.source, columns_.target);
    if (!reaches_ends) require_ends(table_, columns_);
    ++context_.reading.empty_ends;
  }

  std::optional<double> read_weight() {
    std::string_view weight;
    if (columns_.weight) weight = table_.value(*columns_.weight);
    if (columns_.attributes && options_.weighted != false) weight = dict_value(table_.field(2), weight_key_);
    if (!weight.empty()) return weights_.parse(weight);
    if (!columns_.weight || options_.weighted == true || table_.may_omit_cells()) return std::nullopt;
    throw ContentError("the weight in column {} is empty; fill it in, or set graph.weighted=true to count it as 1",
                       table_.describe_column(*columns_.weight));
  }

  Table& table_;
  const EdgeColumns& columns_;
  RowFilter& filter_;
  const Config::Graph& options_;
  ReadContext& context_;
  std::array<IdColumn, 2> ids_;
  Returns returns_;
  WeightParser weights_;
  WeightParser positions_;
  std::optional<TimeColumn> times_;
  std::string weight_key_;
  bool has_node_rows_;
  bool has_events_ = false;
  bool last_is_total_ = false;
  std::uint64_t totals_ = 0;
};

}  // namespace

void read_edge_list(TextSource& text, ReadContext& context) {
  const Config::Graph& options = context.options;
  Table table(text, edge_table_options(options));
  context.reading.decisions = table.decisions();
  skip_opening_rows(table, options);
  if (!table.next()) return;  // First, so that an error in the columns points at a row.
  RowFilter filter(table, options);
  const EdgeColumns columns = find_edge_columns(table, options, context.reading);
  const EdgeTable edges{table, options, columns, context.reading};
  find_sides(edges, context.builder);
  if (holds_ratings(edges)) context.builder.take_ratings(options.finds_dislikes);
  take_direction_of_header(edges, context.builder);

  EdgeRows rows(table, columns, filter, context);
  rows.add();
  PlainLines plain;
  if (const auto form = rows.plain_rows()) plain = read_plain_edges(text, table, *form, context);
  table.skip_to_line(text.line_number() + plain.lines);
  std::uint64_t count = 1 + plain.lines;
  for (; !plain.reached_end && table.next(); ++count) rows.add();
  rows.describe(count);
  find_sides_by_ids(edges, context.builder);
  ask_if_kinds_were_merged(edges, context.builder);
  try {
    raise_doubts(edges, count, context.builder, filter);
  } catch (const ContentError& error) {
    fail_at(text.name(), 0, error.what());  // It is about the whole file, not the last line.
  }
}

}  // namespace rwne
