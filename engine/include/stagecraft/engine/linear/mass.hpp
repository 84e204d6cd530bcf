// Products and solves with the mass matrix.
#pragma once

#include "stagecraft/engine/linear/direct.hpp"
#include "stagecraft/engine/linear/krylov.hpp"
#include "stagecraft/engine/steppers/stepper.hpp"

namespace stagecraft::detail {

/// Dense where the vector type allows it, and GMRES otherwise.
template <StateVector V>
Any<LinearSolver<V>> default_linear_solver() {
  if constexpr (ContiguousVector<V>) {
    return DenseSolver<V>();
  } else {
    return KrylovSolver<V>();
  }
}

template <StateVector V>
class MassOperator {
 public:
  using Real = RealOf<V>;

  MassOperator(MassMatrix<V> matrix, Any<LinearSolver<V>> solver, double tolerance)
      : matrix_(std::move(matrix)),
        solver_(std::move(solver)),
        tolerance_(static_cast<Real>(tolerance)) {
    require(matrix_.multiply || !matrix_.singular,
            "A singular mass matrix needs its product, mass.multiply.");
    require(!matrix_.singular || !matrix_.time_dependent,
            "A singular mass matrix must be constant.");
    require(tolerance > 0, "mass_tolerance must be positive.");
    if (invertible() && !solver_) solver_ = default_linear_solver<V>();
  }

  explicit operator bool() const { return static_cast<bool>(matrix_.multiply); }
  const MassMatrix<V>& matrix() const { return matrix_; }

  void prepare(const V& y) {
    if (*this) {
      product_ = y.clone();
      difference_ = y.clone();
    }
    if (invertible()) solver_->prepare(y);
    setup_t_.reset();
  }

  /// Forms M(t) y for the residual weights, with y the last accepted state.
  Fault weigh(Real t, Context<V>& context) {
    if (!*this) return {};
    context.residual_weights.y = &*product_;
    return multiply(t, *context.weights.y, *product_, context.stats);
  }

  Fault multiply(Real t, const V& x, V& mx, Stats& stats) const {
    ++stats.mass_products;
    return Fault::from(matrix_.multiply(t, x, mx), Status::rhs_failure);
  }

  /// out = M(t) (a − b)
  Fault multiply_difference(Real t, const V& a, const V& b, V& out, Stats& stats) {
    combine(*difference_, {{1, &a}, {-1, &b}});
    return multiply(t, *difference_, out, stats);
  }

  /// x = M(t)⁻¹ x, for a slope that will be multiplied by h. With h = 0, the step is not known.
  Fault solve(Real t, V& x, Real h, Context<V>& context) {
    Stats work;
    const V& y = *context.weights.y;
    const LinearSystem<V> system{
        t, 0, y, y, no_rhs_, matrix_, context.weights, context.residual_weights, work};
    Reply reply = Reply::ok;
    if (!setup_t_ || (matrix_.time_dependent && *setup_t_ != t)) {
      reply = solver_->setup(system, true);
      setup_t_ = reply == Reply::ok ? std::optional(t) : std::nullopt;
    }
    if (reply == Reply::ok) {
      const Real tolerance =
          h != 0 ? tolerance_ / magnitude(h)
                 : square_root(epsilon<Real>) * norm_of(x, context.residual_weights);
      reply = solver_->solve(system, x, tolerance);
    }
    ++context.stats.mass_solves;
    context.stats.mass_products += work.mass_products;
    context.stats.mass_iterations += work.linear_iterations;
    return Fault::from(reply, Status::linear_solver_failure);
  }

 private:
  bool invertible() const { return matrix_.multiply && !matrix_.singular; }

  MassMatrix<V> matrix_;
  Any<LinearSolver<V>> solver_;
  Real tolerance_;
  Rhs<V> no_rhs_;
  std::optional<V> product_;
  std::optional<V> difference_;
  std::optional<Real> setup_t_;
};

}  // namespace stagecraft::detail
