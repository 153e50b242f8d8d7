// Whole problems, and the certificates of their answers.
#pragma once

#include <string>

#include "dsfm/certificate.hpp"
#include "dsfm/export.hpp"
#include "dsfm/io/basics.hpp"
#include "dsfm/labels.hpp"
#include "dsfm/problem.hpp"

namespace dsfm::io {

struct NamedProblem {
  Problem problem;
  /// The names of the elements.
  Names names;
};

/// Reads dsfm's own JSON, whose terms keep their numbers, or a DIMACS maximum-flow network. In a
/// network a set's value is the capacity of the cut with that source side.
[[nodiscard]] DSFM_API NamedProblem read_problem(const std::string& path,
                                                 const ReadOptions& options = {});

/// Writes the same function as JSON, though perhaps split into other terms. It refuses a black box.
DSFM_API void write_problem(const std::string& path, const Problem& problem);

/// Whether the certificate proves anything is for `verify` to say.
[[nodiscard]] DSFM_API Certificate read_certificate(const std::string& path);
DSFM_API void write_certificate(const std::string& path, const Certificate& certificate);
[[nodiscard]] DSFM_API LabelCertificate read_label_certificate(const std::string& path);
DSFM_API void write_certificate(const std::string& path, const LabelCertificate& certificate);

}  // namespace dsfm::io
