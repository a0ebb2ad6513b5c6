#include "rwne/distributed/row_exchange.h"

#include <cstring>
#include <numeric>

#include "rwne/kernels/dense.h"

namespace rwne {
namespace {

template <typename T>
std::span<char> raw(std::vector<T>& values) {
  return {reinterpret_cast<char*>(values.data()), values.size() * sizeof(T)};
}

StoredRows rows_in(std::vector<char>& buffer, std::size_t rows, std::size_t columns, Precision precision) {
  buffer.resize(std::max(buffer.size(), rows * columns * bytes_of(precision)));
  return {buffer.data(), rows, columns, precision};
}

}  // namespace

// Each rank owns a range of nodes, so sorted nodes are in order of their owners.
void RowExchange::send_counts(Requests& requests, std::vector<NodeId> wanted, std::size_t nodes) {
  requests.wanted = std::move(wanted);
  requests.wanted_counts.clear();
  auto first = requests.wanted.begin();
  for (Rank owner{0, rank_.count}; owner.index < owner.count; ++owner.index) {
    const auto end = std::lower_bound(first, requests.wanted.end(), owner.end(nodes));
    requests.wanted_counts.push_back(end - first);
    first = end;
  }
  requests.requested_counts.resize(rank_.count);
  const Counts one_each(rank_.count, 1);
  requests.arrival = all_to_all_(raw(requests.requested_counts), one_each, raw(requests.wanted_counts), one_each,
                                 sizeof(std::int64_t));
}

void RowExchange::send_nodes(Requests& requests) {
  requests.arrival();
  requests.requested.resize(
      static_cast<std::size_t>(std::reduce(requests.requested_counts.begin(), requests.requested_counts.end())));
  requests.arrival = all_to_all_(raw(requests.requested), requests.requested_counts, raw(requests.wanted),
                                 requests.wanted_counts, sizeof(NodeId));
}

RowFetcher RowExchange::row_fetcher(std::span<const NodeId> wanted, std::size_t nodes) {
  const PhaseClock::Scope packing(clock_, Phase::kPacking);
  Requests requests;
  send_counts(requests, {wanted.begin(), wanted.end()}, nodes);
  send_nodes(requests);
  requests.arrival();
  for (NodeId& node : requests.requested) node -= static_cast<NodeId>(rank_.begin(nodes));
  return [this, requests = std::move(requests)](StoredRows own, ThreadPool& pool) {
    constexpr std::size_t kRowsPerTask = 4096;
    const PhaseClock::Scope packing_rows(clock_, Phase::kPacking);
    const StoredRows served = rows_in(outgoing_, requests.requested.size(), own.columns, own.precision);
    const StoredRows arrived = rows_in(incoming_, requests.wanted.size(), own.columns, own.precision);
    pool.for_ranges(served.rows, kRowsPerTask, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i)
        std::copy_n(own.bytes(requests.requested[i]), own.row_bytes(), served.bytes(i));
    });
    all_to_all_(arrived.bytes(), requests.wanted_counts, served.bytes(), requests.requested_counts,
                served.row_bytes())();
    return arrived;
  };
}

void RowExchange::fetch_ghosts(const NodeTables& tables, std::size_t nodes, const Batch& batch, const Batch* upcoming) {
  const PhaseClock::Scope packing(clock_, Phase::kPacking);
  first_node_ = rank_.begin(nodes);
  if (next_batch_ != &batch || next_.wanted != batch.ghosts) {
    send_counts(next_, batch.ghosts, nodes);
    send_nodes(next_);
    next_.arrival();
  }
  std::swap(current_, next_);

  // Both tables travel together, side by side.
  const std::size_t width = tables[0].columns + tables[1].columns;
  const StoredRows served = rows_in(outgoing_, current_.requested.size(), width, tables[0].precision);
  const StoredRows arrived = rows_in(incoming_, current_.wanted.size(), width, tables[0].precision);
  const std::size_t split = tables[0].row_bytes();
  for (std::size_t i = 0; i < served.rows; ++i) {
    const std::size_t row = current_.requested[i] - first_node_;
    std::copy_n(tables[0].bytes(row), split, served.bytes(i));
    std::copy_n(tables[1].bytes(row), tables[1].row_bytes(), served.bytes(i) + split);
  }
  const Await arrival = all_to_all_(arrived.bytes(), current_.wanted_counts, served.bytes(), current_.requested_counts,
                                    served.row_bytes());
  next_batch_ = upcoming;
  if (upcoming != nullptr) send_counts(next_, upcoming->ghosts, nodes);
  arrival();
  for (std::size_t i = 0; i < arrived.rows; ++i) {
    const std::size_t row = rank_.size(nodes) + i;
    std::copy_n(arrived.bytes(i), split, tables[0].bytes(row));
    std::copy_n(arrived.bytes(i) + split, tables[1].row_bytes(), tables[1].bytes(row));
  }
}

