#pragma once

#include <atomic>

namespace dsfm::tools {

[[nodiscard]] const std::atomic<bool>* interrupt_flag();

/// From now on Ctrl-C sets the flag, in place of ending the program. A second Ctrl-C does end it.
void catch_interrupts();

}  // namespace dsfm::tools
