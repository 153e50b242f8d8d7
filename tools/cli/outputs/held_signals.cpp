#include "cli/outputs/held_signals.hpp"

#include <atomic>

namespace dsfm::cli {
namespace {

std::array<std::atomic<bool>, NSIG> arrived_signals{};

extern "C" void note_signal(int signal) { arrived_signals[signal] = true; }

}  // namespace

// A signal mask would not do, since the solver's idle threads would take the signal.
HeldSignals::HeldSignals() {
  struct sigaction action {};
  action.sa_handler = note_signal;
  action.sa_flags = SA_RESTART;
  for (std::size_t i = 0; i < signals.size(); ++i) ::sigaction(signals[i], &action, &earlier_[i]);
}

bool HeldSignals::any_waiting() const {
  for (std::size_t i = 0; i < signals.size(); ++i) {
    if (arrived_signals[signals[i]] && earlier_[i].sa_handler != SIG_IGN) return true;
  }
  return false;
}

HeldSignals::~HeldSignals() {
  for (std::size_t i = 0; i < signals.size(); ++i) {
    ::sigaction(signals[i], &earlier_[i], nullptr);
    if (arrived_signals[signals[i]].exchange(false)) static_cast<void>(std::raise(signals[i]));
  }
}

}  // namespace dsfm::cli
