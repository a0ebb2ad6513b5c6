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

/// Whether a stored config lists an option that has its default. Leaving out one that is new keeps the configs of
/// runs that do not use it valid under the released schema, and exports of older runs the same.
enum class WhenStored { kAlways, kUnlessDefault };

struct Option {
  std::string key;
  std::function<Json(const Config&)> load;
  std::function<void(Config&, const Json&)> store;  // Unchecked.
  Json default_value;
  ValueKind kind;
  std::string help;
  OnResume on_resume = OnResume::kFixed;
  WhenStored stored = WhenStored::kAlways;

  /// Throws InputError, with the range, unless the option takes `value`.
  void check(const Json& value) const;
  void assign(Config& config, const Json& value) const;
};

const std::vector<Option>& options();

/// Throws InputError, with the nearest key, if there is none by that name.
const Option& find_option(std::string_view key);

}  // namespace rwne
