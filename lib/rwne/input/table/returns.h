#pragma once
// A *return* is a row with a negative quantity or amount. It undoes a purchase, and so makes no link.

#include <array>

#include "rwne/input/reading.h"
#include "rwne/input/table/table.h"

namespace rwne {

class Returns {
 public:
  /// `skips` is graph.skip_returns. The columns of the `ends` hold no amounts, whatever they are called.
  Returns(const Table& table, std::optional<bool> skips, std::array<std::size_t, 2> ends);

  /// Whether the row that the table is at is one. It counts those that are.
  bool skips_row();

  /// Tells `reading`. Throws OpenQuestion if they are most of the `rows`, as then the sign means something else.
  void finish(std::uint64_t rows, Reading& reading) const;

 private:
  const Table& table_;
  bool is_guessed_;
  std::vector<std::size_t> columns_;
  std::uint64_t count_ = 0;
  std::size_t first_column_ = 0;  // That showed one.
};

}  // namespace rwne
