#include "rwne/config/config.h"

#include <cmath>
#include <numeric>

#include "rwne/config/links.h"
#include "rwne/config/options.h"
#include "rwne/support/error.h"
#include "rwne/support/machine.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// People type .5, which JSON does not allow.
std::string with_leading_zeros(std::string_view text) {
  if (has(text, "\"")) return std::string(text);
  std::string result;
  for (const char c : text) {
    if (c == '.' && (result.empty() || !is_digit(result.back()))) result += '0';
    result += c;
  }
  return result;
}

}  // namespace

Config::Config() {
  for (const Option& option : options()) option.store(*this, option.default_value);
}

void Config::set(std::string_view assignment) {
  const std::size_t equals = assignment.find('=');
  if (equals == std::string_view::npos) {
    throw InputError("{} has no '='; write KEY=VALUE, such as walk.alpha=0.5", quote(assignment));
  }
  const Option option = option_to_set(trim(assignment.substr(0, equals)), *this);
  const std::string text(assignment.substr(equals + 1));
  Json value = text;
  try {
    const Json parsed = parse_json(with_leading_zeros(text), option.key);
    // Text that happens to be JSON, such as a file named 2024, stays text where only text will do.
    if (option.kind.accepts(parsed) || !option.kind.accepts(value)) value = parsed;
  } catch (const InputError&) {
    value = text;
  }
  option.assign(*this, value);
}

void Config::validate() const {
  for (const Option& option : options()) option.check(option.load(*this));
  if (graph.list_separator.size() != 1 && !is_one_of(graph.list_separator, {"auto", "none", "space"})) {
    throw InputError("graph.list_separator cannot be {}; it must be auto, none, space, or one character",
                     quote(graph.list_separator));
  }
  if (graph.holds_out_by_time() && graph.time.empty())
    throw InputError("graph.holdout_by=time needs the times of the edges; name their column with --time");
  if (loss.gamma == 0 && loss.lambda == 0) {
    throw InputError("loss.gamma and loss.lambda are both 0, which leaves nothing to train; raise one");
  }
  if (walk_type() == WalkType::kDropout) {
    if (std::accumulate(walk.beta.begin(), walk.beta.end(), 0.0) <= 0) {
      throw InputError("the dropout walk needs a weight above 0 in walk.beta; give one a step, such as [1, 0.5, 0.25]");
    }
    if (walk.k != find_option("walk.k").default_value && walk.k != std::ssize(walk.beta)) {
      throw InputError("walk.k is {} but walk.beta has {} weights; make them agree, or leave walk.k out", walk.k,
                       walk.beta.size());
    }
  }
  if (objective() == Objective::kExact && walk_type() == WalkType::kNode2vec) {
    throw InputError("loss.objective=exact needs D, and node2vec has no closed form; choose another walk.type");
  }
  if (!model.predictor_hidden.empty() && loss.lambda == 0) {
    throw InputError("model.predictor_hidden is set but loss.lambda=0 turns the predictor off; change one");
  }
  if (engine() == EngineKind::kFused && (device() != Device::kCpu || !model.predictor_hidden.empty())) {
    throw InputError("the fused engine runs on the CPU and without model.predictor_hidden; set train.engine=auto");
  }
  if (trained_dim() == 0)
    throw InputError(
        "output.role_dim, output.spectral_dim and features.dim leave nothing of model.dim to train; lower them");
  if (!output.mix.empty() && (output.smoothing >= std::ssize(output.mix) || output.mix[0] == 0)) {
    throw InputError(
        "output.mix needs a weight for each of 0 to output.smoothing rounds, the first above 0; change one");
  }
  const bool must_always_meet =
      node_order() == NodeOrder::kFile || objective() == Objective::kExact || !model.predictor_hidden.empty();
  if (distributed.exchange_every > 1 && (must_always_meet || trains_relations())) {
    throw InputError(
        "ranks must exchange rows in every step with train.order=file, loss.objective=exact, relations or "
        "model.predictor_hidden; set distributed.exchange_every=1");
  }
  if (trains_relations() &&
      (objective() == Objective::kExact || !model.predictor_hidden.empty() || walk.both_ways == false)) {
    throw InputError(
        "relations do not train with loss.objective=exact, model.predictor_hidden or walk.both_ways=false; change "
        "that, or set relations.weight=0");
  }
  if (train.freeze && train.init.empty()) {
    throw InputError("train.freeze keeps the vectors of an earlier run; name that run with --init RUN");
  }
}

