#pragma once

#include <cstdint>
#include <functional>
#include <string>

namespace rwne {

struct Progress {
  std::uint64_t step = 0;
  std::uint64_t steps = 0;
  std::uint64_t epoch = 0;  // Completed.
  std::uint64_t epochs = 0;
  double loss = 0;  // Per pair.
  double pairs_per_second = 0;
  double seconds_left = 0;
};

/// How a caller follows and steers training. Each is optional, and is called on the caller's thread.
struct Hooks {
  /// After every step.
  std::function<void(const Progress&)> progress;
  /// Something that a person should know, such as a damaged checkpoint.
  std::function<void(const std::string&)> message;
  /// Asked after every step. On true, training saves and returns.
  std::function<bool()> should_stop;

  /// During long work other than training, such as a search. It may throw to end that work.
  std::function<void(const std::string& task, std::size_t done, std::size_t all)> working = nullptr;
  /// A message that changes how far to trust a result, such as a fallback. Without this, it goes to `message`.
  std::function<void(const std::string&)> warning = nullptr;
  /// Before the first step into a run folder. Until then a process that ends loses nothing; from then on, it should
  /// wait for `should_stop` to be heard.
  std::function<void()> training_begins = nullptr;
  /// Once a finished run is saved, before its ranking is fitted. From then on, a process that ends loses nothing.
  std::function<void()> training_ends = nullptr;

  void show(const std::string& task, std::size_t done, std::size_t all) const {
    if (working) working(task, done, all);
  }
  void say(const std::string& text) const {
    if (message) message(text);
  }
  void warn(const std::string& text) const {
    if (warning) return warning(text);
    say(text);
  }
};

}  // namespace rwne
