#include "guard.h"

#include "rwne/support/text.h"

namespace rwne::server {
namespace {

// The time depends only on the length of `given`, which its sender knows.
bool is_same_secret(std::string_view given, std::string_view secret) {
  volatile std::size_t difference = given.size() ^ secret.size();
  for (std::size_t i = 0; i < given.size(); ++i)
    difference = difference | static_cast<unsigned char>(given[i] ^ secret[i % secret.size()]);
  return difference == 0;
}

std::string_view bearer_token(std::string_view authorization) {
  constexpr std::string_view kScheme = "bearer ";
  const bool is_bearer = lowercase(authorization.substr(0, kScheme.size())) == kScheme;
  return is_bearer ? trim(authorization.substr(kScheme.size())) : "";
}

// Any web site can point its own name at 127.0.0.1, and then read the server through a visitor's browser.
bool may_be_web_site(std::string_view host_and_port) {
  const std::string host = lowercase(host_and_port.substr(0, host_and_port.find(':')));
  const bool is_address = host.find_first_not_of("0123456789.") == std::string::npos;
  return has(host, ".") && !is_address && !host.ends_with(".localhost");
}

}  // namespace

Guard::Guard(std::string token, bool is_loopback, bool is_open) : token_(std::move(token)), is_open_(is_open) {
  if (!std::ranges::all_of(token_, [](char c) { return c > ' ' && c <= '~'; }))
    throw InputError("RWNE_TOKEN has a space, a line end or a character outside ASCII; a client could not send it");
  if (has_token() && is_open) throw InputError("RWNE_TOKEN is set, and --no-token is given; keep one");
  if (has_token() || is_loopback || is_open) return;
  throw InputError(
      "other machines could reach this address, so set RWNE_TOKEN to a secret that clients must send; or give "
      "--no-token to let anyone ask");
}

std::optional<Response> Guard::refusal_of(const Request& request) const {
  if (!has_token()) {
    if (is_open_ || !may_be_web_site(request.host)) return std::nullopt;
    return error_response(kForbidden,
                          "without a token, the server answers only as localhost or by its address; behind a proxy, "
                          "start it with RWNE_TOKEN or with --no-token");
  }
  if (is_same_secret(bearer_token(request.authorization), token_)) return std::nullopt;
  Response refusal =
      error_response(kUnauthorized, "the token is missing or wrong; send the header 'Authorization: Bearer TOKEN'");
  refusal.headers.emplace_back("WWW-Authenticate", "Bearer");
  return refusal;
}

}  // namespace rwne::server
