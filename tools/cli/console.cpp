#include "cli/console.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>
#include <utility>

#include "cli/interrupts.hpp"
#include "io/files/output_file.hpp"

namespace dsfm::cli {
namespace {

void to_standard_error(const std::string& text) {
  static_cast<void>(std::fputs(text.c_str(), stderr));
}

}  // namespace

void Warn::operator()(const std::string& message) const { console_->warn(message); }

void Warn::operator()(const io::Warning& warning) const {
  const auto& [message, option, otherwise] = warning;
  console_->warn(option.empty() ? message
                 : otherwise.empty()
                     ? fmt::format("{}; --{} settles it", message, option)
                     : fmt::format("{}; --{} or --{} settles it", message, option, otherwise));
}

Console::~Console() { stop_ticking(); }

void Console::declare(Flags flags) {
  flags.add_switch("--json", "Print the result as one JSON object", json_);
  flags.add_switch("-q,--quiet", "No progress and no warnings", quiet_);
  flags.add_switch("-v,--verbose", "Tell of every round and stage", verbose_);
}

double Console::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void Console::clear_status() {
  if (status_on_screen_) to_standard_error("\r\033[K");
  status_on_screen_ = false;
}

void Console::warn(std::string_view message) {
  const std::scoped_lock lock(mutex_);
  clear_status();
  if (!quiet_) to_standard_error(fmt::format("dsfm: warning: {}\n", message));
}

void Console::explain(std::string_view line) {
  if (verbose_ && !quiet_) to_standard_error(fmt::format("{}\n", line));
}

bool Console::shows_progress() const { return !quiet_ && (verbose_ || isatty(STDERR_FILENO) != 0); }

void Console::draw_status(std::string_view line) {
  to_standard_error(verbose_ ? fmt::format("{}\n", line) : fmt::format("\r{}\033[K", line));
  status_shown_at_ = seconds();
  status_on_screen_ = !verbose_;
}

void Console::show_status(std::string_view line) {
  constexpr double redraw_interval = 0.1;  // Seconds. Nobody could read faster.
  const std::scoped_lock lock(mutex_);
  if (shows_progress() && (verbose_ || seconds() >= status_shown_at_ + redraw_interval))
    draw_status(line);
}

void Console::begin(std::string stage) {
  if (!shows_progress()) return;
  const std::scoped_lock lock(mutex_);
  stage_ = std::move(stage);
  if (!ticker_.joinable()) ticker_ = std::thread([this] { tick_until_stopped(); });
}

void Console::tick_until_stopped() {
  constexpr std::chrono::milliseconds poll_interval(250);
  bool told_of_interrupt = false;
  std::unique_lock lock(mutex_);
  while (!stopping_.wait_for(lock, poll_interval, [this] { return stage_.empty(); })) {
    const bool is_new_interrupt = *interrupt_flag() && !std::exchange(told_of_interrupt, true);
    if (!is_new_interrupt && seconds() < status_shown_at_ + 1) continue;
    draw_status(fmt::format(
        "{:6.2f} s  {}", seconds(),
        told_of_interrupt ? "saving the result so far; Ctrl-C again drops it" : stage_));
  }
}

void Console::stop_ticking() {
  {
    const std::scoped_lock lock(mutex_);
    stage_.clear();
    clear_status();
  }
  stopping_.notify_one();
  if (ticker_.joinable()) ticker_.join();
}

void Console::show(const Progress& progress) {
  show_status(fmt::format("{:6.2f} s  value {:<15.10g} bound {:<15.10g} gap {:.2e}",
                          progress.seconds, progress.value + 0.0, progress.lower_bound + 0.0,
                          progress.value - progress.lower_bound));
}

void Console::print(const Report& report, bool output_is_stdout) {
  stop_ticking();
  if (output_is_stdout && !json_) {
    if (!quiet_) to_standard_error(report.text());
  } else {
    io::write_file("-", json_ ? report.json() : report.text());
  }
}

}  // namespace dsfm::cli
