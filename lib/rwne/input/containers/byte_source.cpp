#include "rwne/input/containers/byte_source.h"

#include <fcntl.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "rwne/support/error.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kPieceBytes = std::size_t{256} << 10;

// What tools and publishers put beside the data.
bool is_side_file(const fs::path& path) {
  const std::string name = lowercase(path.filename().string());
  const auto starts = [&](std::string_view start) { return name.starts_with(start); };
  const std::array openings{".", "_", "readme", "licen", "copying", "meta.", "ent.", "rel."};
  return std::any_of(openings.begin(), openings.end(), starts) || name.ends_with(".md") || name.ends_with(".html") ||
         name.ends_with(".pdf");
}

// Of `files`, the one with data, or the parts of one table in order.
std::vector<std::string> data_files(const std::string& container, std::vector<std::string> files,
                                    std::string_view advice) {
  if (files.size() > 1) std::erase_if(files, is_side_file);
  std::sort(files.begin(), files.end());
  if (files.empty()) fail_at(container, 0, "there is no data in here; give a file");
  const auto is_part = [&](const fs::path& file) {
    const std::string name = file.filename();
    const bool is_named_so =
        name.starts_with("part-") || name.starts_with("part_") || name.starts_with("part.") || has(name, ".part");
    return is_named_so && file.extension() == fs::path(files[0]).extension();
  };
  if (files.size() == 1 || std::all_of(files.begin(), files.end(), is_part)) return files;
  std::vector<std::string> shown;
  for (std::size_t i = 0; i < std::min<std::size_t>(files.size(), 6); ++i) shown.push_back(quote(files[i]));
  fail_at(container, 0,
          fmt::format("this holds {} files, such as {}; {}", files.size(), fmt::join(shown, ", "), advice));
}

// Reads each of `count` parts in turn, with a line end after each.
ReadPiece joined_parts(std::size_t count, const std::function<ReadPiece(std::size_t)>& open) {
  return [count, open, next = std::size_t{1}, part = open(0)](std::string& out) mutable {
    if (part(out)) return true;
    if (next == count) return false;
    out += '\n';
    part = open(next++);
    return true;
  };
}

ReadPiece starting_with(std::string start, ReadPiece rest) {
  return [start = std::move(start), rest = std::move(rest)](std::string& out) mutable {
    if (start.empty()) return rest(out);
    out += std::exchange(start, {});
    return true;
  };
}

// A member may be gzipped in its turn. The limit then holds for both layers together.
ReadPiece member_reader(const std::shared_ptr<Archive>& archive, const std::string& member, const std::string& name) {
  archive->open(member);
  std::string start;
  archive->read(start);
  const bool is_gzip = start.starts_with("\x1F\x8B");
  ReadPiece read = starting_with(std::move(start), [archive](std::string& out) { return archive->read(out); });
  return is_gzip ? Gunzip(name, read) : read;
}

}  // namespace

// The input as it came. Its start is kept, so that an archive can be read again from the top.
struct ByteSource::Input {
  bool read(std::string& out) {
    if (position < kept.size()) {
      const std::size_t count = std::min(kPieceBytes, kept.size() - position);
      out.append(kept, position, count);
      position += count;
      return true;
    }
    if (!file) return false;
    std::string piece(kPieceBytes, '\0');
    piece.resize(file->read(piece));
    if (piece.size() < kPieceBytes) file.reset();  // A terminal would ask for a second end of file.
    if (keeps) {
      kept += piece;
      position = kept.size();
    }
    if (copy != nullptr) *copy += piece;
    out += piece;
    return !piece.empty();
  }

  std::optional<File> file;
  bool can_reopen = false;
  std::string kept;
  std::size_t position = 0;
  bool keeps = true;
  std::string* copy = nullptr;
  std::shared_ptr<const std::string> whole;  // Of an archive that is no file.
};

