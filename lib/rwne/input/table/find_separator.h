#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "rwne/input/table/fields.h"
#include "rwne/input/table/rule.h"

namespace rwne {

using Row = std::vector<std::string>;

/// The separator that best explains `lines`, a table's first lines without blanks and comments.
/// `names_columns` knows a header by its words, which settles the matter.
Decision<Separator> find_separator(std::span<const std::string_view> lines,
                                   const std::function<bool(const Row&)>& names_columns);

}  // namespace rwne
