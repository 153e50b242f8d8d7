#include "cli/set_command.hpp"

#include <algorithm>
#include <utility>

#include "io/problems/certificate_file.hpp"

namespace dsfm::cli {

void SetCommand::declare(Flags flags) {
  MinimizeCommand::declare(flags);
  if (previews_set())
    flags.group("Output").add_switch(
        "--show-set", "Put the whole set in the result, with --json too", shows_set_);
}

std::string SetCommand::format_set(std::span<const Element> set) const {
  std::string lines;
  for (const Element element : set) lines += names()[element] + '\n';
  return lines;
}

void SetCommand::add_set(Answer& answer, std::vector<Element> set) const {
  constexpr std::size_t shown = 20;
  std::string preview = "{";
  for (std::size_t i = 0; i < std::min(set.size(), shown); ++i)
    preview += (i > 0 ? ", " : "") + names()[set[i]];
  preview += set.size() <= shown ? "}"
             : output().empty()  ? ", ...}  (--output writes it all)"
                                 : ", ...}";
  if (shows_set_) {
    std::vector<std::string> ids;
    ids.reserve(set.size());
    for (const Element element : set) ids.push_back(names()[element]);
    answer.report.add_ids("set", ids, names().first_number().has_value());
  } else if (previews_set()) {
    answer.report.add_remark("set", preview);
  }
  answer.outputs.push_back({output(), [this, kept = std::move(set)] { return format_set(kept); }});
}

void SetCommand::add_certificate(Answer& answer, std::optional<Certificate> certificate) const {
  if (!certificate) return;
  answer.outputs.push_back({certificate_file(), [proof = std::move(*certificate)] {
                              return io::format_certificate(proof);
                            }});
}

Options SetCommand::options_for_solving() {
  Options options = solver().start(console());
  options.certificate = wants_certificate();
  return options;
}

}  // namespace dsfm::cli
