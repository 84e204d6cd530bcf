#include "stagecraft/testset/work_precision.hpp"

#include "reference.hpp"
#include "run_setup.hpp"
#include "stagecraft/engine/steppers/family.hpp"
#include "stagecraft/ordercheck/check.hpp"

namespace stagecraft::testset {
namespace {

/// Runs go on to tighter tolerances or shorter steps while they stay below this many evaluations
/// times unknowns. Work, unlike time, picks the same rows on every machine.
constexpr double longest_default_run = 2e7;

class WorkPrecisionStudy {
 public:
  WorkPrecisionStudy(const std::string& problem, const WorkPrecisionOptions& options)
      : options_(options), problem_(load_problem<double>(problem, options.settings)) {
    problem_.events.clear();
    ensure_reference(problem_);
    truth_ = problem_.exact ? problem_.exact(problem_.tf) : *problem_.reference;
  }

  WorkPrecision run(const tables::Table& table) {
    const tables::Method method = ordercheck::verified_method(table);
    study_ = {method.name, detail::why_not_runnable(method)};
    if (!study_.reason.empty()) return study_;
    const bool adaptive = detail::has_estimate(method);
    RunOptions run{.method = table, .max_steps = 2'000'000};
    if (!adaptive) run.step = 1;
    if (detail::has_inner_solves(method)) {
      run.inner = options_.inner;
      run.inner_steps = options_.inner_steps;
    }
    setup_ = setup_for(problem_, run);
    try {
      adaptive ? sweep_tolerances() : sweep_steps();
    } catch (const InputError& unsuited) {
      study_.reason = unsuited.what();
    }
    return study_;
  }

 private:
  void sweep_tolerances() {
    std::vector<double> rtols = options_.rtols;
    if (rtols.empty()) rtols = {1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10};
    for (std::size_t k = 0; k < rtols.size(); ++k) {
      if (options_.progress)
        options_.progress(static_cast<double>(k) / static_cast<double>(rtols.size()));
      const bool worth_more = measure({.rtol = rtols[k]}, rtols[k]);
      if (!worth_more && options_.rtols.empty()) return;
    }
  }

  /// The solvers' tolerance follows the error that is expected, so that they add little to either
  /// axis.
  void sweep_steps() {
    constexpr int most_halvings = 16;
    for (int k = 0; k < most_halvings && study_.rows.size() < 8; ++k) {
      if (options_.progress) options_.progress(static_cast<double>(study_.rows.size()) / 8);
      setup_.step = std::abs(problem_.tf - problem_.t0) / std::ldexp(4.0 * problem_.outputs, k);
      const double last_error =
          study_.rows.empty() ? 1e-4 : std::min(study_.rows.back().error, 1e-3);
      const double rtol = std::max(std::ldexp(last_error, -setup_.method.order) / 100, 1e-13);
      if (!measure({.step = setup_.step}, rtol) || last_error < 1e-10) return;
    }
  }

  /// Returns whether a more accurate run is worth making.
  bool measure(WorkPrecisionRow row, double rtol) {
    setup_.rtol = setup_.inner.rtol = rtol;
    setup_.atol = setup_.inner.atol = rtol * problem_.atol_per_rtol;
    const Simulation<double> end = simulate(problem_, setup_);
    const double work =
        static_cast<double>(end.stats.rhs_evals.total()) * static_cast<double>(end.y.size());
    if (!end.result) {
      study_.reason = end.result.message;
      return work < longest_default_run && end.result.status != Status::too_many_steps;
    }
    row.error = mixed_error(end.y, truth_, problem_.atol_per_rtol);
    row.stats = end.stats;
    row.seconds = end.seconds;
    for (int k = 1; k < 10 && k * row.seconds < 0.02; ++k)
      row.seconds = std::min(row.seconds, simulate(problem_, setup_).seconds);
    if (row.rtol || row.error < 1) study_.rows.push_back(row);
    const bool resolved = distance(end.y, truth_) > 10 * problem_.reference_error;
    return study_.rows.size() < 3 ? work < 20 * longest_default_run
                                  : resolved && work < longest_default_run;
  }

  const WorkPrecisionOptions& options_;
  TestProblem<double> problem_;
  Vector truth_;
  Setup<double> setup_;
  WorkPrecision study_;
};

}  // namespace

WorkPrecision work_precision(const std::string& problem, const tables::Table& table,
                             const WorkPrecisionOptions& options) {
  detail::require(std::ranges::all_of(options.rtols, [](double x) { return x > 0 && x < 1; }),
                  "Each rtol must lie between 0 and 1.");
  return WorkPrecisionStudy(problem, options).run(table);
}

}  // namespace stagecraft::testset
