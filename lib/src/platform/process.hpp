#pragma once

#if __has_include(<unistd.h>)
#include <unistd.h>
#endif

namespace dsfm::platform {

/// A number that changes in a forked child.
[[nodiscard]] inline long process_id() {
#if __has_include(<unistd.h>)
  return getpid();
#else
  return 0;
#endif
}

}  // namespace dsfm::platform
