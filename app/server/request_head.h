#pragma once

// What RFC 9112 asks of a request's head, beyond what Beast's parser checks.

#include <boost/beast/http/message.hpp>

#include "http.h"

namespace rwne::server {

using RequestHead = boost::beast::http::request_header<>;

/// Without its body. A target such as http://host/path gives the host too.
Request request_from_head(const RequestHead& head);

/// Nothing if the host and the framing of `request`, which is from `head`, are in order.
std::optional<Response> refusal_of_head(const RequestHead& head, const Request& request);

/// Whether the client waits for leave to send its body.
bool expects_continue(const RequestHead& head);

}  // namespace rwne::server
