#include "rwne/store/run_folder.h"

#include <fcntl.h>
#include <fmt/chrono.h>

#include <fstream>
#include <set>

#include "rwne/config/config_json.h"
#include "rwne/config/options.h"
#include "rwne/input/containers/byte_source.h"
#include "rwne/input/read_json.h"
#include "rwne/store/migrate/run.h"
#include "rwne/store/migrate/update.h"
#include "rwne/store/read_config.h"
#include "rwne/store/run_draft.h"
#include "rwne/store/run_files.h"
#include "rwne/store/stored_graph.h"
#include "rwne/support/checksum.h"
#include "rwne/support/limits.h"
#include "rwne/support/text.h"
#include "rwne/support/version.h"

namespace rwne {
namespace {

namespace fs = std::filesystem;

constexpr std::array<std::string_view, 4> kSavedResults{kRankingFile, "scores.json", kOrderFile, kPlacesFile};

// Returns the checksum of the file's bytes.
std::string write_names(const Names& names, const fs::path& path) {
  AtomicFile file(path, config_beside(path));
  Checksum checksum;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::string line = percent_escape(names[i], false) + "\n";
    checksum.add(line);
    file.write(line);
  }
  file.commit();
  return checksum.hex();
}

// Input from a pipe or from memory is in the run only as its graph, its labels, its node tables and its test edges.
Config without_piped_paths(Config config, const Dataset& dataset) {
  for (std::string* path : config.paths()) {
    if (path != &config.graph.labels && (is_stream(*path) || contains(dataset.piped_paths, *path))) *path = kPipedInput;
  }
  return config;
}

// Those that its config will not name: the config itself, the rows of an update, and what its ancestors read.
std::set<std::string> further_files_read(const Config& config, const Dataset& dataset) {
  std::set<std::string> files;
  for (const std::string& file : {config.own_file, dataset.added_rows}) {
    if (!file.empty() && !is_stream(file)) files.insert(fs::absolute(file));
  }
  const std::string& earlier = config.update ? config.update->earlier : config.train.init;
  if (RunFolder::is_run(earlier)) std::ranges::copy(RunFolder(earlier).files_read(), std::inserter(files, files.end()));
  return files;
}

// Remarks quote names, which may have been forgotten.
Json summary_to_keep(const Dataset& dataset) {
  Json summary = summarise(dataset);
  if (dataset.lineage.forgotten.empty()) return summary;
  for (const char* remarks : {"/warnings", "/notes", "/features/notes", "/labels/notes"}) {
    if (const Json::json_pointer place(remarks); summary.contains(place)) summary[place].clear();
  }
  return summary;
}

// The checksum leaves out the sides and the order, which `resume` may change.
bool holds_whole_graph(const fs::path& path, const std::string& checksum, const Graph& graph) {
  if (!path_exists(path)) return false;
  try {
    const StoredGraph stored(path);
    stored.check_all();
    return stored.checksum() == checksum && stored.kinds() == graph.kinds &&
           std::ranges::equal(stored.disliked(), graph.disliked) && std::ranges::equal(stored.order(), graph.order);
  } catch (const DamagedArrays&) {
    return false;
  }
}

void copy_durably(const fs::path& from, const fs::path& to) {
  constexpr std::size_t kCopiedAtOnce = 1 << 20;
  File source(from, O_RDONLY);
  AtomicFile copy(to, config_beside(to));
  std::string piece(kCopiedAtOnce, '\0');
  while (const std::size_t count = source.read(piece)) copy.write({piece.data(), count});
  copy.commit();
}

Json sealed_result(const std::string& key, const Json& result) {
  constexpr int kResultFormat = 2;
  const std::string checksum = fmt::format("{:016x}", hash_text(key + dump_json(result)));
  return {{"version", kResultFormat}, {"key", key}, {"checksum", checksum}, {"result", result}};
}

fs::path without_last_slash(const fs::path& path) { return path.has_filename() ? path : path.parent_path(); }

}  // namespace

File lock_folder(const fs::path& folder) {
  File lock(folder / kLockFile, O_RDWR | O_CREAT);
  if (!lock.try_lock()) fail_at(folder.string(), 0, "in use by another rwne process; wait for it to end, or stop it");
  return lock;
}

bool is_run_file(const std::string& name) {
  return contains(kRunFiles, name) || name.starts_with(kPipedCopies) || is_checkpoint_name(name);
}

