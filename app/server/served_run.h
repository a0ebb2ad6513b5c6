#pragma once

// The run that answers. A request takes the current one and keeps it to its end, so another can take its place at any
// time.

#include <memory>
#include <mutex>

#include "rwne/query/answerer.h"

namespace rwne::server {

/// All that its answers need is in memory.
struct OpenRun {
  Answerer answerer;
  Titles titles{};
  std::string path{};  // With links followed.
  std::optional<std::time_t> trained{};
  std::time_t opened = 0;
  std::string why_no_recommendations{};  // Empty if it has its edges.
};

class ServedRun {
 public:
  struct Reloads {
    std::uint64_t done = 0;
    std::uint64_t failed = 0;
  };

  /// The columns of `node_tables` replace the run's. Throws what Answerer::in_memory() does.
  ServedRun(std::string path, std::vector<std::string> node_tables, std::string title_column, Hooks hooks);

  std::shared_ptr<const OpenRun> current() const;
  Reloads reloads() const;
  /// Opens the path and the node tables again. If that fails, the current run stays. The log says which.
  void reload();

 private:
  std::shared_ptr<const OpenRun> open() const;

  std::string path_;
  std::vector<std::string> node_tables_;
  std::string title_column_;
  Hooks hooks_;
  mutable std::mutex mutex_;
  std::shared_ptr<const OpenRun> current_;
  Reloads reloads_;
};

}  // namespace rwne::server
