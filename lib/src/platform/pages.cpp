#include "platform/pages.hpp"

#if __has_include(<sys/mman.h>)
#include <sys/mman.h>
#endif

#include <atomic>
#include <cstring>
#include <memory>
#include <new>

namespace dsfm::platform {
namespace {

constexpr std::size_t huge_page = std::size_t{1} << 21U;

/// From here on, clearing one huge page costs less than faulting in the small ones.
bool is_large(std::size_t bytes) { return bytes >= huge_page / 2; }

}  // namespace

void prefer_huge_pages([[maybe_unused]] void* begin, [[maybe_unused]] std::size_t bytes) {
#if defined(MADV_HUGEPAGE)
  if (std::align(huge_page, huge_page, begin, bytes) != nullptr)
    madvise(begin, bytes / huge_page * huge_page, MADV_HUGEPAGE);
#endif
}

/// The block is aligned by hand, since the heap would give the gap before an aligned block to
/// others, and so fragment. Its own address is kept just before the array.
void* allocate_pages(std::size_t bytes) {
  if (!is_large(bytes)) return ::operator new(bytes);
  // Arrays that start at the same place in a page would compete for the same lines of the cache.
  static std::atomic<std::size_t> count = 0;
  constexpr std::size_t stagger = std::size_t{17} * 64;
  constexpr std::size_t places = 31;
  const std::size_t offset = stagger * (1 + count++ % places);
  const std::size_t size = (bytes + stagger * places + huge_page - 1) / huge_page * huge_page;
  std::size_t space = size + huge_page;
  void* const block = ::operator new(space);
  void* pages = block;
  std::align(huge_page, size, pages, space);
  prefer_huge_pages(pages, size);
  std::byte* const begin = static_cast<std::byte*>(pages) + offset;
  std::memcpy(begin - sizeof block, &block, sizeof block);
  return begin;
}

void free_pages(void* begin, std::size_t bytes) {
  void* block = begin;
  if (is_large(bytes))
    std::memcpy(&block, static_cast<std::byte*>(begin) - sizeof block, sizeof block);
  ::operator delete(block);
}

}  // namespace dsfm::platform
