// An initial value problem, with all that a study needs to know about it.
#pragma once

#include "parameters.hpp"
#include "stagecraft/engine/chebyshev/reaction.hpp"
#include "stagecraft/engine/linear/linear_solver.hpp"
#include "stagecraft/engine/options.hpp"
#include "stagecraft/engine/steppers/inner.hpp"

namespace stagecraft::testset {

struct Band {
  std::size_t lower;
  std::size_t upper;
};

/// The same right-hand side as IRKC wants it: a reaction within each grid point, and the rest.
template <class V>
struct PointwiseSplit {
  Rhs<V> transport;
  double radius;  ///< A bound on the spectral radius of its Jacobian.
  std::function<Any<detail::Reaction<V>>()> reaction;
};

struct OnGrid;

/// Which of a problem's parts a method treats implicitly.
struct SolvedParts {
  bool explicit_rhs = false;
  bool implicit_rhs = false;  ///< Or `rhs`.
  bool fast_rhs = false;
};

template <class V>
struct ProblemOn {
  using State = V;
  using Real = RealOf<V>;

  std::string name{};
  std::vector<std::string> variables{};  ///< May be empty.
  Real t0 = 0;
  Real tf = 1;
  State y0{};
  Problem<State> equations{};
  /// Where the fast part is split in turn: each level is the fast part of the one before.
  std::vector<Problem<State>> fast_levels{};
  std::optional<PointwiseSplit<State>> pointwise{};
  std::vector<Event<State>> events{};
  std::vector<Constraint> constraints{};

  /// Times at which f jumps, in rising order. A run stops at each, and calls `enter_piece` with the
  /// number of breaks behind it, so that f knows which formula holds on the break itself.
  std::vector<Real> breaks{};
  std::function<void(std::size_t)> enter_piece{};

  std::function<State(Real)> exact{};
  std::optional<State> reference{};  ///< The solution at tf, where there is no formula.
  double reference_error = 0;        ///< How far that may be from the truth.
  int outputs =
      1;  ///< With a formula, a convergence study compares at this many equally spaced times.

  /// The test set's scd counts these components (by default, all), and relative errors.
  std::function<bool(std::size_t)> is_scored{};
  bool absolute_score = false;

  std::optional<Band> band{};    ///< Of the Jacobian of any sum of parts.
  bool linear_implicit = false;  ///< implicit_rhs is linear in y, with a constant Jacobian.
  double atol_per_rtol = 1e-3;   ///< The customary ratio of the tolerances.
  std::string default_method = "ESDIRK436L2SA";
  std::string default_inner = "Dormand-Prince";
  std::optional<double> default_inner_rtol{};  ///< If no tolerance is given. Otherwise, rtol.

  /// Where set, these replace the solvers that a run would choose.
  std::function<Any<LinearSolver<V>>(const SolvedParts&)> linear_solver{};
  std::function<Any<InnerSolver<V>>()> fast_solver{};
  std::shared_ptr<const OnGrid> on_grid{};  ///< Set where the state is one rank's part of a grid.
};

template <class Real>
using TestProblem = ProblemOn<BasicVector<Real>>;

template <class Real>
TestProblem<Real> load_builtin(const std::string& name, const std::vector<std::string>& settings,
                               const Communicator& ranks = {});

/// A file, or else a built-in name. A problem on a grid spreads over the ranks. Throws InputError.
template <class Real>
TestProblem<Real> load_problem(const std::string& name, const std::vector<std::string>& settings,
                               const Communicator& ranks = {});

}  // namespace stagecraft::testset
