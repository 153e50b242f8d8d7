#include "cli/output_flags.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <map>

#include "cli/command.hpp"
#include "formats/output_file.hpp"

namespace dsfm::tools {

void OutputFlags::add(const Flags& flags, const Flag& flag, std::string& path) {
  flags.group("Output").add(flag, path);
  entries_.push_back({flag.name.substr(flag.name.find("--")), &path});
}

void OutputFlags::check() const {
  namespace fs = std::filesystem;
  std::map<fs::path, std::string> taken;
  for (const auto& [flag, path] : entries_) {
    check_writable(*path);
    // A device, such as /dev/null, can take any number of outputs.
    if (path->empty() || fs::is_other(*path)) continue;
    const auto [earlier, is_new] =
        taken.try_emplace(fs::weakly_canonical(fs::absolute(*path)), flag);
    if (!is_new)
      throw UsageError(fmt::format("{} and {} name the same file", earlier->second, flag));
  }
}

}  // namespace dsfm::tools
