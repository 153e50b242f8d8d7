#pragma once

#include <string>

#include "cli/flags.hpp"
#include "formats/hypergraph.hpp"

namespace dsfm::tools {

inline void add_format_flag(Flags& flags, const std::string& help, std::string& format) {
  flags.add_choice({"--format", "", help}, format, {"auto", "hmetis", "edges", "hif"});
}

/// The arguments that name a hypergraph's file.
class HypergraphInput {
 public:
  void declare(Flags flags) {
    flags.add({"file", "FILE", "The hypergraph; - is standard input", true}, file_);
    add_format_flag(flags, "The file's format", format_);
  }

  [[nodiscard]] Hypergraph read(const Warn& warn) {
    const Text text = read_text(file_);
    file_ = text.name();
    return read_hypergraph(text, format_, warn);
  }

  [[nodiscard]] const std::string& name() const { return file_; }

 private:
  std::string file_;
  std::string format_ = "auto";
};

}  // namespace dsfm::tools
