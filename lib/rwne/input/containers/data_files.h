#pragma once

// Which files of a folder or an archive hold its data: one file, or the *parts* of one table.

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace rwne {

/// What a folder named `day=1` says of every row below it.
struct PartitionKey {
  std::string column, value;
};

/// The files in `folder` that may be its data, as paths from there.
std::vector<std::string> files_of_folder(const std::filesystem::path& folder);

/// Of `files`, the one with data, or the parts in order. Otherwise it throws InputError, which ends with `advice`.
std::vector<std::string> data_files(const std::string& container, std::vector<std::string> files,
                                    std::string_view advice);

std::vector<PartitionKey> partition_keys(const std::filesystem::path& file);

/// Of a file, or of the files_of_folder().
std::string checksum_of_input(const std::filesystem::path& path);

}  // namespace rwne
