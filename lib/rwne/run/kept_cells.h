#pragma once

// The index that a run keeps for each kind of node with many rows.

#include "rwne/graph/kinds.h"
#include "rwne/search/index_cells.h"
#include "rwne/store/run_folder.h"

namespace rwne {

/// Whether a few questions are reason enough to index a kind with so many rows. That is so for the kind that is usually
/// recommended, unless cutting it into cells would take far longer than scanning it.
bool is_indexed_unasked(const Kinds& kinds, KindId kind, std::size_t rows);

/// The cells of the `rows` of one `kind`. They are the run's own, if those are whole and of these `vectors`. Otherwise
/// it extends what an update has passed on, or cuts new ones, and keeps them where it can.
IndexCells kept_or_cut_cells(const RunFolder& run, KindId kind, ConstRows vectors, std::span<const NodeId> rows,
                             ThreadPool& pool, const Hooks& hooks);

/// Lets a finished run have those that recommending needs, or with `of_all_kinds` those of a server.
void keep_cells(const RunFolder& run, const Kinds& kinds, bool of_all_kinds, int threads, const Hooks& hooks);

/// Gives a brief update, whose vectors will stay near the earlier ones, the centres and each earlier node's cell.
void pass_on_cells(const RunFolder& earlier, const RunFolder& updated, const Hooks& hooks);

}  // namespace rwne
