#include "answers.h"

#include "console.h"
#include "rwne/query/similar.h"
#include "rwne/run/run_folder.h"
#include "rwne/support/text.h"

namespace rwne::app {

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

void mention_table(const std::string& output, std::size_t rows, Json& result) {
  say(fmt::format("wrote {} rows to {}", rows, output));
  result["output"] = output;
  result["rows"] = rows;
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

}  // namespace rwne::app
