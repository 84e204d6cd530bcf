// The fast solves of a StagedStepper.
#pragma once

#include "stagecraft/engine/steppers/staged.hpp"

namespace stagecraft::detail {

template <StateVector V>
void StagedStepper<V>::prepare_fast_solves(const V& y, Context<V>& context) {
  inner_->prepare(y);
  context.stats.inner.resize(1);
  tolerance_factor_ = 1;
  forcing_.clear();
  coupling_.reset();
  for (const BoundStage<V>& stage : stages_) {
    if (stage.implicit && stage.implicit->with_fast)
      implicit_and_fast_ = sum_of_parts<V>({part(implicit_index).rhs, part(fast_index).rhs}, y);
    if (!stage.fast) continue;
    while (forcing_.size() < stage.fast->forcing.size()) forcing_.push_back(y.clone());
    if (stage.fast->own_forcing.empty() || coupling_) continue;
    const FixedPointOptions options{.depth = 5, .max_iterations = 30, .test = {.tolerance = 0.1}};
    coupling_.emplace(
        Coupling{FixedPoint<V>(options), {{}, {}, 1}, y.clone(), y.clone(), y.clone(), y.clone()});
    coupling_->iteration.prepare(y);
    combine(coupling_->zero, {});
  }
}

/// The forcing comes first, as `start` may be a vector that it reads.
template <StateVector V>
void StagedStepper<V>::force_fast_solve(BoundStage<V>& stage, V& start) {
  auto& forcing = stage.fast->forcing;
  for (std::size_t k = 0; k < forcing.size(); ++k) forcing_[k].combine(forcing[k].terms(binding_));
  start.combine(stage.start.terms(binding_));
}

template <StateVector V>
Fault StagedStepper<V>::evolve(const BoundStage<V>& stage, const Step<V>& step, V& v,
                               Context<V>& context) {
  const auto& fast = *stage.fast;
  const FastProblem<V>* outer = context.fast_problem;
  const FastProblem<V> problem{step.time(fast.c_begin),
                               step.time(fast.c_end),
                               step.h,
                               outer ? outer->gain * fast.gain : fast.gain,
                               std::span<const V>(forcing_).first(fast.forcing.size()),
                               tolerance_factor_ * (outer ? outer->tolerance_factor : 1),
                               context.adaptive && options_.inner_control != InnerControl::decoupled
                                   ? &inner_errors_
                                   : nullptr};
  Stats& inner = context.stats.inner[0];
  const std::int64_t before = inner.rhs_evals.total();
  const Fault fault = inner_->evolve(problem, v, inner);
  context.stats.rhs_evals.fast_part += inner.rhs_evals.total() - before;
  return as_inner_fault(fault);
}

template <StateVector V>
Fault StagedStepper<V>::fast_derivative(Real t, const V& y, V& f, Stats& stats) {
  const std::int64_t before = stats.inner[0].rhs_evals.total();
  const Fault fault = inner_->derivative(t, y, f, stats.inner[0]);
  stats.rhs_evals.fast_part += stats.inner[0].rhs_evals.total() - before;
  return as_inner_fault(fault);
}

template <StateVector V>
Fault StagedStepper<V>::solve_fast(BoundStage<V>& stage, const Step<V>& step, Context<V>& context) {
  if (!stage.fast->own_forcing.empty()) return solve_coupled(stage, step, context);
  V& v = vector(stage.known, step);
  force_fast_solve(stage, v);
  if (const Fault fault = evolve(stage, step, v, context)) return fault;
  if (stage.fast->correction) v.combine(stage.fast->correction->terms(binding_));
  return {};
}

/// The stage's own slope forces its fast solve. A guess x of γ times that slope gives the result v,
/// and the stage solver then finds z − γ f(z) = v − x. Its γ f(z) is the next guess, and is right
/// at once if there is no fast part. Anderson acceleration does the rest.
template <StateVector V>
Fault StagedStepper<V>::solve_coupled(BoundStage<V>& stage, const Step<V>& step,
                                      Context<V>& context) {
  Coupling& work = *coupling_;
  V& z = vector(stage.value, step);
  V& known = own(stage.known);
  const Real t = step.time(stage.implicit->c);
  const Real gamma = binding_.slope_scale * stage.implicit->diagonal;
  const InnerErrors earlier_errors = inner_errors_;
  bool has_z = false;
  Fault trouble;
  const auto improve = [&](Real, const V& x, V& next) {
    const auto& polynomial = stage.fast->own_forcing;
    for (std::size_t k = 0; k < polynomial.size(); ++k) {
      const Real weight = polynomial[k] / (step.h * stage.implicit->diagonal);
      combine(forcing_[k], {{weight, &x}, {-weight, &work.applied}, {1, &forcing_[k]}});
    }
    assign(work.applied, x);
    assign(known, work.start);
    inner_->reset();  // A step size that carried over would make the map jump.
    inner_errors_ = earlier_errors;
    trouble = evolve(stage, step, known, context);
    if (trouble) return Reply::retry;
    if (!std::exchange(has_z, true)) assign(z, known);
    combine(known, {{-1, &x}, {1, &known}});
    trouble = solver_->solve({t, gamma, known, part(implicit_index).rhs, context, mass_}, z);
    combine(next, {{1, &z}, {-1, &known}});
    return trouble ? Reply::retry : Reply::ok;
  };
  force_fast_solve(stage, work.start);
  combine(work.applied, {});
  combine(work.guess, {});
  Context<V> uncounted{.weights = context.weights};
  const Rhs<V> map = std::ref(improve);
  const Fault fault =
      work.iteration.solve({t, 1, work.zero, map, uncounted, work.no_mass}, work.guess);
  return trouble ? trouble : fault;
}

/// The I controller for a quantity that is proportional to the factor, within the bounds of
/// Reynolds, Amihere, Mitchell & Luan (2025).
template <StateVector V>
void StagedStepper<V>::adapt_inner_tolerance() {
  const double error = options_.inner_control == InnerControl::h_tol_maximum ? inner_errors_.largest
                       : options_.inner_control == InnerControl::h_tol_sum
                           ? inner_errors_.sum
                           : inner_errors_.integral / static_cast<double>(magnitude(binding_.h));
  const double wanted = 1 / std::max(error, 1e-10);
  tolerance_factor_ =
      std::clamp(std::clamp(wanted, tolerance_factor_ / 20, tolerance_factor_ * 20), 1e-5, 1.0);
}

}  // namespace stagecraft::detail
