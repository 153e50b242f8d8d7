#include "support/record_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <boost/crc.hpp>
#include <cmath>
#include <utility>

#include "dsfm/convex/journal_error.hpp"
#include "platform/number_text.hpp"

namespace dsfm::convex {
namespace {

constexpr std::string_view journal_mark = "dsfm-journal ";
constexpr std::string_view journal_version = "1";
/// A space and eight digits.
constexpr std::size_t checksum_length = 9;

/// Nothing unless the checksum fits.
std::optional<Record> unsealed(std::string_view line) {
  const std::string_view text =
      line.substr(0, line.size() - std::min(line.size(), checksum_length));
  return sealed(text) == std::string(line) + '\n' ? std::optional(Record(text)) : std::nullopt;
}

class LineReader {
 public:
  struct Line {
    /// Without its end. That of a line which is too long is cut short.
    std::string text;
    std::uint64_t bytes = 0;
    bool is_whole = false;
  };

  LineReader(const platform::GrowingFile& file, std::size_t longest)
      : file_(file), longest_(longest) {}

  /// It has no bytes at the end of the file.
  Line next() {
    Line line;
    while (!line.is_whole) {
      if (unread_.empty()) unread_ = {buffer_.data(), file_.read(buffer_)};
      if (unread_.empty()) break;
      const std::size_t end = std::min(unread_.find('\n'), unread_.size());
      line.text += unread_.substr(0, std::min(end, longest_ + 1 - line.text.size()));
      line.is_whole = end < unread_.size();
      const std::size_t taken = end + (line.is_whole ? 1 : 0);
      line.bytes += taken;
      unread_.remove_prefix(taken);
    }
    return line;
  }

 private:
  const platform::GrowingFile& file_;
  std::size_t longest_;
  std::array<char, 1U << 14U> buffer_{};
  std::string_view unread_;
};

}  // namespace

std::string_view Record::word() {
  if (rest_.empty()) throw std::runtime_error("the record ends too soon");
  const std::string_view first = rest_.substr(0, rest_.find(' '));
  rest_.remove_prefix(std::min(first.size() + 1, rest_.size()));
  return first;
}

std::size_t Record::term_below(std::size_t count) {
  std::size_t term = 0;
  if (platform::read_number(word(), term) != std::errc() || term >= count)
    throw std::runtime_error("the problem has no such term");
  return term;
}

double Record::number() {
  double value = 0;
  if (platform::read_number(word(), value) != std::errc() || !std::isfinite(value))
    throw std::runtime_error("a finite number is expected");
  return value;
}

std::string sealed(std::string_view record) {
  boost::crc_32_type checksum;
  checksum.process_bytes(record.data(), record.size());
  return fmt::format("{} {:08x}\n", record, checksum.checksum());
}

RecordFile::RecordFile(std::string path, std::uint64_t fingerprint, std::size_t longest,
                       const std::function<void(Record&)>& read)
    : path_(std::move(path)) {
  const std::string heading =
      fmt::format("{}{} {:016x}", journal_mark, journal_version, fingerprint);
  try {
    file_.emplace(path_);
    read_lines(heading, std::max(longest + checksum_length, heading.size()), read);
  } catch (const JournalError&) {
    throw;
  } catch (const std::runtime_error& error) {
    throw JournalError(fmt::format("{}: {}", path_, error.what()));
  }
  if (size_ == 0) append(heading + '\n');
}

RecordFile::~RecordFile() {
  try {
    if (!is_flushed_) file_->flush_to_disk();
  } catch (const std::runtime_error&) {  // The run is over, and its result is true all the same.
  }
}

void RecordFile::check_heading(std::string_view line, bool is_whole,
                               std::string_view expected) const {
  if (is_whole ? line == expected : expected.starts_with(line)) return;
  const auto refuse = [&](std::string_view cause) {
    throw JournalError(fmt::format("{}:1: {}", path_, cause));
  };
  if (!line.starts_with(journal_mark))
    refuse("it is not a journal, or its encoding has been changed");
  if (line.find('\r') != std::string_view::npos) refuse("its line ends have been changed from LF");
  const bool has_right_length = line.size() == expected.size();
  line.remove_prefix(journal_mark.size());
  if (line.substr(0, line.find(' ')) != journal_version)
    refuse(fmt::format("this release reads only journals of version {}", journal_version));
  refuse(has_right_length ? "it is the journal of another problem" : "the heading is damaged");
}

void RecordFile::read_lines(std::string_view heading, std::size_t longest,
                            const std::function<void(Record&)>& read) {
  LineReader lines(*file_, longest);
  LineReader::Line line = lines.next();
  check_heading(line.text, line.is_whole, heading);
  for (std::size_t number = 2; line.is_whole; ++number) {
    size_ += line.bytes;
    line = lines.next();
    try {
      if (std::optional<Record> record = line.is_whole ? unsealed(line.text) : std::nullopt) {
        read(*record);
        if (!record->is_used_up()) throw std::runtime_error("the record is too long");
      } else if (lines.next().bytes > 0) {
        throw std::runtime_error("the record is damaged; delete the line to keep the others");
      } else {
        break;
      }
    } catch (const std::runtime_error& error) {
      throw JournalError(fmt::format("{}:{}: {}", path_, number, error.what()));
    }
  }
  if (line.bytes > 0) file_->cut_to(size_);
}

void RecordFile::append(std::string_view lines) {
  // A crash of the machine then loses at most this much work, and cheap calls seldom wait.
  constexpr std::chrono::seconds time_between_flushes(1);
  const std::lock_guard lock(mutex_);
  try {
    if (std::exchange(has_torn_end_, true)) file_->cut_to(size_);
    file_->append(lines);
    has_torn_end_ = false;
    size_ += lines.size();
    is_flushed_ = false;
    if (Clock::now() - last_flush_ < time_between_flushes) return;
    file_->flush_to_disk();
    is_flushed_ = true;
    last_flush_ = Clock::now();
  } catch (const std::runtime_error& error) {
    throw JournalError(fmt::format("{}: {}", path_, error.what()));
  }
}

}  // namespace dsfm::convex
