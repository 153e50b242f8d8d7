#pragma once

#include <string>
#include <vector>

#include "cli/flags.hpp"

namespace dsfm::tools {

/// A command's flags that name files to write.
class OutputFlags {
 public:
  /// `path` must outlive this object.
  void add(const Flags& flags, const Flag& flag, std::string& path);

  /// Throws, before the work, for a path that cannot be written or that two flags share.
  void check() const;

 private:
  struct Entry {
    std::string flag;
    const std::string* path;
  };

  std::vector<Entry> entries_;
};

}  // namespace dsfm::tools
