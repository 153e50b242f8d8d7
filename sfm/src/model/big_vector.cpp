#include "model/big_vector.hpp"

#include <new>

#include <sys/mman.h>

#include <memory>

namespace dsfm {
namespace {

constexpr std::size_t huge_page = std::size_t{1} << 21U;

/// From here on, clearing one huge page costs less than faulting in the small ones.
bool is_large(std::size_t bytes) { return bytes >= huge_page / 2; }

std::size_t whole_pages(std::size_t bytes) {
  return (bytes + huge_page - 1) / huge_page * huge_page;
}

}  // namespace

/// Mapped directly: aligned blocks of this size would fragment the heap, and stay resident when
/// freed.
void* allocate_pages(std::size_t bytes) {
  if (!is_large(bytes)) return ::operator new(bytes);
  const std::size_t size = whole_pages(bytes);
  std::size_t space = size + huge_page;
  void* const mapped =
      mmap(nullptr, space, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  void* begin = mapped;
  std::align(huge_page, size, begin, space);
  if (begin != mapped) munmap(mapped, size + huge_page - space);
  munmap(static_cast<char*>(begin) + size, space - size);
#if defined(MADV_HUGEPAGE)
  madvise(begin, size, MADV_HUGEPAGE);
#endif
  return begin;
}

void free_pages(void* begin, std::size_t bytes) {
  if (!is_large(bytes)) return ::operator delete(begin);
  munmap(begin, whole_pages(bytes));
}

}  // namespace dsfm
