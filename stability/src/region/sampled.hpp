// R on the boundaries of the two sectors, as polynomials in the variable z of the plane.
#pragma once

#include <optional>
#include <vector>

#include "region/expansion.hpp"
#include "region/sector.hpp"
#include "stagecraft/stability/regions.hpp"

namespace stagecraft::detail {
inline namespace dahlquist {

/// A point of each boundary, by its index.
struct SectorPoint {
  std::size_t fast = 0;
  std::size_t implicit = 0;
};

/// R(z) at one SectorPoint.
struct PlaneFunction {
  std::vector<Complex> numerator;
  std::vector<Complex> denominator;

  /// Whether |R(z)|² ≤ limit. An overflow counts against it.
  bool is_within(double limit, Complex z) const;
};

class SampledFunction {
 public:
  /// Keeps a reference to the scheme. `rounding` bounds the error of its entries.
  SampledFunction(const Scheme<double>& scheme, const JointParts& parts,
                  const stability::Sectors& sectors, double rounding);

  const SectorBoundary& fast() const { return fast_; }
  const SectorBoundary& implicit() const { return implicit_; }
  /// Whether R grows without bound in a sector, for almost every z.
  bool grows() const { return grows_; }
  /// The powers that R really has. An Expansion may hold more, with nothing but rounding in them.
  Powers numerator_powers() const { return numerator_; }
  Powers denominator_powers() const { return denominator_; }
  /// Whether the denominator depends on w alone. The monomials then include its reciprocal.
  bool denominator_is_folded() const { return folded_; }

  const Expansion& expansion(std::size_t fast);
  /// The powers of w at a point, all scaled alike so that none overflows.
  const Complex* monomials(std::size_t implicit) const { return &monomials_[implicit * most_.w]; }

  double squared_modulus(SectorPoint point, Complex z);
  PlaneFunction at(SectorPoint point);
  /// Whether the denominator vanishes inside a sector, with the other variable at zero. If it does
  /// not, it vanishes nowhere in the product of the sectors unless it does on their boundaries
  /// (DeCarlo, Murray & Saeks 1977), where the samples see it.
  bool has_pole_inside(Complex z);

 private:
  void find_powers(bool unbounded_implicit, double rounding);
  void fill_monomials();
  Complex evaluate(const Bivariate& p, Powers powers, std::size_t implicit, Complex z) const;
  bool winds(Complex z);

  const Scheme<double>& scheme_;
  JointParts parts_;
  SectorBoundary fast_;
  SectorBoundary implicit_;
  Powers most_;
  Powers numerator_;
  Powers denominator_;
  std::vector<std::optional<Expansion>> expansions_;
  std::vector<Complex> monomials_;
  bool grows_ = false;
  bool folded_ = false;
  bool fixed_pole_inside_ = false;
};

}  // namespace dahlquist
}  // namespace stagecraft::detail
