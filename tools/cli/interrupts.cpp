#include "cli/interrupts.hpp"

#include <csignal>
#include <cstdint>
#include <ctime>

namespace dsfm::cli {
namespace {

/// One request to stop may arrive twice: `timeout` signals its child and then the whole group, and
/// a wrapper passes on a Ctrl-C that its child got too. Two presses of a key are further apart.
constexpr std::int64_t debounce_nanoseconds = 100'000'000;

std::atomic<bool> interrupted = false;
std::atomic<bool> catching = false;
/// When the first interrupt came; 0 before that.
std::atomic<std::int64_t> first_interrupt = 0;

extern "C" void on_interrupt(int signal) {
  timespec clock{};
  ::clock_gettime(CLOCK_MONOTONIC, &clock);
  const std::int64_t now = std::int64_t{clock.tv_sec} * 1'000'000'000 + clock.tv_nsec;
  if (std::int64_t first = 0; first_interrupt.compare_exchange_strong(first, now)) {
    interrupted = true;
    if (catching) return;
  } else if (now - first < debounce_nanoseconds || signal == SIGHUP) {
    return;  // A terminal that closes sends SIGHUP, and so does its shell.
  }
  static_cast<void>(std::signal(signal, SIG_DFL));
  static_cast<void>(std::raise(signal));
}

}  // namespace

const std::atomic<bool>* interrupt_flag() { return &interrupted; }

void catch_interrupts() {
  catching = true;
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction action {};
    ::sigaction(signal, nullptr, &action);
    if (action.sa_handler == SIG_IGN) continue;
    action.sa_handler = on_interrupt;
    action.sa_flags = SA_RESTART;
    ::sigaction(signal, &action, nullptr);
  }
}

void stop_catching_interrupts() { catching = false; }

}  // namespace dsfm::cli
