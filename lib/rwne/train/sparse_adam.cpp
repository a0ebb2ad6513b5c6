#include "rwne/train/sparse_adam.h"

#include <ATen/core/grad_mode.h>

#include "rwne/model/tensors.h"

namespace rwne {
namespace {

std::vector<at::Tensor> parameters_of(const std::vector<SparseAdam::Entry>& entries) {
  std::vector<at::Tensor> parameters;
  parameters.reserve(entries.size());
  for (const SparseAdam::Entry& entry : entries) parameters.push_back(entry.parameter);
  return parameters;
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

void SparseAdam::update_rows(std::size_t entry, std::span<const std::int64_t> rows, ConstRows gradient) const {
  kernels::AdamRates rates = static_cast<const Options&>(param_groups_[0].options()).rates;
  rates.rounding_key += std::uint64_t{entry} << 32;
  kernels::adam_rows(tables_[entry], rates, rows, gradient);
}

at::Tensor SparseAdam::step(LossClosure closure) {
  constexpr std::size_t kRowsPerTask = 256;
  at::Tensor loss = closure ? closure() : at::Tensor();
  const at::NoGradGuard no_grad;
  const kernels::AdamRates rates = static_cast<const Options&>(param_groups_[0].options()).rates;
  for (const Entry& entry : entries_) {
    at::Tensor gradient = entry.parameter.grad();
    if (!gradient.defined()) continue;
    if (gradient.is_sparse()) gradient = with_distinct_rows(gradient);
    const at::Tensor values = (gradient.is_sparse() ? gradient._values() : at::atleast_2d(gradient)).contiguous();
    const at::Tensor rows = gradient.is_sparse() ? gradient._indices().contiguous()
                                                 : at::arange(values.size(0), values.options().dtype(at::kLong));
    if (!values.is_cpu()) {
      update_portably(entry, rates, rows.view(-1), values);
      continue;
    }
    const Rows slopes = rows_of(values);
    const std::span<const std::int64_t> indices(rows.data_ptr<std::int64_t>(), slopes.rows);
    pool_.for_ranges(slopes.rows, kRowsPerTask, [&](std::size_t begin, std::size_t end) {
      update_rows(static_cast<std::size_t>(&entry - entries_.data()), indices.subspan(begin, end - begin),
                  slopes.slice(begin, end));
    });
  }
  return loss;
}

void SparseAdam::release_gradients() {
  for (const Entry& entry : entries_) entry.parameter.mutable_grad().reset();
}

void SparseAdam::update_portably(const Entry& entry, kernels::AdamRates rates, at::Tensor rows, at::Tensor gradient) {
  const at::NoGradGuard no_grad;
  if (!entry.frozen.empty()) {
    const at::Tensor frozen =
        at::from_blob(const_cast<std::uint8_t*>(entry.frozen.data()), {std::ssize(entry.frozen)}, at::kByte);
    const at::Tensor free = (frozen.index_select(0, rows.cpu()) == 0).nonzero().view(-1).to(rows.device());
    rows = rows.index_select(0, free);
    gradient = gradient.index_select(0, free);
  }
  const auto average = [&](const at::Tensor& table, const at::Tensor& value, double beta) {
    at::Tensor updated = table.index_select(0, rows) * beta + value * (1 - beta);
    table.index_copy_(0, rows, updated);
    return updated;
  };
  const auto column = [&](kernels::PerRowColumn index) {
    return entry.per_row.narrow(1, static_cast<std::int64_t>(index), 1);
  };
  const at::Tensor one = at::ones({1}, gradient.options());
  const at::Tensor first_correction = average(column(kernels::kFirstCorrection), one, rates.beta1);
  const at::Tensor second_correction = average(column(kernels::kSecondCorrection), one, rates.beta2);
  const at::Tensor first =
      entry.first.defined() ? average(entry.first, gradient, rates.beta1) / first_correction : gradient;
  const at::Tensor second = entry.second.defined()
                                ? average(entry.second, gradient.square(), rates.beta2)
                                : average(column(kernels::kRowMoment), gradient.square().mean(1, true), rates.beta2);
  at::atleast_2d(entry.parameter)
      .index_add_(0, rows, first / ((second / second_correction).sqrt() + kernels::kAdamEpsilon) * -rates.lr);
}

}  // namespace rwne
