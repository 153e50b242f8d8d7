#include "cli/named_files.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <map>
#include <string>

#include "cli/command.hpp"
#include "formats/output_file.hpp"

namespace dsfm::tools {

void NamedFiles::check_outputs() const {
  namespace fs = std::filesystem;
  std::map<fs::path, std::string> taken;
  for (const auto& [flag, path] : outputs_) {
    check_writable(path);
    // A device, such as /dev/null, can take any number of outputs.
    if (fs::is_other(path)) continue;
    const auto [earlier, is_new] =
        taken.try_emplace(fs::weakly_canonical(fs::absolute(path)), flag);
    if (!is_new)
      throw UsageError(fmt::format("{} and {} name the same file", earlier->second, flag));
    for (const std::string& input : inputs_) {
      std::error_code no_such_file;
      if (path != "-" && fs::equivalent(path, input, no_such_file))
        throw UsageError(fmt::format("{} would replace the input {}", flag, input));
    }
  }
}

}  // namespace dsfm::tools
