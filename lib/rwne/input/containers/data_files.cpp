#include "rwne/input/containers/data_files.h"

#include <fmt/ranges.h>

#include <array>
#include <cctype>
#include <regex>

#include "rwne/support/checksum.h"
#include "rwne/support/error.h"
#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

namespace fs = std::filesystem;

// LICENSE and readme-de.txt, but not licensees.txt or license_links.csv.
bool is_notice(const std::string& name) {
  const std::string word = name.substr(0, name.find_first_not_of("abcdefghijklmnopqrstuvwxyz"));
  const bool is_table = has(name, ".csv") || has(name, ".tsv") || has(name, ".parquet") || has(name, ".xlsx");
  return is_one_of(word, {"readme", "license", "licence", "licenses", "licences", "licensing", "copying"}) && !is_table;
}

bool is_hidden_folder(const std::string& name) {
  return name != "." && name != ".." && !has(name, "=") && (name.starts_with('.') || name.starts_with('_'));
}

// What tools and publishers put beside the data.
bool is_side_file(const fs::path& path) {
  const std::string name = lowercase(path.filename().string());
  const auto starts = [&](std::string_view start) { return name.starts_with(start); };
  const std::array openings{".", "_", "meta.", "ent.", "rel."};
  const bool is_unfinished = contains(path, "_temporary");
  return std::any_of(openings.begin(), openings.end(), starts) || is_notice(name) || is_unfinished ||
         name.ends_with(".md") || name.ends_with(".html") || name.ends_with(".pdf");
}

// BigQuery counts in twelve digits, Hive writes 000000_0, Athena and Trino start with the id of the query, Redshift
// writes 0000_part_00, and Snowflake data_0_0_0.
bool is_from_warehouse(const std::string& name) {
  static const std::regex kNames(
      R"((.*\D)?0000000\d{5}(\..*)?|\d{6}_\d+(_copy_\d+|_\d{8}_.*)?(\..*)?|\d{8}_\d{6}_\d{5}_[a-z0-9]{5}[_-].*|)"
      R"(.*\d{4}_part_\d\d(\..*)?|data_\d+_\d+_\d+\..*)");
  constexpr std::size_t kLongestName = 255;
  return name.size() <= kLongestName && std::regex_match(name, kNames);
}

bool is_named_part(const fs::path& file) {
  const std::string name = file.filename();
  if (!partition_keys(file).empty() || is_from_warehouse(name)) return true;
  return name.starts_with("part-") || name.starts_with("part_") || name.starts_with("part.") || has(name, ".part");
}

// The name without its counters and hashes: DuckDB writes data_0.parquet, and pyarrow a hash before "-0.parquet".
std::string without_counters(const fs::path& file) {
  std::string name = file.filename();
  std::erase_if(name, [](char c) { return std::isxdigit(static_cast<unsigned char>(c)) != 0; });
  return name;
}

// Only formats that state their columns are joined by a likeness of names, as a stranger among them then shows.
bool are_numbered_alike(const std::vector<std::string>& files) {
  return std::all_of(files.begin(), files.end(), [&](const fs::path& file) {
    const std::string name = file.filename();
    return is_one_of(file.extension().native(), {".parquet", ".pq", ".parq"}) &&
           std::any_of(name.begin(), name.end(), is_digit) && without_counters(file) == without_counters(files[0]);
  });
}

// Older versions of such a table stay among its files.
void refuse_versioned_table(const std::string& container, const fs::path& inner) {
  const bool is_iceberg = contains(inner, "metadata") && has(inner.filename().native(), ".metadata.json");
  if (!is_iceberg && !contains(inner, "_delta_log") && !contains(inner, ".hoodie")) return;
  fail_at(container, 0,
          fmt::format("this is {} table, whose files may hold deleted rows; export it as plain Parquet",
                      is_iceberg ? "an Iceberg" : "a Delta Lake or Hudi"));
}

