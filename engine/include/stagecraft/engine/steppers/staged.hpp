// Carries out a StepPlan. Explicit, diagonally implicit, additive and multirate tables differ only
// in which of a stage's moves they use: a sum, a fast solve, an implicit solve.
// This file sets a run up and keeps its slopes. staged_step.hpp has the step itself, and
// staged_fast.hpp its fast solves.
#pragma once

#include "stagecraft/engine/nonlinear/fixed_point.hpp"
#include "stagecraft/engine/steppers/bound_sum.hpp"
#include "stagecraft/engine/steppers/inner.hpp"
#include "stagecraft/engine/steppers/stepper_options.hpp"

namespace stagecraft::detail {

template <StateVector V>
class StagedStepper : public Stepper<V> {
 public:
  using Real = RealOf<V>;

  StepperTraits traits() const override;
  void prepare(const V& y, Context<V>& context) override;
  Attempt step(const Step<V>& step, Context<V>& context) override;
  Fault derivative(Real t, const V& y, Where where, V& f, Context<V>& context) override;
  void accepted() override;
  void rejected(Status why) override;
  void forget_slopes() override;
  void archive(const Archive& archive) override;

 protected:
  StagedStepper(const Problem<V>& problem, tables::Method method, Any<NonlinearSolver<V>> solver,
                Any<InnerSolver<V>> inner, StepperOptions<V> options);

 private:
  /// A part of the right-hand side, and which of its slopes are at hand.
  struct SlopedPart : PlannedPart {
    std::size_t index = 0;
    Rhs<V> rhs{};
    bool has_first = false;
    bool has_previous = false;  // f(t_n−1, y_n−1), in the slot `last`
  };

  struct PlainStage {
    BoundSum<V>* sum;
    Real c;  // from t, or from t_new if `at_end`
    bool at_end;
    V* slope;
  };

  /// What a solve-coupled stage iterates with.
  struct Coupling {
    FixedPoint<V> iteration;
    MassOperator<V> no_mass;
    V start, zero, guess, applied;
  };

  bool singular() const { return mass_.matrix().singular; }
  bool has_part(std::size_t index) const { return !addends_.at(index).empty(); }
  SlopedPart& part(std::size_t index) { return parts_[places_[index]]; }
  /// The stepper's own vectors come after y_n and the candidate.
  V& own(Slot slot) { return vectors_[slot - 2]; }
  V& vector(Slot slot, const Step<V>& step) {
    return slot == new_state_slot ? step.y_new : own(slot);
  }
  V& scratch(const V& like) { return scratch_ ? *scratch_ : scratch_.emplace(like.clone()); }

  void list_plain_stages(const Context<V>& context);

  Attempt plain_step(const Step<V>& step, Context<V>& context);
  Attempt general_step(const Step<V>& step, Context<V>& context);
  Fault begin_step(const Step<V>& step, Context<V>& context);
  Real finish_step(const Step<V>& step, Context<V>& context);
  Attempt filtered_error(const Step<V>& step, Context<V>& context);
  Fault compute_stage(BoundStage<V>& stage, const Step<V>& step, Context<V>& context);
  Fault solve_fast(BoundStage<V>& stage, const Step<V>& step, Context<V>& context);
  Fault solve_implicit(BoundStage<V>& stage, const Step<V>& step, Context<V>& context);
  int prediction_degree(const Context<V>& context) const;
  Fault evaluate(SlopedPart& part, Real t, const V& y, V& slope, Context<V>& context);
  Fault evaluate_first(SlopedPart& part, Real t, const V& y, Context<V>& context);
  Fault find_consistent_slope(Real t, const V& y, V& slope, Context<V>& context);
  void prepare_fast_solves(const V& y, Context<V>& context);
  void force_fast_solve(BoundStage<V>& stage, V& start);
  Fault evolve(const BoundStage<V>& stage, const Step<V>& step, V& v, Context<V>& context);
  Fault solve_coupled(BoundStage<V>& stage, const Step<V>& step, Context<V>& context);
  Fault fast_derivative(Real t, const V& y, V& f, Stats& stats);
  void adapt_inner_tolerance();

  tables::Method method_;
  std::array<std::vector<Rhs<V>>, 3> addends_;
  Any<NonlinearSolver<V>> solver_;
  Any<InnerSolver<V>> inner_;
  StepperOptions<V> options_;
  MassOperator<V> mass_;

