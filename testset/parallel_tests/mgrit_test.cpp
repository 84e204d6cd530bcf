#include <gmock/gmock.h>

#include <random>

#include "stagecraft/engine.hpp"

namespace stagecraft {
namespace {

void forced_reaction(double t, const Vector& y, Vector& f) {
  f[0] = -2 * y[0] + y[1] * y[1] + std::cos(3 * t);
  f[1] = -y[1] * (1 + y[0] * y[0]) + 1;
}

Any<Stepper<Vector>> stepper_for(const std::string& name, const Rhs<Vector>& rhs) {
  return ArkStepper(Problem<>{.rhs = rhs}, tables::method(name));
}

StepperOfLevel<Vector> on_each_level(const std::string& name,
                                     const Rhs<Vector>& rhs = forced_reaction) {
  return [=](int) { return stepper_for(name, rhs); };
}

TEST(Mgrit, ConvergesToTheSequentialResultOnAnyGrid) {
  std::mt19937 random(11);
  const auto from = [&](int least, int most) {
    return std::uniform_int_distribution(least, most)(random);
  };
  for (int trial = 0; trial < 24; ++trial) {
    const std::string name = trial % 2 == 0 ? "RK4" : "SDIRK-2-1-2";
    const double tf = trial % 3 == 0 ? -0.3 : 1;
    const double steps = trial < 4 ? trial + 1 : from(5, 70) + 0.5 * from(0, 1);
    const Options<> options{.rtol = 1e-11, .atol = 1e-11, .step = std::abs(tf) / steps};
    Integrator<> sequential(stepper_for(name, forced_reaction), 0, {1, 0.5}, options);
    sequential.set_stop_time(tf);
    EXPECT_TRUE(sequential.advance_to(tf));
    const auto parallel = mgrit(on_each_level(name), 0, Vector{1, 0.5}, tf, options,
                                {Communicator::world(), from(2, 5), from(2, 6),
                                 from(0, 1) == 0 ? Relaxation::f : Relaxation::fcf});
    EXPECT_TRUE(parallel.result) << parallel.result.message;
    EXPECT_THAT(parallel.y, testing::Pointwise(testing::DoubleNear(1e-9), sequential.y())) << trial;
  }
}

TEST(Mgrit, IteratesAlikeOnAnyNumberOfRanks) {
  const auto solve = [](const Communicator& ranks) {
    return mgrit(on_each_level("Heun-Euler"), 0, Vector{1, 0.5}, 0.5,
                 {.rtol = 1e-12, .step = 0.005}, {.ranks = ranks, .coarsening = 3});
  };
  const auto spread = solve(Communicator::world());
  const auto alone = solve({});
  EXPECT_EQ(spread.levels, 4);
  EXPECT_EQ(spread.residuals, alone.residuals);
  EXPECT_EQ(spread.y, alone.y);
}

/// Each iteration makes one more coarse interval exact with F-relaxation, and two with FCF.
TEST(Mgrit, IsExactAfterFinitelyManyIterations) {
  for (const auto& [relaxation, most] : {std::pair(Relaxation::f, 6), {Relaxation::fcf, 3}}) {
    const auto run = mgrit(on_each_level("Forward-Euler"), 0, Vector{1, 0.5}, 1.5,
                           {.rtol = 1e-14, .atol = 1e-14, .step = 0.0625},
                           {Communicator::world(), 4, 2, relaxation});
    EXPECT_NEAR(static_cast<double>(run.residuals.size()), most + 0.5, 0.5);
  }
}

TEST(Mgrit, AFailureOnOneRankEndsAll) {
  const auto fails_late = [](double t, const Vector& y, Vector& f) {
    forced_reaction(t, y, f);
    return t > 0.9 ? Reply{-5} : Reply::ok;
  };
  const MgritOptions all{.ranks = Communicator::world()};
  const Vector y0{1, 0.5};
  const Result result =
      mgrit(on_each_level("RK4", fails_late), 0, y0, 1, {.step = 0.01}, all).result;
  EXPECT_EQ(result.code, -5);
  EXPECT_THAT(result.message, testing::HasSubstr("the right-hand side failed"));
  EXPECT_THROW(mgrit(on_each_level("RK4"), 0, y0, 1, {}, all), InputError);
  EXPECT_EQ(mgrit(on_each_level("Forward-Euler"), 0, y0, 1, {.step = 0.01},
                  {.ranks = all.ranks, .max_iterations = 1})
                .result.status,
            Status::convergence_failure);
  EXPECT_EQ(mgrit(on_each_level("RK4"), 1, y0, 1, {.step = 0.01}, all).y, y0);
}

}  // namespace
}  // namespace stagecraft
