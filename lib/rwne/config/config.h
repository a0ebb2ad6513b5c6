#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "rwne/config/choices.h"

namespace rwne {

/// Stands for "auto" in the numbers that settle_choices() derives from the graph.
inline constexpr int kFromGraph = -1;

/// Every setting, under the names that JSON configs use. options.cpp declares each one's default, range and help.
/// An empty std::optional stands for "auto".
struct Config {
  /// All defaults.
  Config();

  /// Applies "KEY=VALUE", where the value is JSON or else text.
  void set(std::string_view assignment);
  /// Throws InputError unless each value is in range and the values fit together.
  void validate() const;

  WalkType walk_type() const { return choice_for<WalkType>(walk.type); }
  Objective objective() const { return choice_for<Objective>(loss.objective); }
  SecondMoment second_moment() const { return choice_for<SecondMoment>(optimizer.second_moment); }
  RateSchedule rate_schedule() const { return choice_for<RateSchedule>(optimizer.schedule); }
  Precision precision() const {
    return model.precision == "auto" ? Precision::kFloat32 : choice_for<Precision>(model.precision);
  }
  NodeOrder node_order() const { return choice_for<NodeOrder>(train.order); }
  Device device() const { return choice_for<Device>(train.device); }
  EngineKind engine() const { return choice_for<EngineKind>(train.engine); }
  Similarity similarity() const { return choice_for<Similarity>(evaluate.similarity); }
  /// Whether evaluate.tasks lists `task`.
  bool wants(ScoringTask task) const;

  /// The same, without what holds for one update alone.
  Config in_full() const;

  /// The settings that name a file or a folder.
  std::vector<std::string*> paths();

  /// The same, and the file that the settings were read from.
  std::vector<std::string> input_files() const;
  /// The steps in one walk.
  std::size_t walk_length() const;
  /// The negatives that one group of roots shares.
  std::size_t negatives_per_group() const;
  /// The columns of a vector that are trained. Roles, singular vectors and features take the others.
  std::size_t trained_dim() const;
  /// Whether W predicts through an operator for each relation, in place of the paper's global term.
  bool trains_relations() const { return relations.weight > 0; }
  /// loss.lambda, unless relations take the place of its term.
  double global_weight() const { return trains_relations() ? 0 : loss.lambda; }
  /// The steps of each root's walk for the relation term; 0 without it.
  std::size_t crossings_per_root() const;
  /// train.threads, with "auto" settled.
  int thread_count() const;
  /// train.engine, with "auto" settled.
  bool uses_fused_engine() const;

  /// A further table of edges, or further columns of one. A column is COLUMN or COLUMN=KIND.
  struct Link {
    std::string path, source;
    std::vector<std::string> targets;
    std::optional<double> share{};
    std::map<std::string, std::string> reading{};  // Keys of the section `graph`, each with its value as JSON.
  };
  struct Graph {
    std::string path, labels, format;
    std::optional<bool> directed, weighted, header;
    std::string separator, source, target, weight, decimal, comments, encoding, names;
    std::int64_t skip_lines;
    double holdout;
    std::int64_t holdout_seed;
    std::optional<bool> sides;
    std::string list_separator, repeats;
    std::string features;
    std::vector<std::string> where;
    std::string sheet, date_order;
    std::optional<double> dislike_below;  // Nothing stands for "none", or for "auto" if it `finds_dislikes`.
    bool finds_dislikes;
    std::string relation;
    std::vector<Link> links;
    std::optional<double> share;
    std::vector<std::string> more_features;  // The files that graph.features lists after `features`.
    std::vector<std::string> nodes;
    std::string time, position, holdout_by, test;
    bool trust_times;
    std::optional<bool> skip_returns;

