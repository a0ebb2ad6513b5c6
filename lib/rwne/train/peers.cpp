#include "rwne/train/peers.h"

#include <atomic>
#include <cstring>
#include <future>

#include "rwne/support/error.h"
#include "rwne/support/interruption.h"

namespace rwne {
namespace {

// Whether any rank says so.
bool is_done_anywhere(Peers& peers, bool is_done) {
  double count = is_done ? 1 : 0;
  peers.sum(std::span(&count, 1));
  return count > 0;
}

// Runs `action`, while another thread tells the other ranks again and again that this one lives. Returns what it threw.
std::exception_ptr run_with_heartbeat(Peers& peers, const std::function<void()>& action) {
  constexpr std::chrono::milliseconds kBeat(200);
  std::promise<void> done;
  std::atomic<bool> has_lost_contact = false;
  std::future<void> heart = std::async(std::launch::async, [&, ended = done.get_future()] {
    try {
      while (!is_done_anywhere(peers, ended.wait_for(kBeat) == std::future_status::ready)) {
      }
    } catch (...) {
      has_lost_contact = true;
      throw;
    }
  });
  std::exception_ptr thrown;
  try {
    const Interruptible also_by_loss(
        [&, outer = current_interruption()] { return has_lost_contact || (outer && outer()); });
    action();
  } catch (...) {
    thrown = std::current_exception();
  }
  done.set_value();
  heart.get();
  return thrown;
}

}  // namespace

void apply_own_gradients(const NodeTables& tables, const Batch& batch, const RowGradients& produce,
                         const UpdateRows& update, ThreadPool& pool) {
  const auto use = [&](std::size_t begin, std::size_t end, const TableGradients& gradients) {
    update(std::span(batch.rows).subspan(begin, end - begin), gradients);
  };
  for_gradient_pieces(produce, 0, batch.rows.size(), {tables[0].columns, tables[1].columns}, pool, use);
}

void Peers::together(const std::function<void()>& action) {
  std::exception_ptr own;
  std::string report;  // "s" for a stop; or "i" for an InputError or "e", then the message.
  try {
    action();
  } catch (const Interrupted&) {
    own = std::current_exception();
    report = "s";
  } catch (const std::exception& error) {
    own = std::current_exception();
    report = (dynamic_cast<const InputError*>(&error) != nullptr ? "i" : "e") + std::string(error.what());
  }
  const std::vector<std::string> reports = share(report);
  if (own) std::rethrow_exception(own);
  for (std::size_t other = 0; other < reports.size(); ++other) {
    if (reports[other] == "s") throw Interrupted();
    if (reports[other].starts_with('i')) throw InputError("rank {}: {}", other, reports[other].substr(1));
    if (reports[other].starts_with('e')) throw Error("rank {}: {}", other, reports[other].substr(1));
  }
}

void Peers::on_leader(const std::function<void()>& action) {
  if (rank().count == 1) return action();
  const std::exception_ptr thrown = leads() ? run_with_heartbeat(*this, action) : nullptr;
  while (!leads() && !is_done_anywhere(*this, false)) interruption_point();
  together([&] {
    if (thrown) std::rethrow_exception(thrown);
  });
}

std::vector<PhaseSeconds> Peers::take_times() {
  const PhaseSeconds own = clock_.take();
  std::vector<PhaseSeconds> all;
  for (const std::string& bytes : share({reinterpret_cast<const char*>(own.data()), sizeof own}))
    std::memcpy(all.emplace_back().data(), bytes.data(), sizeof own);
  return all;
}

}  // namespace rwne
