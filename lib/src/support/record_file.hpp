// The file behind a journal: a heading, and then one record a line. Each record ends with its own
// checksum, so that a line which was only partly written is never believed. docs/costly-oracles.md
// gives the format.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>

#include "dsfm/export.hpp"
#include "platform/growing_file.hpp"

namespace dsfm::convex {

/// The words of a record, taken one by one. Each function throws std::runtime_error if the next
/// word is missing, or is not what it asks for.
class DSFM_API Record {
 public:
  explicit Record(std::string_view text) : rest_(text) {}

  std::string_view word();
  /// From 0 to count − 1.
  std::size_t term_below(std::size_t count);
  /// It is finite.
  double number();
  [[nodiscard]] bool is_used_up() const { return rest_.empty(); }

 private:
  std::string_view rest_;
};

/// The line for a record: with its checksum and its end.
[[nodiscard]] DSFM_API std::string sealed(std::string_view record);

/// Every function but the destructor throws JournalError.
class DSFM_API RecordFile {
 public:
  /// Opens or creates the journal of a problem, and passes each whole record to `read`, which
  /// throws std::runtime_error to refuse it. A torn last record is removed. No record is longer
  /// than `longest`.
  RecordFile(std::string path, std::uint64_t fingerprint, std::size_t longest,
             const std::function<void(Record&)>& read);
  RecordFile(const RecordFile&) = delete;
  RecordFile& operator=(const RecordFile&) = delete;
  /// Flushes the last records to disk.
  ~RecordFile();

  /// Takes lines from `sealed`. Several threads may call it at once.
  void append(std::string_view lines);

 private:
  using Clock = std::chrono::steady_clock;

  void check_heading(std::string_view line, bool is_whole, std::string_view expected) const;
  void read_lines(std::string_view heading, std::size_t longest,
                  const std::function<void(Record&)>& read);

  std::string path_;
  std::optional<platform::GrowingFile> file_;
  std::mutex mutex_;
  std::uint64_t size_ = 0;  // Of the whole lines.
  bool has_torn_end_ = false;
  bool is_flushed_ = true;
  Clock::time_point last_flush_ = Clock::now();
};

}  // namespace dsfm::convex
