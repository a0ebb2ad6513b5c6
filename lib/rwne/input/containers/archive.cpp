#include "rwne/input/containers/archive.h"

#include <archive.h>
#include <archive_entry.h>

#include <clocale>

#include "rwne/support/error.h"
#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {

void check_expansion(const std::string& name, std::uint64_t packed, std::uint64_t unpacked) {
  if (unpacked <= std::max(limits::kGzipFreeBytes, packed * limits::kGzipRatio)) return;
  fail_at(name, 0,
          fmt::format("the packed data expands past the limit of {} times; if that is right, unpack it first",
                      limits::kGzipRatio));
}

std::string Archive::kind_of(std::string_view start) {
  if (start.starts_with("PK\x03\x04")) return "zip";
  if (start.starts_with("\xFD\x37zXZ")) return "xz";
  if (start.starts_with("BZh") && start.size() > 10 && start.substr(4).starts_with("1AY&SY")) return "bzip2";
  if (start.starts_with("\x28\xB5\x2F\xFD") || start.starts_with("\x50\x2A\x4D\x18")) return "zstd";
  const bool is_tar = start.size() >= 512 && start.substr(257).starts_with("ustar") && start[99] == '\0';
  return is_tar ? "tar" : "";
}

Archive::Archive(std::string name, std::shared_ptr<const std::string> bytes)
    : name_(std::move(name)), bytes_(std::move(bytes)) {
  rewind();
  while (next_member()) {
    members_.push_back(member_);
    if (member_.empty()) break;
    if (members_.size() > limits::kArchiveMembers) {
      fail_at(name_, 0,
              fmt::format("more files than the limit of {}; unpack the one that you mean", limits::kArchiveMembers));
    }
    // Passing over a tar's member unpacks it, so the limit must see that.
    const bool is_tar = (archive_format(reader_.get()) & ARCHIVE_FORMAT_BASE_MASK) == ARCHIVE_FORMAT_TAR;
    for (std::string piece; is_tar && read(piece);) piece.clear();
  }
  const bool is_lone_stream = archive_format(reader_.get()) == ARCHIVE_FORMAT_RAW;
  const bool is_packed = archive_filter_count(reader_.get()) > 1;
  const bool is_gzipped = archive_filter_code(reader_.get(), 0) == ARCHIVE_FILTER_GZIP;  // ByteSource checks that.
  if (is_packed && !is_lone_stream && !is_gzipped) check_packing();
  rewind();
}

// A tar archive ends before the packing around it does, and that has its checksum at the very end.
void Archive::check_packing() {
  rewind(View::kOneStream);
  next_member();
  for (std::string piece; read(piece);) piece.clear();
}

Archive Archive::reopened() const {
  Archive copy = *this;
  copy.rewind();
  return copy;
}

void Archive::rewind(View view) {
  reader_.reset(archive_read_new(), archive_read_free);
  archive* reader = reader_.get();
  if (reader == nullptr) throw std::bad_alloc();
  for (const auto support :
       {archive_read_support_filter_gzip, archive_read_support_filter_bzip2, archive_read_support_filter_xz,
        archive_read_support_filter_zstd, archive_read_support_format_raw}) {
    // A warning means that it would start another program.
    if (support(reader) != ARCHIVE_OK)
      throw Error("this build's libarchive lacks a kind of packing; unpack {} first", name_);
  }
  if (view == View::kMembers) {
    archive_read_support_format_zip(reader);
    archive_read_support_format_tar(reader);
  }
  const int status = bytes_ ? archive_read_open_memory(reader, bytes_->data(), bytes_->size())
                            : archive_read_open_filename(reader, name_.c_str(), 1 << 16);
  if (status != ARCHIVE_OK) fail();
  next_index_ = 0;
  unpacked_bytes_ = 0;
}

bool Archive::next_member() {
  // libarchive gives names in the locale's encoding, and none at all where that lacks a letter.
  static const locale_t kUtf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  const std::shared_ptr<void> own_locale(uselocale(kUtf8), uselocale);
  for (std::size_t passed = 0; passed < limits::kArchiveMembers; ++passed) {
    archive_entry* entry = nullptr;
    const int status = archive_read_next_header(reader_.get(), &entry);
    if (status == ARCHIVE_EOF) return false;
    if (status < ARCHIVE_WARN) fail();
    if (archive_entry_filetype(entry) != AE_IFREG) continue;
    const char* path = archive_entry_pathname(entry);
    member_ = path != nullptr && *path != '\0' ? path : fmt::format("file {}", next_index_ + 1);
    if (archive_format(reader_.get()) == ARCHIVE_FORMAT_RAW) member_.clear();
    if (member_.empty() && archive_filter_count(reader_.get()) < 2) fail();
    ++next_index_;
    return true;
  }
  fail();
}

void Archive::open(const std::string& member) {
  const auto index = static_cast<std::size_t>(std::find(members_.begin(), members_.end(), member) - members_.begin());
  if (index == members_.size())
    fail_at(name_, 0, fmt::format("{} is missing from the archive; save it again", quote(member)));
  if (index < next_index_) rewind();
  while (next_index_ <= index) {
    if (!next_member()) fail();
  }
}

bool Archive::read(std::string& out) {
  constexpr std::size_t kPiece = std::size_t{64} << 10;
  const std::size_t before = out.size();
  out.resize(before + kPiece);
  const la_ssize_t count = archive_read_data(reader_.get(), out.data() + before, kPiece);
  if (count < 0) fail();
  out.resize(before + static_cast<std::size_t>(count));
  unpacked_bytes_ += static_cast<std::uint64_t>(count);
  check_expansion(name_, packed_bytes_read(), unpacked_bytes_);
  return count > 0;
}

std::string Archive::read_member(const std::string& member, std::size_t limit) {
  open(member);
  std::string bytes;
  while (read(bytes)) {
    if (bytes.size() <= limit) continue;
    fail_at(name_, 0,
            fmt::format("{} is larger than the limit of {} MiB; save the table as CSV", quote(member), limit >> 20));
  }
  return bytes;
}

std::uint64_t Archive::packed_bytes_read() const {
  const auto bytes = static_cast<std::uint64_t>(std::max<la_int64_t>(0, archive_filter_bytes(reader_.get(), -1)));
  return std::min(bytes, most_packed_bytes_);
}

void Archive::fail() const {
  const char* reason = archive_error_string(reader_.get());
  fail_at(name_, 0,
          fmt::format("the archive is damaged or cut short ({}); fetch or pack it again",
                      quote(reason != nullptr ? reason : "unreadable")));
}

}  // namespace rwne
