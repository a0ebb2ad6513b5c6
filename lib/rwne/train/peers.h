#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "rwne/sampling/batch.h"
#include "rwne/sampling/schedule.h"
#include "rwne/support/matrix.h"

namespace rwne {

struct Tables;

/// The processes that train one model. This class is a process alone; distributed/ overrides it for a group.
/// Every rank must make the same calls in the same order. Rank r owns the rows from rank().begin(nodes).
class Peers {
 public:
  virtual ~Peers() = default;

  virtual Rank rank() const { return {}; }
  bool leads() const { return rank().index == 0; }

  /// Replaces each value with its sum over the ranks.
  virtual void sum(std::span<double> /*values*/) {}
  virtual void sum(std::span<float> /*values*/) {}
  /// Every rank's `text`, by rank.
  virtual std::vector<std::string> share(const std::string& text) { return {text}; }
  /// Fills the other ranks' rows of `table` [nodes, width], whose own rows are set.
  virtual void fill_other_rows(Rows /*table*/) {}
  /// Replaces this rank's `tables` with ones that hold the rows of `batch`, and renumbers the batch to match.
  /// Gradients flow back through them to each row's owner.
  virtual void fetch_rows(Tables& /*tables*/, Batch& /*batch*/, std::size_t /*nodes*/) {}
  /// What this rank has sent to others so far.
  virtual std::uint64_t bytes_sent() const { return 0; }

  /// Runs `action` on each rank. If it throws on any, it throws on all, so that none is left waiting.
  void together(const std::function<void()>& action);
};

}  // namespace rwne
