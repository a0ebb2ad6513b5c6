#include "rwne/train/sparse_adam.h"

#include <torch/optim/adam.h>
#include <torch/utils.h>

#include "helpers.h"
#include "rwne/model/tensors.h"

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
          ours.parameter.mutable_grad() = step % 2 == 0 ? theirs.grad().to_sparse(1) : theirs.grad();
          adam.step();
          sparse.step();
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

TEST(SparseAdam, TheKernelAndThePortableUpdateAgreeAndSpareOtherRows) {
  torch::manual_seed(2);
  ThreadPool pool(2);
  const std::vector<std::uint8_t> frozen{0, 1, 0, 0, 0, 0};
  for (const auto& [first, second] : {std::pair(true, true), {true, false}, {false, true}, {false, false}}) {
    const at::Tensor start = at::randn({6, 19});
    SparseAdam::Entry kernel = entry_for(start, first, second);
    SparseAdam::Entry portable = entry_for(start, first, second);
    kernel.frozen = portable.frozen = frozen;
    const kernels::AdamRates rates{0.1, first ? 0.9 : 0, 0.99};
    SparseAdam optimizer({kernel}, rates, pool);
    for (int step = 0; step < 10; ++step) {
      const at::Tensor rows = at::randperm(5, at::kLong).narrow(0, 0, 3);  // Not sorted.
      const at::Tensor gradient = at::randn({3, 19});
      kernel.parameter.mutable_grad() = sparse_rows(rows, gradient, {6, 19})._coalesced_(false);
      optimizer.step();
      SparseAdam::update_portably(portable, rates, rows, gradient);
    }
    EXPECT_TRUE(at::allclose(kernel.parameter, portable.parameter, 1e-4, 1e-5));
    for (const int row : {0, 1, 5}) EXPECT_EQ(at::equal(kernel.parameter[row], start[row]), row != 0);
  }
}

}  // namespace rwne
