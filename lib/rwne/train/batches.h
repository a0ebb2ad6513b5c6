#pragma once

#include "rwne/sampling/loader.h"
#include "rwne/train/engine.h"

namespace rwne {

/// The batches of an engine's steps, from the loader's threads. In a group, it also brings the other ranks' rows that a
/// batch has, and takes their gradients back.
class Batches {
 public:
  explicit Batches(const Training& training);

  /// It lasts until the next call.
  const Batch& next();
  /// That batch's random bits for rounding.
  std::uint64_t rounding_key() const;
  /// Calls `update` on this rank's rows with their whole gradient, of which `produce` makes that batch's part.
  void apply_gradients(const RowGradients& produce, const UpdateRows& update);

  /// The loader's threads work here too while they are ahead.
  ThreadPool& pool() { return pool_; }

 private:
  Training training_;
  NodeTables tables_;
  ThreadPool pool_;
  Loader loader_;
  std::uint64_t next_step_;
  const Batch* batch_ = nullptr;
};

}  // namespace rwne
