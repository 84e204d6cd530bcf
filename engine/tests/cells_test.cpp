#include <gmock/gmock.h>

#include <filesystem>

#include "cell_models.hpp"
#include "stagecraft/engine.hpp"
#include "stagecraft/engine/cells.hpp"

namespace stagecraft {
namespace {

using test_cells::Kaps;
using test_cells::Robertson;
constexpr CellLayout cell_layouts[] = {CellLayout::by_cell, CellLayout::by_field};

Vector kaps_cells(std::size_t count, double t, CellLayout layout = CellLayout::by_cell) {
  return test_cells::kaps_state<Vector>(count, t, layout);
}

auto cells_near(const Vector& expected, double tolerance) {
  return testing::Pointwise(testing::DoubleNear(tolerance), expected);
}

CellIntegrator<> kaps_integrator(const CellOptions& options = {}) {
  return {Kaps{}, tables::method("ESDIRK436L2SA"), options};
}

TEST(CellIntegrator, EveryKindOfEmbeddedDirkTableMeetsItsTolerance) {
  // With and without an explicit first stage, stiff accuracy, and a constant diagonal.
  for (const char* name : {"ESDIRK436L2SA", "ESDIRK547L2SA2", "SDIRK-5-3-4", "Cash-5-3-4",
                           "Billington", "TRBDF2", "SDIRK-2-1-2", "ARK437L2SA:implicit"}) {
    Vector y = kaps_cells(11, 0);
    CellIntegrator cells(Kaps{}, tables::method(name), {.rtol = 1e-5, .atol = 1e-8});
    ASSERT_TRUE(cells.advance(y, 0, 1)) << name;
    EXPECT_THAT(y, cells_near(kaps_cells(11, 1), 2e-4)) << name;
  }
}

TEST(CellIntegrator, SolvesRobertsonsReactionAndKeepsItsMass) {
  Vector y{1, 0, 0};
  CellIntegrator cells(Robertson{}, tables::method("ESDIRK436L2SA"),
                       {.rtol = 1e-8, .atol_vector = {1e-10, 1e-14, 1e-10}});
  ASSERT_TRUE(cells.advance(y, 0, 40));
  for (std::size_t i = 0; i < 3; ++i) EXPECT_NEAR(y[i] / Robertson::at_40[i], 1, 1e-6);
  EXPECT_NEAR(y[0] + y[1] + y[2], 1, 1e-13);
  const Stats& totals = cells.totals();
  EXPECT_EQ(totals.jacobian_rhs_evals, 3 * totals.jacobian_evals);
  EXPECT_LT(totals.jacobian_evals, totals.steps / 2);
}

/// y_i' = λ (i − y_i) + g, where (λ, g) turns from (1e9, 0) to (0, 1) at a time of each cell's own.
struct Unclamped {
  static constexpr std::size_t size = 11;

