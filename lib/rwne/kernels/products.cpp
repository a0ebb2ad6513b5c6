#include "rwne/kernels/products.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "rwne/kernels/products.cpp"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "rwne/kernels/row_ops.inc"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace rwne::kernels::HWY_NAMESPACE {

// Six rows by `Count` vectors of the product stay in registers. Past the last row, that one is made again.
template <std::size_t Count, typename Tag>
HWY_INLINE void multiply_tile(Tag tag, Strided a, ConstRows b, std::size_t row, std::size_t column, Rows out) {
  constexpr std::size_t kRows = 6;
  const std::size_t lanes = hn::Lanes(tag);
  std::array<const float*, kRows> lefts{};
  hn::Vec<Tag> sums[kRows][Count];
  for (std::size_t i = 0; i < kRows; ++i) {
    lefts[i] = a.data + HWY_MIN(row + i, out.rows - 1) * a.row_stride;
    for (std::size_t j = 0; j < Count; ++j) sums[i][j] = hn::Zero(tag);
  }
  for (std::size_t k = 0; k < b.rows; ++k) {
    hn::Vec<Tag> rights[Count];
    for (std::size_t j = 0; j < Count; ++j) rights[j] = hn::LoadU(tag, b[k] + column + j * lanes);
    for (std::size_t i = 0; i < kRows; ++i) {
      const auto left = hn::Set(tag, lefts[i][k * a.column_stride]);
      for (std::size_t j = 0; j < Count; ++j) sums[i][j] = hn::MulAdd(left, rights[j], sums[i][j]);
    }
  }
  for (std::size_t i = 0; i < kRows; ++i) {
    for (std::size_t j = 0; j < Count; ++j)
      hn::StoreU(sums[i][j], tag, out[HWY_MIN(row + i, out.rows - 1)] + column + j * lanes);
  }
}

void multiply(Strided a, ConstRows b, Rows out) {
  constexpr std::size_t kWide = HWY_TARGET <= HWY_AVX3 ? 4 : 2;  // As many as the registers hold.
  const auto columns = [&]<std::size_t Count>(auto tag, std::size_t column) HWY_ATTR {
    for (std::size_t row = 0; row < out.rows; row += 6) multiply_tile<Count>(tag, a, b, row, column, out);
  };
  std::size_t column = 0;
  for (; column + kWide * hn::Lanes(kFloats) <= out.columns; column += kWide * hn::Lanes(kFloats))
    columns.template operator()<kWide>(kFloats, column);
  const std::size_t lanes = hn::Lanes(kFloats);
  for (; column < out.columns && out.columns >= lanes; column += lanes)
    columns.template operator()<1>(kFloats, HWY_MIN(column, out.columns - lanes));
  for (; column < out.columns; ++column) columns.template operator()<1>(kOneFloat, column);
}

}  // namespace rwne::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rwne::kernels {

HWY_EXPORT(multiply);

void multiply(Strided a, ConstRows b, Rows out) { HWY_DYNAMIC_DISPATCH(multiply)(a, b, out); }

}  // namespace rwne::kernels
#endif
