// The rules for reading change between releases, and the checksums of a run say whether that matters to it.

#include "rwne/input/nodes/read_features.h"
#include "rwne/store/migrate/config.h"
#include "rwne/store/migrate/run.h"
#include "rwne/support/text.h"

namespace rwne::migrate {

namespace {

Config with_decisions(const Config& config, const Json& summary) {
  Json settings = Json::object();
  for (const char* key : {"encoding", "separator", "sheet"}) {
    if (summary.value(key, Json()).is_string()) settings[fmt::format("graph.{}", key)] = summary[key];
  }
  if (summary.value("format", Json()).is_string()) settings["graph.format"] = summary["format"];
  // Releases up to 0.2 took returns for links, every marked line for a comment, and any time as it came.
  settings.update({{"graph.skip_returns", false}, {"graph.comments", "# % // ```"}, {"graph.trust_times", true}});
  // They also added up the ratings of a pair, and took no direction from a header.
  if (summary.value("weight_column", Json()).is_string()) settings["graph.repeats"] = "count";
  settings["graph.directed"] = summary.at("directed");
  if (!summary.value("source_column", Json()).is_string()) return with_open_keys(config, settings);
  const Json weights = summary.value("weight_column", Json());
  settings.update({{"graph.header", summary["header"]},
                   {"graph.source", number_in(summary["source_column"].get<std::string>())},
                   {"graph.target", number_in(summary["target_column"].get<std::string>())},
                   {"graph.sides", !summary.value("sides", Json()).is_null()}});
  if (weights.is_string()) settings["graph.weight"] = number_in(weights.get<std::string>());
  if (weights.is_null()) settings["graph.weighted"] = false;
  return with_open_keys(config, settings);
}

// The columns in the note that starts with `opening`, such as "categories: 4 (motto), 5 (tier)".
std::vector<std::string> noted_columns(const Json& summary, std::string_view opening) {
  std::vector<std::string> numbers;
  for (const std::string note : summary.value("/features/notes"_json_pointer, Json::array())) {
    if (!note.starts_with(opening)) continue;
    for (const std::string_view item : split(std::string_view(note).substr(note.find(':') + 1), ',')) {
      if (parse_count(number_in(trim(item)))) numbers.push_back(number_in(trim(item)));
    }
  }
  return numbers;
}

// Before edition 4, a column held numbers or categories, nothing else was known of it, and no zero was stored.
Features plain_features(const Json& summary, const Graph& graph, Config config) {
  config.features.categories = noted_columns(summary, "categories:");
  config.features.drop = noted_columns(summary, "left out,");
  Features read = read_features(ByteSource(config.graph.features), graph, config);
  for (const FeatureColumn& column : read.columns) {
    const bool took_numbers_for_codes = column.type != ColumnType::kNumbers && has(column.why, "code");
    if (took_numbers_for_codes) config.features.numbers.push_back(column.name);
  }
  if (!config.features.numbers.empty()) read = read_features(ByteSource(config.graph.features), graph, config);
  Features plain{{}, read.nodes_without, read.unknown_nodes, read.empty_cells, read.notes};
  plain.matrix.width = read.matrix.width;
  for (std::size_t row = 0; row < read.matrix.rows(); ++row) {
    for (std::uint64_t i = read.matrix.offsets[row]; i < read.matrix.offsets[row + 1]; ++i) {
      if (read.matrix.values[i] == 0) continue;
      plain.matrix.columns.push_back(read.matrix.columns[i]);
      plain.matrix.values.push_back(read.matrix.values[i]);
    }
    plain.matrix.offsets.push_back(plain.matrix.values.size());
  }
  return plain;
}

bool has_plain_features(const Json& record, const Config& config) {
  return record.value("edition", kLastEdition) < kLastEdition && !config.graph.features.empty();
}

Dataset read_one_way(const Json& record, const Config& config, const std::string& encoding_of_features) {
  if (!has_plain_features(record, config)) return load_dataset(config);
  Config reading = config;
  reading.graph.features.clear();
  Dataset dataset = load_dataset(reading);
  reading.graph = config.graph;
  reading.graph.encoding = encoding_of_features;
  dataset.graph.features = plain_features(record["graph"], dataset.graph, reading);
  return dataset;
}

}  // namespace

Dataset read_as_recorded(const Json& record, Config config) {
  config.graph.labels.clear();
  config.graph.nodes.clear();
  config.graph.test.clear();
  const auto read = [&](const Config& reading, const std::string& encoding_of_features) {
    Dataset dataset = read_one_way(record, reading, encoding_of_features);
    const bool has_same_features =
        config.graph.features.empty() || dataset.graph.features.checksum() == record.value("features_checksum", "");
    if (has_same_features && dataset.graph.checksum() == record["graph_checksum"].get<std::string>()) return dataset;
    fail_at(has_same_features ? config.graph.path : config.graph.features, 0,
            fmt::format("the {} changed since the run began, or this release reads the file in another way",
                        has_same_features ? "graph has" : "features have"));
  };
  try {
    return read(config, config.graph.encoding);
  } catch (const InputError& error) {
    const auto is_piped = [](const auto& file) { return is_stream(file.second); };
    std::vector<std::string> encodings{config.graph.encoding};
    // Releases up to 0.2 took text that is no UTF-8 for Windows-1252, and did not record that of features.
    if (has_plain_features(record, config)) encodings.emplace_back("Windows-1252");
    if (std::ranges::any_of(config.graph.graph_files(), is_piped)) encodings.clear();  // It cannot be read twice.
    for (const std::string& encoding : encodings) {
      try {
        return read(with_decisions(config, record["graph"]), encoding);
      } catch (const InputError&) {
        continue;
      }
    }
    throw InputError(
        "{}. Without the input that it trained on, a run can recommend with --graph FILE, and start a new run with "
        "--init",
        error.what());
  }
}

}  // namespace rwne::migrate
