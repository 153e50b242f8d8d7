#include <fmt/core.h>

#include <numeric>

#include "cli/graph_flags.hpp"
#include "cli/path_flags.hpp"
#include "cli/set_command.hpp"
#include "dsfm/io/graphs.hpp"
#include "io/files/input_file.hpp"
#include "io/graphs/column.hpp"

namespace dsfm::cli {
namespace {

class Cover final : public ProblemCommand {
 public:
  [[nodiscard]] Description describe() const override {
    return {"cover", "Choose many sets that together cover few items",
            R"(Minimizes (the number of distinct items in the chosen sets) - R * (the number of
chosen sets). The file has one set a line, which the answer counts from 1, or is
a table that names its sets, such as order_id,product.

Examples:
  dsfm cover baskets.txt --reward 0.5
  dsfm cover baskets.txt --max-items 500 --path chain.csv --plot curve.svg
  dsfm cover orders.txt --reward 1 --item-weights costs.txt --set-weights profits.txt)"};
  }

 private:
  void declare_input(Flags flags) override {
    flags.add({"file", "FILE", "The sets; - is standard input", true}, file_);
    layout_.declare_for_sets(flags);
    flags.add({"--reward", "R", "What each chosen set earns"}, reward_, any_number);
    flags.add({"--max-items", "N",
               "In place of a reward: of the choices that are best for some reward, the largest "
               "whose items weigh at most N"},
              max_items_);
    flags.add({"--item-weights", "FILE", "One number an item: its cost, in place of 1"},
              item_file_);
    flags.add({"--set-weights", "FILE", "One number a set, which multiplies its reward"},
              set_file_);
    path_.declare(flags, "every reward");
  }

  void read(const Warn& warn) override {
    if (reward_ && max_items_) throw UsageError("give --reward or --max-items, not both");
    if (!reward_ && !max_items_ && (!path_.wanted() || !output().empty()))
      throw UsageError("--reward or --max-items is required");
    if (!reward_ && !max_items_)
      refuse_certificate("it proves the answer for --reward or --max-items");
    path_.check();
    sets_ = io::read_sets(file_, layout_.options(warn));
    set_input({io::input_name(file_), sets_.reading, &sets_.list_names,
               [](TermId term) { return term == 0 ? "the items" : "the rewards"; }});
    read_weights(warn);
  }

  void read_weights(const Warn& warn) {
    if (!item_file_.empty()) {
      item_weights_ =
          io::read_column(io::read_text(item_file_, layout_.encoding(warn)), sets_.names,
                          {.noun = "item",
                           .fallback = 1,
                           .allowed = [](double weight) { return weight >= 0; },
                           .allowed_text = "0 or more",
                           .may_be_longer = sets_.names.first_number().has_value()});
      if (std::ssize(item_weights_) > sets_.names.size()) {
        warn(item_file_ + ": it has more rows than there are items; the first is taken as item " +
             sets_.names[0]);
      }
    }
    io::ColumnRules rules{.noun = "set", .fallback = 1};
    if (needs_path()) {
      rules.allowed = [](double weight) { return weight > 0; };
      rules.allowed_text = "positive, for --path, --plot and --max-items";
    }
    set_weights_ =
        set_file_.empty()
            ? std::vector(sets_.lists.size(), 1.0)
            : io::read_column(io::read_text(set_file_, layout_.encoding(warn)), names(), rules);
  }

  [[nodiscard]] bool needs_path() const { return path_.wanted() || max_items_; }

  [[nodiscard]] Problem problem_at(double reward) const {
    std::vector<double> costs = set_weights_;
    for (double& cost : costs) cost *= -reward;
    std::vector<Element> sets(costs.size());
    std::iota(sets.begin(), sets.end(), 0);
    Problem problem(names().size());
    problem.add_coverage(sets, sets_.lists.starts, sets_.lists.members, item_weights_);
    problem.add_modular(costs);
    return problem;
  }

  Problem build() override {
    if (!reward_) throw UsageError("--reward is required");
    return problem_at(*reward_);
  }

  Verdict check(const Certificate& certificate) override {
    if (!max_items_) return ProblemCommand::check(certificate);
    Verdict verdict = verify_step(problem_at(0), set_weights_, certificate);
    // The path sums the same weights in another order.
    constexpr double rounding = 1e-12;
    if (!verdict.accepted || verdict.value <= *max_items_ * (1 + rounding)) return verdict;
    return {.fault = fmt::format("the sets cover {} items, and the most is {}", verdict.value,
                                 *max_items_)};
  }

  Answer solve() override {
    if (!needs_path()) return ProblemCommand::solve();
    const Problem items = problem_at(0);
    Path path = parametric_path(items, set_weights_, solver().start(console()));
    Answer answer = reward_      ? ProblemCommand::solve()
                    : max_items_ ? answer_within(items, path, *max_items_)
                                 : Answer{path.status};
    path_.add(answer, std::move(path), names(),
              {"The fewest items for each choice of sets",
               {set_file_.empty() ? "Sets chosen" : "Weight of the chosen sets"},
               {"Items covered"}});
    return answer;
  }

  /// The value is the weight of the covered items, and the bound is on choices that earn as much.
  [[nodiscard]] Answer answer_within(const Problem& problem, const Path& path, double items) {
    std::size_t last = 0;
    while (last + 1 < path.steps.size() && path.steps[last + 1].value <= items) ++last;
    const Path::Step& step = path.steps[last];
    Answer answer = start_answer(path.status, step.value, step.value);
    add_totals(answer, {step.size, names().size(), problem.terms(), solver().engine_name(),
                        path.evaluations});
    answer.report.add_number("reward", last > 0 ? step.breakpoint : 0);
    std::string meaning = fmt::format(
        "optimal for its own item count: no choice that covers at most {} items earns more",
        step.value);
    if (path.status != Status::optimal) {
      meaning += "; the run stopped early, so the path may have a larger one";
    } else if (step.value < items && last + 1 < path.steps.size()) {
      meaning += fmt::format("; the next on the path covers {}", path.steps[last + 1].value);
    }
    answer.report.add_text("meaning", meaning);
    add_set(answer, set_of(path, last));
    if (wants_certificate())
      add_certificate(answer, std::optional(certify_step(problem, set_weights_, path, last,
                                                         solver().options(console()))));
    return answer;
  }

  std::string file_;
  GraphFlags layout_;
  std::optional<double> reward_;
  std::optional<double> max_items_;
  PathFlags path_;
  std::string item_file_;
  std::string set_file_;

  io::NamedLists sets_;
  std::vector<double> item_weights_;
  std::vector<double> set_weights_;
};

}  // namespace

std::unique_ptr<Command> make_cover() { return std::make_unique<Cover>(); }

}  // namespace dsfm::cli
