#pragma once

// A new run from an earlier one and what has changed since: rows, features, node tables, and what to forget.
//
// Most updates are *brief*: they train a few small steps, and take over the rankings. That drifts, so now and then one
// is *full*: it trains with the run's own settings, and chooses and fits all again that a new run would.

#include "rwne/run/run.h"

namespace rwne {

/// The settings of a run that goes on from `earlier`, and reads new rows as that one read its table. graph.path is
/// empty, as the graph is in no file, and graph.features is for new files. train.epochs is "auto", which leaves it to
/// the update. Without train.init, it starts from random vectors.
Config config_for_update(const RunFolder& earlier);

/// All that `earlier` was trained on, with the rows of the file at `new_rows`, and without what the file at `forget`
/// lists. Either path may be empty, and `files` may hold them in memory. Throws InputError for a setting that an update
/// cannot honour.
Dataset grown_dataset(const RunFolder& earlier, const std::string& new_rows, const Config& config, InputFiles files,
                      const Hooks& hooks, const std::string& forget = "");

/// start_run() for what those two give. If nothing has changed that training sees, it copies the earlier answers.
Outcome start_update(std::shared_ptr<const Dataset> grown, const Config& config, const std::filesystem::path& folder,
                     Peers& peers, const Hooks& hooks);
Outcome start_update(const Dataset& grown, const Config& config, const std::filesystem::path& folder, Peers& peers,
                     const Hooks& hooks);

}  // namespace rwne
