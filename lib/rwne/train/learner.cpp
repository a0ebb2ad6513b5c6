#include "rwne/train/learner.h"

namespace rwne {

Learner::Learner(const Training& training, ThreadPool& pool)
    : one_torch_thread_(training.config.uses_fused_engine() && !training.config.trains_relations()
                            ? nullptr
                            : std::make_unique<OneTorchThread>()),
      model(make_model(training)),
      adam(make_entries(training),
           {training.config.optimizer.lr, training.config.optimizer.beta1, training.config.optimizer.beta2}, pool) {}

void Learner::write_back() const {
  for (const auto& [host, device] : mirrors_) host.copy_(device.detach());
}

at::Tensor Learner::on_device(StoredRows rows, const Config& config) {
  if (rows.data == nullptr) return {};
  at::Tensor host = stored_tensor_of(rows);
  if (config.device() == Device::kCpu) return host;
  return mirrors_.emplace_back(host, host.to(at::Device(config.train.device))).second;
}

Model Learner::make_model(const Training& training) {
  const auto table = [&](const std::string& name) {
    return on_device(training.state.stored(name, true), training.config);
  };
  std::vector<at::Tensor> hidden;
  for (const TableShape& shape : parameter_shapes(training.config, 0)) {
    if (!shape.per_node && shape.name != kOperators)
      hidden.push_back(shape.name.ends_with("bias") ? table(shape.name).view(-1) : table(shape.name));
  }
  return Model({table(kEmbedding), table(kPredictor), table(kOperators)}, hidden);
}

std::vector<SparseAdam::Entry> Learner::make_entries(const Training& training) {
  const State& state = training.state;
  const std::vector<at::Tensor> parameters = model.parameters();  // In the order of parameter_shapes().
  std::vector<SparseAdam::Entry> entries;
  for (const TableShape& shape : parameter_shapes(training.config, state.rank.size(state.nodes))) {
    const auto moment = [&](const std::string& suffix) {
      return on_device(state.stored(shape.name + suffix), training.config);
    };
    entries.push_back({parameters[entries.size()], moment(kFirstMoment), moment(kSecondMoment), moment(kPerRow), {}});
    entries.back().spares_idle_rows = shape.name == kOperators;
    if (shape.per_node && !state.frozen.empty())
      entries.back().frozen = std::span(state.frozen).subspan(state.first_node(), shape.rows);
  }
  return entries;
}

}  // namespace rwne
