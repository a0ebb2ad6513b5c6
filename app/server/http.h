#pragma once

// What passes between the connections and the routes. Neither knows the other.

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "rwne/support/error.h"
#include "rwne/support/json_text.h"

namespace rwne::server {

enum Status : int {
  kOk = 200,
  kBadRequest = 400,
  kUnauthorized = 401,
  kForbidden = 403,
  kNotFound = 404,
  kWrongMethod = 405,
  kTimedOut = 408,
  kPastLimit = 413,
  kServerFault = 500,
  kNotImplemented = 501,
};

struct Request {
  std::string method;
  std::string path;
  std::string query;  // As it was sent, without the question mark.
  std::string host;
  std::string authorization;
  std::string body;
};

struct Response {
  Status status = kOk;
  std::string body{};
  const char* type = "application/json";
  std::vector<std::pair<std::string, std::string>> headers{};
};

inline Response error_response(Status status, std::string_view message) {
  return {status, dump_json({{"error", message}}) + "\n"};
}

class PastLimit : public InputError {
 public:
  using InputError::InputError;
};

/// What a server offers. No member may throw.
class Service {
 public:
  virtual ~Service() = default;

  /// On the network's thread, before the body is read: the response, if it is a refusal or takes no work.
  virtual std::optional<Response> answer_at_once(const Request& head) = 0;
  /// On one of the working threads, for all other requests.
  virtual Response answer(const Request& request) = 0;
  /// On the network's thread, for every response. `path` is empty if the request was too broken to have one.
  virtual void count(std::string_view path, Status status, double seconds) = 0;
};

}  // namespace rwne::server
