#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <string_view>

struct XXH3_state_s;

namespace rwne {

/// A running XXH3-64. It notices damage; it is no defence against forgery.
class Checksum {
 public:
  Checksum();
  void add(std::string_view bytes);
  template <typename T>
  void add_values(std::span<const T> values) {
    add({reinterpret_cast<const char*>(values.data()), values.size_bytes()});
  }
  /// 16 hexadecimal digits.
  std::string hex() const;

 private:
  std::unique_ptr<XXH3_state_s, void (*)(XXH3_state_s*)> state_;
};

std::string checksum_of_file(const std::filesystem::path& path);
std::uint64_t hash_text(std::string_view text);

}  // namespace rwne
