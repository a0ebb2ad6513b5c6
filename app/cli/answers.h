#pragma once

// What the commands that answer questions share.

#include <optional>
#include <string>
#include <vector>

#include "commands.h"
#include "list_question.h"
#include "rwne/support/table_writer.h"

namespace rwne::app {

/// The arguments of every question.
struct AnswerArguments {
  std::string source, output;
  std::string kind;  // Of the nodes that are answered for.
  ShowOptions showing;
  std::vector<std::string> node_tables;
  bool json = false;
};

/// Those of a question whose answer is a list for each node.
struct QueryArguments : AnswerArguments {
  std::vector<std::string> nodes;
  std::string among;
  std::int64_t top = 10;
  bool all = false;
  std::optional<std::string> only;
  std::vector<std::string> exclude, where;
};

/// `for_help` says what --for does.
template <typename Arguments>
void add_answer_options(Command<Arguments>& command, const std::string& for_help) {
  AnswerArguments& arguments = *command.arguments;
  CLI::App& parser = command.parser;
  parser.add_option("--for", arguments.kind, for_help)->type_name("KIND");
  parser.add_option("--show", arguments.showing.columns, "Add this column of a node table; it may be repeated")
      ->type_name("COLUMN")
      ->allow_extra_args(false);
  parser.add_option("--nodes", arguments.node_tables, "A table with a row per node, whose columns replace the run's")
      ->type_name("FILE")
      ->allow_extra_args(false);
  parser.add_flag("--plain-ids", arguments.showing.plain_ids, "Write ids as the input had them, without their kind");
  command.add_table_output();
  command.add_json();
}

template <typename Arguments>
void add_query_options(Command<Arguments>& command) {
  Arguments& arguments = *command.arguments;
  command.parser.add_option("NODE", arguments.nodes, "The nodes to answer for");
  command.parser.add_flag("--all", arguments.all, "Answer for every node");
  command.parser
      .add_option("--among", arguments.among, "List only nodes of this kind; for similar, all stands for every kind")
      ->type_name("KIND");
  command.parser.add_option("--top", arguments.top, "How many to list for each")
      ->capture_default_str()
      ->check(CLI::Range(1, INT32_MAX));
  command.parser.add_option("--only", arguments.only, "List only the nodes in this list or table")->type_name("FILE");
  command.parser.add_option("--exclude", arguments.exclude, "List none of the nodes in this file; it may be repeated")
      ->type_name("FILE")
      ->allow_extra_args(false);
  command.parser
      .add_option("--where", arguments.where,
                  "List only nodes whose row in a node table has this, such as 'Price < 5'; it may be repeated")
      ->type_name("CONDITION")
      ->allow_extra_args(false);
  add_answer_options(command, "The kind of the nodes to answer for, with --all or with plain ids");
}

/// Reads the files of --only and --exclude, which list some of these `names`. `list` has any further options.
ListQuestion question_of(const QueryArguments& arguments, const Names& names, const Kinds& kinds,
                         ListOptions list = {});

/// Throws InputError if --output is a file that these were made from.
Answerer open_with_node_tables(const AnswerArguments& arguments);

/// Passes lists of answers on as they come: to --output, as JSON, or as lines.
class AnswerPrinter {
 public:
  AnswerPrinter(const QueryArguments& arguments, const Answerer& answerer, const ListQuestion& question,
                ListWords words);
  /// `node` is kNoNode for a visitor.
  void add(NodeId node, const Recommendations& list);
  void finish();

 private:
  void add_rows(NodeId node, const Recommendations& list);

  const QueryArguments& arguments_;
  const ListQuestion& question_;
  Showing showing_;
  std::optional<ListJson> json_;
  std::optional<TableWriter> table_;
  std::size_t nodes_ = 0;
  std::size_t rows_ = 0;
};

/// Passes on a table whose rows each start with a node: to --output, into a JSON object, or as lines.
class RowPrinter {
 public:
  /// `list` is the JSON field of the rows. `columns` follow the node's.
  RowPrinter(const AnswerArguments& arguments, Showing showing, const char* list,
             const std::vector<std::string>& columns, const char* first_column = "node");
  /// `format` is one of fmt's.
  void write_fractions_as(const char* format) { fraction_format_ = format; }
  /// Each cell is a name, a whole number or a fraction.
  void add(NodeId node, std::initializer_list<Json> own_cells);
  /// `result` has the other JSON fields.
  void finish(Json result);

 private:
  const AnswerArguments& arguments_;
  Showing showing_;
  const char* list_;
  const char* fraction_format_ = "{:.4f}";
  std::vector<std::string> columns_;
  std::optional<TableWriter> table_;
  Json rows_ = Json::array();
  std::size_t count_ = 0;
};

}  // namespace rwne::app
