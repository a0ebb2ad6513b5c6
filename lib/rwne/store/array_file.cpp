#include "rwne/store/array_file.h"

#include <bit>
#include <charconv>

#include "rwne/support/checksum.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

static_assert(std::endian::native == std::endian::little, "arrays are stored as they lie in memory");

constexpr std::size_t kArrayAlignment = 64;  // A cache line.
constexpr std::size_t kCheckedBlockBytes = std::size_t{64} << 10;

constexpr std::string_view kArraysMark = "rwne-arrays";
constexpr std::size_t kHexDigits = 16;

std::string arrays_ending(int version, std::uint64_t array_bytes) {
  return fmt::format("{} {:06} {:016x} ", kArraysMark, version, array_bytes);
}

std::string_view as_text(std::span<const std::byte> bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

// 0 for anything else.
std::uint64_t parse_hex(std::string_view text) {
  std::uint64_t value = 0;
  std::from_chars(text.data(), text.data() + text.size(), value, 16);
  return value;
}

}  // namespace

void ArrayWriter::add_bytes(const std::string& name, std::span<const std::byte> bytes) {
  if (!arrays_.contains(name)) {
    write(std::string(-size_ % kArrayAlignment, '\0'));
    arrays_[name] = {{"offset", size_}};
  }
  write(as_text(bytes));
  arrays_[name]["bytes"] = size_ - arrays_[name]["offset"].get<std::uint64_t>();
}

void ArrayWriter::add_names(const std::string& name, const Names& names) {
  const Names::Arrays arrays = names.arrays();
  add(name + ".text", arrays.text);
  add(name + ".starts", arrays.starts);
  add(name + ".slots", arrays.slots);
}

void ArrayWriter::write(std::string_view bytes) {
  size_ += bytes.size();
  while (!bytes.empty()) {
    const std::string_view piece = bytes.substr(0, kCheckedBlockBytes - block_.size());
    block_ += piece;
    bytes.remove_prefix(piece.size());
    if (block_.size() == kCheckedBlockBytes) end_block();
  }
}

void ArrayWriter::end_block() {
  hashes_.push_back(hash_text(block_));
  file_.write(block_);
  block_.clear();
}

void ArrayWriter::commit(const Json& facts) {
  write(std::string(-size_ % kArrayAlignment, '\0'));
  if (!block_.empty()) end_block();
  std::string rest(as_text(std::as_bytes(std::span(hashes_))));
  rest += dump_json({{"arrays", arrays_}, {"facts", facts}});
  rest += arrays_ending(kArrayFormat, size_);
  file_.write(rest);
  file_.write(fmt::format("{:016x}", hash_text(rest)));
  file_.commit();
}

std::shared_ptr<const ArrayFile> ArrayFile::open(const std::filesystem::path& path, Holding holding) {
  std::shared_ptr<const ArrayFile> file(new ArrayFile(path, holding));
  if (holding == Holding::kCopied) file->check_all();
  return file;
}

ArrayFile::ArrayFile(const std::filesystem::path& path, Holding holding) : path_(path), mapping_(path, holding) {
  const std::string_view file = mapping_.bytes();
  if (file.empty() && !std::filesystem::is_empty(path))
    throw Error("{}: cannot map the file into memory; raise the limit on memory, or copy the run", path.string());
  const std::size_t ending_bytes = arrays_ending(0, 0).size() + kHexDigits;
  const std::string_view ending = file.substr(file.size() - std::min(file.size(), ending_bytes));
  const std::vector<std::string_view> words = split(ending, ' ');
  const bool has_ending = ending.size() == ending_bytes && words.size() == 4 && words[0] == kArraysMark;
  if (!has_ending) fail_damaged("it is cut short");

  const std::uint64_t array_bytes = parse_hex(words[2]);
  if (array_bytes > file.size() - ending_bytes) fail_damaged("it is cut short");
  const std::string_view rest = file.substr(array_bytes, file.size() - array_bytes - kHexDigits);
  if (fmt::format("{:016x}", hash_text(rest)) != words[3]) fail_damaged("its checksum does not match");
  require_format({{"version", parse_count(words[1]).value_or(0)}}, "version", kArrayFormat, path.string());

  const std::size_t blocks = (array_bytes + kCheckedBlockBytes - 1) / kCheckedBlockBytes;
  const std::size_t index_start = array_bytes + blocks * sizeof(std::uint64_t);
  if (index_start > file.size() - ending_bytes) fail_damaged("it is cut short");
  arrays_ = std::as_bytes(std::span(file.data(), array_bytes));
  hashes_ = {reinterpret_cast<const std::uint64_t*>(rest.data()), blocks};
  is_checked_ = std::vector<std::atomic<bool>>(blocks);
  index_ = parse_json(file.substr(index_start, file.size() - ending_bytes - index_start), path.string());
}

Names ArrayFile::names(const std::string& name) const {
  const Names::Arrays arrays{unchecked<char>(name + ".text"), unchecked<std::uint64_t>(name + ".starts"),
                             unchecked<Names::Slot>(name + ".slots")};
  if (arrays.starts.empty() || !std::has_single_bit(arrays.slots.size())) fail_damaged("its names are incomplete");
  return {arrays, [file = shared_from_this()](std::span<const std::byte> bytes) { file->check(bytes); }};
}

std::span<const std::byte> ArrayFile::bytes_of(const std::string& name) const {
  if (!index_.at("arrays").contains(name)) fail_damaged(fmt::format("it lacks the array {}", name));
  const Json& entry = index_.at("arrays").at(name);
  const std::uint64_t offset = entry.at("offset");
  const std::uint64_t bytes = entry.at("bytes");
  if (offset > arrays_.size() || bytes > arrays_.size() - offset) fail_damaged("an array lies past its end");
  return arrays_.subspan(offset, bytes);
}

void ArrayFile::check(std::span<const std::byte> bytes) const {
  if (bytes.empty()) return;
  const auto begin = static_cast<std::size_t>(bytes.data() - arrays_.data());
  if (begin > arrays_.size() || bytes.size() > arrays_.size() - begin) fail_damaged("an entry lies past its end");
  const std::size_t last_block = (begin + bytes.size() - 1) / kCheckedBlockBytes;
  for (std::size_t block = begin / kCheckedBlockBytes; block <= last_block; ++block) {
    if (is_checked_[block].load(std::memory_order_relaxed)) continue;
    const std::string_view content = as_text(arrays_).substr(block * kCheckedBlockBytes, kCheckedBlockBytes);
    if (hash_text(content) != hashes_[block]) fail_damaged("its checksum does not match");
    is_checked_[block].store(true, std::memory_order_relaxed);
  }
}

void ArrayFile::fail_damaged(std::string_view sign) const {
  throw DamagedArrays("{} is damaged: {}; restore it, or let `rwne resume` write it again", path_.string(), sign);
}

}  // namespace rwne
