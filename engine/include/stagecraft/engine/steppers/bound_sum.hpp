// A planned sum as the terms of one pass, for the vectors and the step at hand.
#pragma once

#include "stagecraft/engine/steppers/plan.hpp"
#include "stagecraft/engine/steppers/stepper.hpp"

namespace stagecraft::detail {

/// All that the terms depend on. A sum is bound anew only when `version` changes.
template <StateVector V>
struct Binding {
  std::vector<const V*> slots;
  RealOf<V> t = 0;
  RealOf<V> h = 0;
  const FastProblem<V>* fast_problem = nullptr;
  std::uint64_t version = 0;

  /// Returns whether anything changed.
  bool update(const Step<V>& step, const FastProblem<V>* forced_by) {
    const bool same =
        step.h == h && slots[old_state_slot] == &step.y && slots[new_state_slot] == &step.y_new;
    if (same && !forced_by && !fast_problem) return false;
    slots[old_state_slot] = &step.y;
    slots[new_state_slot] = &step.y_new;
    t = step.t;
    h = step.h;
    fast_problem = forced_by;
    ++version;
    return true;
  }

  /// What multiplies the weight of a slope.
  RealOf<V> slope_scale() const { return fast_problem ? h * fast_problem->gain : h; }
};

template <StateVector V>
class BoundSum {
 public:
  using Real = RealOf<V>;

  BoundSum() = default;

  /// The small terms come first, and y_n last, so that it is rounded into once.
  explicit BoundSum(const PlannedSum& sum) : slopes_(sum.slopes.size()), rate_(sum.rate) {
    for (const auto* list : {&sum.slopes, &sum.states}) {
      for (const auto& [slot, weight] : *list)
        entries_.push_back({slot, static_cast<Real>(weight)});
    }
    for (const auto& [c, weight] : sum.samples)
      samples_.push_back({static_cast<Real>(c), static_cast<Real>(weight)});
    terms_.resize(entries_.size());
  }

  Terms<V> terms(const Binding<V>& binding) {
    if (version_ != binding.version) bind(binding);
    return terms_;
  }

 private:
  [[gnu::noinline]] void bind(const Binding<V>& binding) {
    version_ = binding.version;
    const Real scale = rate_ ? 1 / binding.h : 1;
    const Real slope_scale = scale * binding.slope_scale();
    for (std::size_t k = 0; k < entries_.size(); ++k) {
      const auto& [slot, weight] = entries_[k];
      terms_[k] = {(k < slopes_ ? slope_scale : scale) * weight, binding.slots[slot]};
    }
    if (binding.fast_problem || terms_.size() > entries_.size())
      fold_forcing(binding, scale * binding.h);
  }

  /// Σ_j w_j r(t_j) = Σ_k (Σ_j w_j θ_j^k) forcing[k]: the forcing costs no pass of its own.
  void fold_forcing(const Binding<V>& binding, Real scale) {
    terms_.resize(entries_.size());
    if (!binding.fast_problem || samples_.empty()) return;
    for (const V& coefficient : binding.fast_problem->forcing) terms_.push_back({0, &coefficient});
    for (const auto& [c, weight] : samples_) {
      const Real theta = binding.fast_problem->theta(binding.t + c * binding.h);
      Real share = scale * weight;
      for (std::size_t k = entries_.size(); k < terms_.size(); ++k, share *= theta)
        terms_[k].weight += share;
    }
  }

  std::vector<Term<V>> terms_;
  std::uint64_t version_ = 0;
  std::vector<std::pair<Slot, Real>> entries_;
  std::vector<std::pair<Real, Real>> samples_;
  std::size_t slopes_ = 0;
  bool rate_ = false;
};

template <StateVector V>
using BoundStage = PlannedStage<RealOf<V>, BoundSum<V>>;

template <StateVector V>
BoundStage<V> bind_stage(const PlannedStage<Quad, PlannedSum>& stage) {
  const auto real = [](Quad x) { return static_cast<RealOf<V>>(x); };
  BoundStage<V> bound{
      stage.value, stage.known, real(stage.c), stage.is_result, BoundSum<V>(stage.start), {},
      {},          {}};
  if (const auto& fast = stage.fast) {
    bound.fast = {real(fast->c_begin), real(fast->c_end), real(fast->gain), {}, {}};
    for (const PlannedSum& sum : fast->forcing) bound.fast->forcing.emplace_back(sum);
    for (const Quad weight : fast->own_forcing) bound.fast->own_forcing.push_back(real(weight));
    if (fast->correction) bound.fast->correction.emplace(*fast->correction);
  }
  if (const auto& implicit = stage.implicit) {
    bound.implicit = {real(implicit->c), real(implicit->diagonal), implicit->index,
                      BoundSum<V>(implicit->prediction), implicit->with_fast};
  }
  for (const auto& slope : stage.slopes)
    bound.slopes.push_back({slope.part, slope.slot, real(slope.c)});
  return bound;
}

}  // namespace stagecraft::detail