bool is_empty_folder(const fs::path& folder) {
  std::error_code error;
  // What stands beside our lock without a run.json was left by a process that was killed as it made the run.
  const bool was_ours = fs::exists(folder / kLockFile, error);
  const auto is_nothing = [&](const fs::directory_entry& entry) {
    const std::string name = entry.path().filename();
    const bool is_left_over = is_temporary_name(name) || name.starts_with(kFirstCheckpoint) || is_index_file(name) ||
                              is_one_of(name, {kLockFile, kConfigFile, kNamesFile, kKindsFile, kGraphFile, kLabelsFile,
                                               kNodesFile, kTestFile, kRankingFile, kOrderFile, kPlacesFile});
    return name == "lost+found" || (was_ours && is_left_over);
  };
  const fs::directory_iterator entries(folder, error);
  return !error && std::all_of(fs::begin(entries), fs::end(entries), is_nothing);
}

bool RunFolder::is_run(const fs::path& path) {
  std::error_code ignored;
  return fs::is_regular_file(path / kRecordFile, ignored);
}

RunFolder::RunFolder(const fs::path& path) : path_(without_last_slash(path)) {
  if (!is_run(path))
    fail_at(path.string(), 0,
            "this is not a run folder, as it has no run.json; give the folder that `rwne train` made");
  record_ = read_json(path / kRecordFile);
  require_format(record_, "version", kRunFormat, path / kRecordFile);
  if (record_["graph"].is_object()) record_ = migrate::upgraded_record(std::move(record_), path_);
  const bool is_whole = record_["graph_checksum"].is_string() && record_["names_checksum"].is_string() &&
                        record_["graph"].contains("kinds") && record_["stands_alone"].is_boolean() &&
                        record_["reading"].is_object() && record_["file_checksums"].is_object();
  if (!record_["files_read"].is_array()) record_["files_read"] = Json::array();
  if (!is_whole) fail_at((path / kRecordFile).string(), 0, "the record of the run is incomplete; restore the file");
}

void RunFolder::require_unused(const fs::path& path) {
  std::error_code ignored;
  if (!fs::exists(path, ignored) || is_empty_folder(path)) return;
  fail_at(path.string(), 0,
          is_run(path)
              ? "a run already exists here; continue it with `rwne resume` or --resume, or choose another --out"
              : "this exists and is not an empty folder; choose another --out");
}

fs::path RunFolder::fresh_path(const fs::path& parent, const Config& config) {
  const fs::path graph = config.graph.path;
  std::string name = is_stream(graph) ? "" : graph.filename().string();
  name = name.substr(0, std::min<std::size_t>(name.find('.'), 40));
  if (name == "edges") name = graph.parent_path().filename().string().substr(0, 40);
  std::erase_if(name, [](char c) { return std::isalnum(static_cast<unsigned char>(c)) == 0 && c != '-' && c != '_'; });
  const std::time_t now = std::time(nullptr);
  std::tm local{};
  localtime_r(&now, &local);
  const std::string stem = fmt::format("{}-{:%Y%m%d-%H%M%S}", name.empty() ? "run" : name, local);
  // Making the folder claims the name, even against a process that starts in the same second.
  create_folders(parent);
  for (int attempt = 1;; ++attempt) {
    fs::path path = parent / (attempt == 1 ? stem : fmt::format("{}-{}", stem, attempt));
    if (fs::create_directory(path)) return path;
  }
}

RunFolder RunFolder::create(const fs::path& path, const Config& config, const Dataset& dataset) {
  RunDraft draft(path);
  draft.store(config, dataset);
  return draft.publish();
}

RunFolder RunFolder::copy_to(const fs::path& path) const {
  RunDraft draft(path);
  draft.copy(*this);
  return draft.publish();
}

void RunFolder::store_new(const Config& config, const Dataset& dataset) {
  record_ = {{"version", kRunFormat},
             {"rwne_version", kVersion},
             {"seed", config.train.seed},
             {"graph_checksum", dataset.graph.checksum()},
             {"stands_alone", true},
             {"reading", dataset.reading.settings},
             {"file_checksums", dataset.file_checksums},
             {"files_read", further_files_read(config, dataset)},
             {"chosen", config.chosen},
             {"graph", summary_to_keep(dataset)}};
  save_config(config, dataset);
  record_["names_checksum"] = write_names(dataset.graph.names, path_ / kNamesFile);
  if (dataset.graph.features.exist()) record_["features_checksum"] = dataset.graph.features.checksum();
  if (dataset.graph.kinds.exist()) {
    std::string lines;
    for (const KindId kind : dataset.graph.kinds.of) lines += std::to_string(kind) + "\n";
    write_file(path_ / kKindsFile, lines, path_ / kConfigFile);
  }
  store_maps(dataset);
}

