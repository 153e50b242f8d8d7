#include "fuzz/journals.hpp"

#include <algorithm>
#include <cstdlib>

#include "dsfm/convex/journal_error.hpp"
#include "run/set_journal.hpp"
#include "support/point_journal.hpp"
#include "support/scratch_file.hpp"

namespace dsfm::test {
namespace {

/// A fuzzer would seldom find a checksum, so each line that ends with '!' is given its own.
std::string with_checksums(std::string_view bytes) {
  std::string text;
  while (!bytes.empty()) {
    const std::string_view line = bytes.substr(0, std::min(bytes.find('\n'), bytes.size() - 1) + 1);
    text +=
        line.ends_with("!\n") ? convex::sealed(line.substr(0, line.size() - 2)) : std::string(line);
    bytes.remove_prefix(line.size());
  }
  return text;
}

/// A journal that opens must open again, and one that is refused must be left as it was.
template <class Open>
void open_twice(const std::string& bytes, const Open& open) {
  const ScratchFile file;
  file.write(bytes);
  try {
    open(file.path);
  } catch (const convex::JournalError&) {
    if (file.read() != bytes) std::abort();
    return;
  }
  open(file.path);
}

}  // namespace

void fuzz_journal(std::string_view bytes) {
  const std::string text = with_checksums(bytes);
  open_twice(text, [](const std::string& path) {
    SetJournal(path, 0, {{0, 6}, {1, 0}, {4, 130}});
  });
  open_twice(text, [](const std::string& path) { convex::PointJournal(path, 0, {2, 0, 1}, 0); });
}

}  // namespace dsfm::test
