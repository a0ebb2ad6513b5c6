#include "rwne/finish/on_device.h"

#include "rwne/model/tensors.h"

namespace rwne {
namespace {

// Calls `change` on the table, or on a copy of it on another device.
void change_on_device(StoredRows table, const State& state, const std::function<void(const at::Tensor&)>& change) {
  const OneTorchThread one_torch_thread;
  const at::Tensor host = stored_tensor_of(table);
  const at::Tensor there = host.to(at::Device(std::string(word_for(state.torch_device.value_or(Device::kCpu)))));
  change(there);
  if (!there.is_cpu()) host.copy_(there);
}

template <typename Value>
at::Tensor sent_to(at::Device device, std::span<const Value> values, at::ScalarType type) {
  return values.empty() ? at::Tensor()
                        : at::from_blob(const_cast<Value*>(values.data()), {std::ssize(values)}, type).to(device);
}

// The weighted mean of each node's neighbours' rows, or its own row if it has none.
class NeighbourMeans {
 public:
  NeighbourMeans(const ArcView& graph, at::Device device)
      : starts_(sent_to(device, graph.offsets.first(graph.nodes()), at::kLong)),
        targets_(sent_to(device, graph.targets, at::kInt).to(at::kLong)),
        weights_(sent_to(device, graph.weights, at::kFloat)) {
    const at::Tensor shares = at::empty({2, starts_.size(0)}, at::kFloat);
    const Rows rows = rows_of(shares);
    for (std::size_t node = 0; node < graph.nodes(); ++node) {
      const bool is_alone = graph.degree(node) == 0;
      rows[0][node] = is_alone ? 1 : 0;
      rows[1][node] = static_cast<float>(is_alone ? 0 : 1 / graph.strength(node));
    }
    shares_ = shares.to(device).unsqueeze(2);
  }

  at::Tensor operator()(const at::Tensor& rows) const {
    return weighted_sums(rows, targets_, starts_, weights_).mul_(shares_[1]).addcmul_(rows, shares_[0]);
  }

 private:
  at::Tensor starts_, targets_, weights_;
  at::Tensor shares_;  // [2, nodes, 1]: the node's own, and its neighbours'
};

void smooth_by_torch(const ArcView& graph, StoredRows stored, std::span<const kernels::SmoothingRound> rounds,
                     const State& state) {
  change_on_device(stored, state, [&](const at::Tensor& table) {
    const NeighbourMeans mean_of(graph, table.device());
    const at::Tensor frozen = sent_to(table.device(), std::span(state.frozen), at::kBool);
    for (const at::Tensor& columns : table.split(smoothing_columns(graph.nodes(), stored.columns), 1)) {
      const at::Tensor original = widened(columns).contiguous();
      at::Tensor rows = original;
      for (const auto [self_weight, original_share] : rounds) {
        rows = mean_of(rows).lerp_(rows, self_weight);
        if (original_share > 0) rows.lerp_(original, original_share);
        if (frozen.defined()) rows = at::where(frozen.unsqueeze(1), original, rows);
      }
      columns.copy_(rows);
    }
  });
}

// A zero row stays zero.
at::Tensor at_length_one(const at::Tensor& rows) {
  return rows / (rows * rows).sum(1, true).sqrt_().clamp_min_(std::numeric_limits<float>::min());
}

void whiten_by_torch(ConstRows whitening, StoredRows stored, const State& state) {
  constexpr std::size_t kValuesAtOnce = 1 << 20;
  change_on_device(stored, state, [&](const at::Tensor& table) {
    const at::Tensor map_and_mean = tensor_of(whitening).to(table.device());
    for (const at::Tensor& rows : table.split(kValuesAtOnce / stored.columns + 1))
      rows.copy_(at_length_one(at::mm(at_length_one(widened(rows)) - map_and_mean[-1], map_and_mean.slice(0, 0, -1))));
  });
}

}  // namespace

RWNE_PROVIDE(smooth_on_device, smooth_by_torch);
RWNE_PROVIDE(whiten_on_device, whiten_by_torch);

}  // namespace rwne
