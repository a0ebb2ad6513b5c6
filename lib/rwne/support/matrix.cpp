#include "rwne/support/matrix.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <memory>
#include <new>

namespace rwne {
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;

char* next_huge_page(void* address) {
  return static_cast<char*>(address) + (kHugePage - reinterpret_cast<std::uintptr_t>(address) % kHugePage) % kHugePage;
}

}  // namespace

Matrix::Matrix(std::size_t rows, std::size_t columns) : view_{nullptr, rows, columns} {
  const std::size_t bytes = rows * columns * sizeof(float);
  const bool huge = bytes >= kHugePage / 2;
  const std::size_t mapped = bytes + (huge ? 2 * kHugePage : 1);
  // A small page that is read before it is written faults twice, and the second time interrupts every other thread.
  const int flags = MAP_PRIVATE | MAP_ANONYMOUS | (huge ? 0 : MAP_POPULATE);
  void* address = mmap(nullptr, mapped, PROT_READ | PROT_WRITE, flags, -1, 0);
  if (address == MAP_FAILED) throw std::bad_alloc();
  mapping_ = {address, Unmap{mapped}};
  if (huge) advise_huge_pages(address, mapped);
  view_.data = static_cast<float*>(huge ? next_huge_page(address) : address);
}

Matrix Matrix::copy_of(ConstRows table, std::span<const std::uint32_t> rows) {
  Matrix copy(rows.size(), table.columns);
  for (std::size_t i = 0; i < rows.size(); ++i) std::copy_n(table[rows[i]], table.columns, copy[i]);
  return copy;
}

Matrix Matrix::borrowing(ConstRows rows, std::shared_ptr<const void> owner) {
  Matrix matrix;
  matrix.owner_ = std::move(owner);
  matrix.view_ = {const_cast<float*>(rows.data), rows.rows, rows.columns};
  return matrix;
}

Matrix Matrix::copy_of(ConstRows rows) {
  Matrix matrix(rows.rows, rows.columns);
  std::copy_n(rows.data, rows.values().size(), matrix[0]);
  return matrix;
}

void Matrix::allow_writes() const {
  if (!owner_) return;
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  const std::size_t before = reinterpret_cast<std::uintptr_t>(view_.data) % page;
  char* first_page = reinterpret_cast<char*>(view_.data) - before;
  if (mprotect(first_page, before + view_.values().size_bytes(), PROT_READ | PROT_WRITE) != 0) throw std::bad_alloc();
}

void Matrix::Unmap::operator()(void* address) const { munmap(address, bytes); }

void advise_huge_pages(void* address, std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  char* first = next_huge_page(address);
  const auto skipped = static_cast<std::size_t>(first - static_cast<char*>(address));
  if (bytes >= skipped + kHugePage) madvise(first, (bytes - skipped) / kHugePage * kHugePage, MADV_HUGEPAGE);
#endif
}

void discard_pages(std::span<std::byte> memory) {
  void* first = memory.data();
  std::size_t bytes = memory.size();
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  if (std::align(page, page, first, bytes) != nullptr) madvise(first, bytes / page * page, MADV_DONTNEED);
}

}  // namespace rwne
