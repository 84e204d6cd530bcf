// Which stepper runs a method on a test problem, and with which solvers.
#pragma once

#include "simulation.hpp"
#include "stagecraft/engine.hpp"

namespace stagecraft::testset {

template <class V>
class StepperFactory {
 public:
  StepperFactory(const ProblemOn<V>& problem, const Setup<RealOf<V>>& setup)
      : problem_(problem), setup_(setup) {}

  Any<Stepper<V>> stepper() const { return stepper(problem_.equations, setup_.method, 0); }

  Any<InnerSolver<V>> fast_solver() const { return fast_solver(problem_.equations, 0); }

 private:
  using Family = detail::Family;

  /// `level` counts the inner solvers around this stepper.
  Any<Stepper<V>> stepper(const Problem<V>& equations, const tables::Method& method,
                          std::size_t level) const {
    switch (detail::family_of(method)) {
      case Family::fully_implicit:
        return fully_implicit(equations, method);
      case Family::rkc:
        return RkcStepper<V>(equations, method);
      case Family::irkc:
        return irkc(equations, method, level);
      case Family::splitting:
        return splitting(equations, method, level);
      case Family::rosenbrock:
        return rosenbrock(equations, method, level);
      case Family::multirate:
        return MriStepper<V>(equations, method, fast_solver(equations, level),
                             stage_solver(equations, method), options());
      default:
        return ArkStepper<V>(equations, method, stage_solver(equations, method), options());
    }
  }

  StepperOptions<V> options() const {
    return {.predictor = setup_.predictor,
            .deduce_implicit_rhs = setup_.deduce_implicit_rhs,
            .inner_control = setup_.inner_control};
  }

  Any<LinearSolver<V>> linear_solver(const SolvedParts& parts) const {
    if (problem_.linear_solver) return problem_.linear_solver(parts);
    if constexpr (ContiguousVector<V>) {
      if (problem_.band) return BandSolver<V>(problem_.band->lower, problem_.band->upper);
    }
    return detail::default_linear_solver<V>();
  }

  /// In an inner solver, `rhs` stands for the fast part, unless the problem has an `rhs` too.
  SolvedParts solved_parts(const Problem<V>& equations, const tables::Method& method) const {
    const detail::PartSet has = detail::parts_with_slopes(method);
    const bool fast_is_apart =
        detail::family_of(method) == Family::multirate && !has[detail::fast_index];
    const bool rhs_is_fast = equations.rhs && !problem_.equations.rhs;
    return {equations.explicit_rhs && !has[detail::explicit_index],
            equations.implicit_rhs || (equations.rhs && !rhs_is_fast),
            rhs_is_fast || (equations.fast_rhs && !fast_is_apart)};
  }

  StageSolver<V> stage_solver(const Problem<V>& equations, const tables::Method& method) const {
    const SolvedParts parts = solved_parts(equations, method);
    NewtonOptions newton = setup_.newton;
    if (problem_.linear_implicit && !equations.rhs && !parts.explicit_rhs && !parts.fast_rhs)
      newton.linearity = Linearity::linear;
    return Newton<V>(linear_solver(parts), newton);
  }

  Any<InnerSolver<V>> fast_solver(const Problem<V>& equations, std::size_t level) const {
    if (problem_.fast_solver && equations.fast_rhs && level == 0) return problem_.fast_solver();
    return inner(fast_problem(equations, level), level);
  }

  Problem<V> fast_problem(const Problem<V>& equations, std::size_t level) const {
    if (level < problem_.fast_levels.size()) return problem_.fast_levels[level];
    Problem<V> fast = equations.fast();
    if (!fast.rhs) fast.rhs = detail::zero_rhs<V>();
    return fast;
  }

  Any<InnerSolver<V>> integrator(Any<Stepper<V>> stepper, int substeps) const {
    return InnerIntegrator<V>(std::move(stepper),
                              {.rtol = setup_.inner.rtol, .atol = setup_.inner.atol}, substeps);
  }

  Any<InnerSolver<V>> inner(const Problem<V>& equations, std::size_t level) const {
    if constexpr (ContiguousVector<V>) {
      if (setup_.own_inner) return setup_.own_inner(equations);
    }
    const tables::Method& method = level == 0 ? setup_.inner.method : setup_.deeper.at(level - 1);
    detail::require(!detail::has_inner_solves(method) || equations.fast_rhs,
                    "The fast part of " + problem_.name + " has no faster part of its own, so " +
                        method.name + " cannot be its inner method. Use an rk or ark table.");
    return integrator(stepper(equations, method, level + 1), setup_.inner_steps);
  }

  Any<Stepper<V>> fully_implicit(const Problem<V>& equations, const tables::Method& method) const {
    if constexpr (ContiguousVector<V>) return IrkStepper<V>(equations, method);
    throw InputError(method.name +
                     " is fully implicit, so it cannot be an inner method on a grid.");
  }

  /// A problem with a pointwise reaction has that solved implicitly, whichever part it is.
  Any<Stepper<V>> irkc(const Problem<V>& equations, const tables::Method& method,
                       std::size_t level) const {
    const auto& split = problem_.pointwise;
    if (level > 0 || !split)
      return IrkcStepper<V>(equations, method, {},
                            linear_solver({false, true, bool(equations.fast_rhs)}));
    return IrkcStepper<V>(
        split->transport, split->reaction(), method,
        {.spectral_radius = [radius = split->radius](RealOf<V>, const V&) { return radius; }});
  }

  Any<Stepper<V>> rosenbrock(const Problem<V>& equations, const tables::Method& method,
                             std::size_t level) const {
    if constexpr (ContiguousVector<V>) {
      Derivatives<V> derivatives;
      if (problem_.band)
        derivatives = {.lower = problem_.band->lower, .upper = problem_.band->upper};
      return MerbStepper<V>(
          equations, method, [&](const Problem<V>& linear) { return inner(linear, level); },
          derivatives);
    }
    throw InputError(method.name + " needs the whole Jacobian, which a problem on a grid lacks.");
  }

  /// The parts that the problem has: explicit, implicit, fast. A table for two joins the first two.
  Any<Stepper<V>> splitting(const Problem<V>& equations, const tables::Method& method,
                            std::size_t level) const {
    std::array<Problem<V>, 2> slow{
        {{.explicit_rhs = equations.explicit_rhs, .mass = equations.mass},
         {.rhs = equations.rhs, .implicit_rhs = equations.implicit_rhs, .mass = equations.mass}}};
    if (method.scheme.parts.size() == 2 && equations.fast_rhs &&
        (slow[1].rhs || slow[1].implicit_rhs))
      slow[1].explicit_rhs = std::exchange(slow[0].explicit_rhs, {});
    std::vector<Any<InnerSolver<V>>> parts;
    for (std::size_t q = 0; q < slow.size(); ++q) {
      if (!slow[q].rhs && !slow[q].explicit_rhs && !slow[q].implicit_rhs) continue;
      const auto& [solver, one_step] = setup_.slow_solvers.at(q);
      detail::require(!detail::has_inner_solves(solver),
                      solver.name + " cannot solve a single part. Use an rk table.");
      parts.push_back(integrator(stepper(slow[q], solver, level + 1), one_step ? 1 : 0));
    }
    if (equations.fast_rhs) parts.push_back(fast_solver(equations, level));
    return SplittingStepper<V>(method, std::move(parts));
  }

  const ProblemOn<V>& problem_;
  const Setup<RealOf<V>>& setup_;
};

}  // namespace stagecraft::testset
