#include <torch/csrc/autograd/custom_function.h>

#include "rwne/model/loss.h"
#include "rwne/model/tensors.h"

namespace rwne {
namespace {

struct LookUpArguments : torch::CustomClassHolder {
  const Batch* batch = nullptr;
  GradientSink sink;
};

struct LookUpFunction : torch::autograd::Function<LookUpFunction> {
  // embedding [rows, dim], predictor [rows, width] or empty -> [slots, dim], [slots, width]
  static torch::autograd::variable_list forward(torch::autograd::AutogradContext* context, const at::Tensor& embedding,
                                                const at::Tensor& predictor,
                                                const c10::intrusive_ptr<LookUpArguments>& arguments) {
    context->saved_data["arguments"] = c10::IValue::make_capsule(arguments);
    const std::vector<NodeId>& nodes = arguments->batch->nodes;
    torch::autograd::variable_list looked_up;
    for (const at::Tensor& table : {embedding, predictor}) {
      const StoredRows stored = stored_rows_of(table);
      looked_up.push_back(at::empty({std::ssize(nodes), table.size(1)}, at::kFloat));
      const Rows slots = rows_of(looked_up.back());
      for (std::size_t slot = 0; slot < nodes.size(); ++slot) stored.load(nodes[slot], slots.row(slot));
    }
    return looked_up;
  }

  static torch::autograd::variable_list backward(torch::autograd::AutogradContext* context,
                                                 const torch::autograd::variable_list& upstream) {
    const auto& arguments = static_cast<const LookUpArguments&>(*context->saved_data["arguments"].toCapsule());
    const Batch& batch = *arguments.batch;
    const std::array tensors{upstream[0].contiguous(), upstream[1].contiguous()};
    const std::array by_slot{rows_of(tensors[0]), rows_of(tensors[1])};
    arguments.sink([&](std::size_t begin, std::size_t end, const TableGradients& out) {
      for (const std::size_t table : {0, 1}) {
        for (std::size_t row = begin; row < end; ++row) {
          const std::span<float> sum = out[table].row(row - begin);
          std::fill(sum.begin(), sum.end(), 0.0F);
          for (std::size_t use = batch.first_use[row]; use < batch.first_use[row + 1]; ++use) {
            std::transform(sum.begin(), sum.end(), by_slot[table][batch.uses[use]], sum.begin(), std::plus<>());
          }
        }
      }
    });
    return torch::autograd::variable_list(3);
  }
};

}  // namespace

Tables look_up_into_sink(const Tables& tables, const Batch& batch, const GradientSink& sink) {
  const auto arguments = c10::make_intrusive<LookUpArguments>();
  arguments->batch = &batch;
  arguments->sink = sink;
  const auto slots = LookUpFunction::apply(
      tables.embedding, tables.predictor.defined() ? tables.predictor : at::empty({0, 0}), arguments);
  return {slots[0], slots[1]};
}

}  // namespace rwne
