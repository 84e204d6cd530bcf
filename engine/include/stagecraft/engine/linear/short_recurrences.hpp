// BiCGStab and CG. Each replaces the right-hand side x by the solution, and returns whether it
// converged. They take at least one iteration, so that small right-hand sides are not lost.
#pragma once

#include "stagecraft/engine/linear/krylov_operator.hpp"

namespace stagecraft::detail {

/// van der Vorst, SIAM J. Sci. Stat. Comput. 13 (1992), in the weighted inner product.
template <StateVector V>
class BiCgStab {
 public:
  using Real = RealOf<V>;

  explicit BiCgStab(const V& like)
      : r_(like.clone()),
        shadow_(like.clone()),
        p_(like.clone()),
        v_(like.clone()),
        z_(like.clone()),
        t_(like.clone()) {}

  bool solve(KrylovOperator<V>& a, V& x, Real tolerance) {
    const Weights<V>& weights = a.weights();
    assign(r_, x);
    combine(x, {});
    a.left(r_);
    assign(shadow_, r_);
    assign(p_, r_);
    Real rho = dot(r_, r_, weights);
    if (rho == 0) return true;
    for (int k = 0; k < a.options.max_iterations; ++k) {
      ++a.system.stats.linear_iterations;
      if (!apply(a, p_, v_)) return false;
      const Real alpha = rho / dot(shadow_, v_, weights);
      if (!is_finite(alpha)) return false;
      if (move(alpha, v_, x, weights) <= tolerance) return true;
      if (!apply(a, r_, t_)) return false;
      const Real omega = dot(t_, r_, weights) / dot(t_, t_, weights);
      if (move(omega, t_, x, weights) <= tolerance) return true;
      const Real previous = std::exchange(rho, dot(shadow_, r_, weights));
      const Real beta = rho / previous * alpha / omega;
      if (!is_finite(beta)) return false;
      combine(p_, {{1, &r_}, {beta, &p_}, {-beta * omega, &v_}});
    }
    return false;
  }

 private:
  /// z = P_right⁻¹ u, and out = P_left⁻¹ A z.
  bool apply(KrylovOperator<V>& a, const V& u, V& out) {
    assign(z_, u);
    a.right(z_);
    a.multiply(z_, out);
    a.left(out);
    return a.ok();
  }

  /// Moves x along z, whose image is given. Returns the norm of the residual.
  Real move(Real length, const V& image, V& x, const Weights<V>& weights) {
    combine(x, {{1, &x}, {length, &z_}});
    combine(r_, {{1, &r_}, {-length, &image}});
    return norm_of(r_, weights);
  }

  V r_, shadow_, p_, v_, z_, t_;
};

/// Preconditioned conjugate gradients, for a matrix that is symmetric and positive definite in the
/// plain inner product.
template <StateVector V>
class ConjugateGradients {
 public:
  using Real = RealOf<V>;

  explicit ConjugateGradients(const V& like)
      : r_(like.clone()), p_(like.clone()), z_(like.clone()) {}

  bool solve(KrylovOperator<V>& a, V& x, Real tolerance) {
    const Weights<V> plain{.y = &r_};
    assign(r_, x);
    combine(x, {});
    combine(p_, {});
    Real rho = 0;
    for (int k = 0; k < a.options.max_iterations; ++k) {
      assign(z_, r_);
      a.left(z_);
      a.right(z_);
      const Real previous = std::exchange(rho, dot(r_, z_, plain));
      if (rho == 0) return k == 0;
      ++a.system.stats.linear_iterations;
      combine(p_, {{1, &z_}, {k == 0 ? 0 : rho / previous, &p_}});
      a.multiply(p_, z_);
      const Real alpha = rho / dot(p_, z_, plain);
      if (!a.ok() || !is_finite(alpha)) return false;
      combine(x, {{1, &x}, {alpha, &p_}});
      combine(r_, {{1, &r_}, {-alpha, &z_}});
      if (norm_of(r_, a.system.residual_weights) <= tolerance) return true;
    }
    return false;
  }

 private:
  V r_, p_, z_;
};

}  // namespace stagecraft::detail