// Its folder `data`, or one of its partitions, does not show what it is a part of.
void refuse_part_of_versioned_table(const fs::path& folder) {
  std::error_code ignored;
  fs::path root = fs::canonical(folder, ignored);
  while (has(root.filename().native(), "=")) root = root.parent_path();
  for (const char* log : {"_delta_log", ".hoodie"}) {
    if (fs::is_directory(root / log, ignored)) refuse_versioned_table(folder, log);
  }
  if (root.filename() != "data") return;
  for (const fs::directory_entry& entry : fs::directory_iterator(root.parent_path() / "metadata", ignored))
    refuse_versioned_table(folder, "metadata" / entry.path().filename());
}

}  // namespace

std::vector<std::string> files_of_folder(const fs::path& folder) {
  refuse_part_of_versioned_table(folder);
  std::vector<std::string> top;
  std::vector<std::string> below;
  std::size_t seen = 0;
  try {
    for (auto entry = fs::recursive_directory_iterator(folder, fs::directory_options::follow_directory_symlink);
         entry != fs::recursive_directory_iterator(); ++entry) {
      const fs::path file = entry->path().lexically_relative(folder);
      refuse_versioned_table(folder, file);
      if (is_hidden_folder(file.filename())) entry.disable_recursion_pending();
      if (entry->is_regular_file() && !is_side_file(file)) (entry.depth() == 0 ? top : below).push_back(file);
      if (++seen > limits::kArchiveMembers) {
        fail_at(folder.string(), 0,
                fmt::format("more files than the limit of {}; give a folder inside it", limits::kArchiveMembers));
      }
    }
  } catch (const fs::filesystem_error& error) {
    fail_at(folder.string(), 0, fmt::format("cannot list all of it: {}", error.code().message()));
  }
  // Beside a lone data file, other folders are other things.
  const bool has_lone_file = top.size() == 1 && !is_named_part(top[0]);
  if (has_lone_file) {
    std::erase_if(below, [&](const std::string& file) {
      return partition_keys(file).empty() && !are_numbered_alike({top[0], file});
    });
  }
  top.insert(top.end(), below.begin(), below.end());
  return top;
}

std::vector<std::string> data_files(const std::string& container, std::vector<std::string> files,
                                    std::string_view advice) {
  for (const std::string& file : files) {
    refuse_versioned_table(container, file);
  }
  if (files.size() > 1) std::erase_if(files, [&](const std::string& file) { return is_side_file(file); });
  std::sort(files.begin(), files.end());
  if (files.empty()) fail_at(container, 0, "there is no data in here; give a file");
  const auto is_part = [&](const fs::path& file) {
    // BigQuery's orders-000000000000 and returns-000000000000 are two tables.
    const auto table_of = [](const fs::path& part) {
      const std::string name = part.filename();
      return is_from_warehouse(name) ? name.substr(0, name.find_first_of("0123456789")) : "";
    };
    return is_named_part(file) && file.extension() == fs::path(files[0]).extension() &&
           table_of(file) == table_of(files[0]);
  };
  if (files.size() == 1 || std::all_of(files.begin(), files.end(), is_part) || are_numbered_alike(files)) return files;
  std::vector<std::string> shown;
  for (std::size_t i = 0; i < std::min<std::size_t>(files.size(), 6); ++i) shown.push_back(quote(files[i]));
  fail_at(container, 0,
          fmt::format("this holds {} files, such as {}; {}", files.size(), fmt::join(shown, ", "), advice));
}

std::vector<PartitionKey> partition_keys(const fs::path& file) {
  std::vector<PartitionKey> keys;
  for (const fs::path& folder : file.parent_path()) {
    const std::string& name = folder.native();
    const std::size_t equals = name.find('=');
    if (equals == std::string::npos || equals == 0) continue;
    const std::string value = percent_unescape(name.substr(equals + 1));
    keys.push_back({percent_unescape(name.substr(0, equals)), value == "__HIVE_DEFAULT_PARTITION__" ? "" : value});
  }
  return keys;
}

std::string checksum_of_input(const fs::path& path) {
  if (!fs::is_directory(path)) return checksum_of_file(path);
  std::vector<std::string> files = files_of_folder(path);
  std::ranges::sort(files);
  Checksum checksum;
  for (const std::string& file : files) checksum.add(checksum_of_file(path / file));
  return checksum.hex();
}

}  // namespace rwne
