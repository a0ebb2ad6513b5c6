#include "rwne/input/more_rows.h"

#include "rwne/input/links/link_part.h"

namespace rwne {
namespace {

// A column is described as "2 (target)" or "2". Its name holds even if a later export has more columns.
std::string setting_for_column(const std::string& described) {
  const std::size_t open = described.find(" (");
  const bool has_name = open != std::string::npos && described.size() > open + 3;
  return has_name ? described.substr(open + 2, described.size() - open - 3) : described.substr(0, open);
}

}  // namespace

Config::Graph with_reading_settled(Config::Graph options, const Json& summary) {
  const auto is_known = [&](const char* key) { return summary.value(key, Json()).is_string(); };
  const auto settle = [&](std::string& setting, const char* key) {
    if (setting == "auto" && is_known(key)) setting = setting_for_column(summary[key]);
  };
  settle(options.source, "source_column");
  settle(options.target, "target_column");
  settle(options.date_order, "date_order");
  if (!is_known("source_column")) return options;
  // No rule chooses a column where the weights stand in networkx's dicts, and graph.weight then names their key.
  const auto chose_weights = [](const Json& decision) { return decision.get<std::string>().starts_with("weights:"); };
  const Json decisions = summary.value("decisions", Json::array());
  if (std::any_of(decisions.begin(), decisions.end(), chose_weights)) settle(options.weight, "weight_column");
  if (!is_known("weight_column") && !options.weighted) options.weighted = false;
  return options;
}

MoreRows read_more_rows(const std::string& path, Config::Graph options, const Graph& known, InputFiles& files) {
  const KindPair link = known.kinds.main_link();
  options.path = path;
  options.directed = known.directed;
  options.sides = known.kinds.exist() && link.source != link.target;
  options.may_be_empty = true;
  const auto read_alone = [&] {
    return files.is_on_disk(path) ? read_graph(options, 1) : read_graph(files.open(path), options);
  };
  GraphFile file = options.links.empty() ? read_alone() : read_own_table(options, {}, files, 1).file;

  MoreRows more{{std::move(file.graph)}, std::move(file.reading)};
  if (known.kinds.exist()) more.addition.kinds = {link.source, link.target};
  const bool has_weights = more.reading.cleanup.met_weight && options.weighted != false;
  more.addition.weights_add_up = has_weights || options.repeat_rule() == Repeats::kCount;
  return more;
}

}  // namespace rwne
