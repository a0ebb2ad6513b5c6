#include "rwne/input/containers/byte_source.h"

#include <fcntl.h>

#include <algorithm>
#include <utility>

#include "rwne/support/error.h"
#include "rwne/support/interruption.h"
#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kPieceBytes = std::size_t{256} << 10;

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

// Opens members of one archive. A member may be gzipped in its turn, and the limit on expansion holds for both layers
// and all members together.
class MemberReader {
 public:
  MemberReader(const Archive& archive, std::string name)
      : state_(std::make_shared<State>(State{archive.reopened(), std::move(name)})) {}

  ReadPiece open(const std::string& member) const {
    state_->archive.open(member);
    std::string start;
    state_->archive.read(start);
    const bool is_gzip = start.starts_with("\x1F\x8B");
    ReadPiece read =
        starting_with(std::move(start), [state = state_](std::string& out) { return state->archive.read(out); });
    if (is_gzip) read = Gunzip(state_->name, read);
    return [read, state = state_](std::string& out) {
      const std::size_t before = out.size();
      const bool more = read(out);
      state->unpacked += out.size() - before;
      state->packed = std::max(state->packed, state->archive.packed_bytes_read());
      check_expansion(state->name, state->packed, state->unpacked);
      return more;
    };
  }
  const Archive& archive() const { return state_->archive; }

 private:
  struct State {
    Archive archive;
    std::string name;
    std::uint64_t packed = 0;
    std::uint64_t unpacked = 0;
  };
  std::shared_ptr<State> state_;
};

bool is_bundle(const std::vector<std::string>& members) {
  const auto marks_bundle = [](const std::string& member) {
    return member.ends_with(".npy") || member.ends_with("data.pkl") ||
           is_one_of(member, {"[Content_Types].xml", "xl/workbook.xml", "mimetype"});
  };
  const auto is_part = [](const fs::path& member) { return member.filename().native().starts_with("part-"); };
  const bool has_parts = members.size() > 1 && std::any_of(members.begin(), members.end(), is_part);
  return std::any_of(members.begin(), members.end(), marks_bundle) && !has_parts;
}

bool has_ended(std::string& /*out*/) { return false; }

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
    out += piece;
    return !piece.empty();
  }

  std::optional<File> file;
  bool can_reopen = false;
  std::string kept;
  std::size_t position = 0;
  bool keeps = true;
  std::shared_ptr<const std::string> whole;  // Of an archive that is no file.
};

ByteSource::ByteSource(const fs::path& path)
    : name_(path == "-" ? "standard input" : path.string()), input_(std::make_shared<Input>()) {
  std::error_code error;
  if (path != "-" && fs::is_directory(path, error)) {
    open_folder(path);
    return;
  }
  input_->file = path == "-" ? File::standard_input() : File(path, O_RDONLY);
  input_->can_reopen = !is_stream(path);
  unpack();
}

ByteSource::ByteSource(std::string name, std::string bytes)
    : name_(std::move(name)), input_(std::make_shared<Input>()) {
  input_->kept = std::move(bytes);
  unpack();
}

ByteSource ByteSource::from_pieces(std::string name, ReadPiece pieces) {
  ByteSource bytes;
  bytes.name_ = std::move(name);
  bytes.input_ = std::make_shared<Input>();
  bytes.read_piece_ = std::move(pieces);
  return bytes;
}

void ByteSource::open_folder(const fs::path& path) {
  container_ = "folder";
  for (const std::string& file : data_files(name_, files_of_folder(path), "give the path of one"))
    parts_.push_back({partition_keys(file), [whole = path / file] { return ByteSource(whole); }});
  read_piece_ = joined_parts(parts_.size(), [parts = parts_](std::size_t i) {
    return [part = std::make_shared<ByteSource>(parts[i].open())](std::string& out) { return part->read(out); };
  });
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
  input_->keeps = !input_->can_reopen;
  // libarchive does not compare gzip's checksum, so our own reader goes through the data first.
  for (std::string piece; gzipped_ && read_piece_(piece);) piece.clear();
  if (!input_->can_reopen) {
    for (std::string piece; input_->read(piece);) piece.clear();
    input_->whole = std::make_shared<const std::string>(std::exchange(input_->kept, {}));
  }
  archive_ = std::make_shared<Archive>(name_, input_->whole);
  is_bundle_ = kind == "zip" && is_bundle(archive_->members());
  read_piece_ = has_ended;
  if (is_bundle_) return;
  open_members(data_files(name_, archive_->members(), "unpack it, and give the one that you mean"));
}

void ByteSource::open_members(const std::vector<std::string>& files) {
  const MemberReader reader(*archive_, name_);
  const auto name_of = [&](const std::string& file) { return name_ + "/" + percent_escape(file, false); };
  read_piece_ = joined_parts(files.size(), [reader, files](std::size_t i) { return reader.open(files[i]); });
  if (files.size() == 1 && partition_keys(files[0]).empty()) {
    if (!files[0].empty()) name_ = name_of(files[0]);
    open_inner_bundle(reader.archive());
    return;
  }
  // A reader of their own, so that opening them does not move the joined bytes on.
  const MemberReader part_reader(*archive_, name_);
  for (const std::string& file : files) {
    const auto open = [part_reader, file, name = name_of(file)] {
      ByteSource part = from_pieces(name, part_reader.open(file));
      part.open_inner_bundle(part_reader.archive());
      return part;
    };
    parts_.push_back({partition_keys(file), open});
  }
}

// A workbook or an .npz file is a zip archive itself.
void ByteSource::open_inner_bundle(const Archive& outer) {
  if (Archive::kind_of(peek()) != "zip") return;
  std::string bytes;
  while (read(bytes)) {
    if (bytes.size() <= limits::kDocumentBytes) continue;
    fail_at(name_, 0,
            fmt::format("an archive inside an archive is larger than the limit of {} MiB; unpack the outer one",
                        limits::kDocumentBytes >> 20));
  }
  archive_ = std::make_shared<Archive>(name_, std::make_shared<const std::string>(std::move(bytes)));
  archive_->count_as_packed_at_most(outer.packed_bytes_read());
  is_bundle_ = is_bundle(archive_->members());
  if (!is_bundle_) fail_at(name_, 0, "this is an archive inside an archive; unpack the outer one");
  read_piece_ = has_ended;
}

bool ByteSource::is_plain_file() const { return input_->can_reopen && !gzipped_ && container_.empty(); }

std::string_view ByteSource::peek() {
  while (peeked_.size() < kPieceBytes && read_piece_(peeked_)) {
  }
  return peeked_;
}

bool ByteSource::read(std::string& out) {
  interruption_point();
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