std::vector<std::string*> Config::paths() {
  std::vector<std::string*> all{&graph.path, &graph.labels, &graph.features, &train.init};
  for (std::string* path : graph.further_paths()) all.push_back(path);
  return all;
}

std::vector<std::string> Config::input_files() const {
  std::vector<std::string> files{own_file};
  Config copy = *this;
  for (const std::string* path : copy.paths()) files.push_back(*path);
  std::erase(files, "");
  return files;
}

std::vector<std::string> Config::Graph::feature_files() const {
  std::vector<std::string> files = more_features;
  files.insert(files.begin(), features);
  std::erase(files, "");
  return files;
}

void Config::Graph::set_feature_files(const std::vector<std::string>& files) {
  features = files.empty() ? "" : files[0];
  more_features.assign(files.begin() + (files.empty() ? 0 : 1), files.end());
}

std::map<std::string, std::string> Config::Graph::graph_files() const {
  std::map<std::string, std::string> files{{"graph.path", path}};
  for (std::size_t i = 0; i < links.size(); ++i) files[fmt::format("graph.links.{}", i + 1)] = links[i].path;
  std::size_t number = 0;
  for (const std::string& file : feature_files()) files[fmt::format("graph.features.{}", ++number)] = file;
  return files;
}

std::vector<std::string*> Config::Graph::further_paths() {
  std::vector<std::string*> all;
  all.reserve(links.size() + more_features.size() + nodes.size());
  for (Link& link : links) all.push_back(&link.path);
  for (std::string& file : more_features) all.push_back(&file);
  for (std::string& file : nodes) all.push_back(&file);
  if (!test.empty()) all.push_back(&test);
  return all;
}

bool Config::Graph::holds_out_by_time() const {
  const auto by = choice_for<HoldoutBy>(holdout_by);
  return by == HoldoutBy::kTime || (by == HoldoutBy::kAuto && holdout > 0 && !time.empty());
}

bool Config::Graph::holds_out_last_baskets() const {
  return choice_for<HoldoutBy>(holdout_by) == HoldoutBy::kAuto && holdout > 0 && time.empty() && !position.empty();
}

void Config::Graph::hold_nothing_out() {
  holdout = 0;
  holdout_by = word_for(HoldoutBy::kAuto);
  test.clear();
}

Config Config::in_full() const {
  Config full = *this;
  if (!update) return full;
  full.train.epochs = update->full_epochs;
  full.optimizer.lr = update->full_rate;
  full.train.init.clear();
  full.train.freeze = false;
  full.update.reset();
  return full;
}

bool Config::wants(ScoringTask task) const { return contains(evaluate.tasks, word_for(task)); }

std::size_t Config::walk_length() const {
  return walk_type() == WalkType::kDropout ? walk.beta.size() : static_cast<std::size_t>(walk.k);
}

std::size_t Config::negatives_per_group() const {
  if (negatives.ratio == 0) return 0;
  if (negatives.count > 0) return static_cast<std::size_t>(negatives.count);
  return static_cast<std::size_t>(std::ceil(negatives.ratio * static_cast<double>(walk_length())));
}

std::size_t Config::crossings_per_root() const {
  return trains_relations() ? static_cast<std::size_t>(relations.steps) : 0;
}

std::size_t Config::trained_dim() const {
  std::int64_t left = model.dim;
  for (const std::int64_t taken : {output.role_dim, output.spectral_dim, features.dim})
    left -= std::max<std::int64_t>(taken, 0);
  return static_cast<std::size_t>(std::max<std::int64_t>(left, 0));
}

int Config::thread_count() const { return train.threads ? static_cast<int>(*train.threads) : available_cores(); }

bool Config::uses_fused_engine() const {
  return engine() != EngineKind::kReference && device() == Device::kCpu && model.predictor_hidden.empty();
}

}  // namespace rwne
