#pragma once

// Ids that a graph has in another spelling: in another letter case or Unicode form, with other zeros in front or
// ".0" behind, or with other hyphens, spaces and marks of thousands.

#include "rwne/graph/changes/addition.h"
#include "rwne/input/reading.h"

namespace rwne {

struct OtherSpelling {
  std::string given;
  std::string known;
};

/// For each of `ids` that a node of `graph` has in another spelling. They are plain ids, of `kind` if that is given.
std::vector<OtherSpelling> other_spellings(const std::vector<std::string>& ids, const Graph& graph,
                                           std::optional<KindId> kind = {});

/// Throws InputError if the addition, from `file`, would double the nodes of a kind that way. Warns of a few.
void require_known_spelling(const std::string& file, const Graph& known, const Addition& addition, Reading& reading);

}  // namespace rwne
