#include "rwne/finish/ridge.h"

#include "helpers.h"
#include "rwne/kernels/dense.h"
#include "rwne/kernels/linear_algebra.h"

namespace rwne {

// X = [1 0; 1 1; 0 2] gives XᵀX + I = [3 1; 1 6], whose inverse is [6 -1; -1 3] / 17.
TEST(Ridge, SolvesAWorkedExample) {
  const SparseRows examples{{0, 1, 3, 4}, {0, 0, 1, 1}, {1, 1, 1, 2}, 2};
  Matrix products(2, kernels::in_whole_registers(2));
  products[0][0] = products[1][1] = 17;
  ThreadPool pool(1);
  const Matrix map = solve_ridge(examples, std::move(products), 1, pool);
  EXPECT_NEAR(map[0][0], 6, 1e-3);
  EXPECT_NEAR(map[0][1], -1, 1e-3);
  EXPECT_NEAR(map[1][0], -1, 1e-3);
  EXPECT_NEAR(map[1][1], 3, 1e-3);
  EXPECT_EQ(map[1][2], 0);
}

}  // namespace rwne
