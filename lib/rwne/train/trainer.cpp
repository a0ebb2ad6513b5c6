#include <ATen/Parallel.h>

#include "rwne/model/exact_pairs.h"
#include "rwne/model/loss.h"
#include "rwne/model/tensors.h"
#include "rwne/sampling/loader.h"
#include "rwne/sampling/local_rows.h"
#include "rwne/sampling/pair_sampler.h"
#include "rwne/train/engine.h"
#include "rwne/train/sparse_adam.h"

namespace rwne {
namespace {

template <typename Source>
Loader::MakeSource copies_of(Source source, const State& state) {
  return [source, &state]() -> std::unique_ptr<BatchSource> {
    auto copy = std::make_unique<Source>(source);
    if (state.rank.count == 1) return copy;
    return std::make_unique<LocalRows>(std::move(copy), state.rank, state.nodes);
  };
}

}  // namespace

struct Parts : Engine {
  StepSums step(double learning_rate) override;
  void write_back() override;
  // LibTorch's own threads would compete with ours, and would make the order of its sums depend on their number.
  struct OneTorchThread {
    OneTorchThread() { at::set_num_threads(1); }
    ~OneTorchThread() { at::set_num_threads(before); }
    int before = at::get_num_threads();
  };
  Parts(const WalkedGraph& graph, const Config& settings, const Schedule& steps, State& state, Peers& group)
      : config(settings),
        schedule(steps),
        peers(group),
        nodes(graph.nodes()),
        loader_threads(Loader::threads_among(config.thread_count())),
        pool(config.thread_count(), loader_threads),
        loader(config.objective() == Objective::kExact ? copies_of(ExactPairs(graph, config, schedule), state)
                                                       : copies_of(PairSampler(graph, config, schedule), state),
               state.position.step, schedule.steps_per_epoch() * static_cast<std::uint64_t>(config.train.epochs),
               loader_threads, pool),
        model(make_model(state)),
        optimizer(make_entries(state), {config.optimizer.lr, config.optimizer.beta1, config.optimizer.beta2}, pool),
        node_tables{state.stored(kEmbedding, true), state.stored(kPredictor, true)},
        sink(make_sink()),
        fused(config.loss, pool, sink),
        next_step(state.position.step) {}

  // What backward() hands the gradient to; see Trainer::step(). The reference engine leaves its gradient in .grad
  // wherever that can hold it.
  GradientSink make_sink() {
    const bool fits_in_grad = !is_sharded() && config.precision() == Precision::kFloat32;
    if (!config.uses_fused_engine() && fits_in_grad) return nullptr;
    const UpdateRows update = [this](std::span<const std::int64_t> rows, const TableGradients& gradients) {
      optimizer.update_rows(0, rows, gradients[0]);
      if (gradients[1].columns > 0) optimizer.update_rows(1, rows, gradients[1]);
    };
    return [this, update](const RowGradients& produce) {
      if (is_local) return apply_own_gradients(node_tables, *batch, produce, update, pool);
      peers.apply_gradients(node_tables, *batch, produce, update, pool);
    };
  }

  at::Tensor on_device(StoredRows rows) {
    if (rows.data == nullptr) return {};
    at::Tensor host = stored_tensor_of(rows);
    if (config.device() == Device::kCpu) return host;
    return mirrors.emplace_back(host, host.to(at::Device(config.train.device))).second;
  }

  Model make_model(State& state) {
    std::vector<at::Tensor> hidden;
    for (const TableShape& shape : parameter_shapes(config, 0)) {
      if (shape.per_node) continue;
      const at::Tensor values = on_device(state.find(shape.name));
      hidden.push_back(shape.name.ends_with("bias") ? values.view(-1) : values);
    }
    return Model({on_device(state.stored(kEmbedding, true)), on_device(state.stored(kPredictor, true))}, hidden);
  }

