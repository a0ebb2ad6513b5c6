#include "rwne/model/pair_tensors.h"

#include <ATen/Functions.h>

#include <numeric>

namespace rwne {
namespace {

// Several arrays of one type, which travel to the device as one.
template <typename Value>
class Parcel {
 public:
  struct Part {
    at::Tensor* tensor;
    std::int64_t size;
  };

  Parcel(std::vector<Part> parts, bool pins) : parts_(std::move(parts)) {
    std::int64_t size = 0;
    for (const Part& part : parts_) size += part.size;
    whole_ = at::zeros({size}, at::TensorOptions(c10::CppTypeToScalarType<Value>::value).pinned_memory(pins));
    point_into(whole_);
  }

  void send(const Upload& upload) const { point_into(upload.send(whole_)); }

 private:
  void point_into(const at::Tensor& whole) const {
    std::int64_t start = 0;
    for (const Part& part : parts_) {
      *part.tensor = whole.narrow(0, start, part.size);
      start += part.size;
    }
  }

  std::vector<Part> parts_;
  at::Tensor whole_;
};

// Where a slot of the batch stands in the fixed shape, and the slot of its root if it is a positive.
struct FixedSlot {
  std::uint32_t slot;
  std::uint32_t source;
};

std::vector<FixedSlot> fixed_slots(const Batch& batch, const PairShape& shape) {
  std::vector<FixedSlot> slots(batch.first_asker_slot());
  const auto first_negative = static_cast<std::uint32_t>(shape.roots());
  for (std::uint32_t i = 0; i < batch.negatives(); ++i)
    slots[batch.roots + i] = {first_negative + i, first_negative + i};
  FixedSlot* positives = slots.data() + batch.first_positive_slot();
  for (std::uint32_t root = 0; root < batch.roots; ++root) {
    slots[root] = {root, root};
    auto slot = static_cast<std::uint32_t>(shape.first_positive_slot() + root * shape.positives);
    for (std::size_t i = batch.first_positive[root]; i < batch.first_positive[root + 1]; ++i)
      positives[i] = {slot++, root};
  }
  return slots;
}

void fill_rows(const Batch& batch, std::span<const std::uint8_t> frozen, PairTensors& pairs) {
  const std::int64_t count = std::ssize(batch.rows);
  std::int64_t other = 0;
  while (other < count && batch.rows[other] == other) ++other;
  auto* rows = pairs.rows.data_ptr<std::int64_t>();
  std::fill(std::ranges::copy(batch.rows, rows).out, rows + pairs.shape.rows(), other);
  std::ranges::transform(batch.rows, pairs.is_free.data_ptr<float>(),
                         [&](std::int64_t row) { return frozen.empty() || frozen[row] == 0 ? 1.0F : 0.0F; });
}

// One thread of a GPU sums a row's uses, so the idle ones are spread over all rows.
void fill_uses(const Batch& batch, PairTensors& pairs) {
  const std::vector<FixedSlot> slots = fixed_slots(batch, pairs.shape);
  const std::int64_t rows = pairs.shape.rows();
  std::int64_t idle_left = pairs.shape.slots() - std::ssize(slots);
  const std::int64_t idle_per_row = (idle_left + rows - 1) / rows;
  auto* places = pairs.places.data_ptr<std::int64_t>();
  auto* first_use = pairs.first_use.data_ptr<std::int64_t>();
  auto* uses = pairs.uses.data_ptr<std::int64_t>();
  auto* sources = pairs.sources.data_ptr<std::int64_t>();
  for (std::int64_t place = 0, next = 0; place < rows; ++place) {
    const std::int64_t idle = std::min(idle_left, idle_per_row);
    idle_left -= idle;
    first_use[place] = next;
    next += idle;
    if (place >= std::ssize(batch.rows)) continue;
    for (std::size_t use = batch.first_use[place]; use < batch.first_use[place + 1]; ++use) {
      if (batch.uses[use] >= slots.size()) continue;
      const auto [slot, source] = slots[batch.uses[use]];
      places[slot] = place;
      uses[next] = slot;
      sources[next++] = source;
    }
  }
}

void fill_crossings(const Batch& batch, CrossingTensors& tensors) {
  const Crossings& crossings = batch.crossings;
  if (crossings.per_root == 0) return;
  std::vector<std::int64_t> places(batch.nodes.size());
  for (std::size_t place = 0; place < batch.rows.size(); ++place) {
    for (std::size_t use = batch.first_use[place]; use < batch.first_use[place + 1]; ++use)
      places[batch.uses[use]] = static_cast<std::int64_t>(place);
  }
  const std::size_t count = crossings.ways.size();
  const std::span<const std::int64_t> all = places;
  std::ranges::copy(all.subspan(batch.first_asker_slot(), count * crossings.askers_each),
                    tensors.askers.data_ptr<std::int64_t>());
  std::fill_n(tensors.shares.data_ptr<float>(), count, 1.0F);
  std::ranges::copy(crossings.shares, tensors.shares.data_ptr<float>());
  std::ranges::copy(all.subspan(batch.first_end_slot(), count), tensors.ends.data_ptr<std::int64_t>());
  std::ranges::copy(all.subspan(batch.first_rival_slot()), tensors.rivals.data_ptr<std::int64_t>());
  std::ranges::replace_copy(crossings.ways, tensors.ways.data_ptr<std::int64_t>(), kNoWay, Way{0});
  std::ranges::transform(crossings.ways, tensors.weights.data_ptr<float>(), [](Way way) { return way != kNoWay; });
  const std::span<const float> chances = crossings.log_chances;
  std::ranges::copy(chances.first(count), tensors.log_chances_of_ends.data_ptr<float>());
  std::ranges::copy(chances.subspan(count), tensors.log_chances_of_rivals.data_ptr<float>());
}

void fill_weights(const Batch& batch, PairTensors& pairs) {
  const PairShape& shape = pairs.shape;
  auto* signs = pairs.signs.data_ptr<float>();
  std::fill_n(std::fill_n(signs, shape.negatives, -1.0F), shape.positives, 1.0F);
  auto* weights = pairs.weights.data_ptr<float>();
  auto* weights_apart = pairs.weights_apart.data_ptr<float>();
  const std::size_t shared = batch.negatives_per_group;
  for (std::size_t root = 0; root < batch.roots; ++root) {
    std::size_t next = root * static_cast<std::size_t>(shape.partners());
    const auto add = [&](std::size_t slot, float weight) {
      weights[next] = weight;
      weights_apart[next++] = batch.nodes[slot] == batch.nodes[root] ? 0 : weight;
    };
    const std::size_t first_negative = batch.roots + root / batch.group_size * shared;
    for (std::size_t i = 0; i < shared; ++i) add(first_negative + i, batch.negative_weights[root * shared + i]);
    for (std::size_t i = batch.first_positive[root]; i < batch.first_positive[root + 1]; ++i)
      add(batch.first_positive_slot() + i, batch.positive_weights[i]);
  }
}

void fill_owners(PairTensors& pairs) {
  const std::int64_t each = pairs.shape.positives;
  auto* first_positive = pairs.first_positive.data_ptr<std::int64_t>();
  auto* root_of_positive = pairs.root_of_positive.data_ptr<std::int64_t>();
  for (std::int64_t root = 0; root < pairs.shape.roots(); ++root) {
    first_positive[root] = root * each;
    std::fill_n(root_of_positive + root * each, each, root);
  }
}

}  // namespace

PairTensors::PairTensors(const Batch& batch, const PairShape& fixed, std::span<const std::uint8_t> frozen,
                         const Upload& upload)
    : shape(fixed) {
  TORCH_CHECK(static_cast<std::int64_t>(batch.roots) <= shape.roots() && batch.uses.size() == batch.nodes.size(),
              "the batch does not fit its shape");
  const std::int64_t pairs = shape.roots() * shape.partners();
  const std::int64_t crossed = shape.roots() * shape.crossings;
  const std::int64_t rivals = shape.groups * shape.rivals;
  const Parcel<std::int64_t> indices({{&rows, shape.rows()},
                                      {&places, shape.slots()},
                                      {&first_positive, shape.roots()},
                                      {&root_of_positive, shape.roots() * shape.positives},
                                      {&first_use, shape.rows()},
                                      {&uses, shape.slots()},
                                      {&sources, shape.slots()},
                                      {&crossings.askers, crossed * shape.askers},
                                      {&crossings.ends, crossed},
                                      {&crossings.ways, crossed},
                                      {&crossings.rivals, rivals}},
                                     upload.pins);
  const Parcel<float> numbers({{&weights, pairs},
                               {&weights_apart, pairs},
                               {&is_free, shape.rows()},
                               {&signs, shape.partners()},
                               {&crossings.weights, crossed},
                               {&crossings.shares, crossed * shape.askers},
                               {&crossings.log_chances_of_ends, crossed},
                               {&crossings.log_chances_of_rivals, rivals}},
                              upload.pins);
  fill_rows(batch, frozen, *this);
  fill_uses(batch, *this);
  fill_weights(batch, *this);
  fill_owners(*this);
  fill_crossings(batch, crossings);
  indices.send(upload);
  numbers.send(upload);
  is_free = is_free.unsqueeze(1);
  weights = weights.view({shape.roots(), shape.partners()});
  weights_apart = weights_apart.view_as(weights);
  if (crossed == 0) return;
  for (at::Tensor* part : {&crossings.ends, &crossings.rivals, &crossings.ways, &crossings.weights,
                           &crossings.log_chances_of_ends, &crossings.log_chances_of_rivals})
    *part = part->view({shape.groups, -1});
  for (at::Tensor* part : {&crossings.askers, &crossings.shares}) *part = part->view({shape.groups, -1, shape.askers});
}

}  // namespace rwne
