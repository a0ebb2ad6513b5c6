#pragma once

#include <memory>

#include "rwne/sampling/batch.h"
#include "rwne/sampling/schedule.h"

namespace rwne {

/// Numbers a batch's nodes as the rows of one rank's tables: first its own nodes, then a *ghost* row, a copy for this
/// step, of each node that another rank owns.
class LocalRows : public BatchSource {
 public:
  LocalRows(std::unique_ptr<BatchSource> source, Rank rank, std::size_t nodes)
      : source_(std::move(source)), first_(rank.begin(nodes)), count_(rank.size(nodes)) {}

  void fill(std::uint64_t step, Batch& batch) override;

 private:
  std::unique_ptr<BatchSource> source_;
  std::size_t first_;
  std::size_t count_;
};

}  // namespace rwne
