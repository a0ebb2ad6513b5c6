#include "rwne/distributed/row_exchange.h"

#include <torch/csrc/autograd/custom_function.h>

#include <numeric>

#include "rwne/model/tensors.h"

namespace rwne {

// Who wants which rows in this step. Both tables travel together, side by side.
struct RowExchange::Plan : torch::CustomClassHolder {
  Rank rank;
  AllToAll all_to_all;
  Counts wanted;     // By this rank, from each.
  Counts requested;  // By each rank, from this one.
  std::vector<std::int64_t> requested_rows;
  std::size_t wanted_total = 0;
  ReusedTensor served, travelling;
  ReusedTensor fetched[2], gradients[2];
};

namespace {

using torch::autograd::AutogradContext;
using torch::autograd::variable_list;

struct FetchFunction : torch::autograd::Function<FetchFunction> {
  // This rank's tables [own rows, width] -> the batch's rows [wanted, width]. An absent predictor has width 0.
  static variable_list forward(AutogradContext* context, const at::Tensor& embedding, const at::Tensor& predictor,
                               const c10::intrusive_ptr<RowExchange::Plan>& shared_plan) {
    RowExchange::Plan& plan = *shared_plan;
    const Rows own[2] = {rows_of(embedding), rows_of(predictor)};
    const std::size_t width = own[0].columns + own[1].columns;
    const at::Tensor served = plan.served.take(plan.requested_rows.size(), width);
    float* out = served.data_ptr<float>();
    for (const std::int64_t row : plan.requested_rows) {
      for (const Rows& table : own) out = std::copy_n(table[static_cast<std::size_t>(row)], table.columns, out);
    }
    const at::Tensor arrived = plan.travelling.take(plan.wanted_total, width);
    plan.all_to_all(arrived, plan.wanted, served, plan.requested);

    context->save_for_backward({embedding, predictor});
    context->saved_data["plan"] = c10::IValue::make_capsule(shared_plan);
    variable_list tables;
    for (const int i : {0, 1}) {
      const at::Tensor part = arrived.narrow(1, i * embedding.size(1), static_cast<std::int64_t>(own[i].columns));
      tables.push_back(plan.fetched[i].take(plan.wanted_total, own[i].columns).copy_(part).detach());
    }
    return tables;
  }

  static variable_list backward(AutogradContext* context, const variable_list& upstream) {
    auto& plan = static_cast<RowExchange::Plan&>(*context->saved_data["plan"].toCapsule());
    const variable_list own = context->get_saved_variables();
    const auto width = static_cast<std::size_t>(own[0].size(1) + own[1].size(1));
    at::Tensor leaving = plan.travelling.take(plan.wanted_total, width);
    at::cat_out(leaving, {all_rows_of(upstream[0]), all_rows_of(upstream[1])}, 1);
    const at::Tensor returned = plan.served.take(plan.requested_rows.size(), width);
    plan.all_to_all(returned, plan.requested, leaving, plan.wanted);
    return sum_by_row(plan, rows_of(returned), own);
  }

  static at::Tensor all_rows_of(const at::Tensor& gradient) {
    if (!gradient.is_sparse()) return gradient;
    const at::Tensor distinct = with_distinct_rows(gradient);
    return distinct._nnz() == gradient.size(0) ? distinct._values() : distinct.to_dense();
  }

  static variable_list sum_by_row(RowExchange::Plan& plan, ConstRows returned, const variable_list& own) {
    std::vector<std::pair<std::int64_t, std::size_t>> order;  // By row, then by rank.
    for (const std::int64_t count : plan.requested) {
      for (std::int64_t i = 0; i < count; ++i) order.emplace_back(plan.requested_rows[order.size()], order.size());
      std::inplace_merge(order.begin(), order.end() - count, order.end());
    }
    std::vector<std::int64_t> rows;
    for (const auto& entry : order) {
      if (rows.empty() || rows.back() != entry.first) rows.push_back(entry.first);
    }
    variable_list gradients(3);
    for (const int i : {0, 1}) {
      if (own[i].size(1) == 0) continue;
      const at::Tensor values = plan.gradients[i].take(rows.size(), static_cast<std::size_t>(own[i].size(1))).zero_();
      const Rows sums = rows_of(values);
      std::size_t row = 0;
      for (const auto& [node, position] : order) {
        row += rows[row] != node ? 1 : 0;
        const float* part = returned[position] + i * own[0].size(1);
        for (std::size_t column = 0; column < sums.columns; ++column) sums[row][column] += part[column];
      }
      gradients[i] = sparse_rows(longs_of(rows).clone(), values, own[i].sizes());
    }
    return gradients;
  }
};

}  // namespace

RowExchange::RowExchange(Rank rank, AllToAll all_to_all) : plan_(c10::make_intrusive<Plan>()) {
  plan_->rank = rank;
  plan_->all_to_all = std::move(all_to_all);
}

RowExchange::~RowExchange() = default;

void RowExchange::fetch(Tables& tables, Batch& batch, std::size_t nodes) {
  Plan& plan = *plan_;
  const std::size_t ranks = plan.rank.count;
  // The rows are sorted and each rank owns a range, so they are already in order of owner.
  plan.wanted.clear();
  for (auto first = batch.rows.begin(); plan.wanted.size() < ranks; first += plan.wanted.back()) {
    const auto end = static_cast<std::int64_t>(Rank{plan.wanted.size(), ranks}.end(nodes));
    plan.wanted.push_back(std::lower_bound(first, batch.rows.end(), end) - first);
  }
  plan.wanted_total = batch.rows.size();
  plan.requested.resize(ranks);
  plan.all_to_all(longs_of(plan.requested), Counts(ranks, 1), longs_of(plan.wanted), Counts(ranks, 1));
  plan.requested_rows.resize(static_cast<std::size_t>(std::reduce(plan.requested.begin(), plan.requested.end())));
  plan.all_to_all(longs_of(plan.requested_rows), plan.requested, longs_of(batch.rows), plan.wanted);
  for (std::int64_t& row : plan.requested_rows) row -= static_cast<std::int64_t>(plan.rank.begin(nodes));

  for (std::size_t row = 0; row < batch.rows.size(); ++row) {
    batch.rows[row] = static_cast<std::int64_t>(row);
    for (std::size_t use = batch.first_use[row]; use < batch.first_use[row + 1]; ++use)
      batch.nodes[batch.uses[use]] = static_cast<NodeId>(row);
  }
  const bool has_predictor = tables.predictor.defined();
  const variable_list fetched =
      FetchFunction::apply(tables.embedding, has_predictor ? tables.predictor : at::empty({0, 0}), plan_);
  tables = {fetched[0], has_predictor ? fetched[1] : at::Tensor()};
}

}  // namespace rwne
