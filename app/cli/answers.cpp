#include "answers.h"

#include <fmt/ranges.h>

#include "console.h"
#include "rwne/input/nodes/read_id_list.h"
#include "rwne/store/run_folder.h"
#include "rwne/store/spare_output.h"
#include "rwne/support/text.h"

namespace rwne::app {
namespace {

// Says that `rows` rows went to `output`, and adds that to `result`.
void mention_table(const std::string& output, std::size_t rows, Json& result) {
  say(fmt::format("wrote {} rows to {}", rows, output));
  result["output"] = output;
  result["rows"] = rows;
}

std::string cell_text(const Json& cell, const char* fraction_format) {
  if (cell.is_null()) return "";
  if (cell.is_string()) return cell;
  return cell.is_number_float() ? fmt::format(fmt::runtime(fraction_format), cell.get<double>()) : cell.dump();
}

void print_line(std::span<const std::string> cells) {
  std::string line;
  for (const std::string& cell : cells) line += percent_escape(cell, false) + '\t';
  line.back() = '\n';
  clear_progress();
  fmt::print("{}", line);
}

Filter filter_of(const QueryArguments& arguments, const KnownNodes& nodes) {
  const auto ids_in = [&](const std::string& file) {
    require_spare_output(arguments.output, {file});
    return read_id_list(file, nodes);
  };
  Filter filter{.where = arguments.where};
  if (arguments.only) filter.only = ids_in(*arguments.only);
  for (const std::string& file : arguments.exclude) std::ranges::move(ids_in(file), std::back_inserter(filter.exclude));
  return filter;
}

}  // namespace

ListQuestion question_of(const QueryArguments& arguments, const Names& names, const Kinds& kinds, ListOptions list) {
  list.top = static_cast<std::size_t>(arguments.top);
  list.among = arguments.among;
  list.filter = filter_of(arguments, {names, kinds});
  return {arguments.nodes, arguments.all, arguments.kind, list, arguments.showing};
}

Answerer open_with_node_tables(const AnswerArguments& arguments) {
  const Answerer answerer(arguments.source, talking());
  answerer.require_spare_output(arguments.output, arguments.node_tables);
  return answerer.with_node_tables(arguments.node_tables, InputFiles(), talking());
}

AnswerPrinter::AnswerPrinter(const QueryArguments& arguments, const Answerer& answerer, const ListQuestion& question,
                             ListWords words)
    : arguments_(arguments), question_(question), showing_(answerer, question.showing, words.numbers) {
  if (arguments.output.empty()) {
    if (arguments.json) json_.emplace(answerer, question, words);
    return;
  }
  std::vector<std::string> header{"node", words.other, words.score};
  std::ranges::move(shown_headings(showing_, question, header), std::back_inserter(header));
  if (question.list.why) header.emplace_back("because");
  table_.emplace(arguments.output, header);
}

void AnswerPrinter::add(NodeId node, const Recommendations& list) {
  json_ ? fmt::print("{}", json_->next(node, list)) : add_rows(node, list);
  ++nodes_;
  rows_ += list.answers.size();
}

void AnswerPrinter::add_rows(NodeId node, const Recommendations& list) {
  std::vector<std::string> row;
  for (std::size_t place = 0; place < list.answers.size(); ++place) {
    const auto [other, score] = list.answers[place];
    row.clear();
    if (table_ || !question_.is_single()) row.emplace_back(node == kNoNode ? "visitor" : showing_.name_of(node));
    row.emplace_back(showing_.name_of(other));
    row.push_back(fmt::format("{:.6f}", score));
    for (const auto& cell : showing_.cells_of(other)) row.emplace_back(cell.value_or(""));
    if (!list.paths.empty() && !list.paths[place].empty()) {
      row.push_back(path_text(list.paths[place], showing_));
    } else if (question_.list.why) {
      const std::vector<std::string_view> items = names_of(list.because[place], showing_);
      row.push_back(items.empty() ? "popular" : fmt::format("{}", fmt::join(items, ", ")));
    }
    table_ ? table_->add_row(row) : print_line(row);
  }
}

void AnswerPrinter::finish() {
  clear_progress();
  if (json_) fmt::print("{}", json_->end());
  if (!table_) return;
  table_->commit();
  Json result = {{"nodes", nodes_}};
  mention_table(arguments_.output, rows_, result);
  if (arguments_.json) print_json(result);
}

RowPrinter::RowPrinter(const AnswerArguments& arguments, Showing showing, const char* list,
                       const std::vector<std::string>& columns, const char* first_column)
    : arguments_(arguments), showing_(std::move(showing)), list_(list), columns_{first_column} {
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
  std::transform(cells.begin(), cells.end(), texts.begin(),
                 [&](const Json& cell) { return cell_text(cell, fraction_format_); });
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
