#pragma once

#include <atomic>

namespace dsfm::tools {

/// From now on Ctrl-C sets this flag, in place of ending the program. A second Ctrl-C does end it.
[[nodiscard]] const std::atomic<bool>* catch_interrupts();

}  // namespace dsfm::tools