void RunFolder::store_copy(const RunFolder& original) {
  record_ = original.record_;
  copy_files(original, [](const std::string& name) {
    return name != kRecordFile && (is_run_file(name) || is_index_file(name) || contains(kSavedResults, name));
  });
}

void RunFolder::copy_training(const RunFolder& original) const {
  copy_files(original, [](const std::string& name) {
    return is_checkpoint_name(name) || is_index_file(name) ||
           is_one_of(name, {kVectorsFile, kMetricsFile, kRankingFile, kOrderFile});
  });
}

void RunFolder::copy_files(const RunFolder& original, bool (*is_copied)(const std::string&)) const {
  for (const fs::directory_entry& entry : fs::directory_iterator(original.path_)) {
    if (const std::string name = entry.path().filename(); is_copied(name)) copy_durably(entry.path(), path_ / name);
  }
}

void RunFolder::store_maps(const Dataset& dataset) {
  if (!holds_whole_graph(path_ / kGraphFile, graph_checksum(), dataset.graph))
    store_graph(dataset, graph_checksum(), path_ / kGraphFile);
  if (dataset.labels) {
    store_labels(*dataset.labels, path_ / kLabelsFile);
  } else {
    fs::remove(path_ / kLabelsFile);
  }
  if (dataset.test && dataset.test->is_piped) store_test_rows(*dataset.test, path_ / kTestFile);
  if (!dataset.catalogue.empty()) {
    store_catalogue(dataset.catalogue, path_ / kNodesFile);
  } else {
    fs::remove(path_ / kNodesFile);
  }
}

void RunFolder::store_input(const Dataset& dataset) {
  store_maps(dataset);
  record_["stands_alone"] = true;
  record_["file_checksums"].update(dataset.file_checksums);
  write_record();
}

void RunFolder::write_record() const { write_json(path_ / kRecordFile, record_, path_ / kConfigFile); }

void RunFolder::discard() const {
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(path_, ignored)) {
    if (is_run_file(entry.path().filename())) fs::remove(entry.path(), ignored);
  }
}

void RunFolder::remove_large_files(const fs::path& path) {
  for (const char* file : {kVectorsFile, kGraphFile, kLabelsFile, kNodesFile, kOrderFile, kPlacesFile})
    fs::remove(path / file);
  for (std::size_t kind = 0; kind < limits::kKinds; ++kind) fs::remove(path / index_file(kind));
  remove_checkpoints(path);
}

void RunFolder::lock() {
  if (!lock_) lock_ = lock_folder(path_);
}

std::vector<std::string> RunFolder::files_read(const Config& own) const {
  std::vector<std::string> files = own.input_files();
  for (const Json& file : record_["files_read"]) files.push_back(file);
  return files;
}

Config with_reading_of(const RunFolder& run, Config config) {
  const Config earlier = run.config();
  for (const char* key :
       {"directed", "weighted", "sides", "repeats", "dislike_below", "source", "target", "weight", "relation", "time",
        "position", "trust_times", "date_order", "where", "skip_returns", "list_separator"}) {
    const Option& option = find_option(fmt::format("graph.{}", key));
    config = with_open_keys(std::move(config), {{option.key, option.load(earlier)}});
  }
  return config;
}

Config config_to_continue(const RunFolder& run) {
  const Config defaults;
  Config config = run.config().in_full();
  config.graph = with_reading_of(run, defaults).graph;
  config.labels = defaults.labels;
  config.features.header = defaults.features.header;
  config.features.node = defaults.features.node;
  config.features.sheet = defaults.features.sheet;
  config.features.kind = defaults.features.kind;
  config.train.freeze = false;
  return config;
}

Config RunFolder::config() const {
  Config config = read_config(path_ / kConfigFile);
  if (record_.contains("update")) {
    config.update = Config::Update{config.train.epochs, config.optimizer.lr};
    apply_config(config, record_["update"], {});
  }
  config.chosen = record_.value("chosen", config.chosen);
  return migrate::with_full_training(record_, std::move(config));
}

