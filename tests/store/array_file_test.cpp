#include "rwne/store/array_file.h"

#include "helpers.h"
#include "rwne/support/checksum.h"

namespace rwne {

std::string small_array_file(const Scratch& scratch) {
  ArrayWriter writer(scratch / "whole");
  writer.add("odd", std::array<char, 3>{1, 2, 3});
  writer.add("numbers", std::array{1.5, 2.5});
  writer.add("numbers", std::array{3.5});
  writer.commit({{"note", "kept"}});
  return content_of(scratch / "whole");
}

TEST(ArrayFile, ReadsBackAndNoticesAnyFlippedBitOrCut) {
  const Scratch scratch;
  const std::string whole = small_array_file(scratch);
  const auto file = ArrayFile::open(scratch / "whole");
  const std::span<const double> numbers = file->array<double>("numbers");
  EXPECT_THAT(std::vector(numbers.begin(), numbers.end()), ElementsAre(1.5, 2.5, 3.5));
  EXPECT_EQ(reinterpret_cast<std::uintptr_t>(numbers.data()) % 64, 0);
  EXPECT_EQ(file->facts().at("note"), "kept");

  const auto read = [&](const std::string& bytes) {
    std::ofstream(scratch / "changed", std::ios::binary) << bytes;
    ArrayFile::open(scratch / "changed")->array<double>("numbers");
  };
  for (std::size_t i = 0; i < whole.size(); ++i) {
    std::string flipped = whole;
    flipped[i] = static_cast<char>(flipped[i] ^ (1 << i % 8));
    ASSERT_THROW(read(flipped), DamagedArrays) << i;
    ASSERT_THROW(read(whole.substr(0, i)), DamagedArrays) << i;
  }
}

TEST(ArrayFile, ANewerFormatIsRefusedByVersion) {
  const Scratch scratch;
  std::string bytes = small_array_file(scratch);
  bytes.resize(bytes.size() - 16);
  bytes.replace(bytes.rfind("000003"), 6, "000004");
  write_file(scratch / "newer", fmt::format("{}{:016x}", bytes, hash_text(bytes.substr(128))));
  EXPECT_THAT(message_of([&] { ArrayFile::open(scratch / "newer"); }), HasSubstr("newer rwne"));
}

TEST(ArrayFile, ANameIsFoundWithoutReadingTheOthers) {
  const Scratch scratch;
  Names names;
  for (int i = 0; i < 50'000; ++i) names.add(fmt::format("name {:05}", i));
  ArrayWriter writer(scratch / "names");
  writer.add_names("names", names);
  writer.commit(Json::object());

  Names grown = ArrayFile::open(scratch / "names")->names("names");
  EXPECT_EQ(grown.add("name 00007"), 7);
  EXPECT_EQ(grown.add("new"), 50'000);

  // Reading the damaged name is noticed, so finding the others does not read it.
  std::string bytes = content_of(scratch / "names");
  bytes[bytes.find("name 25000")] = 'N';
  write_file(scratch / "names", bytes);
  const Names mapped = ArrayFile::open(scratch / "names")->names("names");
  EXPECT_EQ(mapped.size(), 50'000);
  EXPECT_EQ(mapped.find("name 00003"), 3);
  EXPECT_EQ(mapped.find("name 49999"), 49'999);
  EXPECT_EQ(mapped.find("no name"), std::nullopt);
  EXPECT_THROW(mapped.find("name 25000"), DamagedArrays);
}

}  // namespace rwne
