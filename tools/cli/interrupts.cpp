#include "cli/interrupts.hpp"

#include <csignal>
#include <ctime>

namespace dsfm::tools {
namespace {

std::atomic<bool> interrupted = false;  // NOLINT(*-avoid-non-const-global-variables)

/// Programs such as `timeout` send their signal twice, so only a later one counts as the second.
extern "C" void on_interrupt(int signal) {
  static std::atomic<std::time_t> first = 0;
  const std::time_t now = std::time(nullptr);
  if (!interrupted.exchange(true)) {
    first = now;
  } else if (first != 0 && now > first + 1) {
    static_cast<void>(std::signal(signal, SIG_DFL));
    static_cast<void>(std::raise(signal));
  }
}

}  // namespace

const std::atomic<bool>* interrupt_flag() { return &interrupted; }

void catch_interrupts() { static_cast<void>(std::signal(SIGINT, on_interrupt)); }

}  // namespace dsfm::tools
