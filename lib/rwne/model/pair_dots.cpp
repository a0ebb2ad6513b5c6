// The dot products of a batch's pairs, as an autograd function. Indexing and multiplying would give the same, but it
// would copy a row for every pair several times, and a GPU would sum the gradients of those copies in any order.

#include <torch/csrc/autograd/custom_function.h>

#include "rwne/model/pair_tensors.h"
#include "rwne/model/tensors.h"

namespace rwne {
namespace {

struct SavedPairs : torch::CustomClassHolder {
  explicit SavedPairs(PairTensors given) : pairs(std::move(given)) {}
  PairTensors pairs;
};

at::Tensor places_of_positives(const PairTensors& pairs) {
  return pairs.places.slice(0, pairs.shape.first_positive_slot());
}

at::Tensor in_groups(const at::Tensor& by_root, const PairShape& shape) {
  return by_root.reshape({shape.groups, shape.group_size, by_root.size(1)});
}

struct PairDots : torch::autograd::Function<PairDots> {
  static at::Tensor forward(torch::autograd::AutogradContext* context, const at::Tensor& by_root,
                            const at::Tensor& by_place, const c10::intrusive_ptr<SavedPairs>& saved) {
    const PairTensors& pairs = saved->pairs;
    const PairShape& shape = pairs.shape;
    const at::Tensor negatives =
        by_place.index_select(0, pairs.places.slice(0, shape.roots(), shape.first_positive_slot()))
            .view({shape.groups, shape.negatives, by_place.size(1)});
    const at::Tensor with_negatives = at::bmm(in_groups(by_root, shape), negatives.transpose(1, 2));
    // Under this name, LibTorch has the dot products of listed pairs of rows.
    const at::Tensor with_positives = at::_embedding_bag_per_sample_weights_backward(
        by_root, by_place, places_of_positives(pairs), pairs.first_positive, pairs.root_of_positive, 0);

    context->save_for_backward({by_root, by_place, negatives});
    context->saved_data["pairs"] = c10::IValue::make_capsule(saved);
    return at::cat(
        {with_negatives.view({shape.roots(), shape.negatives}), with_positives.view({shape.roots(), shape.positives})},
        1);
  }

  static torch::autograd::variable_list backward(torch::autograd::AutogradContext* context,
                                                 const torch::autograd::variable_list& upstream) {
    const PairTensors& pairs = static_cast<const SavedPairs&>(*context->saved_data["pairs"].toCapsule()).pairs;
    const PairShape& shape = pairs.shape;
    const torch::autograd::variable_list saved = context->get_saved_variables();
    const auto& [by_root, by_place, negatives] = std::tie(saved[0], saved[1], saved[2]);
    const at::Tensor of_negatives = in_groups(upstream[0].narrow(1, 0, shape.negatives).contiguous(), shape);
    const at::Tensor of_positives = upstream[0].slice(1, shape.negatives).contiguous().view(-1);

    const at::Tensor to_roots = at::bmm(of_negatives, negatives).view_as(by_root) +
                                weighted_sums(by_place, places_of_positives(pairs), pairs.first_positive, of_positives);

    // A positive gets a multiple of its root's row, a negative one sum over its group, and a root's own slot nothing.
    const at::Tensor to_negatives = at::bmm(of_negatives.transpose(1, 2), in_groups(by_root, shape)).flatten(0, 1);
    const at::Tensor multiples =
        at::cat({by_root.new_zeros({shape.roots()}), by_root.new_ones({to_negatives.size(0)}), of_positives});
    const at::Tensor to_places = weighted_sums(at::cat({by_root, to_negatives}), pairs.sources, pairs.first_use,
                                               multiples.index_select(0, pairs.uses));
    return {to_roots, to_places, at::Tensor()};
  }
};

}  // namespace

at::Tensor PairTensors::dots(const at::Tensor& by_root, const at::Tensor& by_place) const {
  return PairDots::apply(by_root, by_place, c10::make_intrusive<SavedPairs>(*this));
}

}  // namespace rwne
