#pragma once

// What to do where the ends are not sure: test them, warn, or ask.

#include "rwne/input/guess/column_roles.h"
#include "rwne/input/guess/edge_columns.h"

namespace rwne {

inline constexpr std::string_view kSeveralChoices = "several columns could be the ends of an edge";

/// Throws OpenQuestion if `ends`, which were chosen only for their place, look like something else.
void require_plausible_ends(const EdgeTable& edges, ColumnPair ends);

/// Two columns of the same names; or else who did something, and what it was done to; or else the first ones.
Columns likeliest_first(Columns columns);
/// Throws an OpenQuestion whose answer is the first two of `likeliest`.
[[noreturn]] void ask_for_ends(const Table& table, std::string_view reason, const Columns& likeliest);
/// The first two, with a warning that `other` could be an end.
ColumnPair with_warning(const EdgeTable& edges, const Column& source, const Column& target, const Column& other);

}  // namespace rwne
