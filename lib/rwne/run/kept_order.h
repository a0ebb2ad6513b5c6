#pragma once

#include "rwne/graph/time/order.h"
#include "rwne/recommend/order_model.h"
#include "rwne/store/run_input.h"
#include "rwne/support/mapped_file.h"

namespace rwne {

/// The model in the run's order.map, if that is whole and of its rows. Otherwise it fits one by `config`, and keeps
/// that.
OrderModel kept_or_fitted_order(const RunFolder& run, const RunInput& input, const Config& config, Holding holding,
                                const Hooks& hooks);

/// Gives an update the weights that the earlier run has, if any. W must know the newest rows, so it is trained anew.
void pass_on_order(const RunFolder& earlier, const RunFolder& updated, const Hooks& hooks);

/// Warns if the folder cannot be written.
void keep_order(const RunFolder& run, OrderedRows rows, const OrderModel& model, const Hooks& hooks);

}  // namespace rwne
