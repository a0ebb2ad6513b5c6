#include <fcntl.h>

#include "rwne/support/borrowed.h"
#include "rwne/support/checksum.h"
#include "train/small_runs.h"

namespace rwne {

TEST(CheckpointFile, NoticesAnyFlippedBitOrCut) {
  const Scratch scratch;
  const State state(config_with({"model.dim=2", "loss.lambda=0"}), 3, {});
  CheckpointWriter writer(scratch / "c.pt");
  for (const State::Table& table : state.tables) writer.add(table);
  writer.commit(Json::object());
  const std::string whole = content_of(scratch / "c.pt");
  const auto verify = [&](const std::string& bytes) {
    std::ofstream(scratch / "x.pt", std::ios::binary) << bytes;
    verify_checkpoint_file(File(scratch / "x.pt", O_RDONLY));
  };
  EXPECT_NO_THROW(verify(whole));
  for (std::size_t i = 0; i < whole.size(); ++i) {
    std::string flipped = whole;
    flipped[i] = static_cast<char>(flipped[i] ^ (1 << i % 8));
    ASSERT_THROW(verify(flipped), DamagedCheckpoint) << i;
    ASSERT_THROW(verify(whole.substr(0, i)), DamagedCheckpoint) << i;
  }
}

TEST(CheckpointFile, ANewerFormatIsRefusedByVersion) {
  const Scratch scratch;
  Peers alone;
  start_run(borrowed(ring_dataset(10)), small_config({"checkpoint.every_seconds=0"}), scratch / "run", alone, {});
  std::string bytes = content_of(scratch / "run/step-0000000004.pt");
  bytes.resize(bytes.size() - 16);
  bytes[bytes.size() - 2] = '3';
  Checksum checksum;
  checksum.add(bytes);
  write_file(scratch / "run/step-0000000004.pt", bytes + checksum.hex());
  EXPECT_THAT(message_of([&] { load_vectors(scratch / "run"); }),
              AllOf(HasSubstr("version '3'"), HasSubstr("newer rwne")));
}

}  // namespace rwne
