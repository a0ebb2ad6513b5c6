#include "answers.h"

#include <fmt/ranges.h>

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
  if (cell.is_string()) return cell;
  return cell.is_number_float() ? fmt::format("{:.4f}", cell.get<double>()) : cell.dump();
}

}  // namespace

std::vector<NodeId> asked_nodes(const QueryArguments& arguments, std::size_t count,
                                const std::function<NodeId(const std::string&)>& find) {
  if (arguments.all == !arguments.nodes.empty()) throw InputError("name some nodes or give --all, but not both");
  if (arguments.all) return all_rows(count);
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

AnswerPrinter::AnswerPrinter(const QueryArguments& arguments, const Names& names, Words words)
    : arguments_(arguments), names_(names), words_(words), is_single_(arguments.nodes.size() == 1) {
  if (!arguments.output.empty())
    table_.emplace(arguments.output, std::initializer_list<std::string_view>{"node", words.other, words.score});
}

void AnswerPrinter::add(NodeId node, std::span<const Answer> answers) {
  Json list = Json::array();
  for (const auto [other, score] : answers) {
    if (table_) {
      table_->add_row({names_[node], names_[other], fmt::format("{:.6f}", score)});
    } else if (arguments_.json) {
      list.push_back({{"name", names_[other]}, {words_.score, score}});
    } else {
      clear_progress();
      fmt::print("{}{}\t{:.6f}\n", is_single_ ? "" : percent_escape(names_[node], false) + "\t",
                 percent_escape(names_[other], false), score);
    }
  }
  if (arguments_.json && !table_) {
    if (!is_single_) fmt::print("{}", nodes_ == 0 ? "{\"results\":[" : ",");
    fmt::print("{}", dump_json({{"node", is_single_ ? arguments_.nodes[0] : names_[node]}, {words_.list, list}}));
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

RowPrinter::RowPrinter(std::string output, bool json, const char* list, std::vector<std::string> columns)
    : output_(std::move(output)), json_(json), list_(list), columns_(std::move(columns)) {
  if (!output_.empty()) table_.emplace(output_, columns_);
}

void RowPrinter::add(std::initializer_list<Json> cells) {
  ++count_;
  if (json_ && !table_) {
    Json& row = rows_.emplace_back();
    for (std::size_t i = 0; i < cells.size(); ++i) row[columns_[i]] = std::data(cells)[i];
    return;
  }
  std::vector<std::string> texts(cells.size());
  std::transform(cells.begin(), cells.end(), texts.begin(), cell_text);
  if (table_) return table_->add_row(texts);
  for (std::string& text : texts) text = percent_escape(text, false);
  fmt::print("{}\n", fmt::join(texts, "\t"));
}

void RowPrinter::finish(Json result) {
  if (table_) {
    table_->commit();
    mention_table(output_, count_, result);
  } else {
    result[list_] = std::move(rows_);
  }
  if (json_) print_json(result);
}

}  // namespace rwne::app
