// Hairer & Wanner, Solving Ordinary Differential Equations II, Sections IV.3 and IV.12.
#include <cmath>
#include <limits>
#include <numbers>

#include "function/exact.hpp"
#include "function/roots.hpp"
#include "function/uncertainty.hpp"

namespace stagecraft::detail {
inline namespace dahlquist {
namespace {

using Ratios = std::vector<Ratio<BigFloat>>;

constexpr double endless = std::numeric_limits<double>::infinity();

/// E(r) = |Q|² − |P|² at z = r e^{iφ}, which is negative where |R| > 1. cosines[k] = cos kφ.
Row<BigFloat> ray_polynomial(const Ratio<BigFloat>& ratio, const Row<BigFloat>& cosines) {
  Row<BigFloat> E(2 * cosines.size() - 1, BigFloat(0));
  BigFloat term;
  const auto add_square = [&](const Row<BigFloat>& p, int sign) {
    for (std::size_t j = 0; j < p.size(); ++j) {
      for (std::size_t k = 0; k <= j; ++k) {
        term = p[j];
        term *= p[k];
        term *= cosines[j - k];
        term *= j == k ? sign : 2 * sign;
        E[j + k] += term;
      }
    }
  };
  add_square(ratio.denominator, 1);
  add_square(ratio.numerator, -1);
  return E;
}

/// The variants of E, without the terms at either end that rounding explains, and divided by the
/// lowest power of r that is left. The order conditions make low terms vanish, and |R(∞)| = 1 high
/// ones; either way the next term decides the sign.
Rows<BigFloat> ray_polynomials(const Ratios& ratios, double cosine) {
  const std::size_t p = ratios[0].numerator.size();
  const std::size_t q = ratios[0].denominator.size();
  Row<BigFloat> cosines{1};
  while (cosines.size() < std::max(p, q)) {
    const std::size_t k = cosines.size();
    cosines.push_back(k == 1 ? BigFloat(cosine) : 2 * cosine * cosines[k - 1] - cosines[k - 2]);
  }
  Rows<BigFloat> E;
  for (const Ratio<BigFloat>& ratio : ratios) E.push_back(ray_polynomial(ratio, cosines));
  const auto vanishes = [&](std::size_t k) {
    return may_be_zero(E, [&](const Row<BigFloat>& variant) { return variant[k]; });
  };
  std::size_t end = E[0].size();
  while (p == q && end > 0 && vanishes(end - 1)) --end;
  std::size_t begin = 0;
  while (begin + 1 < end && vanishes(begin)) ++begin;
  for (Row<BigFloat>& variant : E) {
    variant.resize(end);
    variant.erase(variant.begin(), variant.begin() + static_cast<std::ptrdiff_t>(begin));
  }
  return E;
}

/// Whether E, which is negative between two roots, dips further than rounding explains. If not,
/// |R| merely touches 1.
bool dips(const Rows<BigFloat>& E, double from, double to) {
  for (const double fraction : {0.5, 0.25, 0.75, 0.1, 0.9}) {
    const BigFloat r = from * std::pow(to / from, fraction);
    const auto at_r = [&](const Row<BigFloat>& variant) { return horner(variant, r); };
    if (at_r(E[0]) < 0 && !may_be_zero(E, at_r)) return true;
  }
  return false;
}

/// How far |R| ≤ 1 holds along the ray whose angle has this cosine.
double stable_length(const Ratios& ratios, double cosine) {
  const Rows<BigFloat> E = ray_polynomials(ratios, cosine);
  if (E[0].empty()) return endless;
  if (E[0][0] < 0) return 0;
  const std::vector<double> roots = sign_changes(E[0]);
  for (std::size_t i = 0; i < roots.size(); i += 2) {
    if (i + 1 == roots.size() || dips(E, roots[i], roots[i + 1])) return roots[i];
  }
  return endless;
}

/// The roots of Q, which a triangular table shows on its diagonal.
std::vector<std::complex<double>> possible_poles(const PartVariants& variants) {
  const Rows<BigFloat>& A = variants.tables[0].A;
  std::vector<std::complex<double>> poles;
  for (std::size_t i = 0; i < A.size(); ++i) {
    for (std::size_t j = i + 1; j < A.size(); ++j) {
      if (!A[i][j].is_zero()) return complex_roots(variants.ratios[0].denominator);
    }
    if (!A[i][i].is_zero()) poles.emplace_back(static_cast<double>(1 / A[i][i]));
  }
  return poles;
}

/// The angle from the negative real axis to the nearest pole that no zero cancels.
double nearest_pole_angle(const PartVariants& variants) {
  double angle = std::numbers::pi;
  for (const std::complex<double>& pole : possible_poles(variants)) {
    if (pole.real() > 0) continue;
    const std::complex<BigFloat> z(pole.real(), pole.imag());
    const auto E = [&](const Ratio<BigFloat>& ratio) {
      return norm(horner(ratio.denominator, z)) - norm(horner(ratio.numerator, z));
    };
    if (E(variants.ratios[0]) < 0 && !may_be_zero(variants.ratios, E)) {
      angle = std::min(angle, std::abs(std::arg(-pole)));
    }
  }
  return angle;
}

/// By the maximum principle, a sector that holds no pole is stable if its edges are.
double widest_stable_sector(const Ratios& ratios, double pole_angle) {
  double stable = 0;
  double unstable = std::min(pole_angle, std::numbers::pi / 2);
  while (unstable - stable > 1e-11) {
    const double angle = (stable + unstable) / 2;
    (stable_length(ratios, -std::cos(angle)) == endless ? stable : unstable) = angle;
  }
  return stable * 180 / std::numbers::pi;
}

/// b ≥ 0, and M = BA + AᵀB − bbᵀ is positive semidefinite: it has a Cholesky factor once the bound
/// on its error is added to its diagonal.
bool is_algebraically_stable(const std::vector<Rk<BigFloat>>& tables, int digits) {
  const std::size_t s = tables[0].b.size();
  const auto entry = [](std::size_t i, std::size_t j) {
    return [i, j](const Rk<BigFloat>& t) {
      return t.b[i] * t.A[i][j] + t.b[j] * t.A[j][i] - t.b[i] * t.b[j];
    };
  };
  Rows<BigFloat> M(s);
  for (std::size_t i = 0; i < s; ++i) {
    const auto weight = [i](const Rk<BigFloat>& t) { return t.b[i]; };
    if (weight(tables[0]) < 0 && !may_be_zero(tables, weight)) return false;
    BigFloat error = pow(BigFloat(10), -digits / 2);
    for (std::size_t j = 0; j < s; ++j) {
      M[i].push_back(entry(i, j)(tables[0]));
      error += spread(tables, entry(i, j));
    }
    M[i][i] += error;
    if (M[i][i] < 0) return false;
  }
  for (std::size_t k = 0; k < s; ++k) {
    if (M[k][k] <= 0) return false;
    for (std::size_t i = k + 1; i < s; ++i) {
      const BigFloat factor = M[i][k] / M[k][k];
      for (std::size_t j = k + 1; j < s; ++j) M[i][j] -= factor * M[k][j];
    }
  }
  return true;
}

std::vector<double> settled_coefficients(const Ratios& ratios, Row<BigFloat> Ratio<BigFloat>::*p) {
  std::vector<double> result;
  for (std::size_t k = 0; k < (ratios[0].*p).size(); ++k) {
    const auto coefficient = [&](const Ratio<BigFloat>& ratio) { return (ratio.*p)[k]; };
    result.push_back(
        may_be_zero(ratios, coefficient) ? 0 : static_cast<double>(coefficient(ratios[0])));
  }
  return result;
}

void describe_exactly(const Row<Surd>& p, bool rounded, std::vector<std::string>& texts,
                      std::vector<double>& values) {
  if (!rounded) values.clear();
  for (const Surd& x : p) {
    texts.push_back(to_string(x));
    if (!rounded) values.push_back(static_cast<double>(to_big_float(x)));
  }
}

double modulus_at_infinity(const Ratio<BigFloat>& ratio) {
  const auto& [P, Q] = ratio;
  if (P.size() != Q.size()) return P.size() > Q.size() ? endless : 0;
  return std::abs(static_cast<double>(P.back() / Q.back()));
}

}  // namespace
}  // namespace dahlquist
}  // namespace stagecraft::detail

