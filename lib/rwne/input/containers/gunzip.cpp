#include "rwne/input/containers/gunzip.h"

#include <zlib.h>

#include "rwne/input/containers/archive.h"
#include "rwne/support/error.h"

namespace rwne {

Gunzip::Gunzip(std::string name, ReadPiece packed) : name_(std::move(name)), packed_(std::move(packed)) {
  stream_.reset(new z_stream{}, [](z_stream* stream) {
    inflateEnd(stream);
    delete stream;
  });
  if (inflateInit2(stream_.get(), 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
}

bool Gunzip::refill() {
  if (position_ < pending_.size()) return true;
  pending_.clear();
  position_ = 0;
  while (pending_.empty() && packed_(pending_)) {
  }
  return !pending_.empty();
}

bool Gunzip::operator()(std::string& out) {
  // One file may hold several members, as `cat a.gz b.gz` makes, and may end in zero padding.
  while (member_ended_) {
    if (!refill()) return false;
    if (pending_[position_] == '\0') {
      ++position_;
    } else {
      inflateReset(stream_.get());
      member_ended_ = false;
    }
  }
  refill();
  constexpr std::size_t kRoom = std::size_t{32} << 10;
  const std::size_t before = out.size();
  const std::size_t offered = std::min(8 * kRoom, pending_.size() - position_);
  out.resize(before + kRoom);
  z_stream& stream = *stream_;
  stream.next_in = reinterpret_cast<Bytef*>(pending_.data() + position_);
  stream.avail_in = static_cast<uInt>(offered);
  stream.next_out = reinterpret_cast<Bytef*>(out.data() + before);
  stream.avail_out = kRoom;
  const int status = inflate(&stream, Z_NO_FLUSH);
  if (status != Z_OK && status != Z_STREAM_END) {
    fail_at(name_, 0,
            fmt::format("the gzip data is {}; fetch or pack the file again",
                        status == Z_BUF_ERROR ? "cut short" : "damaged"));
  }
  member_ended_ = status == Z_STREAM_END;
  out.resize(out.size() - stream.avail_out);
  position_ += offered - stream.avail_in;
  packed_bytes_ += offered - stream.avail_in;
  unpacked_bytes_ += out.size() - before;
  check_expansion(name_, packed_bytes_, unpacked_bytes_);
  return true;
}

}  // namespace rwne
