#include "io/problems/certificate_file.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>
#include <climits>
#include <iterator>
#include <span>

#include "dsfm/io/problems.hpp"
#include "io/base/lists.hpp"
#include "io/base/messages.hpp"
#include "io/base/words.hpp"
#include "io/files/output_file.hpp"
#include "io/text/scanner.hpp"
#include "platform/number_text.hpp"

namespace dsfm::io {
namespace {

/// Version 2 adds the multiplier, and is written only for a certificate that has one.
constexpr int latest_version = 2;
constexpr std::string_view label_heading = "dsfm-label-certificate";

/// Its length, then its numbers, to the end of the line.
template <class Number>
void append_list(std::string& text, std::span<const Number> numbers) {
  fmt::format_to(std::back_inserter(text), "{}", numbers.size());
  for (const Number number : numbers) fmt::format_to(std::back_inserter(text), " {}", number + 0);
  text += '\n';
}

class CertificateReader {
 public:
  explicit CertificateReader(const Text& text) : scanner_(text) {}

  Certificate read() {
    const auto version = read_heading("dsfm-certificate", latest_version);
    Certificate certificate;
    certificate.fingerprint = fingerprint();
    if (version >= 2) certificate.multiplier = named_number("multiplier");
    certificate.value = named_number("value");
    certificate.lower_bound = named_number("lower-bound");
    expect("set");
    certificate.set = indices();
    read_vectors(certificate);
    read_orderings(certificate);
    expect_end();
    return certificate;
  }

  LabelCertificate read_labels() {
    read_heading(label_heading, 1);
    LabelCertificate certificate;
    certificate.value = named_number("value");
    certificate.lower_bound = named_number("lower-bound");
    expect("labelling");
    certificate.labelling = indices();
    certificate.unit = named_number("unit");
    expect("messages");
    certificate.messages.resize(count("the number of messages"));
    for (float& message : certificate.messages) {
      scanner_.seek_field();
      const std::string_view field = scanner_.field("a message");
      if (platform::read_number(field, message) != std::errc())
        scanner_.fail(fmt::format("a message must be a number that a float can hold, not {}",
                                  in_quotes(field)));
    }
    expect_end();
    return certificate;
  }

 private:
  std::int64_t read_heading(std::string_view kind, int latest) {
    expect(kind);
    const auto version = scanner_.integer("the version", 1, INT_MAX);
    if (version > latest)
      scanner_.fail(fmt::format("the file is of version {}, and this dsfm reads up to version {}",
                                version, latest));
    return version;
  }

  void expect_end() {
    expect("end");
    if (scanner_.seek_field()) scanner_.fail("there is more after \"end\"");
  }

  void expect(std::string_view word) {
    scanner_.seek_field();
    if (const std::string_view found = scanner_.field(in_quotes(word)); found != word) {
      scanner_.fail(fmt::format("expected {}, not {}", in_quotes(word), in_quotes(found)));
    }
  }

  /// A count of things that each take at least a byte, so it is at most the bytes left.
  std::size_t count(std::string_view what) {
    return static_cast<std::size_t>(
        scanner_.integer(what, 0, static_cast<std::int64_t>(scanner_.bytes_left())));
  }

  std::uint64_t fingerprint() {
    expect("fingerprint");
    const std::string_view digits = scanner_.field("the fingerprint");
    std::uint64_t bits = 0;
    const auto [stop, error] =
        std::from_chars(digits.data(), digits.data() + digits.size(), bits, 16);
    if (error != std::errc() || stop != digits.data() + digits.size())
      scanner_.fail("the fingerprint must be 16 hexadecimal digits");
    return bits;
  }

  double named_number(std::string_view name) {
    expect(name);
    const auto number = parse_number(scanner_.field("a number"));
    if (!number) scanner_.fail(fmt::format("the {} must be a number", name));
    return *number;
  }

  std::vector<int> indices() {
    std::vector<int> list(count("the list's length"));
    for (int& index : list) index = static_cast<int>(scanner_.integer("an index", 0, INT_MAX));
    scanner_.end_line("the list");
    return list;
  }

