#pragma once

// Which route a request takes, and which status each failure gets.

#include "guard.h"
#include "metrics.h"
#include "served_run.h"

namespace rwne::server {

class Routes : public Service {
 public:
  /// `run` must outlive this.
  Routes(const ServedRun& run, Guard guard);

  std::optional<Response> answer_at_once(const Request& head) override;
  Response answer(const Request& request) override;
  void count(std::string_view path, Status status, double seconds) override;

 private:
  /// A route that takes no arguments and no work.
  struct Fixed {
    std::string_view path;
    bool needs_token;
    std::function<Response()> answer;
  };

  const Fixed* fixed_route(std::string_view path) const;
  std::string metrics_text() const;

  const ServedRun& run_;
  Guard guard_;
  std::vector<Fixed> fixed_;
  RequestMetrics requests_;
  AnswerMetrics answers_;
};

}  // namespace rwne::server
