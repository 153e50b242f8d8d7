#pragma once

#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>

namespace dsfm::test {

/// A path that is free at first, and again afterwards.
class ScratchFile {
 public:
  ScratchFile() { std::filesystem::remove(path); }
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile() {
    std::error_code ignored;
    std::filesystem::remove(path, ignored);
  }

  [[nodiscard]] std::string read() const {
    return (std::ostringstream() << std::ifstream(path, std::ios::binary).rdbuf()).str();
  }
  void write(const std::string& bytes) const { std::ofstream(path, std::ios::binary) << bytes; }

  const std::string path = (std::filesystem::temp_directory_path() /
                            ("dsfm-" + std::to_string(getpid()) + "-" + std::to_string(count()++)))
                               .string();

 private:
  static int& count() {
    static int files = 0;
    return files;
  }
};

}  // namespace dsfm::test
