#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "rwne/config/config.h"
#include "rwne/config/value_kind.h"

namespace rwne {

/// Whether `resume` may change an option. Those that shape the model may not.
enum class OnResume { kFixed, kFree };

struct Option {
  std::string key;
  std::function<Json(const Config&)> load;
  std::function<void(Config&, const Json&)> store;  // Unchecked.
  Json default_value;
  ValueKind kind;
  std::string help;
  OnResume on_resume = OnResume::kFixed;

  /// Throws InputError, with the range, unless the option takes `value`.
  void check(const Json& value) const;
  void assign(Config& config, const Json& value) const;
};

const std::vector<Option>& options();

/// Throws InputError, with the nearest key, if there is none by that name.
const Option& find_option(std::string_view key);

}  // namespace rwne
