#include "rwne/train/sparse_adam.h"

#include <ATen/core/grad_mode.h>

#include "rwne/model/tensors.h"
#include "rwne/support/random.h"

namespace rwne {
namespace {

std::vector<at::Tensor> parameters_of(const std::vector<SparseAdam::Entry>& entries) {
  std::vector<at::Tensor> parameters;
  parameters.reserve(entries.size());
  for (const SparseAdam::Entry& entry : entries) parameters.push_back(entry.parameter);
  return parameters;
}

// To bfloat16, up or down with the chances that keep each value's mean. The noise added to the 16 bits that are cut off
// is the sum of a part for the row and one for the column, each uniform, and it depends on nothing but `key`.
at::Tensor round_at_random(const at::Tensor& values, const at::Tensor& rows, std::uint64_t key) {
  const auto noise_of = [](const at::Tensor& indices, std::uint64_t bits) {
    const auto start = static_cast<std::int64_t>(bits & 0x7FFF'FFFF);
    const auto stride = static_cast<std::int64_t>(bits >> 33);
    return at::bitwise_and(at::bitwise_right_shift(indices * stride + start, 15), 0xFFFF).to(at::kInt);
  };
  const at::Tensor columns = at::arange(values.size(1), rows.options());
  const at::Tensor noise = noise_of(rows, mix_bits(key)).unsqueeze(1) + noise_of(columns, mix_bits(~key));
  return noise.bitwise_and_(0xFFFF)
      .add_(values.view(at::kInt))
      .bitwise_and_(~0xFFFF)
      .view(at::kFloat)
      .to(at::kBFloat16);
}

}  // namespace

SparseAdam::SparseAdam(std::vector<Entry> entries, kernels::AdamRates rates, ThreadPool& pool)
    : Optimizer(parameters_of(entries), std::make_unique<Options>(rates)), entries_(std::move(entries)), pool_(pool) {
  for (const Entry& entry : entries_) {
    if (!entry.parameter.is_cpu()) return;
    tables_.push_back({stored_rows_of(entry.parameter), rows_of(entry.first), rows_of(entry.second),
                       rows_of(entry.per_row), entry.frozen});
  }
}

void SparseAdam::prepare_step(double learning_rate, std::uint64_t rounding_key) {
  kernels::AdamRates& rates = static_cast<Options&>(param_groups_[0].options()).rates;
  rates.lr = learning_rate;
  rates.rounding_key = rounding_key;
}

void SparseAdam::spare_entries(const at::Tensor& is_free, std::size_t used) {
  is_free_ = is_free;
  used_entries_ = used;
}

kernels::AdamRates SparseAdam::rates_of(std::size_t entry) const {
  kernels::AdamRates rates = static_cast<const Options&>(param_groups_[0].options()).rates;
  rates.rounding_key += std::uint64_t{entry} << 32;
  return rates;
}

void SparseAdam::update_rows(std::span<const std::int64_t> rows, const TableGradients& gradients) const {
  for (std::size_t entry = 0; entry < gradients.size() && gradients[entry].columns > 0; ++entry)
    kernels::adam_rows(tables_[entry], rates_of(entry), rows, gradients[entry]);
}

at::Tensor SparseAdam::step(LossClosure closure) {
  constexpr std::size_t kValuesInCache = 1 << 15;  // A CPU takes the rows in pieces of so many, on all threads.
  at::Tensor loss = closure ? closure() : at::Tensor();
  for (std::size_t entry = 0; entry < entries_.size(); ++entry) {
    const at::Tensor gradient = entries_[entry].parameter.grad();
    if (!gradient.defined()) continue;
    const at::Tensor values = gradient.is_sparse() ? gradient._values() : at::atleast_2d(gradient);
    const std::int64_t count = values.size(0);
    const at::Tensor rows =
        gradient.is_sparse() ? gradient._indices()[0] : at::arange(count, values.options().dtype(at::kLong));
    const bool spares = gradient.is_sparse() && is_free_.defined();
    at::Tensor is_free = spares ? is_free_ : at::ones({count, 1}, values.options().dtype(at::kFloat));
    if (entries_[entry].spares_idle_rows) is_free = values.ne(0).any(1, true).to(at::kFloat);
    const std::size_t piece = values.is_cpu() ? kValuesInCache / values.size(1) + 1 : count;
    pool_.for_ranges(spares ? used_entries_ : count, piece, [&](std::size_t begin, std::size_t /*end*/) {
      const auto part = [&](const at::Tensor& whole) { return whole.slice(0, begin, begin + piece); };
      update(entry, part(rows), widened(part(values)), part(is_free));
    });
  }
  return loss;
}

void SparseAdam::release_gradients() {
  for (const Entry& entry : entries_) entry.parameter.mutable_grad().reset();
}

// A row that is not free has a gain and a step of 0, so it gets its own values back.
void SparseAdam::update(std::size_t entry, const at::Tensor& rows, const at::Tensor& gradient,
                        const at::Tensor& is_free) const {
  constexpr double kLeastCorrection = 1e-30;  // That of such a row may still be 0.
  const at::NoGradGuard no_grad;
  const Entry& tables = entries_[entry];
  const kernels::AdamRates rates = rates_of(entry);
  const at::Tensor gain1 = is_free * (1 - rates.beta1);
  const at::Tensor gain2 = is_free * (1 - rates.beta2);
  const auto average = [&](const at::Tensor& table, const at::Tensor& value, const at::Tensor& gain) {
    at::Tensor updated = table.index_select(0, rows).lerp_(value, gain);
    table.index_copy_(0, rows, updated);
    return updated;
  };
  const auto column = [&](kernels::PerRowColumn index) {
    return tables.per_row.narrow(1, static_cast<std::int64_t>(index), 1);
  };
  const at::Tensor first_correction =
      average(column(kernels::kFirstCorrection), is_free, gain1).clamp_min_(kLeastCorrection);
  const at::Tensor second_correction =
      average(column(kernels::kSecondCorrection), is_free, gain2).clamp_min_(kLeastCorrection);
  const at::Tensor first = tables.first.defined() ? average(tables.first, gradient, gain1) : gradient;
  const at::Tensor squares = gradient * gradient;
  const at::Tensor second = tables.second.defined()
                                ? average(tables.second, squares, gain2)
                                : average(column(kernels::kRowMoment), squares.mean(1, true), gain2);
  const at::Tensor deviation = second.div_(second_correction).sqrt_().add_(kernels::kAdamEpsilon);
  const at::Tensor step = is_free * rates.lr / first_correction;  // Without a first moment, that is 1.

  const at::Tensor table = at::atleast_2d(tables.parameter.detach());
  const at::Tensor moved = widened(table.index_select(0, rows)).addcmul_(first, step / deviation, -1);
  const bool is_half = table.scalar_type() == at::kBFloat16;
  table.index_copy_(0, rows, is_half ? round_at_random(moved, rows, rates.rounding_key) : moved);
}

}  // namespace rwne
