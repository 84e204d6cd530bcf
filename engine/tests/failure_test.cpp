// A failed run says why, and leaves the last good state.
#include "fixtures.hpp"

namespace stagecraft {

using testing::HasSubstr;

namespace {

struct HopelessSolver : NonlinearSolver<> {
  Fault solve(const StageEquation<>& /*equation*/, Vector& z) override {
    z[0] = not_a_number;
    return {Status::convergence_failure};
  }
};

struct OddlyFailingSolver : LinearSolver<> {
  Reply setup(const LinearSystem<>& /*system*/, bool /*new_jacobian*/) override {
    return Reply::ok;
  }
  Reply solve(const LinearSystem<>& /*system*/, Vector& /*x*/, double /*tolerance*/) override {
    return Reply{-12345};
  }
};

void expect_untouched(const Integrator<>& solver, double y0) {
  EXPECT_EQ(solver.t(), 0);
  EXPECT_EQ(solver.y()[0], y0);
}

}  // namespace

TEST(NotFinite, AnInitialStateIsRefusedByComponent) {
  const auto starting = [](const Vector& y0) {
    return refusal(
        [&] { const Integrator solver(ErkStepper(decay(), method("Dormand-Prince")), 0, y0); });
  };
  EXPECT_THAT(starting({20, not_a_number}), HasSubstr("y[1]"));
  EXPECT_THAT(starting({std::numeric_limits<double>::infinity()}), HasSubstr("y[0]"));
}

TEST(NotFinite, EverywhereButAtTheStartFailsAfterBoundedRetries) {
  const Problem<> problem{.rhs = each([](double t, double) { return t == 0 ? 1 : not_a_number; })};
  for (const char* name : {"ESDIRK436L2SA", "Dormand-Prince", "IMEX-MRI-SR32"}) {
    Integrator<> solver(stepper_for(problem, name), 0, {0}, tight());
    EXPECT_FALSE(solver.advance_to(1)) << name;
    expect_untouched(solver, 0);
    EXPECT_LE(solver.stats().rejected, StepControl{}.max_solver_failures);
  }
}

TEST(NotFinite, InATrialStageIsRetriedOrReported) {
  const Problem<> draining{.rhs = each([](double, double y) { return -std::sqrt(y); })};
  Integrator adaptive(ErkStepper(draining, method("Dormand-Prince")), 0, {1},
                      {.rtol = 1e-8, .atol = 1e-12, .first_step = 1.9});
  EXPECT_NEAR(state_at(1.9, adaptive)[0], 0.0025, 2.5e-9);
  Integrator fixed(ErkStepper(draining, method("Dormand-Prince")), 0, {1}, {.step = 1.9});
  EXPECT_EQ(fixed.advance_to(1.9).status, Status::not_finite);
  expect_untouched(fixed, 1);
}

TEST(SolverFailure, AStageEquationWithNoRootEnds) {
  const Problem<> blow_up{.rhs = each([](double, double y) { return y * y; })};
  for (const char* name : {"Backward-Euler", "Radau-IIA2"}) {
    Integrator<> solver(stepper_for(blow_up, name), 0, {1}, {.step = name[0] == 'B' ? 1.0 : 3.0});
    EXPECT_EQ(solver.advance_to(3).status, Status::convergence_failure) << name;
    expect_untouched(solver, 1);
  }
}

TEST(SolverFailure, IsRetriedUpToTheLimit) {
  Integrator solver(ArkStepper(decay(), method("TRBDF2"), HopelessSolver{}), 0, {1},
                    {.control = {.max_solver_failures = 3}});
  EXPECT_EQ(solver.advance_to(1).status, Status::convergence_failure);
  EXPECT_EQ(solver.stats().solver_failures, 3);
  expect_untouched(solver, 1);
}

TEST(SolverFailure, AnUnknownReplyIsFatalAndKept) {
  Integrator solver(ArkStepper(decay(), method("Backward-Euler"), OddlyFailingSolver{}), 0, {1},
                    {.step = 0.1});
  const Result result = solver.advance_to(1);
  EXPECT_EQ(result.status, Status::linear_solver_failure);
  EXPECT_EQ(result.code, -12345);
  expect_untouched(solver, 1);
}

TEST(RhsFailure, RetryShortensTheStepAndFailEndsTheRun) {
  for (const char* name : {"Dormand-Prince", "ESDIRK436L2SA"}) {
    Reply reply = Reply::retry;
    const Problem<> flaky{.rhs = [&](double t, const Vector& y, Vector& f) {
      f[0] = -y[0];
      return t > 0.5 ? std::exchange(reply, Reply::ok) : Reply::ok;
    }};
    Integrator<> solver(stepper_for(flaky, name), 0, {1}, tight());
    EXPECT_NEAR(state_at(1, solver)[0], std::exp(-1), 1e-7);

    reply = Reply::fail;
    solver.reinitialize(0, {1});
    const Result result = solver.advance_to(1);
    EXPECT_EQ(result.status, Status::rhs_failure);
    EXPECT_THAT(result.message, HasSubstr("At t = 0."));
    EXPECT_LE(solver.t(), 0.5);
    EXPECT_NEAR(solver.y()[0], std::exp(-solver.t()), 1e-7);
    EXPECT_NEAR(state_at(1, solver)[0], std::exp(-1), 1e-7);
  }
}

TEST(HookFailure, LeavesTheStateBeforeTheStep) {
  const StateHook<Vector> spoil = [](double, Vector& y) {
    y[0] = 7;
    return Reply::fail;
  };
  for (const Options<>& options :
       {Options<>{.after_stage = spoil}, Options<>{.after_step = spoil}}) {
    Integrator solver(ErkStepper(decay(), method("Dormand-Prince")), 0, {1}, options);
    EXPECT_EQ(solver.advance_to(1).status, Status::callback_failure);
    expect_untouched(solver, 1);
  }
}

}  // namespace stagecraft
