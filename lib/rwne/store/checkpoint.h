#pragma once

// A checkpoint is one file per rank, step-N.pt or step-N.shard-I-of-R.pt. It counts only when all are there and whole.

#include <filesystem>
#include <optional>
#include <vector>

#include "rwne/store/checkpoint_file.h"
#include "rwne/train/hooks.h"
#include "rwne/train/peers.h"

namespace rwne {

class Checkpoint {
 public:
  /// The newest whole checkpoint in `folder`, or nothing if none was ever completed. Newer damaged ones are named
  /// through `hooks`. Throws InputError if all are damaged, or the format is newer. Ranks share the checking.
  static std::optional<Checkpoint> newest(const std::filesystem::path& folder, Peers& peers, const Hooks& hooks);

  Position position() const;
  Config config() const;
  std::string graph_checksum() const;
  /// Nothing if there is no such table. For a table with a row per node, the rows of all shards.
  std::optional<TableShape> shape(const std::string& table) const;
  /// kVectors where there is one, else kEmbedding: what exports and scores use.
  const std::string& vectors_table() const { return shape(kVectors) ? kVectors : kEmbedding; }

  std::size_t vector_columns() const { return shape(vectors_table()).value_or(TableShape{}).columns; }
  /// Fills `out` from `first_row` on, from whichever shards hold those rows.
  void read(const std::string& table, std::size_t first_row, Rows out) const;
  /// Fills this rank's tables, the frozen nodes and the position.
  void load_into(State& state) const;

 private:
  void read_listed(const std::string& table, std::size_t first_row, Rows out) const;
  void load_own_rows(const State::Table& table, std::span<const NodeId> places, const State& state) const;

  std::vector<CheckpointFile> shards_;
};

/// Saves this rank's shard. Once all ranks have, rank 0 removes all but the newest checkpoint.keep checkpoints.
/// `finish`, if given, runs once the tables are written, and leaves other tables in their place to be written too.
void save_checkpoint(const std::filesystem::path& folder, State& state, const Config& config,
                     const std::string& graph_checksum, Peers& peers, const std::function<void()>& finish = nullptr);

/// Tells the newest checkpoint that has all its shards from any other, without reading it. Empty if there is none.
std::string newest_checkpoint_seal(const std::filesystem::path& folder);

/// Reads all of that checkpoint, if there is one.
bool is_newest_checkpoint_damaged(const std::filesystem::path& folder);

bool has_checkpoints(const std::filesystem::path& folder);
bool is_checkpoint_name(const std::string& name);
void remove_checkpoints(const std::filesystem::path& folder);

/// Renames the files of checkpoints after `step`, which resuming could not use, to *.unusable. They could otherwise
/// push good ones out, or mix with new shards.
void set_aside_checkpoints_after(const std::filesystem::path& folder, std::optional<std::uint64_t> step);

}  // namespace rwne
