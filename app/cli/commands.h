#pragma once

#include <CLI/CLI.hpp>
#include <memory>
#include <string>
#include <vector>

#include "rwne/config/presets.h"
#include "rwne/support/json_text.h"

namespace rwne::app {

void add_train(CLI::App& program);
void add_resume(CLI::App& program);
void add_update(CLI::App& program);
void add_export(CLI::App& program);
void add_serve(CLI::App& program);
void add_evaluate(CLI::App& program);
void add_similar(CLI::App& program);
void add_recommend(CLI::App& program);
void add_score(CLI::App& program);
void add_classify(CLI::App& program);
void add_predict(CLI::App& program);
void add_cluster(CLI::App& program);
void add_inspect(CLI::App& program);
void add_experiment(CLI::App& program);
void add_report(CLI::App& program);
void add_walks(CLI::App& program);
void add_proximity(CLI::App& program);
void add_generate(CLI::App& program);
void add_options(CLI::App& program);

/// The value of graph.links for the three words after each --link.
Json links_from_words(std::span<const std::array<std::string, 3>> links);

inline std::string setting_for_conditions(const std::vector<std::string>& conditions) {
  return "graph.where=" + dump_json(conditions);
}

/// Ends the program with `status` after the command has said why.
struct Exit {
  int status;
};

/// A command with its arguments, which live as long as the program.
template <typename Arguments>
struct Command {
  Command(CLI::App& program, const std::string& name, const std::string& summary, const std::string& example,
          void (*run)(const Arguments&))
      : parser(*program.add_subcommand(name, summary)) {
    parser.footer("Example:\n  " + example);
    parser.callback([run, shared = arguments] { run(*shared); });
  }

  void add_settings() {
    parser
        .add_option("--set", arguments->settings,
                    "Set an option; the value is JSON, or else text. `rwne options` lists them")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
  }
  /// The graph, with or without --graph.
  void add_graph() {
    parser.add_option("GRAPH,--graph", arguments->graph, "The graph file, or - for standard input")->required();
  }
  /// The flags that say how to read the graph's tables. Call it after add_settings().
  void add_reading() {
    add_columns_and_links();
    add_setting_flag("relation", "The column of relations or events; a triple's needs no flag");
    parser.add_flag_callback(
        "--directed", [shared = arguments] { shared->settings.emplace_back("graph.directed=true"); },
        "Each edge points from its source to its target");
    const auto set_conditions = [shared = arguments](const std::vector<std::string>& conditions) {
      shared->settings.push_back(setting_for_conditions(conditions));
    };
    parser
        .add_option_function<std::vector<std::string>>(
            "--where", set_conditions, "Read only rows where this holds, such as 'Quantity > 0'; it may be repeated")
        ->type_name("CONDITION")
        ->allow_extra_args(false);
  }
  /// The same but for --directed, and for --where and --relation, which mean something else to a question.
  void add_columns_and_links() {
    add_setting_flag("source", "The column where an edge starts, by name or by number from 1");
    add_setting_flag("target", "The column where an edge ends");
    add_setting_flag("weight", "The column of weights");
    add_setting_flag("time", "The column of dates or Unix times; recent edges then count more");
    add_setting_flag("position", "The column of numbers that order each source's rows, where no times do");
    parser
        .add_option_function<std::vector<std::array<std::string, 3>>>(
            "--link", [shared = arguments](const auto& links) { set_first(*shared, "links", links_from_words(links)); },
            "Add the edges of a table, from one column to one or more; it may be repeated")
        ->type_name("FILE SOURCE TARGET[,TARGET]...")
        ->allow_extra_args(false);
  }
  /// The flags that bring tables about the nodes. Call it after add_settings().
  void add_node_tables() {
    using Words = std::vector<std::string>;
    parser
        .add_option_function<Words>(
            "--features",
            [shared = arguments](const Words& files) {
              set_first(*shared, "features", files.size() == 1 ? Json(files[0]) : Json(files));
            },
            "What else is known of the nodes: a table, or a NumPy matrix; repeat it for each kind")
        ->type_name("FILE")
        ->allow_extra_args(false);
    parser
        .add_option_function<std::vector<std::string>>(
            "--nodes", [shared = arguments](const auto& files) { set_first(*shared, "nodes", files); },
            "A table with a row per node, whose columns --show puts beside answers; it may be repeated")
        ->type_name("FILE")
        ->allow_extra_args(false);
  }
  /// Call it after add_settings().
  void add_test() { add_setting_flag("test", "Later rows of the same table, to score recommendations on", "FILE"); }
  void add_table_output() {
    parser
        .add_option("--output,--out", arguments->output,
                    "Write a table: with commas if it ends in .csv, else with tabs")
        ->type_name("FILE");
  }
  void add_title() {
    parser
        .add_option("--title", arguments->title,
                    "The column of a node table to show beside names; by default one that is called title or name")
        ->type_name("COLUMN");
  }
  void add_preset() {
    parser
        .add_option("--preset", arguments->preset,
                    "Built-in settings to start from: fast, best, or another file of configs/")
        ->type_name("NAME");
  }
  void add_run_or_vectors() {
    parser.add_option("RUN_OR_VECTORS", arguments->source, "A run folder or a file of vectors")->required();
  }
  void add_json() { parser.add_flag("--json", arguments->json, "Print the result as one JSON object"); }

  CLI::App& parser;
  std::shared_ptr<Arguments> arguments = std::make_shared<Arguments>();

 private:
  // First, so that --set can change a key of a link.
  static void set_first(Arguments& given, const std::string& key, const Json& value) {
    given.settings.insert(given.settings.begin(), fmt::format("graph.{}={}", key, dump_json(value)));
  }
  void add_setting_flag(const std::string& name, const std::string& help, const char* type = "COLUMN") {
    const auto set = [name, shared = arguments](const std::string& value) {
      shared->settings.push_back(fmt::format("graph.{}={}", name, dump_json(value)));
    };
    parser.add_option_function<std::string>("--" + name, set, help)->type_name(type);
  }
};

/// The defaults, or the preset if one is named.
inline Config base_config(const std::string& preset, const std::string& data_dir = "") {
  return preset.empty() ? Config() : preset_config(preset, {}, data_dir);
}

/// `config` with the files named on the command line, where given, and then each --set.
inline Config with_arguments(Config config, const std::vector<std::string>& settings, const std::string& graph = "",
                             const std::string& labels = "") {
  if (!graph.empty()) config.graph.path = graph;
  if (!labels.empty()) config.graph.labels = labels;
  for (const std::string& setting : settings) config.set(setting);
  config.validate();
  return config;
}

}  // namespace rwne::app
