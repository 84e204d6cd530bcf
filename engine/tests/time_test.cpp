// Output times, stop times and the direction of time.
#include "fixtures.hpp"

namespace stagecraft {

using testing::HasSubstr;

TEST(StopTime, DoesNotHideAnEarlierOutputInTheSameStep) {
  Integrator solver(ErkStepper(parabola(), method("RK4")), 0, {0}, {.step = 0.5});
  solver.set_stop_time(0.5);
  EXPECT_EQ(solver.advance_to(0.4).status, Status::success);
  EXPECT_EQ(solver.t(), 0.4);
  EXPECT_NEAR(solver.y()[0], 0.16, 1e-15);
  EXPECT_EQ(solver.advance_to(1).status, Status::stop_time);
  EXPECT_EQ(solver.t(), 0.5);
  EXPECT_NEAR(solver.y()[0], 0.25, 1e-15);
}

TEST(StopTime, AtTheOutputTimeGivesTheStepsOwnBitsAndIsSpent) {
  double stepped = 0;
  Options<> options = tight();
  options.after_step = [&](double, Vector& y) { stepped = y[0]; };
  Integrator solver(ErkStepper(parabola(), method("Dormand-Prince")), 0, {0}, options);
  const Vector y = state_at(1, solver);
  EXPECT_EQ(y[0], stepped);
  EXPECT_EQ(solver.t(), 1);
  EXPECT_EQ(solver.advance_to(2).status, Status::success);
  EXPECT_NEAR(solver.y()[0], 4, 1e-12);
}

TEST(StopTime, DoesNotOutliveAResetAndCutsTheStepAfterOne) {
  Integrator solver(ErkStepper(parabola(), method("Dormand-Prince")), 0, {0}, tight());
  solver.set_stop_time(0.5);
  ASSERT_TRUE(solver.advance_to(0.25));
  solver.reset(0, {0});
  EXPECT_EQ(solver.advance_to(1).status, Status::success);
  EXPECT_NEAR(solver.y()[0], 1, 1e-12);

  ASSERT_TRUE(solver.advance_to(10));
  solver.reset(0, {0});
  solver.set_stop_time(1e-3);
  EXPECT_EQ(solver.advance_to(1).status, Status::stop_time);
  EXPECT_NEAR(solver.y()[0], 1e-6, 1e-18);
}

TEST(StopTime, ASliverStepCostsAlmostNothing) {
  for (const char* name :
       {"Dormand-Prince", "ESDIRK436L2SA", "Kvaerno-5-3-4", "MRI-GARK-ERK45a", "IMEX-MRI-SR32"}) {
    for (const Interpolation kind : {Interpolation::hermite, Interpolation::lagrange}) {
      Options<> options = tight();
      options.interpolation = kind;
      Integrator<> plain(stepper_for(decay(), name), 0, {1}, options);
      state_at(1, plain);
      Integrator<> solver(stepper_for(decay(), name), 0, {1}, options);
      state_at(0.5, solver);
      state_at(std::nextafter(0.5, 1), solver);
      ASSERT_TRUE(solver.advance_to(0.5001));
      EXPECT_NEAR(solver.y()[0], std::exp(-0.5001), 1e-6) << name;
      EXPECT_NEAR(state_at(1, solver)[0], 0.36787944117, 3e-7) << name;
      EXPECT_LE(solver.stats().steps + solver.stats().rejected,
                plain.stats().steps + plain.stats().rejected + 3)
          << name;
    }
  }
}

TEST(StopTime, BehindTheLastStepIsRefused) {
  Integrator solver(ErkStepper(decay(), method("RK4")), 0, {1}, {.step = 1});
  ASSERT_TRUE(solver.advance_to(1.25));
  EXPECT_THAT(refusal([&] { solver.set_stop_time(1.5); }), HasSubstr("behind the last step"));
  EXPECT_THAT(refusal([&] { (void)solver.advance_to(0.5); }), HasSubstr("behind the last step"));
}

TEST(FixedSteps, NeitherOneTooManyNorOneTooFew) {
  const auto euler = [](double h, double end, std::int64_t steps) {
    Integrator solver(ErkStepper(decay(), method("Forward-Euler")), 0, {1}, {.step = h});
    const double y = state_at(end, solver)[0];
    EXPECT_EQ(solver.stats().steps, steps) << h;
    EXPECT_EQ(solver.t(), end);
    return y;
  };
  EXPECT_NEAR(euler(0.1, 1, 10), 0.3486784401, 1e-15);
  EXPECT_NEAR(euler(0.3, 1, 4), 0.3087, 1e-15);
  for (std::int64_t n = 1; n < 300; ++n) euler(0.05 / static_cast<double>(n), 0.05, n);
}

TEST(Modes, OneStepReturnsEachStepAndThenTheOutput) {
  Integrator solver(ErkStepper(parabola(), method("RK4")), 0, {0}, {.step = 0.5});
  std::vector<double> times;
  while (solver.t() < 1.2 && solver.step_towards(1.2)) times.push_back(solver.t());
  EXPECT_THAT(times, testing::ElementsAre(0.5, 1, 1.2));
  solver.set_stop_time(1.75);
  EXPECT_EQ(solver.step_towards(9).status, Status::success);
  EXPECT_EQ(solver.t(), 1.5);
  EXPECT_EQ(solver.step_towards(9).status, Status::stop_time);
  EXPECT_NEAR(solver.y()[0], 1.75 * 1.75, 1e-14);
}

TEST(Modes, AnIntervalOfNoLengthTakesNoStep) {
  for (const double first_step : {0.0, 0.1}) {
    Integrator solver(ErkStepper(decay(), method("Dormand-Prince")), 2, {3},
                      {.rtol = 1e-8, .first_step = first_step});
    EXPECT_EQ(solver.advance_to(2).status, Status::success);
    Vector y(1);
    EXPECT_TRUE(solver.interpolate(2, y));
    EXPECT_EQ(y[0], 3);
    EXPECT_EQ(solver.stats().steps, 0);
    ASSERT_TRUE(solver.advance_to(3));
    EXPECT_NEAR(solver.y()[0], 1.10363832351, 1e-6);
  }
}

TEST(Modes, TimeRunsBackwardsWithTheSameSteps) {
  for (const char* name : {"Tsitouras", "ARK436L2SA", "MERK43", "IMEX-MRI-SR43"}) {
    const auto mirrored = [](double sign) {
      return Problem<>{
          .explicit_rhs = each([=](double t, double y) { return sign * std::cos(sign * t) * y; }),
          .implicit_rhs = times(-2 * sign),
          .fast_rhs = times(sign)};
    };
    Integrator<> forwards(stepper_for(mirrored(1), name), 0, {1}, tight());
    Integrator<> backwards(stepper_for(mirrored(-1), name), 0, {1}, tight());
    ASSERT_TRUE(forwards.advance_to(2) && backwards.advance_to(-2));
    EXPECT_NEAR(backwards.y()[0], std::exp(std::sin(2.0) - 2), 1e-6) << name;
    EXPECT_EQ(backwards.stats().steps, forwards.stats().steps) << name;
  }
}

TEST(FirstStep, NeverCallsTheRightHandSideBeyondTheStop) {
  const Problem<> fenced{.rhs = [](double t, const Vector& y, Vector& f) {
    f[0] = 2 * y[0];
    return t > 1e-4 ? Reply::fail : Reply::ok;
  }};
  for (const double max_step : {1.0, 5e-5}) {
    Integrator solver(ErkStepper(fenced, method("Dormand-Prince")), 0, {1},
                      {.rtol = 1e-8, .max_step = max_step});
    solver.set_stop_time(1e-4);
    EXPECT_EQ(solver.advance_to(1).status, Status::stop_time);
    EXPECT_NEAR(solver.y()[0], 1.00020002000133, 1e-13);
  }
}

TEST(TimeResolution, IsEitherEnoughOrNamed) {
  const Problem<> violent{.rhs = each([](double, double y) { return 1e50 / y; })};
  Integrator too_fast(ErkStepper(violent, method("Dormand-Prince")), 1, {1e6}, tight());
  EXPECT_THAT(too_fast.advance_to(2).message, HasSubstr("time resolution"));

  Integrator late(ErkStepper(decay(), method("Dormand-Prince")), 1e9, {1}, tight());
  ASSERT_TRUE(late.advance_to(1e9 + 1));
  EXPECT_NEAR(late.y()[0], 0.36787944117, 1e-7);

  Integrator stuck(ErkStepper(decay(), method("RK4")), 1e17, {1}, {.step = 1});
  EXPECT_THAT(stuck.advance_to(1e17 + 64).message, HasSubstr("time resolution"));
}

}  // namespace stagecraft
