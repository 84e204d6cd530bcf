// Deferred corrections, splittings, Rosenbrock methods and solve-coupled stages.
#include "fixtures.hpp"
#include "stagecraft/tables/table.hpp"

namespace stagecraft {
namespace {

tables::Method parsed_method(const char* text, int order, int embedded_order = 0) {
  return detail::round_table(tables::parse(text), order, embedded_order);
}

template <class Make>
double slope_on_coupled(Make make, double h = 0.025) {
  const auto error = [&](double step) {
    return coupled_error(
        solve_to(1, make(), {1, 0.5}, {.rtol = 1e-12, .atol = 1e-13, .step = step}));
  };
  return std::log2(error(h) / error(h / 2));
}

const char* const coupled_trapezoid = R"({"kind": "mri", "c": [0, 1],
    "gamma": [[[0, 0], ["1/2", "1/2"]]], "gamma_embedded": [[0, 1]]})";

}  // namespace

// The expected values of MRSDC are from an independent program.
TEST(Mrsdc, OneStepHasItsCheckValue) {
  const Problem<> problem{.explicit_rhs = times(-1), .fast_rhs = times(-4)};
  for (const auto& [name, y] : {std::pair("MRSDC-332", 0.006312973733710),
                                {"MRSDC-338", 0.013915403558583},
                                {"MRSDC-352", 0.010847992548331}})
    EXPECT_NEAR(solve_to(1, ErkStepper(problem, method(name)), {1}, {.step = 1})[0], y, 2e-15)
        << name;
}

TEST(Mrsdc, HasItsErrorsAndCounts) {
  const Problem<> problem{
      .explicit_rhs = [](double t, const Vector& y,
                         Vector& f) { f[0] = 0, f[1] = y[0] - y[1] * y[1] + std::cos(t); },
      .fast_rhs = [](double, const Vector& y,
                     Vector& f) { f[0] = -5 * (y[0] - std::sin(y[1])), f[1] = 0; }};
  for (const auto& [name, error, slow, fast] : {std::tuple("MRSDC-332", 2.320e-8, 257, 1025),
                                                {"MRSDC-338", 1.773e-8, 257, 4097},
                                                {"MRSDC-352", 1.983e-8, 257, 2049},
                                                {"MRSDC-352-2", 7.980e-5, 129, 1025},
                                                {"MRSDC-352-6", 3.618e-9, 385, 3073},
                                                {"MRSDC-452-6", 5.86e-13, 577, 4609},
                                                {"MRSDC-288", 9.447e-5, 129, 7169}}) {
    Integrator solver(ErkStepper(problem, method(name)), 0, {1, 0.5}, {.step = 1.0 / 32});
    const Vector y = state_at(1, solver);
    EXPECT_NEAR(std::max(std::abs(y[0] - 0.906807688850), std::abs(y[1] - 1.185400268607)), error,
                1e-3 * error + 6e-13)
        << name;
    EXPECT_EQ(solver.stats().rhs_evals, (RhsEvals{slow, 0, fast})) << name;
  }
}

TEST(Sdc, AnyNodesGainAnOrderWithEachSweep) {
  for (
      const auto& [text, order] :
      {std::pair(R"({"kind": "sdc", "nodes": 2, "quadrature": "gauss", "sweeps": 6})", 4),
       {R"({"kind": "sdc", "nodes": 3, "quadrature": "radau", "sweeps": 3})", 3},
       {R"({"kind": "sdc", "nodes": 6, "sweeps": 2})", 2},
       {R"({"kind": "sdc", "nodes": [0, "2/3"], "fast_nodes": ["1/3", 1], "blocks": 3, "sweeps": 5})",
        3}}) {
    const tables::Method sdc = parsed_method(text, order);
    EXPECT_NEAR(slope_on_coupled([&] { return ErkStepper(coupled(), sdc); }), order, 0.15) << text;
  }
}

TEST(Splitting, ACompositionHasItsOrderForFourParts) {
  const auto half = [](const Rhs<Vector>& rhs) -> Rhs<Vector> {
    return [rhs](double t, const Vector& y, Vector& f) {
      rhs(t, y, f);
      combine(f, {{0.5, &f}});
    };
  };
  const auto solver = [](const Rhs<Vector>& rhs) { return exact_inner({.fast_rhs = rhs}); };
  const Problem<> parts = coupled();
  for (const char* name : {"Lie-Trotter", "Strang", "Suzuki4"}) {
    const auto make = [&] {
      return SplittingStepper(method(name), solver(half(parts.fast_rhs)),
                              solver(parts.explicit_rhs), solver(half(parts.fast_rhs)),
                              solver(parts.implicit_rhs));
    };
    EXPECT_NEAR(slope_on_coupled(make), method(name).order, 0.1) << name;
  }
  EXPECT_THAT(refusal([&] { SplittingStepper(method("Ruth3"), solver(parts.fast_rhs)); }),
              testing::HasSubstr("is for 2 parts, not for 1"));
}

TEST(Splitting, EachPartHasItsOwnIntegrator) {
  Integrator solver(
      SplittingStepper(
          method("Strang"), InnerIntegrator(ErkStepper(decay(), method("Forward-Euler")), {}, 1),
          InnerIntegrator(ArkStepper(Problem<>{.rhs = times(-4)}, method("Backward-Euler")), {},
                          2)),
      0, {1}, {.step = 1});
  EXPECT_NEAR(state_at(1, solver)[0], 0.5 / 3 / 3 * 0.5, 1e-9);
  EXPECT_EQ(solver.stats().inner[0].steps, 2);
  EXPECT_EQ(solver.stats().inner[1].steps, 2);
}

