#include "rwne/train/peers.h"

#include <cstring>

#include "rwne/support/error.h"

namespace rwne {

void apply_own_gradients(const NodeTables& tables, const Batch& batch, const RowGradients& produce,
                         const UpdateRows& update, ThreadPool& pool) {
  const auto use = [&](std::size_t begin, std::size_t end, const TableGradients& gradients) {
    update(std::span(batch.rows).subspan(begin, end - begin), gradients);
  };
  for_gradient_pieces(produce, 0, batch.rows.size(), {tables[0].columns, tables[1].columns}, pool, use);
}

void Peers::together(const std::function<void()>& action) {
  std::exception_ptr own;
  std::string report;  // "i" for an InputError or "e", then the message.
  try {
    action();
  } catch (const std::exception& error) {
    own = std::current_exception();
    report = (dynamic_cast<const InputError*>(&error) != nullptr ? "i" : "e") + std::string(error.what());
  }
  const std::vector<std::string> reports = share(report);
  if (own) std::rethrow_exception(own);
  for (std::size_t other = 0; other < reports.size(); ++other) {
    if (reports[other].starts_with('i')) throw InputError("rank {}: {}", other, reports[other].substr(1));
    if (reports[other].starts_with('e')) throw Error("rank {}: {}", other, reports[other].substr(1));
  }
}

std::vector<PhaseSeconds> Peers::take_times() {
  const PhaseSeconds own = clock_.take();
  std::vector<PhaseSeconds> all;
  for (const std::string& bytes : share({reinterpret_cast<const char*>(own.data()), sizeof own}))
    std::memcpy(all.emplace_back().data(), bytes.data(), sizeof own);
  return all;
}

}  // namespace rwne
