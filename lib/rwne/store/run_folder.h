#pragma once

// A run on disk: its record and settings, its own copy of its input, its checkpoints and its final vectors.
// docs/runs.md gives the format.

#include <filesystem>
#include <optional>
#include <vector>

#include "rwne/config/config.h"
#include "rwne/input/dataset.h"
#include "rwne/store/checkpoint.h"
#include "rwne/store/run_files.h"
#include "rwne/support/files.h"

namespace rwne {

class RunFolder {
 public:
  /// Opens an existing run. Throws InputError if `path` is none, or its format is newer.
  explicit RunFolder(const std::filesystem::path& path);
  /// Makes a new run, which appears whole and already locked. Never overwrites: `path` must be absent or empty.
  static RunFolder create(const std::filesystem::path& path, const Config& config, const Dataset& dataset);

  static bool is_run(const std::filesystem::path& path);
  /// Throws InputError unless a new run can go to `path`.
  static void require_unused(const std::filesystem::path& path);
  /// A free path in `parent`, named after the graph and the time.
  static std::filesystem::path fresh_path(const std::filesystem::path& parent, const Config& config);

  /// Copies the run to `path`, which must be absent or empty. The copy appears whole and already locked.
  RunFolder copy_to(const std::filesystem::path& path) const;
  /// Stores what the run lacks of `dataset`, which is its own, or holds damaged, and then its record.
  void store_input(const Dataset& dataset);
  /// Takes the checkpoints, vectors, metrics and rankings of a run of the same graph.
  void copy_training(const RunFolder& original) const;
  /// Frees the disk of the checkpoints, the vectors and the stored input. The record, settings and metrics stay.
  static void remove_large_files(const std::filesystem::path& path);
  /// Removes every file of the run, so that the folder can take a new one.
  void discard() const;

  /// Keeps other writers out until this object, or the process, ends.
  void lock();

  const std::filesystem::path& path() const { return path_; }
  /// False once it has been moved or deleted.
  bool is_there() const { return path_exists(path_ / kConfigFile); }
  const Json& record() const { return record_; }
  std::string graph_checksum() const { return record_.at("graph_checksum"); }
  /// Whether it was given the files that let it answer without its input.
  bool stands_alone() const { return record_.at("stands_alone"); }
  /// Reading::settings of its graph.
  const Json& reading() const { return record_.at("reading"); }
  std::size_t nodes() const { return record_.at("graph").at("nodes"); }
  /// What this run and its ancestors were made from.
  std::vector<std::string> files_read() const { return files_read(config()); }
  /// The same with its `own` config, for a folder that may have gone.
  std::vector<std::string> files_read(const Config& own) const;
  /// As it trained. The config.json of an update has Config::in_full(), so that no later training is brief.
  Config config() const;
  /// `dataset` says which of its inputs were no files.
  void save_config(const Config& config, const Dataset& dataset);
  Names names() const;
  /// The kind of each node. Which kinds are linked is known only to the run's copy of its graph.
  Kinds kinds() const;

  /// What save_result() stored under this name and `key`, or null. The key says what the result depends on. Warns of a
  /// damaged file.
  Json saved_result(const std::string& name, const std::string& key, const Hooks& hooks) const;
  /// Keeps a result that is slow to compute. False if the folder cannot be written, which only makes the next time
  /// slow too.
  bool save_result(const std::string& name, const std::string& key, const Json& result) const;
  /// The newest whole checkpoint, for reading. Throws InputError if there is none.
  Checkpoint checkpoint(const Hooks& hooks) const;

 private:
  friend class RunDraft;
  RunFolder() = default;
  void store_new(const Config& config, const Dataset& dataset);
  void store_copy(const RunFolder& original);
  void copy_files(const RunFolder& original, bool (*is_copied)(const std::string&)) const;
  void write_record() const;
  void store_maps(const Dataset& dataset);

  std::filesystem::path path_;
  Json record_;
  std::optional<File> lock_;
};

/// `config`, where what it leaves open about columns, conditions and times is as the run was told.
Config with_reading_of(const RunFolder& run, Config config);

/// The run's settings, for training a grown graph from it: without its files, and with nothing held out or frozen.
Config config_to_continue(const RunFolder& run);

/// Whether a run needs a file of this name.
bool is_run_file(const std::string& name);

/// Whether `folder` exists and holds nothing of anyone's. A new volume's lost+found does not count.
bool is_empty_folder(const std::filesystem::path& folder);

/// Locks `folder` against a second process, through a file that is open for writing, as NFS requires.
File lock_folder(const std::filesystem::path& folder);

}  // namespace rwne
