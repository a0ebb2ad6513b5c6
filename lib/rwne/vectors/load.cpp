#include "rwne/vectors/load.h"

#include "rwne/run/run_folder.h"
#include "rwne/vectors/read_word2vec.h"

namespace rwne {

Vectors load_vectors(const std::filesystem::path& path, const Hooks& hooks) {
  std::error_code ignored;
  if (!std::filesystem::is_directory(path, ignored)) return read_word2vec(ByteSource(path));
  const RunFolder run(path);
  const Checkpoint checkpoint = run.checkpoint(hooks);
  Vectors vectors{run.names(), {}};
  vectors.values = Matrix(vectors.names.size(), checkpoint.vector_columns());
  checkpoint.read(checkpoint.vectors_table(), 0, vectors.values.view());
  return vectors;
}

}  // namespace rwne
