#include "helpers.h"
#include "rwne/support/files.h"
#include "rwne/support/random.h"

namespace rwne {

// A file takes the fast path, and a string never does.
TEST(PlainEdges, AFileReadsAsTheSameTextDoes) {
  const Scratch scratch;
  Random random(1, Stream::kGenerate);
  std::string rows;
  for (int i = 0; i < 40'000; ++i)
    rows +=
        fmt::format("{}{},{},{}.5,{:020}\r\n", i % 9 == 0 ? "0" : "", random.below(3000), random.below(3000), i % 4, i);
  const Config config = config_with({"graph.path=" + (scratch / "g.csv").string()});
  for (const std::string& text :
       {"from,to,weight,t\n" + rows, "userId,movieId,rating,t\n" + rows + "# c\n\"a b\",1,2,3\n7,8,1,0"}) {
    write_file(config.graph.path, text);
    EXPECT_EQ(read_graph(config.graph, 3).graph.checksum(), read_string(text).graph.checksum());
  }
  write_file(config.graph.path, "from,to,weight,t\n" + rows + "1,2,-1,0\n");
  EXPECT_THAT(message_of([&] { read_graph(config.graph, 2); }), HasSubstr("g.csv:40002: the weight -1"));
}

}  // namespace rwne
