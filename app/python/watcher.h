#pragma once

#include <fmt/format.h>
#include <pybind11/pybind11.h>

#include <optional>

#include "rwne/support/stopwatch.h"
#include "rwne/train/hooks.h"

namespace rwne::python {

/// Runs library calls without the GIL. Ten times a second it takes the GIL, to show progress and to notice Ctrl-C.
class Watcher {
 public:
  /// `display` has the methods show(line), say(message), warn(message) and clear().
  explicit Watcher(pybind11::object display) : display_(std::move(display)) {}

  /// Returns `action(hooks)`. If Ctrl-C came, it raises that once the action has stopped and saved.
  template <typename Action>
  auto run(const Action& action) {
    Hooks hooks;
    hooks.progress = [this](const Progress& progress) { show_training(progress); };
    hooks.message = [this](const std::string& message) { call("say", message); };
    hooks.warning = [this](const std::string& message) { call("warn", message); };
    hooks.should_stop = [this] { return interruption_.has_value(); };
    hooks.working = [this](const std::string& task, std::size_t done, std::size_t all) { show_work(task, done, all); };
    auto result = [&] {
      const pybind11::gil_scoped_release released;
      return action(hooks);
    }();
    display_.attr("clear")();
    if (interruption_) throw *interruption_;
    return result;
  }

 private:
  bool is_due() {
    if (since_shown_.seconds() < 0.1) return false;
    since_shown_.restart();
    return true;
  }

  void show_training(const Progress& progress) {
    if (is_due())
      call("show", fmt::format("epoch {}/{}, loss {:.4f}, {:.0f} s left", progress.epoch, progress.epochs,
                               progress.loss, progress.seconds_left));
  }

  void show_work(const std::string& task, std::size_t done, std::size_t all) {
    if (is_due()) call("show", fmt::format("{}: {}%", task, 100 * done / all));
    if (interruption_) throw *interruption_;
  }

  void call(const char* method, const std::string& text) {
    const pybind11::gil_scoped_acquire held;
    try {
      if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
      display_.attr(method)(text);
    } catch (const pybind11::error_already_set& error) {
      interruption_ = error;
    }
  }

  pybind11::object display_;
  Stopwatch since_shown_;
  std::optional<pybind11::error_already_set> interruption_;
};

}  // namespace rwne::python
