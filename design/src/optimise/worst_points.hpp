// |R| ≤ 1 on the boundaries of a target and of two sectors is infinitely many inequalities. A
// search keeps those that have lately been among the worst, and exchanges them as it goes.
#pragma once

#include "optimise/dense.hpp"
#include "optimise/target.hpp"

namespace stagecraft::detail::designing {

class WorstPoints {
 public:
  /// For the objective's region. The brief must outlive the result.
  static WorstPoints of_region(const Brief& brief);
  /// For the A(α)-stability of the implicit part alone.
  static WorstPoints of_implicit_part(const Brief& brief);

  const Target& target() const { return target_; }

  /// Adds the local maxima of |R| that come near 1.
  void scan(const Row<double>& x);
  /// Forgets the points that have been neither maxima nor violated for some calls.
  void retire(const Row<double>& x);

  /// log |R| plus a margin, at each point.
  Row<double> excesses(const Row<double>& x) const;
  /// The same, with gradients by x.
  std::vector<Hinge> hinges(const Row<double>& x) const;
  /// By how much the worst point uses more than half of its margin.
  double violation(const Row<double>& x) const;

 private:
  /// Its excess is scale · log |R| + margin.
  struct Allowance {
    double scale = 1;
    double margin = 0;
  };

  struct Sample {
    std::size_t cell;  ///< Of the grid. A maximum that stays in its cell replaces its old self.
    std::size_t plane;
    Complex fast;
    Complex implicit;
    Allowance allowance{};
    int idle = 0;
  };

  WorstPoints(const Brief& brief, Size size) : brief_(&brief), target_(size, brief.family) {}

  Allowance allowance(Complex fast, Complex implicit) const;
  double excess(Amplification& amplification, const Sample& sample, const Row<double>& x) const;
  Row<double> heights(Amplification& amplification, const Row<double>& x) const;
  void add_maximum(Amplification& amplification, const Row<double>& x, const Row<double>& grid,
                   std::size_t cell);

  const Brief* brief_;
  Target target_;
  Roles roles_{};
  std::vector<Complex> fast_{Complex()};
  std::vector<Complex> implicit_{Complex()};
  std::vector<Sample> samples_;
};

}  // namespace stagecraft::detail::designing
