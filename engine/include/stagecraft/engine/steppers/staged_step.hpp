// How a StagedStepper takes one step.
#pragma once

#include "stagecraft/engine/steppers/staged_fast.hpp"

namespace stagecraft::detail {

template <StateVector V>
Attempt StagedStepper<V>::step(const Step<V>& step, Context<V>& context) {
  binding_.update(step, context.fast_problem);
  return is_plain_ ? plain_step(step, context) : general_step(step, context);
}

template <StateVector V>
[[gnu::noinline]] Attempt StagedStepper<V>::general_step(const Step<V>& step, Context<V>& context) {
  if (const Fault fault = begin_step(step, context)) return {fault};
  for (BoundStage<V>& stage :
       std::span(stages_).first(stages_.size() - (fuse_last_stage_ ? 1 : 0))) {
    if (const Fault fault = compute_stage(stage, step, context)) return {fault};
  }
  const Real norm = finish_step(step, context);
  if (norm > 1 && singular() && was_rejected_ && stages_.back().value == new_state_slot)
    return filtered_error(step, context);
  return {.error = static_cast<double>(norm)};
}

/// The same for an explicit table with one part, no mass matrix and no hook, where a step on a few
/// unknowns is over before the general loop has asked its questions.
template <StateVector V>
[[gnu::always_inline]] inline Attempt StagedStepper<V>::plain_step(const Step<V>& step,
                                                                   Context<V>& context) {
  SlopedPart& part = parts_.front();
  std::int64_t& evals = context.stats.rhs_evals.explicit_part;
  part.has_previous = false;
  if (!part.has_first) {
    ++evals;
    const Reply reply = part.rhs(step.t, step.y, own(part.first));
    if (reply != Reply::ok) return {Fault::from(reply, Status::rhs_failure)};
    part.has_first = true;
  }
  const std::array origins{step.t, step.t_new};
  V& z = step.y_new;
  for (const PlainStage& stage : plain_stages_) {
    z.combine(stage.sum->terms(binding_));
    ++evals;
    const Reply reply = part.rhs(origins[stage.at_end] + stage.c * step.h, z, *stage.slope);
    if (reply != Reply::ok) return {Fault::from(reply, Status::rhs_failure)};
  }
  return {.error = static_cast<double>(finish_step(step, context))};
}

/// Forms the last stage, if it was left for this pass, and the norm of the error.
template <StateVector V>
[[gnu::always_inline]] inline RealOf<V> StagedStepper<V>::finish_step(const Step<V>& step,
                                                                      Context<V>& context) {
  const Terms<V> error = error_.terms(binding_);
  if (fuse_last_stage_)
    return combine_and_norm(step.y_new, stages_.back().start.terms(binding_), error,
                            context.weights);
  return error.empty() ? zero_if_finite(step.y_new) : V::norm(error, context.weights);
}

/// If y_n is a little off its algebraic equations, the estimate e shows that at any step size.
/// (M − γJ)⁻¹ M e does not (Hairer & Wanner, Solving ODEs II, Section IV.8), and it is how far
/// the last stage moves when e is added to its known part. As it also hides errors of the dense
/// output, it serves only in a step that has been rejected already.
template <StateVector V>
Attempt StagedStepper<V>::filtered_error(const Step<V>& step, Context<V>& context) {
  const BoundStage<V>& last = stages_.back();
  V& known = own(last.known);
  V& z = scratch(step.y);
  z.combine(error_.terms(binding_));
  combine(known, {{1, &known}, {1, &z}});
  assign(z, step.y_new);
  const Fault fault = solver_->solve({step.t_new, step.h * last.implicit->diagonal, known,
                                      part(implicit_index).rhs, context, mass_},
                                     z);
  return {fault, static_cast<double>(norm({{1, &z}, {-1, &step.y_new}}, context.weights))};
}

template <StateVector V>
Fault StagedStepper<V>::begin_step(const Step<V>& step, Context<V>& context) {
  inner_errors_ = {};
  if (const Fault fault = mass_.weigh(step.t, context)) return fault;
  // The last step's slopes are about to be overwritten, so an extrapolating predictor takes them
  // now.
  if (const int degree = prediction_degree(context); degree > 0) {
    if (const Fault fault = context.history->prepare(degree, step.y_new)) return fault;
  }
  for (SlopedPart& part : parts_) {
    part.has_previous = false;
    if (!part.needs_first) continue;
    if (const Fault fault = evaluate_first(part, step.t, step.y, context)) return fault;
  }
  return {};
}

template <StateVector V>
[[gnu::always_inline]] inline Fault StagedStepper<V>::compute_stage(BoundStage<V>& stage,
                                                                    const Step<V>& step,
                                                                    Context<V>& context) {
  V& z = vector(stage.value, step);
  V& known = vector(stage.known, step);
  if (!stage.fast) {
    known.combine(stage.start.terms(binding_));
  } else if (const Fault fault = solve_fast(stage, step, context)) {
    return fault;
  }
  const bool hooked = context.after_stage && !stage.is_result;
  std::span<const PlannedSlope<Real>> slopes = stage.slopes;
  if (stage.implicit) {
    const bool solved = stage.fast && !stage.fast->own_forcing.empty();
    if (const Fault fault = solved ? Fault{} : solve_implicit(stage, step, context)) return fault;
    const bool deduce =
        options_.deduce_implicit_rhs && (!hooked || singular()) && !stage.implicit->with_fast;
    if (deduce && !slopes.empty() && slopes[0].part == implicit_index) {
      const Real gamma = binding_.slope_scale * stage.implicit->diagonal;
      combine(own(slopes[0].slot), {{1 / gamma, &z}, {-1 / gamma, &known}});
      slopes = slopes.subspan(1);
    }
  }
  if (hooked) {
    const Reply reply = context.after_stage(step.time(stage.c), z);
    if (const Fault fault = Fault::from(reply, Status::callback_failure)) return fault;
  }
  for (const PlannedSlope<Real>& slope : slopes) {
    if (const Fault fault =
            evaluate(part(slope.part), step.time(slope.c), z, own(slope.slot), context))
      return fault;
  }
  return {};
}

/// The degree of the last step's interpolant that the predictor may use, or 0 if it uses none.
template <StateVector V>
int StagedStepper<V>::prediction_degree(const Context<V>& context) const {
  const bool extrapolates = predictor_ == Predictor::maximum || predictor_ == Predictor::variable ||
                            predictor_ == Predictor::cutoff;
  if (!extrapolates || !has_part(implicit_index) || !context.history->has_step()) return 0;
  return std::max(std::min(context.history->degree(), method_.order - 1), 1);
}

template <StateVector V>
[[gnu::always_inline]] inline Fault StagedStepper<V>::solve_implicit(BoundStage<V>& stage,
                                                                     const Step<V>& step,
                                                                     Context<V>& context) {
  auto& implicit = *stage.implicit;
  V& z = vector(stage.value, step);
  const Real t = step.time(implicit.c);
  if (int degree = prediction_degree(context); degree > 0) {
    const Real reach = (t - step.t) / (step.t - context.history->previous_t());
    if (predictor_ == Predictor::variable) degree = std::max(degree - implicit.index, 1);
    if (predictor_ == Predictor::cutoff && reach >= static_cast<Real>(options_.cutoff)) degree = 1;
    context.history->evaluate(t, degree, 0, z);
  } else {
    z.combine(implicit.prediction.terms(binding_));
  }
  if (options_.predict) {
    if (const Fault fault = Fault::from(options_.predict(t, z), Status::callback_failure))
      return fault;
  }
  const Real gamma = binding_.slope_scale * implicit.diagonal;
  const Rhs<V>& rhs = implicit.with_fast ? implicit_and_fast_ : part(implicit_index).rhs;
  RhsEvals& evals = context.stats.rhs_evals;
  const std::int64_t before = evals.implicit_part;
  const Fault fault = solver_->solve({t, gamma, own(stage.known), rhs, context, mass_}, z);
  if (implicit.with_fast) evals.fast_part += evals.implicit_part - before;
  return fault;
}

/// Slopes are M⁻¹ f, so that the sums need no mass matrix.
template <StateVector V>
Fault StagedStepper<V>::evaluate(SlopedPart& part, Real t, const V& y, V& slope,
                                 Context<V>& context) {
  RhsEvals& evals = context.stats.rhs_evals;
  ++(part.index == explicit_index   ? evals.explicit_part
     : part.index == implicit_index ? evals.implicit_part
                                    : evals.fast_part);
  if (const Reply reply = part.rhs(t, y, slope); reply != Reply::ok)
    return Fault::from(reply, Status::rhs_failure);
  const bool from_inner = part.index == fast_index && inner_;  // which has solved with M
  return mass_ && !from_inner ? mass_.solve(t, slope, binding_.h, context) : Fault{};
}

template <StateVector V>
Fault StagedStepper<V>::evaluate_first(SlopedPart& part, Real t, const V& y, Context<V>& context) {
  if (part.has_first) return {};
  const Fault fault = singular() ? find_consistent_slope(t, y, own(part.first), context)
                                 : evaluate(part, t, y, own(part.first), context);
  part.has_first = !fault;
  return fault;
}

/// A singular M leaves y' to the algebraic equations. Two very short backward Euler steps settle y
/// on them, and a third shows how it moves.
template <StateVector V>
Fault StagedStepper<V>::find_consistent_slope(Real t, const V& y, V& slope, Context<V>& context) {
  const Real gamma = binding_.h * square_root(square_root(epsilon<Real>)) / 10;
  V& known = scratch(y);
  assign(slope, y);
  for (int k = 1; k <= 3; ++k) {
    assign(known, slope);
    const Real time = t + static_cast<Real>(k) * gamma;
    if (const Fault fault =
            solver_->solve({time, gamma, known, part(implicit_index).rhs, context, mass_}, slope))
      return fault;
  }
  combine(slope, {{1 / gamma, &slope}, {-1 / gamma, &known}});
  return {};
}

extern template class StagedStepper<Vector>;

}  // namespace stagecraft::detail
