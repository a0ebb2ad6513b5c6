#include "rwne/model/loss.h"
#include "rwne/model/tensors.h"

namespace rwne {
namespace {

template <typename T>
at::Tensor copy_of(const std::vector<T>& values, const at::TensorOptions& options) {
  at::Tensor copy = at::empty({std::ssize(values)}, options.device(at::kCPU));
  const std::vector<double> exact(values.begin(), values.end());
  if (!exact.empty()) copy.copy_(at::from_blob(const_cast<double*>(exact.data()), {std::ssize(exact)}, at::kDouble));
  return copy.to(options.device());
}

// The batch as tensors. Roots are padded to whole groups, so that the negatives of all groups are one bmm.
class Pairs {
 public:
  Pairs(const Batch& batch, const at::TensorOptions& floats)
      : roots_(static_cast<std::int64_t>(batch.roots)),
        groups_(static_cast<std::int64_t>(batch.groups())),
        group_size_(static_cast<std::int64_t>(batch.group_size)),
        shared_(static_cast<std::int64_t>(batch.negatives_per_group)),
        nodes_(copy_of(batch.nodes, floats.dtype(at::kLong))),
        positive_weights_(copy_of(batch.positive_weights, floats)),
        negative_weights_(by_group(copy_of(batch.negative_weights, floats).view({roots_, shared_}))) {
    std::vector<std::size_t> owners;
    for (std::size_t root = 0; root < batch.roots; ++root) owners.resize(batch.first_positive[root + 1], root);
    root_of_positive_ = copy_of(owners, floats.dtype(at::kLong));
  }

  /// [slots, width]
  at::Tensor look_up(const at::Tensor& table) const { return at::embedding(table, nodes_, -1, false, true); }
  at::Tensor roots(const at::Tensor& slots) const { return slots.narrow(0, 0, roots_); }

  /// The weighted sum of `penalty(±left[root] · right[slot])`: + for positives, − for negatives.
  template <typename Penalty>
  at::Tensor sum(const at::Tensor& left, const at::Tensor& right, bool without_self, const Penalty& penalty) const {
    at::Tensor positive_weights = positive_weights_;
    at::Tensor negative_weights = negative_weights_;
    if (without_self) {
      const at::Tensor ids = nodes_.unsqueeze(1);
      positive_weights = positive_weights * (positives(nodes_) != roots(nodes_).index_select(0, root_of_positive_));
      negative_weights = negative_weights * (by_group(roots(ids)) != negatives(ids).transpose(1, 2));
    }
    const at::Tensor with_positives = (left.index_select(0, root_of_positive_) * positives(right)).sum(1);
    const at::Tensor with_negatives = at::bmm(by_group(left), negatives(right).transpose(1, 2));
    return (positive_weights * penalty(with_positives)).sum() + (negative_weights * penalty(-with_negatives)).sum();
  }

 private:
  at::Tensor by_group(const at::Tensor& per_root) const {
    const at::Tensor padding = per_root.new_zeros({groups_ * group_size_ - roots_, per_root.size(1)});
    return at::cat({per_root, padding}).view({groups_, group_size_, per_root.size(1)});
  }
  at::Tensor negatives(const at::Tensor& slots) const {
    return slots.narrow(0, roots_, groups_ * shared_).view({groups_, shared_, slots.size(1)});
  }
  at::Tensor positives(const at::Tensor& slots) const { return slots.slice(0, roots_ + groups_ * shared_); }

  std::int64_t roots_, groups_, group_size_, shared_;
  at::Tensor nodes_;             // [slots]
  at::Tensor positive_weights_;  // [positives]
  at::Tensor negative_weights_;  // [groups, group_size, shared]
  at::Tensor root_of_positive_;  // [positives]
};

}  // namespace

Loss reference_loss(Model& model, const Tables& tables, const Batch& batch, const Config::Loss& weights,
                    const GradientSink& sink) {
  const Tables slots = sink ? look_up_into_sink(tables, batch, sink) : Tables();
  const Pairs pairs(batch, sink ? slots.embedding.options() : tables.embedding.options());
  const at::Tensor vectors = sink ? slots.embedding : pairs.look_up(tables.embedding);
  at::Tensor local = at::zeros({}, vectors.options());
  at::Tensor global = local;
  if (weights.gamma > 0) {
    const at::Tensor directions = vectors / at::sqrt(vectors.square().sum(1, true) + kernels::kNormEpsilon);
    local = weights.gamma * pairs.sum(pairs.roots(directions), directions, true, [](const at::Tensor& cosine) {
      return -at::log(((1 + cosine) / 2).clamp_min(kernels::kLogFloor));
    });
  }
  if (weights.lambda > 0) {
    const at::Tensor predictors = sink ? slots.predictor : pairs.look_up(tables.predictor);
    global = weights.lambda * pairs.sum(model.predictor_input(pairs.roots(vectors)), predictors, false,
                                        [](const at::Tensor& margin) { return -at::log_sigmoid(margin); });
  }
  return {local + global, {local.item<double>(), global.item<double>()}};
}

}  // namespace rwne
