#pragma once

#include "rwne/query/answerer.h"

namespace rwne {

/// The pair that these names stand for. A plain id is of the kind that the relation has at its end. Throws UnknownNode.
ScoredPair pair_called(const Answerer& answerer, std::string_view source, std::string_view target,
                       const std::string& relation, const Hooks& hooks = {});

/// The rows of a table of pairs or of triples, in their order. `relation` is that of each row that names none.
std::vector<ScoredPair> read_pairs(const Answerer& answerer, const std::string& path, const std::string& relation,
                                   InputFiles files = InputFiles(), const Hooks& hooks = {});

}  // namespace rwne
