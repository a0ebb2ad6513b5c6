#pragma once

// What an update makes of the settings that it is given.

#include "rwne/run/update.h"

namespace rwne {

/// Throws InputError, naming the key, if `given` changes a setting of `earlier` that would have no effect on `known`,
/// its graph.
void require_honoured(const RunFolder& earlier, const Config& given, const Graph& known, bool has_rows);

/// The first key in which `given` shapes the model otherwise than `earlier`, or nothing.
std::optional<std::string> changed_key(const RunFolder& earlier, const Config& given);

/// Whether `given` says how long or how fast to train.
bool has_own_training(const Config& given);

/// What the update trains with, and keeps.
Config config_for_effort(Config given, Effort effort);

}  // namespace rwne
