#include "request_head.h"

#include "rwne/support/text.h"

namespace rwne::server {
namespace {

using boost::beast::http::field;

constexpr unsigned kVersion11 = 11;

std::string as_string(boost::beast::string_view text) { return {text.data(), text.size()}; }

// A name or an address, and maybe a port.
bool is_host(std::string_view text) {
  const auto is_allowed = [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 || has("-._~%!$&'()*+,;=:[]", {&c, 1});
  };
  const std::size_t colon = text.find(':', text.starts_with('[') ? text.find(']') : 0);
  const std::string_view port = colon == std::string_view::npos ? "" : text.substr(colon + 1);
  return std::ranges::all_of(text, is_allowed) && std::ranges::all_of(port, is_digit);
}

std::vector<std::string> transfer_codings(const RequestHead& head) {
  std::vector<std::string> codings;
  for (auto [line, end] = head.equal_range(field::transfer_encoding); line != end; ++line) {
    const std::string list = lowercase(as_string(line->value()));
    for (const std::string_view coding : split(list, ',')) {
      if (!trim(coding).empty()) codings.emplace_back(trim(coding));
    }
  }
  return codings;
}

}  // namespace

Request request_from_head(const RequestHead& head) {
  std::string target = as_string(head.target());
  std::string host = as_string(head[field::host]);
  for (const std::string_view scheme : {"http://", "https://"}) {
    if (lowercase(target.substr(0, scheme.size())) != scheme) continue;
    const std::size_t end = std::min(target.find_first_of("/?", scheme.size()), target.size());
    host = target.substr(scheme.size(), end - scheme.size());
    target = (target[end] == '/' ? "" : "/") + target.substr(end);
  }
  const std::size_t mark = target.find('?');
  const std::string path = target.substr(0, mark);
  return {as_string(head.method_string()),
          has(lowercase(path), "%2f") ? path : percent_unescape(path),  // An encoded slash is none.
          mark == std::string::npos ? "" : target.substr(mark + 1),
          host,
          as_string(head[field::authorization]),
          ""};
}

std::optional<Response> refusal_of_head(const RequestHead& head, const Request& request) {
  const std::size_t hosts = head.count(field::host);
  if (hosts > 1 || (hosts == 0 && head.version() >= kVersion11))
    return error_response(kBadRequest, "a request needs exactly one header Host");
  if (!is_host(request.host) || !is_host(as_string(head[field::host])))
    return error_response(kBadRequest, "the host is no name or address with a port");
  if (head.count(field::transfer_encoding) == 0) return std::nullopt;
  const std::vector<std::string> codings = transfer_codings(head);
  if (head.version() < kVersion11 || codings.empty() || codings.back() != "chunked")
    return error_response(kBadRequest, "a Transfer-Encoding needs HTTP/1.1, and must end with chunked");
  if (codings.size() > 1)
    return error_response(kNotImplemented, "the only Transfer-Encoding that this server reads is chunked");
  return std::nullopt;
}

bool expects_continue(const RequestHead& head) {
  return head.version() >= kVersion11 && boost::beast::iequals(head[field::expect], "100-continue");
}

}  // namespace rwne::server
