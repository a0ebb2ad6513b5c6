#include "rwne/support/json_text.h"

#include <set>
#include <vector>

#include "rwne/support/error.h"
#include "rwne/support/files.h"
#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {

Json parse_json(std::string_view text, const std::string& name) {
  // Parsing takes time quadratic in both counts.
  constexpr std::size_t kMostKeysOrObjects = 10'000;
  std::size_t objects = 0;
  std::vector<std::set<std::string>> open_objects;
  const auto check = [&](int depth, Json::parse_event_t event, const Json& parsed) {
    if (depth > limits::kNesting) {
      fail_at(name, 0, fmt::format("nested deeper than the limit of {}; flatten it", limits::kNesting));
    }
    if (event == Json::parse_event_t::object_start) {
      open_objects.emplace_back();
      ++objects;
    }
    if (std::max(objects, open_objects.empty() ? 0 : open_objects.back().size()) > kMostKeysOrObjects) {
      fail_at(name, 0,
              fmt::format("more objects, or keys in one, than the limit of {}; check the file", kMostKeysOrObjects));
    }
    if (event == Json::parse_event_t::object_end) open_objects.pop_back();
    if (event != Json::parse_event_t::key) return true;
    if (!open_objects.back().insert(parsed.get<std::string>()).second) {
      fail_at(name, 0, fmt::format("the key {} stands twice; keep one", quote(parsed.get<std::string>())));
    }
    return true;
  };
  try {
    return Json::parse(text, check, true, true);
  } catch (const Json::parse_error& error) {
    const std::string_view before = text.substr(0, error.byte - 1);
    const std::string_view what = error.what();
    fail_at(name, 1 + static_cast<std::uint64_t>(std::count(before.begin(), before.end(), '\n')),
            fmt::format("not valid JSON ({}); correct it", what.substr(what.find(": ") + 2, 200)));
  } catch (const Json::out_of_range&) {
    fail_at(name, 0, "a number is too large for JSON; correct it");
  }
}

std::string dump_json(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

void write_json(const std::filesystem::path& path, const Json& json, const std::filesystem::path& like) {
  write_file(path, dump_json(json, 2) + "\n", like);
}

void require_format(const Json& json, const std::string& key, int newest, const std::string& name) {
  if (!json.is_object()) fail_at(name, 0, "expected a JSON object; write {...}");
  const Json version = json.value(key, Json(1));
  if (!version.is_number_integer() || version < 1 || version > newest) {
    fail_at(name, 0,
            fmt::format("format version {} is unknown to this release, which reads up to {}; use a newer rwne",
                        quote(dump_json(version)), newest));
  }
}

}  // namespace rwne
