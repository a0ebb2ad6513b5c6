#include "rwne/support/mapped_file.h"

#include <fcntl.h>
#include <sys/mman.h>

#include "rwne/support/files.h"

namespace rwne {

MappedFile::MappedFile(const std::filesystem::path& path, Holding holding) {
  File file(path, O_RDONLY);
  const std::size_t size = file.size();
  void* address = holding == Holding::kCopied
                      ? mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
                      : mmap(nullptr, size, PROT_READ, MAP_PRIVATE | MAP_NORESERVE, file.descriptor(), 0);
  if (address == MAP_FAILED) return;
  start_.reset(static_cast<char*>(address), [size](char* start) { munmap(start, size); });
  size_ = holding == Holding::kCopied ? file.read({start_.get(), size}) : size;
}

void MappedFile::release(std::size_t count) const { madvise(start_.get(), count, MADV_DONTNEED); }

}  // namespace rwne
