#pragma once

#include <filesystem>

#include "rwne/store/run_folder.h"

namespace rwne {

/// The locked folder of a run that has yet to appear. If it never does, its files go.
class RunDraft {
 public:
  /// `path` must be absent or empty. Removes the drafts of it that killed processes left.
  explicit RunDraft(const std::filesystem::path& path);
  ~RunDraft();
  RunDraft(const RunDraft&) = delete;
  RunDraft& operator=(const RunDraft&) = delete;

  /// Where its files are until it appears.
  const std::filesystem::path& folder() const { return run_.path(); }
  const std::filesystem::path& target() const { return target_; }

  const RunFolder& run() const { return run_; }

  /// Writes the settings and the copy of the input. An update gets the permissions of its earlier run.
  void store(const Config& config, const Dataset& dataset);
  void copy(const RunFolder& original) { run_.store_copy(original); }
  /// Writes the record, which makes it a run, and gives it its name.
  RunFolder publish();

 private:
  std::filesystem::path target_;
  RunFolder run_;
  bool is_published_ = false;
};

}  // namespace rwne
