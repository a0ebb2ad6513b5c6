#include "served_run.h"

#include <malloc.h>

#include <thread>

#include "log.h"
#include "rwne/store/stored_vectors.h"

namespace rwne::server {
namespace {

// Freeing a large run takes time, which no request should pay.
void free_when_unused(std::shared_ptr<const OpenRun> run) {
  while (run.use_count() > 1) std::this_thread::sleep_for(std::chrono::milliseconds(1));
  run.reset();
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

}  // namespace

ServedRun::ServedRun(std::string path, std::vector<std::string> node_tables, std::string title_column, Hooks hooks)
    : path_(std::move(path)),
      node_tables_(std::move(node_tables)),
      title_column_(std::move(title_column)),
      hooks_(std::move(hooks)),
      current_(open()) {}

std::shared_ptr<const OpenRun> ServedRun::open() const {
  OpenRun run{Answerer::in_memory(path_, hooks_).with_node_tables(node_tables_, InputFiles(), hooks_)};
  const Answerer& answerer = run.answerer;
  const RunFolder* folder = answerer.run();
  run.path = folder != nullptr ? folder->path().string() : path_;
  if (folder != nullptr) run.trained = time_of_vectors(*folder);
  // These are made on first use, which must neither delay a request nor find its files gone.
  answerer.open_indexes(hooks_);
  run.titles = answerer.titles(title_column_);
  try {
    answerer.graph_nodes(hooks_);
    answerer.ranking(hooks_);
    if (answerer.knows_order()) {
      for (const bool for_together : {false, true}) answerer.order(for_together, hooks_);
    }
  } catch (const InputError& error) {
    if (folder != nullptr && folder->stands_alone()) throw;
    run.why_no_recommendations = "the edges of these vectors are unknown, so the server cannot recommend";
    hooks_.warn(fmt::format("{}: {}", run.why_no_recommendations, error.what()));
  }
  run.opened = std::time(nullptr);
  return std::make_shared<const OpenRun>(std::move(run));
}

std::shared_ptr<const OpenRun> ServedRun::current() const {
  const std::lock_guard lock(mutex_);
  return current_;
}

ServedRun::Reloads ServedRun::reloads() const {
  const std::lock_guard lock(mutex_);
  return reloads_;
}

void ServedRun::reload() {
  std::shared_ptr<const OpenRun> other;
  try {
    other = open();
    if (!other->why_no_recommendations.empty() && current()->why_no_recommendations.empty())
      throw InputError("{}", other->why_no_recommendations);
  } catch (const std::exception& error) {
    log_line(fmt::format("cannot reload, so {} goes on as it was opened: {}", current()->path, error.what()));
    const std::lock_guard lock(mutex_);
    ++reloads_.failed;
    return;
  }
  {
    const std::lock_guard lock(mutex_);
    std::swap(current_, other);
    ++reloads_.done;
  }
  log_line(fmt::format("reloaded {}, with {} nodes", current()->path, current()->answerer.vectors().names.size()));
  free_when_unused(std::move(other));
}

}  // namespace rwne::server
