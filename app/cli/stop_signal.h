#pragma once

#include <csignal>
#include <map>

namespace rwne::app {

/// While it lives, SIGINT and SIGTERM ask for a stop. So do SIGUSR1, SIGUSR2 and SIGHUP, unless the process was started
/// with them ignored, as under nohup. A container's first process would not even end on them without a handler.
///
/// At first a stop is *urgent*: the program should give up its work, and if it is still there after a second, as in a
/// read from a pipe, it exits.
class StopSignal {
 public:
  StopSignal();
  ~StopSignal();
  StopSignal(const StopSignal&) = delete;
  StopSignal& operator=(const StopSignal&) = delete;

  /// There is something to save now, so a stop may take as long as it needs.
  static void allow_time();
  /// All is saved. A stop that was asked for counts as heard, and the next is urgent.
  static void reset();

  static bool requested();
  static bool is_urgent();
  /// A rank that stops because another was signalled counts as terminated.
  static int exit_status();

 private:
  void handle(int number, void (*handler)(int));

  std::map<int, struct sigaction> before_;
};

}  // namespace rwne::app
