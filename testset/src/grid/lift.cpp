#include "grid/lift.hpp"

#include "grid/on_grid.hpp"
#include "grid/stopwatch.hpp"
#include "simulate_on.hpp"

namespace stagecraft::testset {
namespace {

using Lifted = MpiVector<Vector>;
using Seconds = Profile::Seconds;

class TimedLinearSolver : public LinearSolver<Lifted> {
 public:
  TimedLinearSolver(Any<LinearSolver<Lifted>> solver, Stopwatch& watch)
      : solver_(std::move(solver)), watch_(&watch) {}

  bool matrix_free() const override { return solver_->matrix_free(); }
  void prepare(const Lifted& y) override { solver_->prepare(y); }
  Reply setup(const LinearSystem<Lifted>& system, bool new_jacobian) override {
    return watch_->time(&Seconds::linear_solver,
                        [&] { return solver_->setup(system, new_jacobian); });
  }
  Reply solve(const LinearSystem<Lifted>& system, Lifted& x, double tolerance) override {
    return watch_->time(&Seconds::linear_solver,
                        [&] { return solver_->solve(system, x, tolerance); });
  }

 private:
  Any<LinearSolver<Lifted>> solver_;
  Stopwatch* watch_;
};

class TimedInnerSolver : public RankLocalInner<Vector> {
 public:
  TimedInnerSolver(Any<InnerSolver<Vector>> inner, Stopwatch& watch)
      : RankLocalInner(std::move(inner)), watch_(&watch) {}

  Fault evolve(const FastProblem<Lifted>& problem, Lifted& v, Stats& stats) override {
    return watch_->time(&Seconds::inner_solver,
                        [&] { return RankLocalInner::evolve(problem, v, stats); });
  }