void RunFolder::save_config(const Config& given, const Dataset& dataset) {
  Config config = without_piped_paths(given, dataset);
  if (is_stream(config.graph.labels)) config.graph.labels.clear();
  for (std::string* file : config.paths()) {
    if (file->empty() || *file == kPipedInput) continue;
    // Absolute, so that any working directory will do; but what lies in the run moves with it.
    const fs::path absolute = fs::absolute(*file);
    std::error_code ignored;
    *file = fs::equivalent(absolute.parent_path(), path_, ignored)
                ? absolute.filename()
                : fs::weakly_canonical(absolute.parent_path()) / absolute.filename();
  }
  if (record_.contains("chosen")) record_["chosen"] = config.chosen;
  if (config.update) {
    record_["update"] = {{"train.init", config.train.init},
                         {"train.freeze", config.train.freeze},
                         {"train.epochs", config.train.epochs},
                         {"optimizer.lr", config.optimizer.lr}};
  }
  write_json(path_ / kConfigFile, config_to_json(config.in_full()), path_ / kConfigFile);
  if (is_run(path_)) write_record();
}

Names RunFolder::names() const {
  File file(path_ / kNamesFile, O_RDONLY);
  std::string text(file.size(), '\0');
  file.read(text);
  Checksum checksum;
  checksum.add(text);
  if (checksum.hex() != record_.at("names_checksum").get<std::string>())
    fail_at(file.path().string(), 0, "the names have changed since the run was made; restore the file");
  Names names;
  for (std::size_t begin = 0, end = 0; (end = text.find('\n', begin)) != std::string::npos; begin = end + 1) {
    names.add(percent_unescape(std::string_view(text).substr(begin, end - begin)));
  }
  return names;
}

Kinds RunFolder::kinds() const {
  const Json& graph = record_.at("graph");
  const Json& listed = graph.at("kinds");
  if (listed.empty()) return {};
  Kinds kinds{{}, {}, false};
  for (const Json& kind : listed) kinds.names.push_back(kind.at("name"));
  std::ifstream lines(path_ / kKindsFile);
  for (std::size_t kind = 0; lines >> kind && kind < kinds.names.size();) kinds.of.push_back(static_cast<KindId>(kind));
  if (kinds.of.size() != graph.at("nodes"))
    fail_at((path_ / kKindsFile).string(), 0, "this has changed since the run was made; restore the file");
  kinds.prefixed = starts_each_name(kinds, names());
  return kinds;
}

Json RunFolder::saved_result(const std::string& name, const std::string& key, const Hooks& hooks) const {
  const fs::path file = path_ / (name + ".json");
  if (!path_exists(file)) return nullptr;
  try {
    Json saved = Json::parse(std::ifstream(file));
    const Json upgraded = migrate::upgraded_result(saved);
    if (!upgraded.is_null()) saved = sealed_result(upgraded["key"], upgraded["result"]);
    if (saved == sealed_result(saved.at("key"), saved.at("result")))
      return saved["key"] == key ? saved["result"] : Json();
  } catch (const Json::exception&) {  // NOLINT(bugprone-empty-catch): it is damaged, as with a wrong checksum.
  }
  hooks.warn(fmt::format("{} is damaged, or of a newer release, so its content is computed again", file.string()));
  return nullptr;
}

bool RunFolder::save_result(const std::string& name, const std::string& key, const Json& result) const {
  if (!is_there()) return false;
  try {
    write_json(path_ / (name + ".json"), sealed_result(key, result), path_ / kConfigFile);
    return true;
  } catch (const Error&) {
    return false;
  }
}

Checkpoint RunFolder::checkpoint(const Hooks& hooks) const {
  Peers alone;
  std::optional<Checkpoint> newest = Checkpoint::newest(path_, alone, hooks);
  if (!newest) fail_at(path_.string(), 0, "the run has no checkpoint yet; continue it with `rwne resume`");
  if (newest->graph_checksum() != graph_checksum())
    fail_at(path_.string(), 0, "the newest checkpoint is of another graph; remove it");
  if (!newest->position().finished) {
    hooks.say(fmt::format("{} has not finished; using its checkpoint after {} epochs", path_.string(),
                          newest->position().epochs));
  }
  return std::move(*newest);
}

}  // namespace rwne
