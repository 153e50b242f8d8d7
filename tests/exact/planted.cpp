#include "exact/planted.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

namespace dsfm::test {
namespace {

using convex::Vector;
using Shape = Planted::Term::Shape;

class Planter {
 public:
  Planter(Trial& trial, Planted::Parts parts, Planted& planted)
      : trial_(trial),
        random_(trial.random),
        parts_(parts),
        planted_(planted),
        x_(planted.solution),
        size_(1 + random_.below(parts.most_coordinates)),
        slope_(Vector::Zero(size_)) {}

  void plant() {
    x_ = whole_vector(3);
    planted_.linear = Vector::Zero(size_);
    one_in(5) ? shape_ball() : shape_box();
    for (int count = parts_.equations ? random_.below(6) : 0; count > 0; --count) add_row();
    for (int count = parts_.terms ? random_.below(4) : 0; count > 0; --count) add_term();
    for (const Vector& normal : faces_) slope_ -= multiplier() * normal;
    add_large_costs();
    // Beside a large cost the slope would be rounded, so it is then a term of its own.
    if (planted_.linear.isZero(0) || !parts_.terms) {
      planted_.linear += slope_;
    } else {
      planted_.terms.push_back({{slope_}});
    }
    const bool scales_rows = one_in(3);
    for (Planted::Row& row : planted_.rows) {
      const double factor = scales_rows ? pick({0x1p-30, 0x3p-12, 1, 1e3, 7e8}) : 1;
      row.a *= factor;
      row.b *= factor;
    }
    std::stable_partition(planted_.rows.begin(), planted_.rows.end(),
                          std::mem_fn(&Planted::Row::is_equation));
  }

 private:
  bool one_in(int count) { return random_.below(count) == 0; }
  double pick(std::initializer_list<double> values) {
    return std::data(values)[random_.below(static_cast<int>(values.size()))];
  }
  double whole(int most) { return random_.below(2 * most + 1) - most; }
  Vector whole_vector(int most) {
    Vector vector(size_);
    for (double& entry : vector) entry = one_in(4) ? 0 : whole(most);
    return vector;
  }
  double light() { return std::round(0x1p16 * trial_.light()) / 0x1p16; }
  double multiplier() { return one_in(3) ? 0 : light(); }

  void shape_box() {
    const double wide = pick({1, 10, 1000});
    convex::Box box{x_, x_};
    for (int i = 0; i < size_; ++i) {
      box.lower[i] -= pick({0, 0, 1, wide, wide});
      box.upper[i] += pick({0, 2, wide, wide});
      if (parts_.solid && box.lower[i] == box.upper[i]) box.upper[i] += 1;
      if (box.lower[i] == x_[i]) faces_.emplace_back(-Vector::Unit(size_, i));
      if (box.upper[i] == x_[i]) faces_.emplace_back(Vector::Unit(size_, i));
    }
    planted_.reach = wide + 3;
    planted_.domain = box;
  }

  void shape_ball() {
    Vector arm = Vector::Zero(size_);
    arm[0] = size_ == 1 ? 5 : 3;
    if (size_ > 1) arm[size_ - 1] = -4;
    const double times = pick({0.25, 1, 100});
    const bool on_sphere = !one_in(3);
    if (on_sphere) faces_.push_back(arm);
    planted_.reach = 20 * times + 3;
    planted_.domain = convex::Ball{x_ - times * arm, (on_sphere ? 5 : 10) * times};
  }

  /// The normal of an inequality that the tight constraints imply.
  Vector implied_normal() {
    Vector normal = Vector::Zero(size_);
    for (const Planted::Row& row : tight_)
      normal += (row.is_equation ? whole(1) : pick({0, 1, 1, 2})) * row.a;
    for (const Vector& face : faces_) normal += pick({0, 0, 1}) * face;
    return normal;
  }

