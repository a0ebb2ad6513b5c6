#include "rwne/support/mapped_file.h"

#include <fcntl.h>
#include <sys/mman.h>

#include "rwne/support/files.h"

namespace rwne {

MappedFile::MappedFile(const std::filesystem::path& path) {
  const File file(path, O_RDONLY);
  const std::size_t size = file.size();
  void* address = mmap(nullptr, size, PROT_READ, MAP_PRIVATE | MAP_NORESERVE, file.descriptor(), 0);
  if (address == MAP_FAILED) return;
  start_.reset(static_cast<char*>(address), [size](char* start) { munmap(start, size); });
  size_ = size;
}

void MappedFile::release(std::size_t count) const { madvise(start_.get(), count, MADV_DONTNEED); }

}  // namespace rwne
