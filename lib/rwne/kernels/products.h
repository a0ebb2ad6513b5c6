#pragma once

#include "rwne/support/matrix.h"

namespace rwne::kernels {

/// The left factor of a product, which may be a matrix read by its columns.
struct Strided {
  const float* data;
  std::size_t row_stride;
  std::size_t column_stride;
};

/// out = a × b. It is for matrices that fit in the cache.
void multiply(Strided a, ConstRows b, Rows out);

}  // namespace rwne::kernels
