// A move lets each variable choose between two labels. The choice is a binary problem, whose set is
// the variables that take their second label.
#pragma once

#include <vector>

#include "labels/binary_energy.hpp"
#include "labels/label_data.hpp"

namespace dsfm {

/// By variable. The two labels may be the same. In a region, no label may be one variable's first
/// and another's second.
struct Move {
  std::vector<int> first;
  std::vector<int> second;
};

/// Writes one move after another into the same memory.
class MoveBuilder {
 public:
  /// `forbidden` stands for +∞.
  MoveBuilder(const LabelData& data, double forbidden);

  enum class Form {
    any,     ///< If many variables move, each is its own element, so that a grid stays a grid.
    listed,  ///< With no stencils.
  };

  /// The energy, less that of the first labels. It lasts until the next call.
  BinaryEnergy& build(const Move& move, Form form);
  /// The variable of each element but the extra ones.
  [[nodiscard]] const std::vector<int>& variables() const { return variables_; }
  /// The most that a grid's flow takes.
  [[nodiscard]] std::size_t flow_bytes() const {
    return sizeof(std::int64_t) * reaches_.size() * data_.labels.size();
  }

 private:
  struct KnownCost {
    int label = -1;
    double cost = 0;
  };

  /// The pairs of one group that lie one reach apart, with a weight for each lower end.
  struct PairStencil {
    std::size_t reach_number;
    const PairGroup* group;
    BigVector<double> weights;
  };

  void find_stencils();
  [[nodiscard]] double finite(double cost) const { return finite_or(cost, forbidden_); }
  void add_costs(const Move& move);
  void add_pairs(const Move& move, const PairGroup& group);
  template <class Cost>
  void add_pairs(const Move& move, std::span<const Edge> edges, const Cost& cost);
  void add_stencil(const Move& move, const PairStencil& stencil);
  void add_table(const Move& move, const LabelData::Table& table);
  void add_region(const Move& move, const LabelData::Region& region);

  const LabelData& data_;
  double forbidden_;
  /// How far apart the ends of the pairs are, if the problem is a grid.
  std::vector<int> reaches_;
  std::vector<PairStencil> stencils_;
  /// The groups that have no stencils.
  std::vector<const PairGroup*> listed_;
  std::vector<Element> elements_;
  std::vector<int> variables_;
  std::vector<KnownCost> first_costs_;
  BinaryEnergy energy_;
};

}  // namespace dsfm
