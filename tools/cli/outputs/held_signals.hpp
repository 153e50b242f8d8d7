#pragma once

#include <array>
#include <csignal>

namespace dsfm::cli {

/// While one exists, a signal that asks the program to end is put off, in every thread. It arrives
/// when this is destroyed.
class HeldSignals {
 public:
  HeldSignals();
  HeldSignals(const HeldSignals&) = delete;
  HeldSignals& operator=(const HeldSignals&) = delete;
  ~HeldSignals();

  /// Whether one has been put off that the program does not ignore.
  [[nodiscard]] bool any_waiting() const;

 private:
  static constexpr std::array signals = {SIGHUP, SIGINT, SIGQUIT, SIGTERM};
  std::array<struct sigaction, signals.size()> earlier_{};
};

}  // namespace dsfm::cli