  std::vector<SparseAdam::Entry> make_entries(State& state) {
    const std::vector<at::Tensor> parameters = model.parameters();  // In the order of parameter_shapes().
    std::vector<SparseAdam::Entry> entries;
    for (const TableShape& shape : parameter_shapes(config, state.rank.size(nodes))) {
      const auto moment = [&](const std::string& suffix) { return on_device(state.find(shape.name + suffix)); };
      entries.push_back({parameters[entries.size()], moment(kFirstMoment), moment(kSecondMoment), moment(kPerRow), {}});
      if (!shape.per_node) shared_parameters.push_back(entries.back().parameter);
      if (shape.per_node && !state.frozen.empty())
        entries.back().frozen = std::span(state.frozen).subspan(state.first_node(), shape.rows);
    }
    return entries;
  }

  bool is_sharded() const { return peers.rank().count > 1; }

  const Batch& next_batch() {
    const auto timed = peers.timed(Phase::kSampling);
    batch = &loader.next();
    peers.clock().add(Phase::kLoader, batch->seconds);
    is_local = schedule.is_local(next_step);
    if (is_sharded() && !is_local)
      peers.fetch_ghosts(node_tables, nodes, *batch, schedule.is_local(next_step + 1) ? nullptr : loader.upcoming());
    return *batch;
  }

  void prepare_adam(double learning_rate) {
    const Random rounding = Random(config.train.seed, Stream::kRounding).fork(next_step);
    optimizer.prepare_step(learning_rate, rounding.fork(peers.rank().index).bits());
    ++next_step;
  }

  Loss forward(const Batch& pairs) {
    const Tables tables = model.tables();
    if (config.uses_fused_engine()) return fused(tables, pairs);
    return reference_loss(model, tables, pairs, config.loss, sink);
  }

  void sum_shared_gradients() {
    if (!is_sharded()) return;
    for (const at::Tensor& parameter : shared_parameters) peers.sum(rows_of(parameter.grad()).values());
  }

  const Config& config;
  const Schedule& schedule;
  Peers& peers;
  std::size_t nodes;
  int loader_threads;
  OneTorchThread one_torch_thread;
  ThreadPool pool;
  Loader loader;
  std::vector<std::pair<at::Tensor, at::Tensor>> mirrors;  // On the host and on the device.
  std::vector<at::Tensor> shared_parameters;
  Model model;
  SparseAdam optimizer;
  NodeTables node_tables;
  GradientSink sink;
  FusedLoss fused;
  std::uint64_t next_step;
  const Batch* batch = nullptr;
  bool is_local = false;
};

StepSums Parts::step(double learning_rate) {
  Parts& parts = *this;
  const at::AutoGradMode with_gradients(true);  // The embedding program may have turned them off.

  // Batch: pairs from the walks, which the loader thread has made meanwhile.
  const Batch& pairs = parts.next_batch();

  // Forward.
  const Loss loss = parts.forward(pairs);

  // Backward, and Adam on the nodes' rows. Adam takes each piece of their gradient as backward() makes it, while the
  // piece is still in cache. Writing all of it to .grad and reading it back would cost more than the update does, and
  // .grad would round it to the precision of a bfloat16 table. It is safe because backward() reads only what forward
  // saved, and a row's own values before that row moves.
  parts.prepare_adam(learning_rate);
  loss.total.backward();

  // Adam on what is in .grad: the hidden layers, and the rows where the reference engine leaves them there.
  parts.sum_shared_gradients();
  parts.optimizer.step();
  parts.optimizer.release_gradients();
  return {loss.terms, pairs.pairs};
}

void Parts::write_back() {
  const at::NoGradGuard no_grad;
  for (auto& [host, device] : mirrors) host.copy_(device);
}

std::unique_ptr<Engine> new_engine(const Training& training) {
  return std::make_unique<Parts>(training.graph, training.config, training.schedule, training.state, training.peers);
}

RWNE_PROVIDE(fused_engine, new_engine);
RWNE_PROVIDE(reference_engine, new_engine);

}  // namespace rwne