ByteSource::ByteSource(const fs::path& path)
    : name_(path == "-" ? "standard input" : path.string()), input_(std::make_shared<Input>()) {
  std::error_code error;
  if (path == "-" || !fs::is_directory(path, error)) {
    input_->file = path == "-" ? File::standard_input() : File(path, O_RDONLY);
    input_->can_reopen = !is_stream(path);
    unpack();
    return;
  }
  std::vector<std::string> files;
  for (const fs::directory_entry& entry : fs::directory_iterator(path, error)) {
    if (entry.is_regular_file() && !is_side_file(entry.path())) files.push_back(entry.path().filename());
  }
  files = data_files(name_, files, "give the path of one");
  container_ = "folder";
  read_piece_ = joined_parts(files.size(), [path, files](std::size_t i) {
    return [part = std::make_shared<ByteSource>(path / files[i])](std::string& out) { return part->read(out); };
  });
}

ByteSource::ByteSource(std::string name, std::string bytes)
    : name_(std::move(name)), input_(std::make_shared<Input>()) {
  input_->kept = std::move(bytes);
  unpack();
}

void ByteSource::unpack() {
  read_piece_ = [input = input_](std::string& out) { return input->read(out); };
  if (peek().starts_with("\x1F\x8B")) unpack_gzip();
  const std::string kind = Archive::kind_of(peek());
  if (!kind.empty()) open_archive(kind);
  input_->keeps = false;
}

void ByteSource::unpack_gzip() {
  gzipped_ = true;
  read_piece_ = Gunzip(name_, starting_with(std::exchange(peeked_, {}), read_piece_));
}

void ByteSource::open_archive(const std::string& kind) {
  container_ = kind;
  peeked_.clear();
  if (!input_->can_reopen) {
    for (std::string piece; input_->read(piece);) piece.clear();
    input_->whole = std::make_shared<const std::string>(std::exchange(input_->kept, {}));
  }
  archive_ = std::make_shared<Archive>(name_, input_->whole);
  const std::vector<std::string>& members = archive_->members();
  const auto marks_bundle = [](const std::string& member) {
    return member.ends_with(".npy") || member.ends_with("data.pkl") ||
           is_one_of(member, {"[Content_Types].xml", "xl/workbook.xml", "mimetype"});
  };
  is_bundle_ = kind == "zip" && std::any_of(members.begin(), members.end(), marks_bundle);
  read_piece_ = [](std::string& /*out*/) { return false; };
  if (is_bundle_) return;

  const std::vector<std::string> files = data_files(name_, members, "unpack it, and give the one that you mean");
  const ReadPiece parts = joined_parts(files.size(), [archive = archive_, files, name = name_](std::size_t i) {
    return member_reader(archive, files[i], name);
  });
  read_piece_ = [parts, archive = archive_, name = name_, unpacked = std::uint64_t{0},
                 packed = std::uint64_t{0}](std::string& out) mutable {
    const std::size_t before = out.size();
    const bool more = parts(out);
    unpacked += out.size() - before;
    packed = std::max(packed, archive->packed_bytes_read());
    check_expansion(name, packed, unpacked);
    return more;
  };
  if (files.size() == 1 && !files[0].empty()) name_ += "/" + percent_escape(files[0], false);
}

bool ByteSource::is_plain_file() const { return input_->can_reopen && !gzipped_ && container_.empty(); }

void ByteSource::copy_input_to(std::string& copy) {
  copy += input_->whole ? *input_->whole : input_->kept;
  input_->copy = &copy;
}

std::string_view ByteSource::peek() {
  while (peeked_.size() < kPieceBytes && read_piece_(peeked_)) {
  }
  return peeked_;
}

bool ByteSource::read(std::string& out) {
  if (peeked_.empty()) return read_piece_(out);
  out += std::exchange(peeked_, {});
  return true;
}

std::string ByteSource::read_all() {
  std::string bytes;
  while (read(bytes)) {
  }
  return bytes;
}

}  // namespace rwne
