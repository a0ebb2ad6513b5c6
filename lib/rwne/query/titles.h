#pragma once
// What a page calls a node beside its name. Other columns may be private, so none is taken for want of a title.

#include "rwne/graph/nodes/catalogue.h"

namespace rwne {

class Titles {
 public:
  Titles() = default;
  /// From the `chosen` column, or from those that are named as titles. `catalogue` must outlive this. Throws InputError
  /// if no table has the chosen one.
  Titles(const Catalogue& catalogue, const std::string& chosen);

  /// Empty if the node has none.
  std::string_view of(std::string_view node) const;

 private:
  std::vector<CatalogueColumn> columns_;  // The likeliest first.
};

}  // namespace rwne
