#pragma once

// The two kinds of field in Protocol Buffers that ONNX models of ours have: a number, and bytes after their length.
// A library would hold the whole message in memory, and the vectors are streamed.

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "rwne/support/error.h"

namespace rwne::protobuf {

inline std::string varint(std::uint64_t value) {
  std::string bytes;
  for (; value >= 0x80; value >>= 7) bytes += static_cast<char>(value | 0x80);
  return bytes + static_cast<char>(value);
}

inline std::string number(std::uint64_t field, std::uint64_t value) { return varint(field << 3) + varint(value); }
/// What stands before `size` bytes.
inline std::string opening(std::uint64_t field, std::uint64_t size) { return varint(field << 3 | 2) + varint(size); }
inline std::string bytes(std::uint64_t field, std::string_view content) {
  return opening(field, content.size()).append(content);
}

struct Field {
  std::uint64_t number;
  std::string_view bytes;
};

/// Each occurrence of `field` in `message`. Throws ContentError for any other kind of field, or a message cut short.
inline std::vector<Field> fields(std::string_view message, std::uint64_t field) {
  const auto require = [](bool holds) {
    if (!holds) throw ContentError("this is not an ONNX file that rwne exported, or it is cut short; export it again");
  };
  const auto take_varint = [&] {
    std::uint64_t value = 0;
    for (int shift = 0;; shift += 7) {
      require(!message.empty() && shift < 64);
      const auto byte = static_cast<unsigned char>(message[0]);
      message.remove_prefix(1);
      value |= std::uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) return value;
    }
  };
  std::vector<Field> found;
  while (!message.empty()) {
    const std::uint64_t tag = take_varint();
    const std::uint64_t value = take_varint();
    const std::uint64_t size = tag % 8 == 2 ? value : 0;
    require((tag % 8 == 0 || tag % 8 == 2) && size <= message.size());
    if (tag >> 3 == field) found.push_back({value, message.substr(0, size)});
    message.remove_prefix(size);
  }
  return found;
}

}  // namespace rwne::protobuf
