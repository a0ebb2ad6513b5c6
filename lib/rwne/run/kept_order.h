#pragma once

#include "rwne/graph/time/order.h"
#include "rwne/recommend/order_model.h"
#include "rwne/store/run_input.h"
#include "rwne/support/mapped_file.h"

namespace rwne {

/// The model in the run's order.map, if that is whole and of its `rows`.
std::optional<OrderModel> kept_order(const RunFolder& run, OrderedRows rows, Holding holding, const Hooks& hooks);

/// That one, or else it fits one by `config`, and keeps that.
OrderModel kept_or_fitted_order(const RunFolder& run, const RunInput& input, const Config& config, Holding holding,
                                const Hooks& hooks);

/// False if it is not kept. Warns if the folder cannot be written.
bool keep_order(const RunFolder& run, OrderedRows rows, const OrderModel& model, const Hooks& hooks);

}  // namespace rwne
