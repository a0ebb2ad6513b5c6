

#include <cstdlib>
#include <numeric>
#include <torch/csrc/distributed/c10d/ProcessGroupGloo.hpp>

#include "rwne/distributed/launch.h"
#include "rwne/distributed/rendezvous.h"
#include "rwne/distributed/row_exchange.h"
#include "rwne/model/tensors.h"
#include "rwne/support/error.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

std::string first_line_of(const std::exception& error) {
  std::string_view text = error.what();
  if (text.starts_with('[')) text.remove_prefix(text.find(']') + 1);  // Gloo starts with a place in its source.
  return std::string(trim(text.substr(0, text.find('\n'))));
}

using Devices = std::vector<std::shared_ptr<gloo::transport::Device>>;

Devices devices_from_environment() {
  Devices devices;
  const char* interfaces = std::getenv("GLOO_SOCKET_IFNAME");
  for (const std::string_view listed : split(interfaces != nullptr ? interfaces : "", ',')) {
    const std::string name(trim(listed));
    try {
      if (!name.empty()) devices.push_back(c10d::ProcessGroupGloo::createDeviceForInterface(name));
    } catch (const std::exception& error) {
      throw InputError("GLOO_SOCKET_IFNAME names {}, which Gloo cannot use ({}); correct it, or unset it", quote(name),
                       first_line_of(error));
    }
  }
  return devices;
}

class GlooPeers : public Peers {
 public:
  GlooPeers(const Launch& launch, Devices devices, std::chrono::milliseconds timeout)
      : rank_(launch.rank),
        rendezvous_(launch, timeout),
        rows_(rank_, std::bind_front(&GlooPeers::start_exchange, this), clock()) {
    auto options = c10d::ProcessGroupGloo::Options::create(timeout);
    options->devices = std::move(devices);
    if (options->devices.empty())
      options->devices.push_back(c10d::ProcessGroupGloo::createDeviceForHostname(rendezvous_.local_address()));
    options->threads = 1;
    group_ = c10::make_intrusive<c10d::ProcessGroupGloo>(rendezvous_.store(), static_cast<int>(rank_.index),
                                                         static_cast<int>(rank_.count), options);
  }

  Rank rank() const override { return rank_; }
  void sum(std::span<double> values) override {
    sum_in_rank_order(at::from_blob(values.data(), {std::ssize(values)}, at::kDouble));
  }
  void sum(std::span<float> values) override {
    sum_in_rank_order(at::from_blob(values.data(), {std::ssize(values)}, at::kFloat));
  }

  std::vector<std::string> share(const std::string& text) override {
    Counts lengths(rank_.count);
    all_to_all(longs_of(lengths), each(1), at::full({world()}, std::ssize(text), at::kLong), each(1));
    std::string joined(static_cast<std::size_t>(std::reduce(lengths.begin(), lengths.end())), '\0');
    const auto bytes_of = [](const std::string& bytes) {
      return at::from_blob(const_cast<char*>(bytes.data()), {std::ssize(bytes)}, at::kByte);
    };
    all_to_all(bytes_of(joined), lengths, bytes_of(text).repeat({world()}), each(std::ssize(text)));
    std::vector<std::string> texts;
    for (std::size_t start = 0; texts.size() < rank_.count; start += texts.back().size()) {
      texts.push_back(joined.substr(start, static_cast<std::size_t>(lengths[texts.size()])));
    }
    return texts;
  }

  RowFetcher row_fetcher(std::span<const NodeId> wanted, std::size_t nodes) override {
    return rows_.row_fetcher(wanted, nodes);
  }

  void fetch_ghosts(const NodeTables& tables, std::size_t nodes, const Batch& batch, const Batch* upcoming) override {
    rows_.fetch_ghosts(tables, nodes, batch, upcoming);
  }

  void apply_gradients(const NodeTables& tables, const Batch& batch, const RowGradients& produce,
                       const UpdateRows& update, ThreadPool& pool) override {
    rows_.apply_gradients(tables, batch, produce, update, pool);
  }
  std::uint64_t bytes_sent() const override { return bytes_sent_; }

 private:
  std::int64_t world() const { return static_cast<std::int64_t>(rank_.count); }
  Counts each(std::int64_t count) const { return Counts(rank_.count, count); }

  template <typename Action>
  auto in_contact(const Action& action) {
    try {
      return action();
    } catch (const std::exception& error) {
      throw Error(
          "rank {} lost contact with another rank ({}); once all have stopped, `rwne resume` continues from the last "
          "checkpoint",
          rank_.index, first_line_of(error));
    }
  }

  void all_to_all(const at::Tensor& received, const Counts& received_counts, const at::Tensor& sent,
                  const Counts& sent_counts) {
    start_all_to_all(received, received_counts, sent, sent_counts)();
  }

  Await start_exchange(std::span<char> received, const Counts& received_counts, std::span<char> sent,
                       const Counts& sent_counts, std::size_t item_bytes) {
    const auto items = [&](std::span<char> bytes) {
      const std::array sizes{static_cast<std::int64_t>(bytes.size() / item_bytes),
                             static_cast<std::int64_t>(item_bytes)};
      return bytes.empty() ? at::empty(sizes, at::kByte) : at::from_blob(bytes.data(), sizes, at::kByte);
    };
    return start_all_to_all(items(received), received_counts, items(sent), sent_counts);
  }

  Await start_all_to_all(at::Tensor received, Counts received_counts, at::Tensor sent, Counts sent_counts) {
    // Counted first, because Gloo moves from its arguments.
    const auto rows = static_cast<std::size_t>(sent.size(0));
    if (rows > 0) bytes_sent_ += sent.nbytes() / rows * (rows - static_cast<std::size_t>(sent_counts[rank_.index]));
    auto work = in_contact([&] { return group_->alltoall_base(received, sent, received_counts, sent_counts); });
    return [this, work] {
      const auto waiting = timed(Phase::kWaiting);
      in_contact([&] { return work->wait(); });
    };
  }

  // These are small, so one round in which everyone tells everyone beats a ring's many.
  void sum_in_rank_order(const at::Tensor& values) {
    const at::Tensor sent = values.repeat({world(), 1});
    const at::Tensor received = at::empty_like(sent);
    all_to_all(received, each(1), sent, each(1));
    values.zero_();
    for (std::int64_t other = 0; other < world(); ++other) values.add_(received[other]);
  }

  Rank rank_;
  Rendezvous rendezvous_;
  RowExchange rows_;  // Outlives the group, which may still be filling its buffers.
  c10::intrusive_ptr<c10d::ProcessGroupGloo> group_;
  std::uint64_t bytes_sent_ = 0;
};

std::unique_ptr<Peers> join_over_gloo(const Launch& launch, const Config::Distributed& options) {
  try {
    const std::chrono::milliseconds timeout(static_cast<std::int64_t>(options.timeout_seconds * 1000));
    return std::make_unique<GlooPeers>(launch, devices_from_environment(), timeout);
  } catch (const InputError&) {
    throw;
  } catch (const std::exception& error) {
    throw Error(
        "rank {} of {} could not join its group at {}:{} ({}); check that all ranks start, or raise "
        "distributed.timeout_seconds",
        launch.rank.index, launch.rank.count, launch.master_address, launch.master_port, first_line_of(error));
  }
}

}  // namespace

RWNE_PROVIDE(join_group, join_over_gloo);

}  // namespace rwne