    // These are no keys. They are set while a file is read for a purpose of its own.
    std::optional<std::pair<double, double>> held_period;  // Rows from the one time to the other are passed over.
    std::optional<double> oldest_time;                     // Of the rows that it adds to.
    bool is_settled;       // It is read as an earlier file was, so it draws no doubts, and may be empty.
    bool is_for_scoring;   // It holds test rows, which may lack the column of positions.
    bool has_links;        // It is one of several linked tables.
    bool holds_out_pairs;  // An arc is held out with its reverse, as in runs of format 3 and earlier.

    std::vector<std::string> feature_files() const;
    void set_feature_files(const std::vector<std::string>& files);
    /// The files that make the graph, which are its tables and its features, by keys such as graph.links.2.
    std::map<std::string, std::string> graph_files() const;
    /// The paths of linked tables, of features after the first file, of node tables, and of the test rows.
    std::vector<std::string*> further_paths();

    Repeats repeat_rule() const { return choice_for<Repeats>(repeats); }

    DateOrder order_of_dates() const { return choice_for<DateOrder>(date_order); }

    bool holds_out_by_time() const;
    /// With positions and no times, a holdout takes the last baskets of some sources.
    bool holds_out_last_baskets() const;
    /// For reading all edges, and none to score against.
    void hold_nothing_out();

    NodeNaming naming() const { return choice_for<NodeNaming>(names); }
  } graph{};
  struct Labels {
    std::optional<bool> header;
    std::string separator, node, label, list_separator;
    std::int64_t skip_lines;
    std::string layout, sheet, kind;
  } labels{};
  struct Walk {
    std::string type;
    double alpha;
    std::int64_t k;
    std::vector<double> beta;
    double p, q;
    double half_life;
    std::optional<bool> both_ways;
  } walk{};
  struct Loss {
    double gamma, lambda;
    std::string objective;
  } loss{};
  struct Negatives {
    double ratio, degree_power;
    std::int64_t shared_by, count;
  } negatives{};
  struct Model {
    std::int64_t dim;
    std::vector<std::int64_t> predictor_hidden;
    double init_length;
    std::int64_t init_smoothing;
    std::string precision;
    double init_self_weight;
    double init_whitening;
  } model{};
  struct Optimizer {
    double lr, beta1, beta2;
    std::string second_moment, schedule;
  } optimizer{};
  struct Train {
    std::int64_t epochs, batch_size, seed;
    std::optional<std::int64_t> threads;
    std::string device, engine, init;
    bool freeze;
    double memory_limit_gb;
    std::string order;
  } train{};
  struct Output {
    std::int64_t smoothing;
    double self_weight, length;
    std::vector<double> mix;
    std::int64_t role_dim, spectral_dim;
    double role_weight, spectral_weight;
    double near_weight, whitening, smoothing_error;
  } output{};
  struct Checkpoint {
    double every_seconds;
    std::int64_t keep;
  } checkpoint{};
  struct Evaluate {
    std::vector<std::string> tasks;
    double train_share;
    std::int64_t repeats, queries;
    std::string similarity;
    std::vector<std::int64_t> hits_at;
    std::string relation;
  } evaluate{};
  struct Distributed {
    double timeout_seconds;
    std::int64_t exchange_every;
  } distributed{};
  struct Features {
    std::optional<bool> header;
    std::string separator, node;
    std::int64_t skip_lines, dim, smoothing;
    double weight;
    std::string sheet;
    std::vector<std::string> kind, drop, text, categories, numbers;
    bool new_nodes;
  } features{};
  struct Ranking {
    std::optional<bool> fit_at_end;
  } ranking{};
  struct RelationTerm {
    double weight;
    std::int64_t count, steps, negatives;
    double decay;
  } relations{};

  /// What an update knows besides the keys, whose epochs, rate and start are for it alone.
  struct Update {
    std::int64_t full_epochs;
    double full_rate;
    std::string earlier{};  // Its run. This and the next are known only while it starts.
    bool is_full = false;
  };

  // These are no keys.
  std::string own_file;          // Where the settings were read from, if anywhere.
  std::set<std::string> chosen;  // The keys whose value is what "auto" became.
  std::optional<Update> update;
};

}  // namespace rwne
