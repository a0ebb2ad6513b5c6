#pragma once

// What keeps a list from being ten of one thing.

#include "rwne/graph/nodes/catalogue.h"
#include "rwne/search/answer.h"
#include "rwne/support/matrix.h"

namespace rwne {

/// At most so many answers for each value of a node table's column. Nodes that have no value are not counted.
struct Cap {
  std::string column;
  std::size_t most;

  /// From COLUMN=N. Throws InputError for other text.
  static Cap parse(std::string_view text);
};

class Variety {
 public:
  /// `vectors` has a row for each of `names`. They and the catalogue must outlive this. Throws InputError for a column
  /// that no table has.
  Variety(std::span<const Cap> caps, bool is_diverse, const Catalogue& catalogue, const Names& names,
          ConstRows vectors);

  /// Leaves up to `top` of the `answers`, best first. Their scores are logarithms of chances, and stay as they are.
  void choose(std::vector<Answer>& answers, std::size_t top) const;

 private:
  std::vector<std::pair<CatalogueColumn, std::size_t>> caps_;
  bool is_diverse_;
  const Names& names_;
  ConstRows vectors_;
};

}  // namespace rwne
