#include "region/sampled.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace stagecraft::detail {
inline namespace dahlquist {
namespace {

constexpr std::size_t highest_joint_degree = 64;

Complex polynomial_at(const std::vector<Complex>& p, Complex z) {
  Complex sum = p.back();
  for (std::size_t k = p.size() - 1; k-- > 0;) sum = times(sum, z) + p[k];
  return sum;
}

/// The largest coefficient of each power of z, and of each power of w.
struct PowerSizes {
  std::vector<double> z;
  std::vector<double> w;
  bool finite = true;

  explicit PowerSizes(Powers powers) : z(powers.z), w(powers.w) {}

  void include(const Bivariate& p) {
    for (std::size_t a = 0; a < z.size(); ++a) {
      for (std::size_t b = 0; b < w.size(); ++b) {
        const double size = std::abs(p(a, b).real()) + std::abs(p(a, b).imag());
        finite = finite && size < 1e100;
        z[a] = std::max(z[a], size);
        w[b] = std::max(w[b], size);
      }
    }
  }
};

/// Leaves out the powers that fall suddenly to the level of round-off, as those of a singular table
/// do.
std::size_t determinant_powers(const std::vector<double>& sizes) {
  std::size_t top = 0;
  for (std::size_t k = 1; k < sizes.size(); ++k) {
    if (sizes[k] > 1e-10 * sizes[top]) top = k;
  }
  return top + 1;
}

/// Those of the denominator, if rounding explains all higher ones.
std::size_t numerator_powers_over(const std::vector<double>& sizes, std::size_t denominator_powers,
                                  double negligible) {
  std::size_t count = sizes.size();
  while (count > 1 && sizes[count - 1] == 0) --count;
  for (std::size_t k = denominator_powers; k < count; ++k) {
    if (sizes[k] > negligible) return count;
  }
  return std::min(count, denominator_powers);
}

/// By the argument principle: whether f has a zero within the boundary, or right on it.
template <class F>
bool encloses_zero(const SectorBoundary& boundary, F f) {
  double turned = 0;
  Complex previous = f(0);
  for (std::size_t k = 1; k < boundary.samples(); ++k) {
    const Complex next = f(k * SectorBoundary::refinement);
    const double turn = std::arg(times(next, std::conj(previous)));
    if (std::abs(turn) > 0.999 * std::numbers::pi) return true;
    turned += turn;
    previous = next;
  }
  return std::abs(turned) > std::numbers::pi;
}

}  // namespace

bool PlaneFunction::is_within(double limit, Complex z) const {
  return std::norm(polynomial_at(numerator, z)) -
             limit * std::norm(polynomial_at(denominator, z)) <=
         0;
}

SampledFunction::SampledFunction(const Scheme<double>& scheme, const JointParts& parts,
                                 const stability::Sectors& sectors, double rounding)
    : scheme_(scheme), parts_(parts), most_(most_powers(scheme, parts)) {
  if (const std::size_t degree = std::max(most_.z, most_.w) - 1; degree > highest_joint_degree) {
    throw InputError(fmt::format("a joint region takes up to {} stages a part, and this has {}.",
                                 highest_joint_degree, degree));
  }
  if (parts.fast) {
    const bool exact_solve = is_solved_exactly(scheme, *parts.fast);
    fast_ = {sectors.alpha, sectors.fast_radius, exact_solve};
  }
  if (parts.implicit) implicit_ = {sectors.beta, sectors.implicit_radius, false};
  expansions_.resize(fast_.size());
  find_powers(std::isinf(sectors.implicit_radius), rounding);
  fill_monomials();
}

const Expansion& SampledFunction::expansion(std::size_t fast) {
  std::optional<Expansion>& known = expansions_[fast];
  if (known) return *known;
  known = expansions_[fast_.size() - 1 - fast];
  if (!known) return known.emplace(expand(scheme_, parts_, fast_[fast], most_));
  for (Bivariate* p : {&known->numerator, &known->denominator}) {  // The table is real.
    for (std::size_t a = 0; a < most_.z; ++a) {
      for (std::size_t b = 0; b < most_.w; ++b) (*p)(a, b) = std::conj((*p)(a, b));
    }
  }
  return *known;
}

void SampledFunction::find_powers(bool unbounded_implicit, double rounding) {
  PowerSizes P(most_);
  PowerSizes Q(most_);
  folded_ = true;
  for (std::size_t k = 0; k < fast_.size(); k += SectorBoundary::refinement) {
    P.include(expansion(k).numerator);
    Q.include(expansion(k).denominator);
    folded_ = folded_ && expansion(k).denominator == expansion(0).denominator;
  }
  const double negligible = std::max(1e-8, 1e3 * rounding);
  denominator_ = {determinant_powers(Q.z), determinant_powers(Q.w)};
  numerator_ = {numerator_powers_over(P.z, denominator_.z, negligible * Q.z[denominator_.z - 1]),
                numerator_powers_over(P.w, denominator_.w, negligible * Q.w[denominator_.w - 1])};
  folded_ = folded_ && denominator_.z == 1;
  grows_ = !P.finite || !Q.finite || (unbounded_implicit && numerator_.w > denominator_.w);
}

/// w^b / (1 − w)^d. The divisor has no zero in the sector, so it leaves the winding number alone.
void SampledFunction::fill_monomials() {
  const std::size_t count = std::max(numerator_.w, denominator_.w);
  monomials_.resize(implicit_.size() * most_.w);
  for (std::size_t k = 0; k < implicit_.size(); ++k) {
    const Complex w = implicit_[k];
    const Complex shrink = std::conj(1.0 - w) / std::norm(1.0 - w);
    Complex* const powers = &monomials_[k * most_.w];
    powers[0] = 1;
    for (std::size_t b = 1; b < count; ++b) {
      powers[b] = times(powers[b - 1], times(w, shrink));
      for (std::size_t lower = 0; lower < b; ++lower) powers[lower] = times(powers[lower], shrink);
    }
  }
  fixed_pole_inside_ = denominator_.z == 1 && winds(0);
  for (std::size_t k = 0; folded_ && k < implicit_.size(); ++k) {
    const Complex Q = evaluate(expansion(0).denominator, denominator_, k, 0);
    const Complex inverse = std::conj(Q) / std::norm(Q);
    for (std::size_t b = 0; b < count; ++b) monomials_[k * most_.w + b] *= inverse;
  }
}

Complex SampledFunction::evaluate(const Bivariate& p, Powers powers, std::size_t implicit,
                                  Complex z) const {
  Complex sum;
  for (std::size_t b = 0; b < powers.w; ++b) {
    Complex coefficient = p(powers.z - 1, b);
    for (std::size_t a = powers.z - 1; a-- > 0;) coefficient = times(coefficient, z) + p(a, b);
    sum += times(coefficient, monomials(implicit)[b]);
  }
  return sum;
}

double SampledFunction::squared_modulus(SectorPoint point, Complex z) {
  const auto& [P, Q] = expansion(point.fast);
  const double above = std::norm(evaluate(P, numerator_, point.implicit, z));
  return folded_ ? above : above / std::norm(evaluate(Q, denominator_, point.implicit, z));
}

PlaneFunction SampledFunction::at(SectorPoint point) {
  const auto in_z = [&](const Bivariate& p, Powers powers) {
    std::vector<Complex> result(powers.z);
    for (std::size_t a = 0; a < powers.z; ++a) {
      for (std::size_t b = 0; b < powers.w; ++b) {
        result[a] += times(p(a, b), monomials(point.implicit)[b]);
      }
    }
    return result;
  };
  const auto& [P, Q] = expansion(point.fast);
  return {in_z(P, numerator_), in_z(Q, denominator_)};
}

bool SampledFunction::winds(Complex z) {
  const auto Q = [&](std::size_t fast, std::size_t implicit) {
    return evaluate(expansion(fast).denominator, denominator_, implicit, z);
  };
  return encloses_zero(fast_, [&](std::size_t k) { return Q(k, implicit_.origin()); }) ||
         encloses_zero(implicit_, [&](std::size_t k) { return Q(fast_.origin(), k); });
}

bool SampledFunction::has_pole_inside(Complex z) {
  return denominator_.z == 1 ? fixed_pole_inside_ : winds(z);
}

}  // namespace dahlquist
}  // namespace stagecraft::detail