  template <class T>
  void operator()(const CellPoint<T>& at, const T* y, T* f) const {
    for (std::size_t i = 0; i < size; ++i)
      f[i] = select(at.t < 1 + 0.1 * at.index, 1e9 * (static_cast<double>(i) - y[i]), 1);
  }
};

TEST(CellIntegrator, DoesNotTrustAnOldJacobianThatIsFarTooStiff) {
  Vector y(10 * Unclamped::size), expected = y;
  for (std::size_t c = 0; c < 10; ++c) {
    for (std::size_t i = 0; i < Unclamped::size; ++i) {
      y[c * Unclamped::size + i] = static_cast<double>(i);
      expected[c * Unclamped::size + i] = static_cast<double>(i) + 2 - 0.1 * static_cast<double>(c);
    }
  }
  ASSERT_TRUE(CellIntegrator(Unclamped{}, tables::method("ESDIRK436L2SA"), {.rtol = 1e-5})
                  .advance(y, 0, 3));
  EXPECT_THAT(y, cells_near(expected, 2e-3));
}

TEST(CellIntegrator, ACellHasTheSameBitsWhateverItsNeighboursLayoutAndThreads) {
  const auto solved = [](std::size_t count, CellLayout layout, int threads) {
    Vector y(3 * count);
    const detail::CellGrid grid = detail::cell_grid(y.size(), 3, layout);
    for (std::size_t c = 0; c < count; ++c)  // The last is always the same.
      y[grid.offset(c, 0)] = std::ldexp(1, -static_cast<int>((count - 1 - c) % 9));
    y.set_threads(detail::has_openmp() ? threads : 1);
    CellIntegrator cells(Robertson{}, tables::method("ESDIRK325L2SA"),
                         {.rtol = 1e-3, .layout = layout});
    EXPECT_TRUE(cells.advance(y, 0, 10));
    return std::pair(std::array{y[grid.offset(count - 1, 0)], y[grid.offset(count - 1, 1)]},
                     cells.totals());
  };
  const auto among_others = solved(37, CellLayout::by_cell, 1);
  EXPECT_EQ(solved(1, CellLayout::by_cell, 1).first, among_others.first);
  EXPECT_EQ(solved(37, CellLayout::by_field, 3), among_others);
}

TEST(CellIntegrator, HonoursGainAndForcingInBothDirections) {
  for (const double t_end : {1.5, 0.9}) {
    // The rate r becomes r + span (θ − θ²), whose mean is r + span / 6.
    const double span = t_end - 1;
    Vector y = kaps_cells(2, 0);
    const std::array forcing{Vector{0, 0, 1, 0, 0, 1}, Vector{0, 0, -2, 0, 0, -2}};
    Vector expected = kaps_cells(2, 0.5 * span);
    for (const std::size_t c : {0U, 3U}) {
      expected[c + 1] *= std::exp(-0.5 * span * span / 6);
      expected[c] = expected[c + 1] * expected[c + 1];
    }
    CellIntegrator cells = kaps_integrator({.rtol = 1e-9, .atol = 1e-12});
    cells.prepare(y);
    Stats means;
    ASSERT_FALSE(cells.evolve({1, t_end, span, 0.5, forcing}, y, means));
    EXPECT_THAT(y, cells_near(expected, 1e-7));
    EXPECT_EQ(means.steps, (cells.totals().steps + 1) / 2);
  }
}

TEST(CellIntegrator, ScalesItsToleranceReportsItsErrorsAndCanForget) {
  Vector plain = kaps_cells(3, 0), scaled = plain;
  ASSERT_TRUE(kaps_integrator({.rtol = 0x1p-20}).advance(plain, 0, 2));
  CellIntegrator cells = kaps_integrator({.rtol = 0x1p-10});
  ASSERT_TRUE(cells.advance(scaled, 0, 2));
  cells.reset();
  scaled = kaps_cells(3, 0);
  Stats means;
  detail::InnerErrors errors;
  ASSERT_FALSE(cells.evolve({0, 2, 2, 1, {}, 0x1p-10, &errors}, scaled, means));
  EXPECT_EQ(scaled, plain);
  EXPECT_THAT(errors.largest, testing::AllOf(testing::Gt(0.3), testing::Le(1)));
  EXPECT_GT(errors.sum, errors.largest);
  EXPECT_THAT(errors.integral / 2, testing::AllOf(testing::Gt(0.1), testing::Lt(errors.largest)));
}

/// Half of Kaps's problem. The other half is the cells'.
void kaps_slow_part(double /*t*/, const Vector& y, Vector& f) {
  for (std::size_t i = 0; i < y.size(); i += 3) {
    f[i] = -2 * y[i + 2] * y[i];
    f[i + 1] = -y[i + 2] * y[i + 1];
    f[i + 2] = 0;
  }
}

Integrator<> multirate_kaps(double step) {
  const Problem<> problem{.explicit_rhs = kaps_slow_part};
  MriStepper stepper(problem, tables::method("MRI-GARK-ERK33a"),
                     kaps_integrator({.rtol = 1e-9, .atol = 1e-12}));
  Integrator solver(std::move(stepper), 0, kaps_cells(3, 0), {.step = step});
  return solver;
}

TEST(CellIntegrator, GivesAMultirateMethodItsOrder) {
  const auto error = [](double step) {
    Integrator solver = multirate_kaps(step);
    EXPECT_TRUE(solver.advance_to(0.5));
    return solver.y()[1] - kaps_cells(3, 1)[1];
  };
  EXPECT_NEAR(std::log2(error(1. / 16) / error(1. / 32)), 3, 0.3);
}

TEST(CellIntegrator, GoesOnFromACheckpointWithTheSameBits) {
  const std::string path = testing::TempDir() + "cells.checkpoint";
  Integrator first = multirate_kaps(0.125), second = multirate_kaps(0.125);
  ASSERT_TRUE(first.advance_to(0.25));
  first.save(path);
  second.load(path);
  std::filesystem::remove(path);
  ASSERT_TRUE(first.advance_to(0.5));
  ASSERT_TRUE(second.advance_to(0.5));
  EXPECT_EQ(first.y(), second.y());
  EXPECT_EQ(first.stats(), second.stats());
}

TEST(CellIntegrator, NamesTheFirstCellThatFailsAndFinishesTheOthers) {
  Vector y = kaps_cells(20, 0);
  y[39] = std::nan("");
  y[3 * 4 + 2] = -1e3;  // grows too fast
  CellIntegrator cells = kaps_integrator({.rtol = 1e-4, .max_steps = 100});
  const Result result = cells.advance(y, 0, 1);
  EXPECT_EQ(result.status, Status::too_many_steps);
  EXPECT_THAT(result.message, testing::HasSubstr("in cell 4, the first of 2 that failed"));
  EXPECT_NEAR(y[3 * 19 + 1], kaps_cells(20, 1)[3 * 19 + 1], 1e-3);
  EXPECT_EQ(y[3 * 13 + 1], kaps_cells(20, 0)[3 * 13 + 1]);

  Vector one{1, HUGE_VAL, 1};
  EXPECT_EQ(cells.advance(one, 0, 1).status, Status::not_finite);
  one = {1, 1, 1};
  EXPECT_EQ(kaps_integrator({.rtol = 0, .atol = 1e-30}).advance(one, 0, 1).status,
            Status::bad_tolerance);
}

TEST(CellIntegrator, TakesNoCellsNoTimeAndALateStart) {
  Vector none, y = kaps_cells(2, 0);
  CellIntegrator cells = kaps_integrator();
  EXPECT_TRUE(cells.advance(none, 0, 1));
  EXPECT_TRUE(cells.advance(y, 2, 2));
  EXPECT_EQ(y, kaps_cells(2, 0));
  EXPECT_TRUE(cells.advance(y, 1e15, 1e15 + 1));
  EXPECT_THAT(y, cells_near(kaps_cells(2, 1), 1e-5));
}

TEST(CellIntegrator, RefusesBadInput) {
  for (const char* name : {"Dormand-Prince", "Backward-Euler", "Radau-IIA3", "ARK436L2SA"})
    EXPECT_THROW(CellIntegrator(Kaps{}, tables::method(name)), InputError) << name;
  for (const CellOptions& options : {CellOptions{.rtol = -1}, CellOptions{.atol = 0},
                                     CellOptions{.atol_vector = {1}}, CellOptions{.max_steps = 0}})
    EXPECT_THROW(kaps_integrator(options), InputError);
  Vector ragged(4), y(3);
  EXPECT_THROW((void)kaps_integrator().advance(ragged, 0, 1), InputError);
  EXPECT_THROW((void)kaps_integrator().advance(y, 0, HUGE_VAL), InputError);
  EXPECT_THROW(cell_rhs(Robertson{0}), InputError);
}

Integrator<> ark_kaps(StageSolver<> solver, const Vector& y, CellLayout layout) {
  const Problem<> problem{.implicit_rhs = cell_rhs(Kaps{}, layout)};
  return Integrator(ArkStepper(problem, tables::method("ARK436L2SA"), std::move(solver)), 0, y);
}

TEST(BlockSolver, DoesWhatADenseSolverDoes) {
  for (const CellLayout layout : cell_layouts) {
    const Vector y = kaps_cells(11, 0, layout);
    // Only a dense solver knows its Jacobian's cost, and would renew it sooner.
    Integrator dense = ark_kaps(Newton(DenseSolver(), {.patience = HUGE_VAL}), y, layout);
    Integrator by_cell = ark_kaps(BlockSolver(Kaps{}, layout), y, layout);
    Integrator by_size = ark_kaps(BlockSolver(3, layout), y, layout);
    for (Integrator<>* solver : {&dense, &by_cell, &by_size}) {
      ASSERT_TRUE(solver->advance_to(1));
      EXPECT_THAT(solver->y(), cells_near(kaps_cells(11, 1, layout), 2e-5));
      EXPECT_THAT(solver->y(), cells_near(dense.y(), 1e-8));
      EXPECT_EQ(solver->stats().nonlinear_iterations, dense.stats().nonlinear_iterations);
    }
    EXPECT_EQ(by_size.stats().jacobian_rhs_evals, 3 * by_size.stats().jacobian_evals);
  }
}

TEST(BlockSolver, HasTheSameBitsOnSeveralThreads) {
  if (!detail::has_openmp()) GTEST_SKIP() << "This build has no OpenMP.";
  const auto solved = [](int threads) {
    Vector y = kaps_cells(37, 0);
    y.set_threads(threads);
    Integrator solver = ark_kaps(BlockSolver(Kaps{}), y, CellLayout::by_cell);
    EXPECT_TRUE(solver.advance_to(1e-3));
    return solver.y();
  };
  EXPECT_EQ(solved(1), solved(3));
}

TEST(BlockSolver, AsksForAnotherStepWhenABlockIsSingular) {
  const Problem<> growth{.rhs = [](double, const Vector& y, Vector& f) { f = y; }};
  Integrator solver(ArkStepper(growth, tables::method("Backward-Euler"), BlockSolver(1)), 0,
                    Vector{1, 2}, {.step = 1});
  EXPECT_EQ(solver.advance_to(1).status, Status::linear_solver_failure);
}

TEST(BlockSolver, RefusesWhatItCannotSolve) {
  EXPECT_THROW(BlockSolver(0), InputError);
  EXPECT_THROW(BlockSolver(-1), InputError);
  const CellLayout layout = CellLayout::by_cell;
  EXPECT_THROW(ark_kaps(BlockSolver(2), Vector(3), layout), InputError);
  EXPECT_THROW((void)ark_kaps(Newton<>(BlockSolver(Kaps{}), {.linearity = Linearity::linear}),
                              kaps_cells(1, 0), layout)
                   .advance_to(1),
               InputError);
}

}  // namespace
}  // namespace stagecraft
