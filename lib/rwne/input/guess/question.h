#pragma once

#include <string>
#include <utility>
#include <vector>

#include "rwne/support/error.h"

namespace rwne {

/// A file has more than one plausible reading. The message shows the choices, and each front says in its own way how
/// to give the answer.
class OpenQuestion : public InputError {
 public:
  struct Setting {
    std::string key, value;
  };

  OpenQuestion(std::string_view file, std::string_view message, std::vector<Setting> likeliest)
      : InputError("{}: {}", file, message), answer(std::move(likeliest)) {}

  /// The settings of the likeliest reading. Empty if none is likely.
  std::vector<Setting> answer;
};

}  // namespace rwne