 private:
  Stopwatch* watch_;
};

Rhs<Vector> timed_part(const Rhs<Vector>& part, Stopwatch::Component component, Stopwatch& watch) {
  if (!part) return {};
  return [=, &watch](double t, const Vector& y, Vector& f) {
    return watch.time(component, [&] { return part(t, y, f); });
  };
}

/// A preconditioner's callback, which sees the local part of a system.
template <class Argument, class LocalArgument>
Callback<const LinearSystem<Lifted>&, Argument> lifted_callback(
    const Callback<const LinearSystem<Vector>&, LocalArgument>& call,
    const MassMatrix<Vector>& mass) {
  if (!call) return {};
  return [=](const LinearSystem<Lifted>& whole, Argument argument) {
    const auto rhs = [&](double t, const Vector& y, Vector& f) {
      Lifted x = whole.y.clone();
      Lifted fx = whole.y.clone();
      x.local() = y;
      const Reply reply = whole.rhs(t, x, fx);
      f = fx.local();
      return reply;
    };
    const Problem<Vector> equations{.rhs = rhs, .mass = mass};
    const detail::LocalSystem<Vector> local(whole, whole.f.local(), equations);
    return call(local.system, detail::local_part(argument));
  };
}

KrylovOptions<Lifted> lifted_options(const KrylovOptions<Vector>& local,
                                     const MassMatrix<Vector>& mass) {
  const auto& [setup, left, right] = local.preconditioner;
  KrylovOptions<Lifted> whole{
      .method = local.method,
      .max_iterations = local.max_iterations,
      .restart = local.restart,
      .preconditioner = {lifted_callback<bool>(setup, mass), lifted_callback<Lifted&>(left, mass),
                         lifted_callback<Lifted&>(right, mass)},
      .increment = local.increment};
  if (const auto& times = local.jacobian_times) {
    whole.jacobian_times = [times](double t, const Lifted& y, const Lifted& x, Lifted& product) {
      return times(t, y.local(), x.local(), product.local());
    };
  }
  return whole;
}

GridSolver grid_solver_for(const OnGrid& on_grid, const SolvedParts& parts) {
  return on_grid.solver ? on_grid.solver(parts) : GridSolver{};
}

Any<LinearSolver<Lifted>> lifted_solver(GridSolver local, const MassMatrix<Vector>& mass) {
  if (local.block && !local.krylov)
    return RankLocalSolver(std::move(local.block), local.block_rhs, mass);
  KrylovOptions<Lifted> options =
      lifted_options(local.krylov.value_or(KrylovOptions<Vector>{}), mass);
  if (local.block)
    options.preconditioner = block_jacobi(std::move(local.block), local.block_rhs, mass);
  return KrylovSolver<Lifted>(std::move(options));
}

/// Cell by cell where the problem and the method allow it, and otherwise rank by rank.
Any<InnerSolver<Vector>> rank_local_fast_solver(const TestProblem<double>& problem,
                                                const Setup<double>& setup) {
  const OnGrid& on_grid = *problem.on_grid;
  const Scale<double>& inner = setup.inner;
  if (on_grid.cell_solver && setup.inner_steps == 0 &&
      detail::family_of(inner.method) == detail::Family::diagonally_implicit)
    return on_grid.cell_solver(inner.method, inner.rtol, inner.atol);
  TestProblem<double> fast{.name = problem.name, .equations = problem.equations};
  fast.linear_solver = [&](const SolvedParts& parts) -> Any<LinearSolver<Vector>> {
    GridSolver solver = grid_solver_for(on_grid, parts);
    if (solver.block && !solver.krylov) return std::move(solver.block);
    return KrylovSolver<Vector>();
  };
  return fast_solver_for(fast, setup);
}

ProblemOn<Lifted> lifted_problem(const TestProblem<double>& local, const Setup<double>& setup,
                                 Stopwatch& watch) {
  const OnGrid& on_grid = *local.on_grid;
  const Problem<Vector>& parts = local.equations;
  ProblemOn<Lifted> whole{.name = local.name,
                          .t0 = local.t0,
                          .tf = local.tf,
                          .y0 = Lifted(on_grid.grid.communicator(), local.y0),
                          .equations = distributed(Problem<Vector>{
                              timed_part(parts.rhs, &Seconds::implicit_rhs, watch),
                              timed_part(parts.explicit_rhs, &Seconds::explicit_rhs, watch),
                              timed_part(parts.implicit_rhs, &Seconds::implicit_rhs, watch),
                              timed_part(parts.fast_rhs, &Seconds::fast_rhs, watch), parts.mass}),
                          .constraints = local.constraints,
                          .breaks = local.breaks,
                          .enter_piece = local.enter_piece,
                          .linear_implicit = local.linear_implicit};
  whole.linear_solver = [&](const SolvedParts& solved) {
    return TimedLinearSolver(lifted_solver(grid_solver_for(on_grid, solved), parts.mass), watch);
  };
  if (on_grid.fast_is_local)
    whole.fast_solver = [&] {
      return TimedInnerSolver(rank_local_fast_solver(local, setup), watch);
    };
  return whole;
}

/// The first of a run's methods that needs the whole Jacobian, if any does.
const tables::Method* needing_whole_matrix(const Setup<double>& setup) {
  for (const tables::Method* method :
       {&setup.method, &setup.inner.method, &setup.slow_solvers[0].method,
        &setup.slow_solvers[1].method}) {
    if (method->scheme.stages.empty()) continue;  // not in use
    const detail::Family family = detail::family_of(*method);
    if (family == detail::Family::fully_implicit || family == detail::Family::rosenbrock)
      return method;
  }
  return nullptr;
}

}  // namespace

bool runs_lifted(const TestProblem<double>& problem, const Setup<double>& setup) {
  if (!problem.on_grid) return false;
  const tables::Method* method = needing_whole_matrix(setup);
  if (method == nullptr) return true;
  constexpr std::size_t most_unknowns = 2000;
  detail::require(
      problem.on_grid->grid.communicator().size() == 1 && problem.y0.size() <= most_unknowns,
      method->name + " needs the whole Jacobian, so it runs " + problem.name +
          " only on one rank, and with at most " + std::to_string(most_unknowns) + " unknowns.");
  return false;
}

Simulation<double> simulate_lifted(const TestProblem<double>& problem, const Setup<double>& setup) {
  const Communicator& ranks = problem.on_grid->grid.communicator();
  ranks.sum(0.0);  // so that the clocks start together
  Stopwatch watch(ranks);
  Simulation<double> end = simulate_on(lifted_problem(problem, setup, watch), setup);
  end.profile = watch.finish();
  end.seconds = ranks.max(end.seconds);
  return end;
}

}  // namespace stagecraft::testset
