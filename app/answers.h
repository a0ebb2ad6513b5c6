#pragma once

// What the commands that answer questions share.

#include <optional>
#include <string>
#include <vector>

#include "commands.h"
#include "rwne/query/answer.h"
#include "rwne/support/json_text.h"
#include "rwne/support/table_writer.h"

namespace rwne::app {

struct QueryArguments {
  std::string source, output;
  std::vector<std::string> nodes;
  std::int64_t top = 10;
  bool all = false;
  bool json = false;
};

template <typename Arguments>
void add_query_options(Command<Arguments>& command) {
  Arguments& arguments = *command.arguments;
  command.parser.add_option("NODE", arguments.nodes, "The nodes to answer for");
  command.parser.add_flag("--all", arguments.all, "Answer for every node");
  command.parser.add_option("--top", arguments.top, "How many to list for each")
      ->capture_default_str()
      ->check(CLI::Range(1, INT32_MAX));
  command.add_table_output();
  command.add_json();
}

/// The nodes that the arguments ask about. `find` gives a name's number, or throws.
std::vector<NodeId> asked_nodes(const QueryArguments& arguments, std::size_t count,
                                const std::function<NodeId(const std::string&)>& find);

/// Throws InputError if `output` is `source`, or a file that the run there needs.
void require_spare_output(const std::string& source, const std::string& output);

/// Passes lists of answers on as they come: to --output, as JSON, or as lines.
class AnswerPrinter {
 public:
  struct Words {
    const char* list;   // The JSON field of the answers.
    const char* other;  // The column of their names.
    const char* score;
  };

  AnswerPrinter(const QueryArguments& arguments, const Names& names, Words words);
  void add(NodeId node, std::span<const Answer> answers);
  void finish();

 private:
  const QueryArguments& arguments_;
  const Names& names_;
  Words words_;
  bool is_single_;
  std::optional<TableWriter> table_;
  std::size_t nodes_ = 0;
  std::size_t rows_ = 0;
};

/// Passes the rows of one table on: to --output, into a JSON object, or as lines.
class RowPrinter {
 public:
  /// `list` is the JSON field of the rows.
  RowPrinter(std::string output, bool json, const char* list, std::vector<std::string> columns);
  /// Each cell is a name, a whole number or a probability.
  void add(std::initializer_list<Json> cells);
  /// `result` has the other JSON fields.
  void finish(Json result);

 private:
  std::string output_;
  bool json_;
  const char* list_;
  std::vector<std::string> columns_;
  std::optional<TableWriter> table_;
  Json rows_ = Json::array();
  std::size_t count_ = 0;
};

}  // namespace rwne::app
