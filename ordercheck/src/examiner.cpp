#include "examiner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <random>

#include "stagecraft/ordercheck/detail/dual.hpp"
#include "stagecraft/tables/detail/limits.hpp"

namespace stagecraft::detail::proving {
namespace {

constexpr double least_default_tolerance = 1e-20;
/// Printed digits are as often cut off as rounded, which doubles their error.
constexpr double truncation_factor = 2;
/// No tolerance exceeds this share of the right side, 1/γ(t). Otherwise coarse digits would pass
/// every condition of a high order, where both sides are tiny.
constexpr double share_left_to_rounding = 0.01;
constexpr double share_left_to_user = 0.5;

int decimal_exponent(const BigFloat& x) {
  return x == 0 ? 0
                : static_cast<int>(0.30103 * static_cast<double>(mpfr_get_exp(x.backend().data())));
}

int digits_to_resolve(const tables::Table& table, const ordercheck::CheckOptions& options) {
  constexpr int most = max_number_digits;
  if (options.digits && (*options.digits < 1 || *options.digits > most)) {
    throw InputError(
        fmt::format("the digits must be from 1 to the limit of {}, not {}", most, *options.digits));
  }
  const double tolerance = options.tolerance.value_or(1);
  if (!(tolerance >= 0) || std::isinf(tolerance)) {
    throw InputError(fmt::format("the tolerance must be finite and at least 0, not {}", tolerance));
  }
  int shown = 40;
  for_each_entry(table.coefficients, [&](const Entry&, const Coefficient& x) {
    const auto length = static_cast<int>(std::min(x.text().size(), max_number_digits));
    shown = std::max({shown, length, -decimal_exponent(x.data().radius)});
  });
  const int for_tolerance = tolerance > 0 ? 5 - static_cast<int>(std::log10(tolerance)) : 0;
  return std::max({options.digits.value_or(shown + 10), 25, for_tolerance});
}

/// Large entries cancel, and a weight is a product of a dozen or so.
int digits_lost_to_cancellation(const tables::Table& table) {
  int largest = 0;
  for_each_entry(table.coefficients, [&](const Entry&, const Coefficient& x) {
    largest = std::max(largest, decimal_exponent(x.data().estimate));
  });
  return 10 + std::min(12 * largest, 2 * largest + 1000);
}

Scheme<BigFloat> lower_values(const Layout& layout, const std::vector<BigFloat>& values) {
  return lower(assemble(layout, values));
}

/// Each rounded entry alone, moved by its radius.
std::vector<Direction> rounding_errors(const std::vector<double>& radii) {
  std::vector<Direction> directions;
  for (std::size_t place = 0; place < radii.size(); ++place) {
    if (radii[place] > 0) directions.push_back({{place, radii[place]}});
  }
  return directions;
}

/// All of them at once, in as many ways as one sweep differentiates. Each gets a scattered sign,
/// and a size a little below its radius, so that equal slopes do not cancel exactly.
std::vector<Direction> sampled_errors(const std::vector<Direction>& errors) {
  std::minstd_rand random;
  std::vector<Direction> samples(Dual::directions);
  for (Direction& sample : samples) {
    for (const Direction& error : errors) {
      const auto bits = random() >> 8U;
      const double share = 1 - static_cast<double>(bits % 1024) / 4096;
      sample.push_back({error[0].place, ((bits & 1024U) != 0 ? share : -share) * error[0].weight});
    }
  }
  // Equal entries have equal errors, which add up.
  for (Move& move : samples[0]) move.weight = std::abs(move.weight);
  return samples;
}

}  // namespace

Arithmetic::Arithmetic(const tables::Table& table, const ordercheck::CheckOptions& options)
    : Arithmetic(digits_to_resolve(table, options), digits_lost_to_cancellation(table)) {}

Arithmetic::Arithmetic(int digits, int guard_digits)
    : precision_(digits + guard_digits), noise_(pow(BigFloat(10), -digits)) {}

Subject::Subject(const tables::Table& given, ordercheck::CheckOptions given_options)
    : table(given),
      options(std::move(given_options)),
      arithmetic(table, options),
      flat(table),
      scheme(map_scheme(lower_values(flat.layout, flat.values), nonzero_double)) {}

std::vector<std::size_t> Subject::outputs() const {
  if (scheme.embedding) return {scheme.solution, *scheme.embedding};
  return {scheme.solution};
}

void Subject::show(std::string_view what, double fraction) const {
  if (options.progress) options.progress(what, fraction);
}

Examiner::Examiner(const Subject& subject, Forest& forest)
    : Examiner(subject, forest, subject.flat.values) {}

Examiner::Examiner(const Subject& subject, Forest& forest, const std::vector<BigFloat>& values)
    : subject_(subject),
      forest_(forest),
      values_(nonzero_doubles(values)),
      weights_(lower_values(subject.flat.layout, values), forest) {}

Examiner::~Examiner() = default;

BigFloat Examiner::residual(const Condition& condition) { return weights_.residual(condition); }

std::vector<Finding> Examiner::test(std::span<const Condition> conditions) {
  constexpr std::size_t between_reports = 256;
  const std::optional<double>& fixed = subject_.options.tolerance;
  const BigFloat& noise = subject_.arithmetic.noise();
  const double tolerance = std::max(fixed.value_or(least_default_tolerance), nonzero_double(noise));
  std::vector<Finding> findings;
  findings.reserve(conditions.size());
  for (const Condition& condition : conditions) {
    const BigFloat value = residual(condition);
    const double most = share_left_to_user / static_cast<double>(forest_.density(condition.tree));
    findings.push_back(
        {condition, nonzero_double(value), std::min(tolerance, most), abs(value) <= noise});
    if (findings.size() % between_reports == 0) {
      subject_.show(fmt::format("conditions of order {}", forest_.tree(condition.tree).order),
                    static_cast<double>(findings.size()) / static_cast<double>(conditions.size()));
    }
  }
  if (!fixed) allow_for_rounding(findings);
  return findings;
}

// Rounding explains a residual r of up to Σ_e |∂r/∂x_e| radius_e, which takes a sweep for every 16
// entries. One sweep of sampled errors settles nearly every condition first: a sample never exceeds
// that sum, and the largest of them is not far below it.
void Examiner::allow_for_rounding(std::vector<Finding>& findings) const {
  if (std::ranges::max(subject_.flat.radii) < 1e-10 * least_default_tolerance) return;
  const std::vector<Direction> errors = rounding_errors(subject_.flat.radii);
  const auto bounds_on = [&](const std::vector<Condition>& conditions,
                             const std::vector<Direction>& directions, auto combine) {
    std::vector<double> bounds(conditions.size(), 0);
    for_each_derivative(subject_.flat.layout, values_, directions, forest_, conditions,
                        [&](std::size_t i, std::size_t, double slope) {
                          if (std::isfinite(slope)) bounds[i] = combine(bounds[i], std::abs(slope));
                        });
    return bounds;
  };
  const auto allow = [&](Finding& finding, double bound) {
    const auto density = static_cast<double>(forest_.density(finding.condition.tree));
    const double explained = truncation_factor * bound;
    finding.tolerance =
        std::max(finding.tolerance, std::min(explained, share_left_to_rounding / density));
    finding.is_undecided = !finding.holds() && std::abs(finding.residual) <= explained;
  };

  std::vector<Condition> conditions(findings.size());
  std::ranges::transform(findings, conditions.begin(), &Finding::condition);
  const std::vector<double> sampled = bounds_on(conditions, sampled_errors(errors),
                                                [](double a, double b) { return std::max(a, b); });
  const double beyond_doubt = 1000 * std::sqrt(static_cast<double>(errors.size()));
  std::vector<Finding*> doubtful;
  conditions.clear();
  for (std::size_t i = 0; i < findings.size(); ++i) {
    allow(findings[i], sampled[i]);
    if (findings[i].holds() || std::abs(findings[i].residual) > beyond_doubt * sampled[i]) continue;
    doubtful.push_back(&findings[i]);
    conditions.push_back(findings[i].condition);
  }
  if (doubtful.empty()) return;
  const std::vector<double> sums = bounds_on(conditions, errors, std::plus{});
  for (std::size_t i = 0; i < doubtful.size(); ++i) allow(*doubtful[i], sums[i]);
}

std::vector<Proof> Examiner::prove(int highest) {
  constexpr int order_of_long_proofs = 12;
  const std::vector<std::size_t> outputs = subject_.outputs();
  std::vector<Proof> proofs(outputs.size());
  std::vector<std::size_t> open = outputs;
  for (int order = 1; order <= highest && !open.empty(); ++order) {
    if (order == order_of_long_proofs) refuse_endless_proof();
    const std::vector<Finding> findings = test(conditions_of_order(forest_, order, open));
    for (std::size_t k = 0; k < outputs.size(); ++k) {
      Proof& proof = proofs[k];
      if (proof.order != order - 1) continue;
      for (const Finding& finding : findings) {
        if (finding.condition.stage == outputs[k]) proof.next.push_back(finding);
      }
      if (!all_hold(proof.next)) {
        std::erase(open, outputs[k]);
        continue;
      }
      for (const Finding& finding : proof.next) {
        proof.max_residual = std::max(proof.max_residual, std::abs(finding.residual));
        proof.is_noise = proof.is_noise && finding.is_noise;
      }
      proof.order = order;
      proof.conditions += std::exchange(proof.next, {}).size();
    }
  }
  return proofs;
}

// A table that has come this far, and whose quadrature rule is exact to an order beyond the limit,
// is a collocation method or its like. Refuse it now, not after millions of trees.
void Examiner::refuse_endless_proof() {
  const Scheme<double>& scheme = subject_.scheme;
  if (scheme.parts.size() > 1) return;
  const double slack = std::max(1e-14, 4 * std::ranges::max(subject_.flat.radii));
  for (int order = 1;; ++order) {
    forest_.require_within_limit(order);
    double sum = 0;
    for (const Slope<double>& term : scheme.stages[scheme.solution].slopes) {
      sum += term.weight * std::pow(scheme.stages[term.stage].c[0], order - 1);
    }
    if (!(std::abs(sum - 1.0 / order) < slack)) return;
  }
}

std::vector<Condition> conditions_of_order(Forest& forest, int order,
                                           std::span<const std::size_t> stages) {
  std::vector<Condition> conditions;
  for (const TreeId tree : forest.of_order(order)) {
    for (const std::size_t stage : stages) conditions.push_back({stage, tree});
  }
  return conditions;
}

bool all_hold(std::span<const Finding> findings) {
  return std::ranges::all_of(findings, &Finding::holds);
}

std::optional<double> exact_max_residual(const Subject& subject, Forest& forest, std::size_t output,
                                         int order) {
  const std::optional<Coefficients<Surd>> exact = exact_coefficients(subject.table);
  if (!exact) return {};
  Weights<Surd> weights(lower(*exact), forest);
  double largest = 0;
  for (int n = 1; n <= order; ++n) {
    subject.show("exact arithmetic", static_cast<double>(n - 1) / order);
    for (const TreeId tree : forest.of_order(n)) {
      const Surd residual = weights.residual({output, tree});
      if (residual.is_zero()) continue;
      largest = std::max(largest, std::abs(nonzero_double(to_big_float(residual))));
    }
  }
  return largest;
}

}  // namespace stagecraft::detail::proving
