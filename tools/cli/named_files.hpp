#pragma once

#include <string>
#include <vector>

namespace dsfm::tools {

/// The files that a command line names.
class NamedFiles {
 public:
  void add_input(const std::string& path) { inputs_.push_back(path); }
  void add_output(const std::string& flag, const std::string& path) {
    outputs_.push_back({flag, path});
  }

  /// Throws, before the work, for an output that cannot be written, or that would replace an input
  /// or another output.
  void check_outputs() const;

 private:
  struct Output {
    std::string flag;
    std::string path;
  };

  std::vector<std::string> inputs_;
  std::vector<Output> outputs_;
};

}  // namespace dsfm::tools
