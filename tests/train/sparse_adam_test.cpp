#include "rwne/train/sparse_adam.h"

#include <torch/optim/adam.h>
#include <torch/utils.h>

#include "helpers.h"
#include "rwne/model/tensors.h"
#include "rwne/support/random.h"

namespace rwne {
namespace {

SparseAdam::Entry entry_for(const at::Tensor& start, bool first, bool second) {
  const auto moment = [&](bool kept) { return kept ? at::zeros_like(start) : at::Tensor(); };
  return {start.clone().requires_grad_(),
          moment(first),
          moment(second),
          at::zeros({start.size(0), kernels::kPerRowColumns}),
          {}};
}

at::Tensor sparse_rows(const at::Tensor& rows, const at::Tensor& values, at::IntArrayRef sizes) {
  return at::sparse_coo_tensor(rows.unsqueeze(0), values, sizes, values.options().layout(at::kSparse));
}

void update_by_kernel(const SparseAdam& adam, const at::Tensor& rows, const at::Tensor& gradient) {
  adam.update_rows({rows.data_ptr<std::int64_t>(), static_cast<std::size_t>(rows.numel())},
                   {rows_of(gradient), Rows()});
}

}  // namespace

TEST(SparseAdam, MatchesTorchAdamWhenEveryRowIsTouched) {
  torch::manual_seed(1);
  ThreadPool pool(2);
  on_every_target([&] {
    for (const double beta1 : {0.9, 0.0}) {
      for (const std::int64_t dim : {1, 7, 130}) {
        const at::Tensor theirs = at::randn({300, dim}).requires_grad_();
        const SparseAdam::Entry ours = entry_for(theirs.detach(), beta1 > 0, true);
        torch::optim::Adam adam({theirs}, torch::optim::AdamOptions(0.025).betas({beta1, 0.999}));
        SparseAdam sparse({ours}, {0.025, beta1, 0.999}, pool);
        for (int step = 0; step < 20; ++step) {
          theirs.mutable_grad() = at::randn({300, dim});
          adam.step();
          ours.parameter.mutable_grad() = step % 3 == 0 ? theirs.grad().to_sparse(1) : theirs.grad();
          step % 3 == 2 ? update_by_kernel(sparse, at::arange(300), theirs.grad()) : void(sparse.step());
        }
        EXPECT_TRUE(at::allclose(ours.parameter, theirs, 1e-5, 1e-5)) << beta1 << " " << dim;
      }
    }
  });
}

TEST(SparseAdam, OneMomentPerRowScalesByTheRowsRootMeanSquare) {
  ThreadPool pool(1);
  const SparseAdam::Entry entry = entry_for(at::zeros({3, 2}), false, false);
  entry.parameter.mutable_grad() =
      sparse_rows(at::ones({1}, at::kLong), at::arange(1.0, 8.0, 6.0).to(at::kFloat).view({1, 2}), {3, 2});
  SparseAdam({entry}, {0.5, 0, 0.999}, pool).step();
  // The root mean square of (1, 7) is 5.
  const Rows rows = rows_of(entry.parameter);
  EXPECT_THAT(std::vector(rows[0], rows[3]),
              Pointwise(testing::FloatNear(1e-6), {0.0F, 0.0F, -0.1F, -0.7F, 0.0F, 0.0F}));
}

TEST(SparseAdam, TheKernelAndTheOperatorsAgreeAndSpareOtherRows) {
  torch::manual_seed(2);
  ThreadPool pool(2);
  const std::vector<std::uint8_t> frozen{0, 1, 0, 0, 0, 0};
  for (const auto& [first, second] : {std::pair(true, true), {true, false}, {false, true}, {false, false}}) {
    const at::Tensor start = at::randn({6, 19});
    SparseAdam::Entry kernel = entry_for(start, first, second);
    const SparseAdam::Entry operators = entry_for(start, first, second);
    kernel.frozen = frozen;
    const kernels::AdamRates rates{0.1, first ? 0.9 : 0, 0.99};
    const SparseAdam by_kernel({kernel}, rates, pool);
    SparseAdam by_operators({operators}, rates, pool);
    for (int step = 0; step < 10; ++step) {
      // Three rows, not sorted, and then one that the batch lacks, twice.
      const at::Tensor drawn = at::randperm(5, at::kLong);
      const at::Tensor rows = at::cat({drawn.narrow(0, 0, 4), drawn.narrow(0, 3, 1)});
      const at::Tensor gradient = at::randn({5, 19});
      update_by_kernel(by_kernel, rows.narrow(0, 0, 3), gradient.narrow(0, 0, 3));
      operators.parameter.mutable_grad() = sparse_rows(rows, gradient, {6, 19});
      by_operators.spare_entries(((rows != 1) * (at::arange(5) < 3)).to(at::kFloat).unsqueeze(1), 3);
      by_operators.step();
    }
    EXPECT_TRUE(at::allclose(kernel.parameter, operators.parameter, 1e-4, 1e-5));
    EXPECT_TRUE(at::allclose(kernel.per_row, operators.per_row, 1e-4, 1e-5));
    for (const SparseAdam::Entry& entry : {kernel, operators}) {
      for (const int row : {0, 1, 5}) EXPECT_EQ(at::equal(entry.parameter[row], start[row]), row != 0);
    }
  }
}

TEST(SparseAdam, StepsTooSmallForBfloat16AddUpInEveryRowAndColumn) {
  constexpr int kSteps = 1000;
  constexpr double kRate = 4e-4;  // A tenth of the gap between values below 1.
  ThreadPool pool(1);
  for (const float sign : {1.0F, -1.0F}) {
    SparseAdam::Entry entry = entry_for(at::zeros({40, 40}), false, false);
    entry.parameter = at::full({40, 40}, sign, at::kBFloat16).requires_grad_();
    entry.parameter.mutable_grad() = entry.parameter.detach().clone();
    SparseAdam adam({entry}, {kRate, 0, 0.999}, pool);
    for (std::uint64_t step = 0; step < kSteps; ++step) {
      adam.prepare_step(kRate, mix_bits(step));
      adam.step();
    }
    const at::Tensor errors = entry.parameter.to(at::kFloat) - sign * (1 - kSteps * kRate);
    EXPECT_LT(errors.mean().abs().item<float>(), 0.004);
    for (const int along : {0, 1}) EXPECT_LT(errors.mean(along).abs().max().item<float>(), 0.025);
  }
}

}  // namespace rwne
