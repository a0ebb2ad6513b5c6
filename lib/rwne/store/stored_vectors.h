#pragma once

// A finished run keeps its final vectors a second time, outside its checkpoints: in float32, in one piece, and ready to
// be mapped. That file names the checkpoint that it was made from, and counts until there is a newer one
// that is whole.

#include <ctime>
#include <optional>

#include "rwne/graph/predictor.h"
#include "rwne/store/run_folder.h"
#include "rwne/support/mapped_file.h"

namespace rwne {

/// Writes the file from the newest checkpoint, unless it is there already, whole and current.
void store_vectors(const RunFolder& run);

/// The rows of that file, read-only. Nothing if it is absent or out of date, or damaged, which `hooks` are told.
std::optional<Matrix> map_vectors(const RunFolder& run, const Hooks& hooks);

/// A copy of that file's rows. Throws InputError where map_vectors() gives nothing.
Matrix copy_final_vectors(const RunFolder& run);

/// RunFolder::checkpoint(), or nothing if the last one was deleted or damaged, and map_vectors() has its vectors.
std::optional<Checkpoint> checkpoint_unless_lost(const RunFolder& run, const Hooks& hooks);

/// A copy of the vectors of that checkpoint, or else of the file.
Matrix read_run_vectors(const RunFolder& run, const Hooks& hooks);

/// From that file if it is current and whole, and else from the newest checkpoint. Null unless the run trains
/// relations, and still has its graph, which names them.
std::shared_ptr<const Predictor> open_predictor(const RunFolder& run, Holding holding);

/// When either was last written.
std::time_t time_of_vectors(const RunFolder& run);

/// Whether the run has either.
bool has_vectors(const RunFolder& run);

}  // namespace rwne