void RowExchange::apply_gradients(const NodeTables& tables, const Batch& batch, const RowGradients& produce,
                                  const UpdateRows& update, ThreadPool& pool) {
  const std::array widths{tables[0].columns, tables[1].columns};
  const std::size_t width = widths[0] + widths[1];
  const std::size_t own_rows = batch.rows.size() - batch.ghosts.size();
  const std::size_t first_own = batch.ghosts_before;
  const StoredRows leaving = rows_in(outgoing_, batch.ghosts.size(), width, tables[0].precision);
  const StoredRows returned = rows_in(incoming_, current_.requested.size(), width, tables[0].precision);
  const auto pack = [&](std::size_t begin, std::size_t end, const TableGradients& gradients) {
    for (std::size_t i = begin; i < end; ++i) {
      const std::size_t ghost = i < first_own ? i : i - own_rows;
      leaving.store(ghost, gradients[0].row(i - begin));
      leaving.store(ghost, gradients[1].row(i - begin), widths[0]);
    }
  };
  for_gradient_pieces(produce, 0, first_own, widths, pool, pack);
  for_gradient_pieces(produce, first_own + own_rows, batch.rows.size(), widths, pool, pack);
  const Await arrival = all_to_all_(returned.bytes(), current_.requested_counts, leaving.bytes(),
                                    current_.wanted_counts, leaving.row_bytes());
  if (next_batch_ != nullptr) send_nodes(next_);
  const TableGradients sums = clear_shared_sums(widths);

  const auto update_or_hold = [&](std::size_t begin, std::size_t end, const TableGradients& gradients) {
    std::vector<std::int64_t> rows(batch.rows.data() + begin, batch.rows.data() + end);
    auto shared = std::lower_bound(shared_rows_.begin(), shared_rows_.end(), rows[0]);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      while (shared != shared_rows_.end() && *shared < rows[i]) ++shared;
      if (shared == shared_rows_.end() || *shared != rows[i]) continue;
      for (const std::size_t table : {0, 1})
        std::copy_n(gradients[table][i], widths[table],
                    sums[table][static_cast<std::size_t>(shared - shared_rows_.begin())]);
      rows[i] = -1;
    }
    update(rows, gradients);
  };
  for_gradient_pieces(produce, first_own, first_own + own_rows, widths, pool, update_or_hold);
  arrival();
  update_shared_rows(sums, returned, update, pool);
  if (next_batch_ != nullptr) next_.arrival();
}

TableGradients RowExchange::clear_shared_sums(std::array<std::size_t, 2> widths) {
  const PhaseClock::Scope packing(clock_, Phase::kPacking);
  shared_rows_.clear();
  for (const std::int64_t count : current_.requested_counts) {
    for (std::int64_t i = 0; i < count; ++i)
      shared_rows_.push_back(static_cast<std::int64_t>(current_.requested[shared_rows_.size()] - first_node_));
    std::inplace_merge(shared_rows_.begin(), shared_rows_.end() - count, shared_rows_.end());
  }
  shared_rows_.erase(std::unique(shared_rows_.begin(), shared_rows_.end()), shared_rows_.end());
  shared_sums_.assign(shared_rows_.size() * (widths[0] + widths[1]), 0);
  return {Rows{shared_sums_.data(), shared_rows_.size(), widths[0]},
          Rows{shared_sums_.data() + shared_rows_.size() * widths[0], shared_rows_.size(), widths[1]}};
}

void RowExchange::update_shared_rows(const TableGradients& sums, StoredRows returned, const UpdateRows& update,
                                     ThreadPool& pool) {
  pool.for_ranges(shared_rows_.size(), 128, [&](std::size_t begin, std::size_t end) {
    std::vector<float> part(returned.columns);
    auto first = current_.requested.begin();
    for (const std::int64_t count : current_.requested_counts) {
      const auto last = first + count;
      auto node = std::lower_bound(first, last, first_node_ + static_cast<std::size_t>(shared_rows_[begin]));
      for (std::size_t i = begin; i < end && node != last; ++i) {
        if (*node != first_node_ + static_cast<std::size_t>(shared_rows_[i])) continue;
        returned.load(static_cast<std::size_t>(node - current_.requested.begin()), part);
        std::transform(sums[0][i], sums[0][i + 1], part.data(), sums[0][i], std::plus<>());
        std::transform(sums[1][i], sums[1][i + 1], part.data() + sums[0].columns, sums[1][i], std::plus<>());
        ++node;
      }
      first = last;
    }
    update(std::span(shared_rows_).subspan(begin, end - begin), {sums[0].slice(begin, end), sums[1].slice(begin, end)});
  });
}

}  // namespace rwne
