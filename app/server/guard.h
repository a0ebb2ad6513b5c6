#pragma once

// Who may ask.

#include "http.h"

namespace rwne::server {

class Guard {
 public:
  /// An empty `token` is none. Throws InputError if a server that others can reach has none, unless it `is_open`.
  Guard(std::string token, bool is_loopback, bool is_open);

  bool has_token() const { return !token_.empty(); }
  /// Nothing if the request may pass.
  std::optional<Response> refusal_of(const Request& request) const;

 private:
  std::string token_;
  bool is_open_;
};

}  // namespace rwne::server
