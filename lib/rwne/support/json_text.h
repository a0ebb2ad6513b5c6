#pragma once

#include <filesystem>
#include <nlohmann/json.hpp>
#include <string>
#include <string_view>

namespace rwne {

using Json = nlohmann::ordered_json;

/// Parses JSON that may have comments. Refuses repeated keys and deep nesting. `name` stands in messages.
Json parse_json(std::string_view text, const std::string& name);
/// Bytes that are not UTF-8, as in some file names, become U+FFFD.
std::string dump_json(const Json& json, int indent = -1);
void write_json(const std::filesystem::path& path, const Json& json, const std::filesystem::path& like = {});

/// Refuses a stored format that a newer release wrote. `json` holds it under `key`; without it, it is 1.
void require_format(const Json& json, const std::string& key, int newest, const std::string& name);

}  // namespace rwne
