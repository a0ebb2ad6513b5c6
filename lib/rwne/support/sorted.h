#pragma once

#include <algorithm>
#include <span>

namespace rwne {

/// Those of `sorted` whose `key` is `value`. Clang 14 cannot compile the subrange of std::ranges::equal_range.
template <typename Range, typename Value, typename Key>
auto span_with(const Range& sorted, const Value& value, Key key) {
  return std::span(std::ranges::lower_bound(sorted, value, {}, key), std::ranges::upper_bound(sorted, value, {}, key));
}

}  // namespace rwne