TEST(Merb, IsExactOnAnAffineProblemAndUsesTheDerivativesThatItIsGiven) {
  const Problem<> problem{.rhs = each([](double t, double y) { return t - 3 * y; })};
  const Derivatives<> given{.jacobian_times = [](double, const Vector&, const Vector& x,
                                                 Vector& jx) { jx[0] = -3 * x[0]; },
                            .time_derivative = each([](double, double) { return 1; })};
  for (const Derivatives<>& derivatives : {given, {}}) {
    const auto inner = [](const Problem<>& linear) {
      return exact_inner({.fast_rhs = linear.rhs});
    };
    Integrator solver(MerbStepper(problem, method("MERB2"), inner, derivatives), 0, {1},
                      {.step = 1});
    EXPECT_NEAR(state_at(1, solver)[0], (2 + 10 * std::exp(-3)) / 9, 1e-11);
    EXPECT_EQ(solver.stats().jacobian_rhs_evals, derivatives.jacobian_times ? 0 : 13);
  }
}

TEST(SolveCoupled, OneStepIsItsStabilityFunctionHoweverStiffThePartsAre) {
  for (const double slow : {-0.5, -1e4}) {
    for (const double fast : {0.25, -3.0, -300.0}) {
      const Problem<> problem{.implicit_rhs = times(slow), .fast_rhs = times(fast)};
      const double weight = slow / 2 * std::expm1(fast) / fast;
      const Vector y = solve_to(
          1, MriStepper(problem, parsed_method(coupled_trapezoid, 2), exact_inner(problem)), {1},
          {.rtol = 1e-9, .atol = 1e-9, .step = 1});
      EXPECT_NEAR(y[0], (std::exp(fast) + weight) / (1 - weight), 1e-7) << slow << ' ' << fast;
    }
  }
}

TEST(SolveCoupled, HasItsOrderAndChoosesItsSteps) {
  const tables::Method trapezoid = parsed_method(coupled_trapezoid, 2, 1);
  const auto make = [&] { return MriStepper(coupled(), trapezoid, exact_inner(coupled())); };
  EXPECT_NEAR(slope_on_coupled(make), 2, 0.1);
  EXPECT_LT(coupled_error(solve_to(1, make(), {1, 0.5}, {.rtol = 1e-4})), 1e-4);
}

TEST(SolveCoupled, ThePredictorOfSpcIsImplicitInTheFastPartToo) {
  const Problem<> problem{.implicit_rhs = times(-1), .fast_rhs = each([](double t, double y) {
                                                       return -1e6 * (y - std::cos(t));
                                                     })};
  const Vector y =
      solve_to(1,
               MriStepper(problem, method("SPC-MRI-GARK-SDIRK324"),
                          InnerIntegrator(ArkStepper(problem.fast(), method("ESDIRK436L2SA")))),
               {1}, {.step = 0.1});
  EXPECT_NEAR(y[0], std::cos(1), 1e-5);
}

TEST(Rmis, KeepsALinearInvariantThatNeitherPartKeeps) {
  const Problem<> problem{
      .explicit_rhs = [](double, const Vector& y, Vector& f) { f[0] = y[0] * y[1], f[1] = 0; },
      .fast_rhs = [](double, const Vector& y, Vector& f) { f[0] = 0, f[1] = -y[0] * y[1]; }};
  const Vector y = solve_to(1, stepper_for(problem, "RMIS-38"), {1, 2}, {.step = 0.25});
  EXPECT_NEAR(y[0] + y[1], 3, 1e-14);
}

TEST(ExtMis, IsGeneralMisWithOneInnerStepAStage) {
  const Vector inside =
      solve_to(1, ErkStepper(coupled(), method("extMIS54")), {1, 0.5}, {.step = 0.1});
  const Vector outside =
      solve_to(1,
               MriStepper(coupled(), method("MIS54"),
                          InnerIntegrator(ErkStepper(coupled().fast(), method("RK4")), {}, 1)),
               {1, 0.5}, {.step = 0.1});
  EXPECT_THAT(inside, testing::Pointwise(testing::DoubleNear(1e-14), outside));
}

TEST(EveryFamily, GoesOnFromACheckpointWithTheSameBits) {
  const std::string path = testing::TempDir() + "families.checkpoint";
  for (const char* name :
       {"RKC", "IRKC", "SDC", "MRSDC-332", "RMIS-38", "MERB4", "Strang", "SPC-MRI-GARK-SDIRK212"}) {
    const auto make = [&] {
      return Integrator<>(stepper_for(coupled(), name), 0, {1, 0.5},
                          {.rtol = 1e-4, .step = detail::has_estimate(method(name)) ? 0 : 0.07});
    };
    Integrator first = make();
    ASSERT_TRUE(first.advance_to(0.5));
    first.save(path);
    Integrator second = make();
    second.load(path);
    EXPECT_EQ(state_at(1, first), state_at(1, second)) << name;
    EXPECT_EQ(first.stats(), second.stats()) << name;
  }
  std::remove(path.c_str());
}

}  // namespace stagecraft
