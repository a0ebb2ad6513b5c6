#pragma once

#include <fmt/format.h>
#include <pybind11/pybind11.h>

#include <optional>

#include "rwne/support/interruption.h"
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
    std::optional<decltype(action(hooks))> result;
    try {
      const pybind11::gil_scoped_release released;
      const Interruptible by_ctrl_c([this] { return is_interrupted(); });
      result.emplace(action(hooks));
    } catch (const Interrupted&) {
      result.reset();
    }
    display_.attr("clear")();
    if (interruption_) throw *interruption_;
    return std::move(result).value();
  }

 private:
  bool is_interrupted() {
    if (!interruption_ && since_asked_.seconds() >= kSecondsBetweenCalls) {
      since_asked_.restart();
      in_python([] {});
    }
    return interruption_.has_value();
  }

  bool is_due() {
    if (since_shown_.seconds() < kSecondsBetweenCalls) return false;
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
    if (interruption_) throw Interrupted();
  }

  void call(const char* method, const std::string& text) {
    in_python([&] { display_.attr(method)(text); });
  }

  void in_python(const std::function<void()>& action) {
    const pybind11::gil_scoped_acquire held;
    try {
      if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
      action();
    } catch (const pybind11::error_already_set& error) {
      interruption_ = error;
    }
  }

  static constexpr double kSecondsBetweenCalls = 0.1;

  pybind11::object display_;
  Stopwatch since_shown_;
  Stopwatch since_asked_;
  std::optional<pybind11::error_already_set> interruption_;
};

}  // namespace rwne::python
