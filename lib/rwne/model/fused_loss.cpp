#include <torch/csrc/autograd/custom_function.h>

#include "rwne/kernels/relation_loss.h"
#include "rwne/model/loss.h"
#include "rwne/model/tensors.h"

namespace rwne {

struct FusedLoss::Workspace : torch::CustomClassHolder {
  ThreadPool* pool = nullptr;
  GradientSink sink;
  kernels::PairLoss loss;
  kernels::RelationLoss relations;
  std::int64_t forwards = 0;
  kernels::LossTerms terms;
  std::vector<kernels::LossTerms> terms_by_group;
  std::vector<kernels::GradientTerm> gradient_terms;
  Matrix saved;
};

namespace {

using torch::autograd::AutogradContext;
using torch::autograd::variable_list;

constexpr std::size_t kRootsPerTask = 32;

kernels::LossTerms forward_both_terms(const FusedLoss::Workspace& work, std::size_t group) {
  kernels::LossTerms terms = kernels::forward_group(work.loss, group);
  if (work.relations.weight > 0) terms.global = kernels::forward_crossings(work.loss, work.relations, group);
  return terms;
}

struct FusedFunction : torch::autograd::Function<FusedFunction> {
  // embedding [rows, dim], predictor [rows, dim] or empty, operators [ways, dim] or empty -> a scalar
  static at::Tensor forward(AutogradContext* context, const at::Tensor& embedding, const at::Tensor& predictor,
                            const at::Tensor& operators, const c10::intrusive_ptr<FusedLoss::Workspace>& workspace) {
    FusedLoss::Workspace& work = *workspace;
    const Batch& batch = *work.loss.batch;
    work.loss.embedding = stored_rows_of(embedding);
    work.loss.predictor = stored_rows_of(predictor);
    work.relations.operators = rows_of(operators);
    const std::size_t saved_rows = kernels::RelationLayout(batch).rows();
    if (work.saved.rows() < saved_rows || work.saved.columns() != work.loss.embedding.columns) {
      work.saved = Matrix(saved_rows, work.loss.embedding.columns);
    }
    work.loss.saved = work.saved.view();
    work.gradient_terms.resize(std::max(work.gradient_terms.size(), batch.nodes.size()));
    work.loss.gradient_terms = work.gradient_terms;

    work.terms_by_group.resize(batch.groups());
    work.pool->for_ranges(batch.groups(), std::max<std::size_t>(1, kRootsPerTask / batch.group_size),
                          [&](std::size_t begin, std::size_t end) {
                            for (std::size_t group = begin; group < end; ++group)
                              work.terms_by_group[group] = forward_both_terms(work, group);
                          });
    work.terms = {};
    for (const kernels::LossTerms& terms : work.terms_by_group) {
      work.terms.local += terms.local;
      work.terms.global += terms.global;
    }
    context->saved_data["workspace"] = c10::IValue::make_capsule(workspace);
    context->saved_data["forwards"] = ++work.forwards;
    return at::scalar_tensor(work.terms.local + work.terms.global, at::kFloat);
  }

  // The sink takes the node tables' gradient, so none of that is left for .grad.
  static variable_list backward(AutogradContext* context, const variable_list& upstream) {
    auto& work = static_cast<FusedLoss::Workspace&>(*context->saved_data["workspace"].toCapsule());
    TORCH_CHECK(context->saved_data["forwards"].toInt() == work.forwards,
                "a later forward has replaced this loss's buffers");
    const auto scale = upstream[0].item<float>();
    work.sink([&](std::size_t begin, std::size_t end, const TableGradients& out) {
      kernels::backward_rows(work.loss, begin, end, scale, out[0], out[1]);
    });
    variable_list gradients(4);
    if (work.relations.weight == 0) return gradients;
    gradients[2] = at::zeros_like(tensor_of(work.relations.operators));
    kernels::backward_operators(work.loss, scale, rows_of(gradients[2]));
    return gradients;
  }
};

}  // namespace

FusedLoss::FusedLoss(const Config& config, ThreadPool& pool, GradientSink sink)
    : workspace_(c10::make_intrusive<Workspace>()) {
  workspace_->sink = std::move(sink);
  workspace_->pool = &pool;
  workspace_->loss.gamma = static_cast<float>(config.loss.gamma);
  workspace_->loss.lambda = static_cast<float>(config.global_weight());
  if (!config.trains_relations()) return;
  workspace_->relations.weight = static_cast<float>(config.relations.weight);
  workspace_->relations.decay = static_cast<float>(config.relations.decay);
}

FusedLoss::~FusedLoss() = default;

Loss FusedLoss::operator()(const Tables& tables, const Batch& batch) {
  workspace_->loss.batch = &batch;
  const bool has_relations = workspace_->relations.weight > 0;
  const at::Tensor none = at::empty({0, 0});
  const at::Tensor& predictor = workspace_->loss.lambda > 0 || has_relations ? tables.predictor : none;
  at::Tensor total =
      FusedFunction::apply(tables.embedding, predictor, has_relations ? tables.operators : none, workspace_);
  return {total, workspace_->terms};
}

}  // namespace rwne
