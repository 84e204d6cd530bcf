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

template <class V>
struct SetupOn : Scale<RealOf<V>> {
  using Real = RealOf<V>;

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
  std::function<void(Integrator<V>&)> at_step{};
};

template <class V>
struct SimulationOn {
  Result result{};
  RealOf<V> t = 0;
  V y{};
  Stats stats{};
  std::vector<EventTime> events{};
  double seconds = 0;  ///< Of set-up and solve.
};

template <class Real>
using Setup = SetupOn<BasicVector<Real>>;
template <class Real>
using Simulation = SimulationOn<BasicVector<Real>>;

/// Throws InputError if the method cannot run this problem.
template <class V>
SimulationOn<V> simulate(const ProblemOn<V>& problem, const SetupOn<V>& setup);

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
