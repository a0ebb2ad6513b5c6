#pragma once

// Release 0.2 kept neither which settings were chosen for the graph, nor those that an update had shortened.

#include "rwne/store/run_folder.h"

namespace rwne::migrate {

/// Whether the run is an update of that time, which may be the last of any number.
bool is_uncounted_update(const Json& record, const Config& config);

/// The run's `config`. Such an update gets the full training of the preset that it is most like.
Config with_full_training(const Json& record, Config config);

/// Whether the run's half-life was fitted to its graph, though its record does not say so.
bool has_fitted_half_life(const RunFolder& run);

}  // namespace rwne::migrate
