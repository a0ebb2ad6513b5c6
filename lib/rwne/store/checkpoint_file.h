#pragma once

// One rank's checkpoint: a zip archive that Python's torch.load reads as a dict of tensors.
//
// The record rwne.json describes it. The archive's comment, and so the end of the file, is
// "rwne-checkpoint VVVVVV HHHHHHHHHHHHHHHH": the format version, then the XXH3 of every byte before the hash.
// That ending stays the same in all versions. Reading uses only rwne.json and raw bytes; it never unpickles.

#include <filesystem>
#include <map>
#include <span>
#include <string>

#include "rwne/store/torch_archive.h"
#include "rwne/support/error.h"
#include "rwne/support/files.h"
#include "rwne/support/json_text.h"
#include "rwne/train/state.h"

namespace rwne {

/// Version 2 adds bfloat16 tables, and shards that list their nodes. A file that has neither is written as version 1.
inline constexpr int kCheckpointFormat = 2;

class DamagedCheckpoint : public InputError {
 public:
  using InputError::InputError;
};

class SealingSink;

/// Writes one file atomically, table by table and without copying them, so a table may change once it is added.
class CheckpointWriter {
 public:
  /// `nodes` are the sorted nodes whose rows the file holds; empty if they are a range.
  explicit CheckpointWriter(const std::filesystem::path& path, std::span<const NodeId> nodes = {});
  ~CheckpointWriter();
  void add(const State::Table& table);
  /// `manifest` gains the version and the tables' shapes.
  void commit(Json manifest);

 private:
  std::unique_ptr<SealingSink> sink_;
  std::unique_ptr<TorchArchiveWriter> archive_;
  Json description_ = {{"version", 1}};
};

/// Reads the whole file. Throws DamagedCheckpoint if it is cut or changed, and InputError if its format is newer.
void verify_checkpoint_file(const File& file);

/// The hash at the file's end, which tells it from any other checkpoint. It is not verified.
std::string seal_of(const File& file);

/// A file that has been verified.
class CheckpointFile {
 public:
  explicit CheckpointFile(File file);

  const Json& manifest() const { return manifest_; }
  const std::filesystem::path& path() const { return file_.path(); }
  /// Null if there is no such table.
  const TableShape* shape(const std::string& table) const;
  /// The sorted nodes whose rows it holds; empty if they are a range.
  const std::vector<NodeId>& nodes() const { return nodes_; }
  /// Fills `out` from the table's rows, starting at `first_row`.
  void read(const std::string& table, std::size_t first_row, Rows out) const;

 private:
  struct Stored {
    TableShape shape;
    std::uint64_t offset;
  };
  File file_;
  Json manifest_;
  std::map<std::string, Stored> tables_;
  std::vector<NodeId> nodes_;
};

}  // namespace rwne