  void add_row() {
    enum Kind { loose, fresh, repeats, opposes };
    const auto kind = static_cast<Kind>(random_.below(4));
    Planted::Row row;
    row.is_equation = !parts_.inequalities || (kind != loose && one_in(3));
    row.a = kind == opposes   ? -implied_normal()
            : kind == repeats ? implied_normal()
                              : whole_vector(3);
    row.b = row.a.dot(x_);
    const double price = multiplier();
    const bool is_priced = kind != loose && (price > 0 || trial_.scale() == Scale::cancelling);
    if (kind == loose && !row.is_equation) {
      row.b += pick({1, 5});
    } else {
      tight_.push_back(row);
      slope_ -= (row.is_equation ? random_.sign() : 1) * price * row.a;
    }
    if (kind == opposes && planted_.feasible && one_in(12)) {
      row.b -= 1;
      planted_.feasible = false;
      tight_.pop_back();
    }
    // A sliver of room is harder than none.
    if (!row.is_equation && !is_priced && one_in(8)) row.b += pick({0x1p-20, 0x1p-30, 0x1p-40});
    planted_.rows.push_back(row);
  }

  void add_term() {
    Planted::Term term{{whole_vector(2)}};
    term.shape = std::array{Shape::absolute, Shape::hinge, Shape::square}.at(random_.below(3));
    term.weight = one_in(4) ? 300 : light();
    const double form = one_in(2) ? 0 : whole(2);
    term.b = term.a.dot(x_) - form;
    double rate = term.shape == Shape::square ? 2 * form : form > 0 ? 1 : 0;
    if (term.shape == Shape::absolute && form < 0) rate = -1;
    if (term.shape != Shape::square && form == 0) rate = pick({0, 0.5, 1});
    slope_ -= term.weight * rate * term.a;
    if (rate == 0 && trial_.heavy() > 1 && one_in(4)) {
      term.weight = trial_.heavy();
      planted_.cancelling += term.weight * term.a.lpNorm<1>() * planted_.reach;
    }
    planted_.terms.push_back(term);
  }

  /// Gives a large multiplier to a bound, or to a row, whose costs then cancel. A power of two
  /// keeps them exact.
  void add_large_costs() {
    if (trial_.heavy() == 1) return;
    const double large = std::exp2(std::ilogb(trial_.heavy()));
    if (trial_.scale() == Scale::cancelling && !tight_.empty()) {
      planted_.linear = -large * tight_.back().a;
      planted_.cancelling += planted_.linear.lpNorm<1>() * planted_.reach;
    } else if (!faces_.empty()) {
      planted_.linear = -large * faces_.back();
      if (std::holds_alternative<convex::Ball>(planted_.domain))
        planted_.cancelling += planted_.linear.lpNorm<1>() * planted_.reach;
    }
    // With no term to hold it, the slope is kept only if the sum is exact.
    if (!parts_.terms && (planted_.linear + slope_) - planted_.linear != slope_) slope_.setZero();
  }

  Trial& trial_;
  convex::Random& random_;
  Planted::Parts parts_;
  Planted& planted_;
  Vector& x_;
  int size_;
  Vector slope_;
  std::vector<Vector> faces_;  // The domain's outward normals at the solution.
  std::vector<Planted::Row> tight_;
};

}  // namespace

Planted::Planted(Trial& trial, Parts parts) { Planter(trial, parts, *this).plant(); }

Exact Planted::Form::at(const Vector& x) const {
  Exact total = -b;
  for (int i = 0; i < x.size(); ++i) total += Exact(a[i]) * x[i];
  return total;
}

Exact Planted::objective(const Vector& x) const {
  Exact total = Form{linear}.at(x);
  for (const Term& term : terms) {
    Exact value = term.at(x);
    if (term.shape == Shape::square) value *= value;
    if (term.shape == Shape::absolute) value = abs(value);
    if (term.shape != Shape::hinge || value > 0) total += term.weight * value;
  }
  return total;
}

double Planted::size_at(const Vector& x) const {
  double total = linear.cwiseAbs().dot(x.cwiseAbs());
  for (const Term& term : terms) {
    const double size = term.a.cwiseAbs().dot(x.cwiseAbs()) + std::abs(term.b);
    total += term.weight * (term.shape == Shape::square ? size * size : size);
  }
  return total;
}

}  // namespace dsfm::test
