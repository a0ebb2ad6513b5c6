#pragma once

#include "rwne/support/json_text.h"

namespace rwne::server {

/// assets/openapi.json, with a path for each of the questions().
Json openapi_document(bool needs_token);

}  // namespace rwne::server
