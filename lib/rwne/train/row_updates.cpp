#include "rwne/train/row_updates.h"

namespace rwne {

void for_gradient_pieces(const RowGradients& produce, std::size_t first, std::size_t last,
                         std::array<std::size_t, 2> widths, ThreadPool& pool, const RowGradients& use) {
  constexpr std::size_t kPieceRows = 64;
  pool.for_ranges(last - first, 2 * kPieceRows, [&](std::size_t begin, std::size_t end) {
    thread_local Matrix room;
    if (room.columns() < widths[0] + widths[1]) room = Matrix(kPieceRows, widths[0] + widths[1]);
    for (std::size_t piece = first + begin; piece < first + end; piece += kPieceRows) {
      const std::size_t count = std::min(kPieceRows, first + end - piece);
      const TableGradients gradients{Rows{room[0], count, widths[0]},
                                     Rows{room[0] + kPieceRows * widths[0], count, widths[1]}};
      produce(piece, piece + count, gradients);
      use(piece, piece + count, gradients);
    }
  });
}

}  // namespace rwne
