#include "model/big_vector.hpp"

#include <new>

#if defined(__linux__)
#include <sys/mman.h>
#endif

namespace dsfm {
namespace {

constexpr std::size_t huge_page = std::size_t{1} << 21U;

/// From here on, clearing one huge page costs less than faulting in the small ones.
bool is_large(std::size_t bytes) { return bytes >= huge_page / 2; }

}  // namespace

void* allocate_pages(std::size_t bytes) {
  if (!is_large(bytes)) return ::operator new(bytes);
  const std::size_t whole = (bytes + huge_page - 1) / huge_page * huge_page;
  void* const begin = ::operator new (whole, std::align_val_t{huge_page});
#if defined(MADV_HUGEPAGE)
  madvise(begin, whole, MADV_HUGEPAGE);
#endif
  return begin;
}

void free_pages(void* begin, std::size_t bytes) {
  is_large(bytes) ? ::operator delete (begin, std::align_val_t{huge_page})
                  : ::operator delete(begin);
}

}  // namespace dsfm
