#include "io/problems/uai.hpp"

#include <fmt/ranges.h>

#include <cmath>
#include <utility>

#include "io/base/limits.hpp"
#include "io/base/lists.hpp"
#include "io/base/messages.hpp"
#include "io/base/words.hpp"
#include "io/text/scanner.hpp"

namespace dsfm::io {
namespace {

/// In these files a line end is only another blank, and a line that starts with c is a comment.
bool seek_uai_field(Scanner& scanner) {
  while (scanner.seek_field()) {
    if ((*scanner.position() | ' ') != 'c' || !scanner.starts_line()) return true;
    scanner.skip_line();
  }
  return false;
}

std::int64_t next_integer(Scanner& scanner, std::string_view what, std::int64_t least,
                          std::int64_t most) {
  seek_uai_field(scanner);
  return scanner.integer(what, least, most);
}

/// A count of things that each take at least a digit and a blank.
std::int64_t next_count(Scanner& scanner, std::string_view what, std::int64_t limit) {
  const std::int64_t count = next_integer(scanner, what, 0, limit);
  if (static_cast<std::size_t>(count) > scanner.bytes_left() / 2) {
    scanner.fail(fmt::format("{} is {}, but the file is too short to hold them", what, count));
  }
  return count;
}

int next_variable(Scanner& scanner, const GraphicalModel& model) {
  const std::int64_t variable = next_integer(scanner, "a variable", 0, limits::elements);
  if (variable >= std::ssize(model.labels)) {
    scanner.fail(fmt::format("there is no variable {}; the model has {}, counted from 0", variable,
                             model.labels.size()));
  }
  return static_cast<int>(variable);
}

void read_scopes(Scanner& scanner, GraphicalModel& model) {
  std::vector<std::int64_t> last_factor(model.labels.size(), -1);
  const std::int64_t factors = next_count(scanner, "the number of factors", limits::pins);
  for (std::int64_t factor = 0; factor < factors; ++factor) {
    const std::int64_t arity = next_count(scanner, "the size of a scope", limits::elements);
    for (std::int64_t j = 0; j < arity; ++j) {
      const int variable = next_variable(scanner, model);
      if (std::exchange(last_factor[variable], factor) == factor) {
        scanner.fail(fmt::format("factor {} lists variable {} twice", factor, variable));
      }
      model.scopes.members.push_back(variable);
    }
    close_list(model.scopes);
  }
}

double next_energy(Scanner& scanner, bool logarithms) {
  seek_uai_field(scanner);
  const std::string_view field = scanner.field("a table entry");
  if (logarithms && parse_number(field) == -HUGE_VAL) return HUGE_VAL;
  const auto entry = parse_number(field);
  if (logarithms || !entry || std::isinf(*entry))
    return 0.0 - scanner.to_number("a table entry", field);
  if (*entry < 0) {
    scanner.fail(
        fmt::format("a table entry is {}; probabilities are not negative, and a file of "
                    "logarithms must be named *.LG",
                    *entry));
  }
  const std::string_view digits = field.substr(0, field.find_first_of("eE"));
  if (*entry == 0 && digits.find_first_of("123456789") != std::string_view::npos) {
    scanner.fail(fmt::format("{} is too small for a double; give logarithms in a *.LG file",
                             in_quotes(field)));
  }
  return 0.0 - std::log(*entry);
}

std::vector<double> read_table(Scanner& scanner, const GraphicalModel& model, std::size_t factor,
                               bool logarithms) {
  double expected = 1;
  for (const int variable : model.scopes[factor]) expected *= model.labels[variable];
  const std::int64_t entries = next_count(scanner, "the size of a table", limits::table_entries);
  if (static_cast<double>(entries) != expected) {
    scanner.fail(fmt::format("factor {} has {} entries, but its scope calls for {}", factor,
                             entries, expected));
  }
  std::vector<double> energies(entries);
  for (double& energy : energies) energy = next_energy(scanner, logarithms);
  return energies;
}

/// The first sum of a row's probabilities that is not 1, beyond the rounding of printed numbers.
std::optional<double> unnormalized_row_sum(const GraphicalModel& model, std::size_t factor) {
  constexpr double printed_rounding = 0.02;  // Four entries of two decimals each.
  if (model.scopes[factor].empty()) return std::nullopt;
  const std::vector<double>& energies = model.energies[factor];
  const std::size_t length = model.labels[model.scopes[factor].back()];
  for (std::size_t first = 0; first < energies.size(); first += length) {
    double sum = 0;
    for (std::size_t i = first; i < first + length; ++i) sum += std::exp(-energies[i]);
    if (std::abs(sum - 1) > printed_rounding) return sum;
  }
  return std::nullopt;
}

/// The older form of evidence is a number of samples, and for each a count and its pairs. The
/// numbers of several samples may also fit the form of one, and then the lines tell them apart: the
/// second sample starts a line in the middle of what would be a pair.
void refuse_several_samples(const Text& text, std::size_t fields) {
  Scanner scanner(text);
  const auto next = [&]() -> std::int64_t {
    return seek_uai_field(scanner) ? parse_integer(scanner.field("")).value_or(-1) : -1;
  };
  const std::int64_t samples = next();
  if (samples < 2) return;
  Scanner second = scanner;
  for (std::int64_t sample = 0; sample < samples; ++sample) {
    seek_uai_field(scanner);
    if (sample == 1) second = scanner;
    const std::int64_t count = next();
    if (count < 0) return;
    for (std::int64_t field = 0; field < 2 * count; ++field) {
      if (next() < 0) return;
    }
  }
  const bool fits_one_sample = fields == static_cast<std::size_t>(1 + 2 * samples);
  if (seek_uai_field(scanner) || (fits_one_sample && !second.starts_line())) return;
  second.fail(fmt::format(
      "the second of {} samples starts here, but a run takes one; give a count and its pairs, on "
      "one line",
      samples));
}

}  // namespace

GraphicalModel read_uai(const Text& text, bool logarithms, const Warn& warn) {
  Scanner scanner(text);
  seek_uai_field(scanner);
  const std::string_view kind = scanner.field("MARKOV or BAYES");
  if (lower_case(kind) != "markov" && lower_case(kind) != "bayes") {
    scanner.fail(fmt::format("a UAI model starts with MARKOV or BAYES, not {}", in_quotes(kind)));
  }
  GraphicalModel model;
  model.labels.resize(next_count(scanner, "the number of variables", limits::elements));
  for (int& labels : model.labels) {
    labels = static_cast<int>(next_integer(scanner, "a number of labels", 1, limits::labels));
  }
  read_scopes(scanner, model);
  logarithms = logarithms || text.extension() == ".lg";
  bool checks_rows = lower_case(kind) == "bayes";
  for (std::size_t factor = 0; factor < model.scopes.size(); ++factor) {
    seek_uai_field(scanner);
    const char* const start = scanner.position();
    model.energies.push_back(read_table(scanner, model, factor, logarithms));
    if (const auto sum = checks_rows ? unnormalized_row_sum(model, factor) : std::nullopt) {
      checks_rows = false;
      notify(warn, fmt::format("{}: a row of factor {} sums to {:.6g}, not 1. A table is read with "
                               "the last variable of its scope as the child, changing fastest; "
                               "some writers use another order",
                               text.place(start), factor, *sum));
    }
  }
  if (seek_uai_field(scanner)) scanner.end_line("the last table");
  return model;
}

std::vector<Observation> parse_evidence(const Text& text, const GraphicalModel& model) {
  std::size_t fields = 0;
  for (Scanner counter(text); seek_uai_field(counter); counter.field("")) ++fields;
  if (fields == 0) return {};
  refuse_several_samples(text, fields);

  Scanner scanner(text);
  if (fields % 2 == 0 && next_integer(scanner, "the first number", 0, limits::elements) != 1) {
    scanner.fail("expected a count, and then a variable and its label for each observation");
  }
  std::vector<Observation> evidence(
      next_count(scanner, "the number of observations", limits::elements));
  std::vector<int> observed(model.labels.size(), -1);
  for (auto& [variable, label] : evidence) {
    variable = next_variable(scanner, model);
    label = static_cast<int>(next_integer(
        scanner, fmt::format("the label of variable {}", variable), 0, model.labels[variable] - 1));
    if (const int earlier = std::exchange(observed[variable], label);
        earlier >= 0 && earlier != label) {
      scanner.fail(fmt::format("infeasible: variable {} is observed as both {} and {}", variable,
                               earlier, label));
    }
  }
  if (seek_uai_field(scanner)) scanner.end_line("the last observation");
  return evidence;
}

GraphicalModel read_model(const std::string& path, const ModelOptions& options) {
  return read_uai(read_text(path), options.logarithms, options.warn);
}

std::vector<Observation> read_evidence(const std::string& path, const GraphicalModel& model) {
  return parse_evidence(read_text(path), model);
}

std::string format_uai_result(std::span<const int> labelling) {
  return fmt::format("MPE\n{}{}{}\n", labelling.size(), labelling.empty() ? "" : " ",
                     fmt::join(labelling, " "));
}

}  // namespace dsfm::io
