// Fixed-point iteration with Anderson acceleration (Walker & Ni, SIAM J. Numer. Anal. 49, 2011).
#pragma once

#include "stagecraft/engine/nonlinear/nonlinear_solver.hpp"

namespace stagecraft {

struct FixedPointOptions {
  int depth = 3;  ///< The past iterates that acceleration uses. 0 is the plain iteration.
  int max_iterations = 20;
  ConvergenceTest test{};
};

/// Needs no Jacobian, and suits an implicit part that is only mildly stiff.
template <StateVector V = Vector>
class FixedPoint : public NonlinearSolver<V> {
 public:
  using Real = RealOf<V>;

  explicit FixedPoint(const FixedPointOptions& options = {})
      : options_(options), monitor_(options.test) {
    detail::require(
        options.depth >= 0 && options.max_iterations > 0,
        "A fixed-point solver's depth must not be negative, and max_iterations must be positive.");
  }

  void prepare(const V& y) override {
    // Each list has the kept differences, then the last iterate's value, then this one's.
    const std::size_t depth = static_cast<std::size_t>(options_.depth);
    for (std::vector<V>* list : {&g_, &r_}) {
      list->clear();
      for (std::size_t k = 0; k < depth + 2; ++k) list->push_back(y.clone());
    }
    products_.resize(depth);
    terms_.reserve(depth + 2);
  }

  Fault solve(const StageEquation<V>& equation, V& z) override {
    detail::require(!equation.mass.matrix().singular,
                    "A singular mass matrix needs Newton's method.");
    using std::swap;
    Context<V>& context = equation.context;
    const std::size_t last = products_.size();
    V& g = g_[last + 1];
    V& r = r_[last + 1];
    monitor_.rate = 1;
    kept_ = 0;
    for (int k = 0; k < options_.max_iterations; ++k) {
      ++context.stats.nonlinear_iterations;
      if (const Fault fault = equation.fixed_point(z, g)) return fault;
      combine(r, {{1, &g}, {-1, &z}});
      const detail::Iteration state =
          monitor_.judge(k, detail::norm_of(r, context.weights), context.weights);
      // Acceleration begins with the second iterate, and can tame a map that does not contract.
      if (state == detail::Iteration::diverged && (last == 0 || k > options_.depth)) break;
      if (k > 0 && last > 0) keep_difference(context.weights);
      subtract_projection(z, g, g_, r, context.weights);
      if (state == detail::Iteration::converged) return {};
      swap(g, g_[last]);
      swap(r, r_[last]);
    }
    ++context.stats.nonlinear_failures;
    return {Status::convergence_failure};
  }

  void archive(const Archive& archive) override { archive.expect("kind", "fixed point"); }

 private:
  /// to = from − Σ_j (Δr_j · r) differences[j]
  void subtract_projection(V& to, const V& from, const std::vector<V>& differences, const V& r,
                           const Weights<V>& weights) {
    if (kept_ > 0)
      r.dots(std::span<const V>(r_).first(kept_), weights, std::span(products_).first(kept_));
    terms_.assign(1, {1, &from});
    for (std::size_t j = 0; j < kept_; ++j) terms_.push_back({-products_[j], &differences[j]});
    to.combine(terms_);
  }

  /// Keeps the Δr orthonormal, and does the same to the Δg, so that the least-squares problem is a
  /// projection. When the list is full, the oldest pair goes.
  void keep_difference(const Weights<V>& weights) {
    using std::swap;
    const std::size_t last = products_.size();
    if (kept_ == last) {
      for (std::vector<V>* list : {&g_, &r_})
        std::ranges::rotate(std::span(*list).first(kept_),
                            std::span(*list).first(kept_).begin() + 1);
      --kept_;
    }
    V& dg = g_[kept_];
    V& dr = r_[kept_];
    combine(dg, {{1, &g_[last + 1]}, {-1, &g_[last]}});
    combine(dr, {{1, &r_[last + 1]}, {-1, &r_[last]}});
    const Real before = detail::norm_of(dr, weights);
    subtract_projection(dg, dg, g_, dr, weights);
    subtract_projection(dr, dr, r_, dr, weights);
    const Real length = detail::norm_of(dr, weights);
    if (!(length > detail::square_root(detail::epsilon<Real>) * before)) {
      kept_ = 0;  // The new difference adds no direction, so the old ones are out of date.
      return;
    }
    combine(dg, {{1 / length, &dg}});
    combine(dr, {{1 / length, &dr}});
    ++kept_;
  }

  FixedPointOptions options_;
  detail::ConvergenceMonitor monitor_;
  std::vector<V> g_;
  std::vector<V> r_;
  std::size_t kept_ = 0;
  std::vector<Real> products_;
  std::vector<Term<V>> terms_;
};

extern template class FixedPoint<Vector>;

}  // namespace stagecraft
