// One run of a method on a test problem. Every study is made of these.
#pragma once

#include "stagecraft/engine/integrator.hpp"
#include "stagecraft/engine/nonlinear/newton.hpp"
#include "stagecraft/engine/steppers/inner.hpp"
#include "stagecraft/engine/steppers/stepper_options.hpp"
#include "stagecraft/testset/run.hpp"
#include "test_problem.hpp"

namespace stagecraft::testset {

template <class Real>
struct Scale {
  tables::Method method{};
  Real step = 0;  ///< 0 for adaptive steps.
  Real rtol = 0;
  Real atol = 0;
};

/// How a splitting solves a slow part: with one step, or else to the inner tolerances.
struct PartSolver {
  tables::Method method{};
  bool one_step = false;
};

/// A run that has just taken a step, or met an event.
template <class Real>
struct StepView {
  Real t;
  /// The state at a time within the last step. Returns false if that failed.
  std::function<bool(Real, BasicVector<Real>&)> interpolate;
};

/// Of a problem on a grid, the hooks see a rank's part of the state.
template <class Real>
struct Setup : Scale<Real> {
  using V = BasicVector<Real>;

  Scale<Real> inner{};                   ///< For a method with inner solves.
  std::vector<tables::Method> deeper{};  ///< Inside a multirate inner method, and so on.
  std::function<Any<InnerSolver<V>>(const Problem<V>&)> own_inner{};  ///< Replaces those.
  int inner_steps = 0;
  InnerControl inner_control = InnerControl::decoupled;
  std::array<PartSolver, 2> slow_solvers{};  ///< For the explicit and the implicit part.

  std::optional<Predictor> predictor{};
  bool deduce_implicit_rhs = true;
  NewtonOptions newton{};
  Controller<V> controller{};
  StepControl control{};
  std::int64_t max_steps = 10'000'000;

  /// The run lands on each of these, as on tf. They lie in the order of time.
  std::vector<Real> outputs{};
  std::function<void(Real, const V&)> at_output{};
  /// Sees each accepted step and each event.
  std::function<void(const StepView<Real>&)> at_step{};

  std::optional<MgritOptions> mgrit{};  ///< Without outputs or hooks.
  std::string device{};                 ///< Empty for the host.
};

template <class Real>
struct Simulation {
  Result result{};
  Real t = 0;
  BasicVector<Real> y{};  ///< On a grid, this rank's part.
  Stats stats{};
  std::vector<EventTime> events{};
  double seconds = 0;  ///< Of set-up and solve.
  std::optional<Profile> profile{};
  std::optional<MgritHistory> mgrit{};
};

/// Throws InputError if the method cannot run this problem.
template <class Real>
Simulation<Real> simulate(const TestProblem<Real>& problem, const Setup<Real>& setup);

/// The inner solver that such a run would give the fast part.
Any<InnerSolver<Vector>> fast_solver_for(const TestProblem<double>& problem,
                                         const Setup<double>& setup);

/// The largest |y_i − ŷ_i| / (atol/rtol + |ŷ_i|): relative for large components, and absolute for
/// small.
inline double mixed_error(const Vector& y, const Vector& reference, double atol_per_rtol) {
  double largest = 0;
  for (std::size_t i = 0; i < y.size(); ++i) {
    if (y[i] != reference[i])
      largest = std::max(largest,
                         std::abs(y[i] - reference[i]) / (atol_per_rtol + std::abs(reference[i])));
  }
  return largest;
}

/// The largest absolute difference of any component.
template <class Real>
double distance(const BasicVector<Real>& a, const BasicVector<Real>& b) {
  Real largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i)
    largest = std::max(largest, detail::magnitude(a[i] - b[i]));
  return static_cast<double>(largest);
}

}  // namespace stagecraft::testset