namespace stagecraft::stability {

Properties properties(const tables::Table& table, const Selection& selection) {
  using Ratio = detail::Ratio<detail::BigFloat>;
  const detail::Scheme<double> scheme = detail::double_scheme(table);
  const detail::SelectedStage selected = detail::select(scheme, selection);
  // A Chebyshev polynomial, the worst case, cancels 1.6 digits of E to a stage.
  const int digits = 120 + 4 * static_cast<int>(scheme.stages.size());
  const detail::Precision precision(digits);
  const detail::PartVariants variants = detail::part_variants(table, selected, digits);
  const detail::Ratios& ratios = variants.ratios;

  Properties result{
      .variable = detail::variable_name(scheme, selected.part),
      .numerator = detail::settled_coefficients(ratios, &Ratio::numerator),
      .denominator = detail::settled_coefficients(ratios, &Ratio::denominator),
      .rounded = variants.rounded,
      .real_interval = detail::stable_length(ratios, -1),
      .imaginary_interval = detail::stable_length(ratios, 0),
      .at_infinity = detail::modulus_at_infinity(ratios[0]),
      .algebraically_stable = detail::is_algebraically_stable(variants.tables, digits)};
  if (result.real_interval == detail::endless) {
    const double pole_angle = detail::nearest_pole_angle(variants);
    result.a_stable =
        result.imaginary_interval == detail::endless && pole_angle > std::numbers::pi / 2;
    result.l_stable = result.a_stable && ratios[0].numerator.size() < ratios[0].denominator.size();
    result.alpha_angle = result.a_stable ? 90 : detail::widest_stable_sector(ratios, pole_angle);
  }
  if (const auto exact = detail::exact_ratio(table, selected)) {
    detail::describe_exactly(exact->numerator, result.rounded, result.exact_numerator,
                             result.numerator);
    detail::describe_exactly(exact->denominator, result.rounded, result.exact_denominator,
                             result.denominator);
  }
  return result;
}

}  // namespace stagecraft::stability
