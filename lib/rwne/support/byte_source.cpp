#include "rwne/support/byte_source.h"

#include <fcntl.h>
#include <zlib.h>

#include <array>

#include "rwne/support/error.h"
#include "rwne/support/limits.h"

namespace rwne {
namespace {

constexpr std::size_t kPieceBytes = std::size_t{256} << 10;

}  // namespace

ByteSource::ByteSource(const std::filesystem::path& path)
    : name_(path == "-" ? "standard input" : path.string()),
      file_(path == "-" ? File::standard_input() : File(path, O_RDONLY)) {
  refill();
  detect_compression();
}

ByteSource::ByteSource(std::string name, std::string bytes) : name_(std::move(name)), pending_(std::move(bytes)) {
  detect_compression();
}

void ByteSource::detect_compression() {
  using Signature = std::pair<std::string_view, std::string_view>;
  for (const auto& [magic, kind] : {Signature{"PK\x03\x04", "a zip archive or a spreadsheet"},
                                    {"\xD0\xCF\x11\xE0", "an Excel workbook"},
                                    {"\xFD"
                                     "7zXZ",
                                     "an xz archive"},
                                    {"BZh91AY", "a bzip2 archive"},
                                    {"\x28\xB5\x2F\xFD", "a zstd archive"}}) {
    if (pending_.starts_with(magic)) fail_at(name_, 0, fmt::format("this is {}; unpack it or save it as text", kind));
  }
  if (!pending_.starts_with("\x1F\x8B")) return;
  inflater_.reset(new z_stream{}, [](z_stream* stream) {
    inflateEnd(stream);
    delete stream;
  });
  if (inflateInit2(inflater_.get(), 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
}

bool ByteSource::refill() {
  if (position_ < pending_.size()) return true;
  if (!file_) return false;
  pending_.resize(kPieceBytes);
  pending_.resize(file_->read(pending_));
  position_ = 0;
  if (copy_ != nullptr) *copy_ += pending_;
  if (pending_.size() < kPieceBytes) file_.reset();  // A terminal would ask for a second end of file.
  return !pending_.empty();
}

void ByteSource::copy_input_to(std::string& copy) {
  copy += pending_;
  copy_ = &copy;
}

std::string_view ByteSource::peek() {
  while (peeked_.size() < kPieceBytes && read_piece(peeked_)) {
  }
  return peeked_;
}

bool ByteSource::read(std::string& out) {
  if (peeked_.empty()) return read_piece(out);
  out += std::exchange(peeked_, {});
  return true;
}

bool ByteSource::read_piece(std::string& out) {
  if (inflater_) return unpack(out);
  if (!refill()) return false;
  const std::size_t count = std::min(kPieceBytes, pending_.size() - position_);
  out.append(pending_, position_, count);
  position_ += count;
  return true;
}

bool ByteSource::unpack(std::string& out) {
  // One file may hold several members, as `cat a.gz b.gz` makes, and may end in zero padding.
  while (member_ended_) {
    if (!refill()) return false;
    if (pending_[position_] == '\0') {
      ++position_;
    } else {
      inflateReset(inflater_.get());
      member_ended_ = false;
    }
  }
  refill();
  const std::size_t before = out.size();
  const std::size_t offered = std::min(kPieceBytes, pending_.size() - position_);
  constexpr std::size_t kRoom = std::size_t{32} << 10;
  out.resize(before + kRoom);
  z_stream& stream = *inflater_;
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
  if (unpacked_bytes_ > std::max(limits::kGzipFreeBytes, packed_bytes_ * limits::kGzipRatio)) {
    fail_at(name_, 0,
            fmt::format("the gzip data expands past the limit of {} times; if that is right, unpack it first",
                        limits::kGzipRatio));
  }
  return true;
}

}  // namespace rwne