  Predictor predictor_ = Predictor::trivial;
  std::vector<SlopedPart> parts_;
  std::array<std::size_t, 3> places_{};  // in parts_, by index
  Rhs<V> implicit_and_fast_;
  std::vector<BoundStage<V>> stages_;
  BoundSum<V> error_;
  bool fuse_last_stage_ = false;
  bool is_plain_ = false;
  std::vector<PlainStage> plain_stages_;
  bool was_rejected_ = false;
  Binding<V> binding_;
  std::vector<V> vectors_;
  std::vector<V> forcing_;
  std::optional<V> scratch_;
  std::optional<Coupling> coupling_;
  InnerErrors inner_errors_;
  double tolerance_factor_ = 1;
};

template <StateVector V>
StagedStepper<V>::StagedStepper(const Problem<V>& problem, tables::Method method,
                                Any<NonlinearSolver<V>> solver, Any<InnerSolver<V>> inner,
                                StepperOptions<V> options)
    : method_(std::move(method)),
      solver_(std::move(solver)),
      inner_(std::move(inner)),
      options_(std::move(options)),
      mass_(problem.mass, std::move(options_.mass_solver), options_.mass_tolerance) {
  const PartSet has = parts_with_slopes(method_);
  const auto add = [&](const Rhs<V>& rhs, std::size_t wanted) {
    if (rhs) addends_.at(has.at(wanted) ? wanted : 1 - wanted).push_back(rhs);
  };
  add(problem.rhs, implicit_index);
  add(problem.explicit_rhs, explicit_index);
  add(problem.implicit_rhs, implicit_index);
  if (!inner_) add(problem.fast_rhs, has[fast_index] ? fast_index : implicit_index);
  if (inner_ && has[fast_index]) {
    require(!mass_ || !has[implicit_index], method_.name + " takes no mass matrix.");
    // The inner solver has the fast part. Its evaluations for a slope are counted by the caller.
    add(
        [inner = inner_.operator->(), uncounted = Stats()](Real t, const V& y, V& f) mutable {
          const Fault fault = inner->derivative(t, y, f, uncounted);
          if (!fault) return Reply::ok;
          return fault.recoverable ? Reply::retry
                                   : static_cast<Reply>(fault.code != 0 ? fault.code : -1);
        },
        fast_index);
  }
  if (!has_part(explicit_index) && !has_part(implicit_index)) {
    require(inner_ || has_part(fast_index),
            "The problem has no right-hand side. Set rhs, or one of its parts.");
    add(zero_rhs<V>(), explicit_index);
  }
  require(solver_ || !has_part(implicit_index), "An implicit table needs a solver.");
  if (singular()) options_.deduce_implicit_rhs = true;
}

template <StateVector V>
StepperTraits StagedStepper<V>::traits() const {
  return {.name = method_.name,
          .order = method_.order,
          .embedded_order = method_.scheme.embedding ? method_.embedded_order : 0,
          .implicit = has_part(implicit_index),
          .has_derivative = !singular(),
          .can_be_inner = !singular()};
}

template <StateVector V>
void StagedStepper<V>::prepare(const V& y, Context<V>& context) {
  predictor_ =
      options_.predictor.value_or(context.adaptive ? Predictor::slopes : Predictor::trivial);
  const StepPlan plan = plan_step(
      method_, {{has_part(explicit_index), has_part(implicit_index), has_part(fast_index)},
                context.adaptive,
                predictor_,
                options_.deduce_implicit_rhs});
  require(!singular() || (plan.all_slopes_deduced && !inner_),
          "A singular mass matrix needs a stiffly accurate implicit table and no explicit part, "
          "which " +
              method_.name + " does not give here. Try ESDIRK436L2SA.");
  parts_.clear();
  for (const std::size_t index : all_indices) {
    places_.at(index) = parts_.size();
    if (has_part(index))
      parts_.push_back({*plan.parts.at(index), index, sum_of_parts(addends_.at(index), y)});
  }
  stages_.clear();
  stages_.reserve(plan.stages.size());
  for (const auto& stage : plan.stages) stages_.push_back(bind_stage<V>(stage));
  error_ = BoundSum<V>(plan.error);
  fuse_last_stage_ = plan.fuse_last_stage;
  vectors_.clear();
  vectors_.reserve(plan.slots);
  while (vectors_.size() + 2 < plan.slots) vectors_.push_back(y.clone());
  binding_ = {.slots = {nullptr, nullptr}};
  binding_.slots.reserve(plan.slots);
  binding_.scaled.reserve(8 * stages_.size());
  for (const V& vector : vectors_) binding_.slots.push_back(&vector);
  scratch_.reset();
  mass_.prepare(y);
  if (has_part(implicit_index)) solver_->prepare(y);
  if (inner_) prepare_fast_solves(y, context);
  was_rejected_ = false;
  list_plain_stages(context);
}

template <StateVector V>
void StagedStepper<V>::list_plain_stages(const Context<V>& context) {
  is_plain_ = !has_part(implicit_index) && !has_part(fast_index) && !inner_ && !mass_ &&
              !context.after_stage && parts_.front().needs_first;
  plain_stages_.clear();
  for (BoundStage<V>& stage :
       std::span(stages_).first(stages_.size() - (fuse_last_stage_ ? 1 : 0))) {
    is_plain_ = is_plain_ && stage.value == new_state_slot && stage.slopes.size() == 1;
    if (!is_plain_) return;
    const auto& [part, slot, c] = stage.slopes[0];
    plain_stages_.push_back({&stage.start, c == 1 ? 0 : c, c == 1, &own(slot)});
  }
}

template <StateVector V>
Fault StagedStepper<V>::derivative(Real t, const V& y, Where where, V& f, Context<V>& context) {
  require(!singular(), "With a singular mass matrix, y' cannot be evaluated.");
  if (const Fault fault = mass_.weigh(t, context)) return fault;
  bool begun = false;
  const auto target = [&]() -> V& { return begun ? scratch(y) : f; };
  const auto add = [&](const V& slope) {
    if (std::exchange(begun, true)) return combine(f, {{1, &f}, {1, &slope}});
    if (&slope != &f) assign(f, slope);
  };
  for (SlopedPart& part : parts_) {
    const bool first = where == Where::last_step_end;
    const bool kept = where == Where::last_step_begin && part.has_previous;
    V& slope = first ? own(part.first) : kept ? own(*part.last) : target();
    const Fault fault = first  ? evaluate_first(part, t, y, context)
                        : kept ? Fault{}
                               : evaluate(part, t, y, slope, context);
    if (fault) return fault;
    add(slope);
  }
  if (!inner_ || has_part(fast_index)) return {};
  const Fault fault = fast_derivative(t, y, target(), context.stats);
  if (!fault) add(target());
  return fault;
}

template <StateVector V>
void StagedStepper<V>::accepted() {
  using std::swap;
  was_rejected_ = false;
  if (options_.inner_control != InnerControl::decoupled) adapt_inner_tolerance();
  for (SlopedPart& part : parts_) {
    if (part.last) swap(own(part.first), own(*part.last));
    part.has_previous = part.has_first && part.last;
    part.has_first = part.first_same_as_last;
  }
}

template <StateVector V>
void StagedStepper<V>::rejected(Status why) {
  was_rejected_ = true;
  if (has_part(implicit_index)) solver_->rejected(why);
}

template <StateVector V>
void StagedStepper<V>::forget_slopes() {
  for (SlopedPart& part : parts_) part.has_first = false;
}

template <StateVector V>
void StagedStepper<V>::archive(const Archive& archive) {
  archive.item("h", binding_.h);
  binding_.slots[old_state_slot] = nullptr;  // binds all sums anew
  for (SlopedPart& part : parts_) {
    const Archive section =
        archive.section(std::array{"explicit", "implicit", "fast"}.at(part.index));
    section.item("has_first", part.has_first);
    section.item("has_previous", part.has_previous);
    part.has_previous = part.has_previous && part.last;
    if (part.has_first) section.item("first", own(part.first));
    if (part.has_previous) section.item("previous", own(*part.last));
  }
  if (has_part(implicit_index)) solver_->archive(archive.section("solver"));
  if (options_.inner_control != InnerControl::decoupled)
    archive.item("tolerance_factor", tolerance_factor_);
  if (inner_) inner_->archive(archive.section("inner"));
}

}  // namespace stagecraft::detail
