#include "answers.h"

#include "console.h"
#include "rwne/query/similar.h"
#include "rwne/run/run_folder.h"
#include "rwne/support/text.h"

namespace rwne::app {
namespace {

// Says that `rows` rows went to `output`, and adds that to `result`.
void mention_table(const std::string& output, std::size_t rows, Json& result) {
  say(fmt::format("wrote {} rows to {}", rows, output));
  result["output"] = output;
  result["rows"] = rows;
}

std::string cell_text(const Json& cell) {
  if (cell.is_null()) return "";
  if (cell.is_string()) return cell;
  return cell.is_number_float() ? fmt::format("{:.4f}", cell.get<double>()) : cell.dump();
}

Json as_json(std::optional<std::string_view> cell) { return cell ? Json(*cell) : Json(); }

void print_line(std::span<const std::string> cells) {
  std::string line;
  for (const std::string& cell : cells) line += percent_escape(cell, false) + '\t';
  line.back() = '\n';
  clear_progress();
  fmt::print("{}", line);
}

}  // namespace

std::vector<NodeId> asked_nodes(const QueryArguments& arguments, const std::function<std::vector<NodeId>()>& every,
                                const std::function<NodeId(const std::string&)>& find) {
  if (arguments.all == !arguments.nodes.empty()) throw InputError("name some nodes or give --all, but not both");
  if (arguments.all) return every();
  std::vector<NodeId> nodes(arguments.nodes.size());
  std::transform(arguments.nodes.begin(), arguments.nodes.end(), nodes.begin(), find);
  return nodes;
}

void require_spare_output(const std::string& source, const std::string& output) {
  std::error_code ignored;
  if (output.empty()) return;
  if (RunFolder::is_run(source)) RunFolder(source).require_not_own_file(output);
  if (std::filesystem::equivalent(source, output, ignored))
    fail_at(output, 0, "this file is an input; choose another --output");
}

void require_spare_output(const AnswerArguments& arguments) {
  require_spare_output(arguments.source, arguments.output);
  for (const std::string& table : arguments.node_tables) require_spare_output(table, arguments.output);
}

Answerer open_with_node_tables(const AnswerArguments& arguments) {
  return Answerer(arguments.source, talking()).with_node_tables(arguments.node_tables, InputFiles(), talking());
}

AnswerPrinter::AnswerPrinter(const QueryArguments& arguments, Showing showing, Words words)
    : arguments_(arguments), showing_(std::move(showing)), words_(words), is_single_(arguments.nodes.size() == 1) {
  std::vector<std::string> header{"node", words.other, words.score};
  shown_ = showing_.headings(arguments.output.empty() ? std::vector<std::string>{"name", words.score} : header);
  header.insert(header.end(), shown_.begin(), shown_.end());
  if (!arguments.output.empty()) table_.emplace(arguments.output, header);
}

void AnswerPrinter::add(NodeId node, std::span<const Answer> answers) {
  const bool is_json = arguments_.json && !table_;
  Json list = Json::array();
  std::vector<std::string> row;
  for (const auto [other, score] : answers) {
    const auto cells = showing_.cells_of(other);
    if (is_json) {
      list.push_back({{"name", showing_.name_of(other)}, {words_.score, score}});
      for (std::size_t i = 0; i < cells.size(); ++i) list.back()[shown_[i]] = as_json(cells[i]);
      continue;
    }
    row.clear();
    if (table_ || !is_single_) row.emplace_back(showing_.name_of(node));
    row.emplace_back(showing_.name_of(other));
    row.push_back(fmt::format("{:.6f}", score));
    for (const auto& cell : cells) row.emplace_back(cell.value_or(""));
    table_ ? table_->add_row(row) : print_line(row);
  }
  if (is_json) {
    if (!is_single_) fmt::print("{}", nodes_ == 0 ? "{\"results\":[" : ",");
    const bool is_as_asked = is_single_ && !arguments_.showing.plain_ids;
    fmt::print("{}",
               dump_json({{"node", is_as_asked ? arguments_.nodes[0] : showing_.name_of(node)}, {words_.list, list}}));
  }
  ++nodes_;
  rows_ += answers.size();
}

void AnswerPrinter::finish() {
  clear_progress();
  if (!table_) {
    if (arguments_.json) fmt::print("{}\n", is_single_ ? "" : "]}");
    return;
  }
  table_->commit();
  Json result = {{"nodes", nodes_}};
  mention_table(arguments_.output, rows_, result);
  if (arguments_.json) print_json(result);
}

RowPrinter::RowPrinter(const AnswerArguments& arguments, Showing showing, const char* list,
                       const std::vector<std::string>& columns)
    : arguments_(arguments), showing_(std::move(showing)), list_(list) {
  columns_.insert(columns_.end(), columns.begin(), columns.end());
  for (std::string& heading : showing_.headings(columns_)) columns_.push_back(std::move(heading));
  if (!arguments.output.empty()) table_.emplace(arguments.output, columns_);
}

void RowPrinter::add(NodeId node, std::initializer_list<Json> own_cells) {
  ++count_;
  std::vector<Json> cells(1, showing_.name_of(node));
  cells.insert(cells.end(), own_cells);
  for (const auto& cell : showing_.cells_of(node)) cells.push_back(as_json(cell));
  if (arguments_.json && !table_) {
    Json& row = rows_.emplace_back();
    for (std::size_t i = 0; i < cells.size(); ++i) row[columns_[i]] = cells[i];
    return;
  }
  std::vector<std::string> texts(cells.size());
  std::transform(cells.begin(), cells.end(), texts.begin(), cell_text);
  table_ ? table_->add_row(texts) : print_line(texts);
}

void RowPrinter::finish(Json result) {
  if (table_) {
    table_->commit();
    mention_table(arguments_.output, count_, result);
  } else {
    result[list_] = std::move(rows_);
  }
  if (arguments_.json) print_json(result);
}

}  // namespace rwne::app
