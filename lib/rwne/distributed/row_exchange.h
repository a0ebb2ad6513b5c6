#pragma once

// What ranks tell each other in a step. Each trains on its own rows in place, and on ghost rows: copies of other ranks'
// rows, fetched once per step. The ghosts' gradients go back to their owners, who add them in rank order and update.
//
// Two transfers run while the rank computes: the list of the next step's ghosts during this step, and the ghosts'
// gradients while it updates the rows that nobody else asked for.

#include <functional>
#include <vector>

#include "rwne/train/peers.h"

namespace rwne {

using Counts = std::vector<std::int64_t>;  // Items per rank.
using Await = std::function<void()>;

/// Starts to send `sent_counts[r]` items of `sent` to each rank r, and to fill `received` likewise. Both must live
/// until the result has been called.
using AllToAll = std::function<Await(std::span<char> received, const Counts& received_counts, std::span<char> sent,
                                     const Counts& sent_counts, std::size_t item_bytes)>;

class RowExchange {
 public:
  RowExchange(Rank rank, AllToAll all_to_all, PhaseClock& clock)
      : rank_(rank), all_to_all_(std::move(all_to_all)), clock_(clock) {}

  /// These three are those of Peers.
  RowFetcher row_fetcher(std::span<const NodeId> wanted, std::size_t nodes);
  void fetch_ghosts(const NodeTables& tables, std::size_t nodes, const Batch& batch, const Batch* upcoming);
  void apply_gradients(const NodeTables& tables, const Batch& batch, const RowGradients& produce,
                       const UpdateRows& update, ThreadPool& pool);

 private:
  // Who wants which rows.
  struct Requests {
    std::vector<NodeId> wanted;  // By this rank, sorted.
    Counts wanted_counts;
    std::vector<NodeId> requested;  // Of this rank, by each in turn.
    Counts requested_counts;
    Await arrival;  // Of whichever part is on its way.
  };

  void send_counts(Requests& requests, std::vector<NodeId> wanted, std::size_t nodes);
  void send_nodes(Requests& requests);
  TableGradients clear_shared_sums(std::array<std::size_t, 2> widths);
  void update_shared_rows(const TableGradients& sums, StoredRows returned, const UpdateRows& update, ThreadPool& pool);

  Rank rank_;
  AllToAll all_to_all_;
  PhaseClock& clock_;
  std::size_t first_node_ = 0;
  Requests current_, next_;
  const Batch* next_batch_ = nullptr;
  std::vector<char> outgoing_, incoming_;
  std::vector<std::int64_t> shared_rows_;  // The distinct own rows that others asked for, sorted.
  std::vector<float> shared_sums_;         // [shared_rows_, both widths]
};

}  // namespace rwne
