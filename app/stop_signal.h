#pragma once

#include <csignal>

namespace rwne::app {

/// While it lives, SIGINT and SIGTERM ask for a clean stop instead of ending the process.
class StopSignal {
 public:
  StopSignal() {
    struct sigaction action {};
    action.sa_handler = [](int number) { received = number; };
    action.sa_flags = SA_RESTART;
    sigaction(SIGINT, &action, nullptr);
    sigaction(SIGTERM, &action, nullptr);
  }
  ~StopSignal() {
    std::signal(SIGINT, SIG_DFL);
    std::signal(SIGTERM, SIG_DFL);
  }

  static bool requested() { return received != 0; }
  /// A rank that stops because another was signalled counts as terminated.
  static int exit_status() { return 128 + (received != 0 ? received : SIGTERM); }

 private:
  static inline volatile std::sig_atomic_t received = 0;
};

}  // namespace rwne::app
