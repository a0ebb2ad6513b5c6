#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

struct z_stream_s;

namespace rwne {

/// Appends the next piece of some bytes to a string. False at their end.
using ReadPiece = std::function<bool(std::string&)>;

/// Unpacks gzip data piece by piece.
class Gunzip {
 public:
  /// `name` stands in messages.
  Gunzip(std::string name, ReadPiece packed);
  bool operator()(std::string& out);

 private:
  bool refill();

  std::string name_;
  ReadPiece packed_;
  std::shared_ptr<z_stream_s> stream_;
  std::string pending_;
  std::size_t position_ = 0;
  bool member_ended_ = false;
  std::uint64_t packed_bytes_ = 0;
  std::uint64_t unpacked_bytes_ = 0;
};

}  // namespace rwne
