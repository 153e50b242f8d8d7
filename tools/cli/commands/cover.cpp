#include "cli/set_command.hpp"
#include "formats/column.hpp"
#include "formats/id_lists.hpp"

namespace dsfm::tools {
namespace {

class Cover final : public SetCommand {
 public:
  [[nodiscard]] Description describe() const override {
    return {"cover", "Choose many sets that together cover few items",
            R"(Minimizes (the number of distinct items in the chosen sets) - R * (the number of
chosen sets). The file has one set a line; the answer counts the sets from 1.

Examples:
  dsfm cover baskets.txt --reward 0.5
  dsfm cover orders.txt --reward 1 --item-weights costs.txt --set-weights profits.txt)"};
  }

 private:
  void declare_input(Flags flags) override {
    flags.add({"file", "FILE", "The sets; - is standard input", true}, file_);
    flags.add({"--reward", "R", "What each chosen set earns", true}, reward_, any_number);
    flags.add({"--item-weights", "FILE", "One number an item: its cost, in place of 1"},
              item_file_);
    flags.add({"--set-weights", "FILE", "One number a set, which multiplies its reward"},
              set_file_);
  }

  void read(const Warn& warn) override {
    const Text text = read_text(file_);
    file_ = text.name();
    sets_ = read_id_lists(text, warn);
    if (sets_.lists.size() == 0) throw FileError(file_, "the file has no sets");
    names_ = Names(1, static_cast<int>(sets_.lists.size()));
    if (!item_file_.empty()) {
      item_weights_ = read_column(read_text(item_file_), sets_.names,
                                  {.noun = "item",
                                   .fallback = 1,
                                   .allowed = [](double weight) { return weight >= 0; },
                                   .allowed_text = "0 or more",
                                   .may_be_longer = sets_.names.are_numbers()});
      if (std::ssize(item_weights_) > sets_.names.size()) {
        warn(item_file_ + ": it has more rows than there are items; the first is taken as item " +
             sets_.names[0]);
      }
    }
    set_weights_ = set_file_.empty()
                       ? std::vector(sets_.lists.size(), 1.0)
                       : read_column(read_text(set_file_), names_, {.noun = "set", .fallback = 1});
  }

  Problem build() override {
    for (double& weight : set_weights_) weight *= -reward_;
    return cover_problem(sets_.lists, item_weights_, set_weights_);
  }

  [[nodiscard]] std::string source() const override { return file_; }
  [[nodiscard]] const Names& names() const override { return names_; }
  [[nodiscard]] std::string term_name(TermId term) const override {
    return term == 0 ? "the items" : "the rewards";
  }

  std::string file_;
  double reward_ = 0;
  std::string item_file_;
  std::string set_file_;

  IdLists sets_;
  Names names_;
  std::vector<double> item_weights_;
  std::vector<double> set_weights_;
};

}  // namespace

std::unique_ptr<Command> make_cover() { return std::make_unique<Cover>(); }

}  // namespace dsfm::tools
