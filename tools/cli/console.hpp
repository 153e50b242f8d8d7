// Results go to standard output; progress and warnings go to standard error.
#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <string>
#include <string_view>
#include <thread>

#include "cli/flags.hpp"
#include "cli/report.hpp"
#include "dsfm/io/basics.hpp"
#include "dsfm/minimize.hpp"

namespace dsfm::cli {

class Console;

/// Shows a warning of the command's own, or one from dsfm::io, for which it serves as an io::Warn.
class Warn {
 public:
  explicit Warn(Console& console) : console_(&console) {}

  void operator()(const std::string& message) const;
  /// If an option would settle an ambiguity, adds the flag for that option.
  void operator()(const io::Warning& warning) const;

 private:
  Console* console_;
};

class Console {
 public:
  Console() = default;
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console();

  void declare(Flags flags);

  [[nodiscard]] Warn warner() { return Warn(*this); }
  void warn(std::string_view message);
  /// Only with --verbose.
  void explain(std::string_view line);
  /// Whether anyone would see progress: on a terminal, or with --verbose.
  [[nodiscard]] bool shows_progress() const;
  /// One line that the next replaces; with --verbose, a line that stays.
  void show_status(std::string_view line);
  void show(const Progress& progress);
  /// Names what the command is doing. Whenever no other progress has been shown for a second, this
  /// is, with the time so far.
  void begin(std::string stage);

  /// With `output_is_stdout`, the lines for people go to standard error instead.
  void print(const Report& report, bool output_is_stdout = false);

  /// Since the command began.
  [[nodiscard]] double seconds() const;
  /// Marks the end of reading, for `add_seconds`.
  void finish_reading() { read_seconds_ = seconds(); }
  void add_seconds(Report& report) const {
    report.add_seconds(read_seconds_, seconds() - read_seconds_);
  }

 private:
  /// These two need the lock.
  void clear_status();
  void draw_status(std::string_view line);
  void tick_until_stopped();
  void stop_ticking();

  bool json_ = false;
  bool quiet_ = false;
  bool verbose_ = false;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double read_seconds_ = 0;
  double status_shown_at_ = 0;
  bool status_on_screen_ = false;

  /// Guards standard error, the status and the stage, which the ticker shares.
  std::mutex mutex_;
  std::condition_variable stopping_;
  /// Empty when the ticker is to stop.
  std::string stage_;
  std::thread ticker_;
};

}  // namespace dsfm::cli