  void read_vectors(Certificate& certificate) {
    expect("vectors");
    const std::size_t vectors = count("the number of vectors");
    certificate.starts.reserve(vectors + 1);
    certificate.entries.reserve(scanner_.bytes_left() / 2);
    for (std::size_t vector = 0; vector < vectors; ++vector) {
      scanner_.seek_field();
      for (std::size_t left = count("a vector's length"); left > 0; --left)
        certificate.entries.push_back(scanner_.number("an entry"));
      scanner_.end_line("the vector");
      certificate.starts.push_back(certificate.entries.size());
    }
  }

  void read_orderings(Certificate& certificate) {
    expect("orderings");
    for (std::size_t left = count("the number of orderings"); left > 0; --left) {
      scanner_.seek_field();
      Certificate::Ordering& ordering = certificate.orderings.emplace_back();
      ordering.vector = static_cast<std::size_t>(
          scanner_.integer("a vector's number", 0, std::ssize(certificate.starts) - 2));
      ordering.weight = scanner_.number("an ordering's weight");
      ordering.positions = indices();
    }
  }

  Scanner scanner_;
};

}  // namespace

std::string format_certificate(const Certificate& certificate) {
  std::string text = fmt::format("dsfm-certificate {}\nfingerprint {:016x}\n",
                                 certificate.multiplier ? 2 : 1, certificate.fingerprint);
  if (certificate.multiplier) text += fmt::format("multiplier {}\n", *certificate.multiplier);
  text += fmt::format("value {}\nlower-bound {}\nset ", certificate.value, certificate.lower_bound);
  append_list<Element>(text, certificate.set);
  const std::vector<std::size_t>& starts = certificate.starts;
  text += fmt::format("vectors {}\n", starts.size() - 1);
  for (std::size_t i = 0; i + 1 < starts.size(); ++i) {
    append_list<double>(
        text, std::span(certificate.entries).subspan(starts[i], starts[i + 1] - starts[i]));
  }
  text += fmt::format("orderings {}\n", certificate.orderings.size());
  for (const Certificate::Ordering& ordering : certificate.orderings) {
    text += fmt::format("{} {} ", ordering.vector, ordering.weight);
    append_list<int>(text, ordering.positions);
  }
  text += "end\n";
  return text;
}

Certificate parse_certificate(const Text& text) { return CertificateReader(text).read(); }

Certificate read_certificate(const std::string& path) { return parse_certificate(read_text(path)); }

void write_certificate(const std::string& path, const Certificate& certificate) {
  if (!are_list_starts(certificate.starts, certificate.entries.size())) {
    throw std::invalid_argument(
        "a certificate's starts must ascend from 0 to the number of its entries");
  }
  write_file(path, format_certificate(certificate));
}

std::string format_certificate(const LabelCertificate& certificate) {
  constexpr std::size_t on_a_line = 16;
  std::string text = fmt::format("{} 1\nvalue {}\nlower-bound {}\nlabelling ", label_heading,
                                 certificate.value, certificate.lower_bound);
  append_list<int>(text, certificate.labelling);
  text += fmt::format("unit {}\nmessages {}", certificate.unit, certificate.messages.size());
  std::array<char, 32> digits{};
  for (std::size_t i = 0; i < certificate.messages.size(); ++i) {
    text += i % on_a_line == 0 ? '\n' : ' ';
    text.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(),
                                             certificate.messages[i] + 0.0F)
                                   .ptr);
  }
  return std::move(text) + "\nend\n";
}

bool is_label_certificate(const Text& text) {
  Scanner scanner(text);
  return scanner.seek_field() && scanner.field("") == label_heading;
}

LabelCertificate parse_label_certificate(const Text& text) {
  return CertificateReader(text).read_labels();
}

LabelCertificate read_label_certificate(const std::string& path) {
  return parse_label_certificate(read_text(path));
}

void write_certificate(const std::string& path, const LabelCertificate& certificate) {
  write_file(path, format_certificate(certificate));
}

}  // namespace dsfm::io
