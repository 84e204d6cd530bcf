// Each linear solver solves (M − γJ) x = b, for seeded random matrices.
#include <numeric>
#include <random>

#include "fixtures.hpp"

namespace stagecraft {
namespace {

using Entries = std::vector<std::vector<double>>;

Rhs<Vector> product_with(const Entries& a) {
  return [a](double, const Vector& x, Vector& ax) {
    for (std::size_t i = 0; i < a.size(); ++i)
      ax[i] = std::inner_product(x.begin(), x.end(), a[i].begin(), 0.0);
  };
}

struct RandomSystem {
  RandomSystem(unsigned seed, std::size_t size, std::size_t lower, std::size_t upper, bool definite,
               bool with_mass)
      : jacobian(size, std::vector<double>(size)), y(size), f(size), x(size), b(size) {
    std::mt19937 random(seed);
    std::uniform_real_distribution<double> uniform(-1, 1);
    Entries m = jacobian;
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = i - std::min(i, lower); j <= std::min(i + upper, size - 1); ++j) {
        jacobian[i][j] = definite && j < i ? jacobian[j][i] : uniform(random);
        m[i][j] = i == j ? 2 : 0.5 / static_cast<double>(lower + upper);
        pattern.emplace_back(i, j);
      }
      if (definite)
        jacobian[i][i] = -static_cast<double>(lower + upper) - 3 * std::abs(uniform(random));
      y[i] = uniform(random);
      x[i] = uniform(random);
    }
    rhs = product_with(jacobian);
    if (with_mass) mass.multiply = product_with(m);
    b = times_matrix(x);
    rhs(0, y, f);
  }

  template <class Matrix>
  Jacobian<Vector, Matrix> exact_jacobian() const {
    return {[this](double, const Vector&, Matrix& j) {
      for (const auto& [row, column] : pattern) j(row, column) = jacobian[row][column];
    }};
  }

  /// The norm of the residual of the solver's solution.
  double residual_of(Any<LinearSolver<>> solver) {
    const Weights<Vector> weights{1e-3, 1e-4, nullptr, &y};
    const LinearSystem<> system{0, gamma, y, f, rhs, mass, weights, weights, stats, true};
    Vector solution = b;
    solver->prepare(y);
    EXPECT_EQ(solver->setup(system, true), Reply::ok);
    EXPECT_EQ(solver->solve(system, solution, 1e-8), Reply::ok);
    const Vector image = times_matrix(solution);
    return norm({{1, &image}, {-1, &b}}, Weights<Vector>{.y = &y});
  }

  Vector times_matrix(const Vector& v) const {
    Vector mv = v;
    Vector jv = v;
    if (mass.multiply) mass.multiply(0, v, mv);
    rhs(0, v, jv);
    combine(mv, {{1, &mv}, {-gamma, &jv}});
    return mv;
  }

  static constexpr double gamma = 7;  // large enough to need pivoting
  Entries jacobian;
  SparsityPattern pattern;
  Vector y, f, x, b;
  Rhs<Vector> rhs;
  MassMatrix<> mass;
  Stats stats;
};

}  // namespace

TEST(DirectSolvers, SolveWithGivenAndWithDifferenceJacobians) {
  for (unsigned seed = 0; seed < 60; ++seed) {
    const std::size_t lower = 1 + seed % 4;
    const std::size_t upper = 1 + seed % 3;
    RandomSystem system(seed, 1 + seed * 2, lower, upper, false, seed % 2 == 1);
    EXPECT_LT(system.residual_of(DenseSolver()), 1e-12) << seed;
    EXPECT_LT(system.residual_of(BandSolver(lower, upper)), 1e-12) << seed;
    EXPECT_LT(system.residual_of(SparseSolver(system.pattern)), 1e-12) << seed;
    system.stats = {};
    EXPECT_LT(system.residual_of(DenseSolver(system.exact_jacobian<DenseMatrix<>>())), 1e-12)
        << seed;
    EXPECT_LT(system.residual_of(BandSolver(lower, upper, system.exact_jacobian<BandMatrix<>>())),
              1e-12)
        << seed;
    EXPECT_LT(
        system.residual_of(SparseSolver(system.pattern, system.exact_jacobian<SparseMatrix>())),
        1e-12)
        << seed;
    EXPECT_EQ(system.stats.jacobian_rhs_evals, 0);
  }
}

TEST(DirectSolvers, LeaveASmallResidualAtEverySizeAndWidthWithAndWithoutPivoting) {
  std::mt19937 random(6);
  std::uniform_real_distribution<double> uniform(-1, 1);
  const auto expect_solved = [&]<class Matrix>(Matrix a, std::size_t lower, std::size_t upper,
                                               double diagonal) {
    const std::size_t n = a.size();
    std::vector<double> x(n), b(n), residual(n);
    for (std::size_t i = 0; i < n; ++i) {
      x[i] = b[i] = residual[i] = uniform(random);
      for (std::size_t j = i - std::min(i, lower); j < std::min(n, i + upper + 1); ++j)
        a(i, j) = i == j ? diagonal : uniform(random);
    }
    Matrix factors = a;
    detail::Storage<Matrix> storage;
    ASSERT_TRUE(storage.factor(factors));
    storage.solve(factors, x);
    double size = 1;
    for (std::size_t j = 0; j < n; ++j) {
      size = std::max(size, std::abs(x[j]));
      detail::Storage<Matrix>::for_column(
          a, j, [&](std::size_t i, double entry) { residual[i] -= entry * x[j]; });
    }
    for (const double r : residual)
      ASSERT_LT(std::abs(r), 1e-12 * size) << n << ' ' << lower << ' ' << upper;
  };
  for (const double diagonal : {20.0, 1e-9}) {
    for (std::size_t n = 1; n < 220; n += n < 42 ? 1 : 43)
      expect_solved(DenseMatrix(n), n, n, diagonal);
    for (std::size_t k = 0; k < 64; ++k) {
      for (const std::size_t n : {1, 4, 12})
        expect_solved(BandMatrix(n, k / 8, k % 8), k / 8, k % 8, diagonal);
    }
  }
}

TEST(DirectSolvers, ADifferenceJacobianCostsOneEvaluationForEachDiagonal) {
  RandomSystem system(1, 40, 2, 3, true, false);
  system.residual_of(BandSolver(2, 3));
  EXPECT_EQ(system.stats.jacobian_rhs_evals, 6);
  system.residual_of(SparseSolver(system.pattern));
  EXPECT_EQ(system.stats.jacobian_rhs_evals, 12);
}

TEST(DirectSolvers, AnEntryOutsideTheShapeIsRefused) {
  RandomSystem system(1, 9, 2, 2, true, false);
  EXPECT_THAT(
      refusal([&] { system.residual_of(BandSolver(1, 1, system.exact_jacobian<BandMatrix<>>())); }),
      testing::HasSubstr("(0, 2)"));
  EXPECT_THAT(
      refusal([&] {
        system.residual_of(SparseSolver(SparsityPattern{}, system.exact_jacobian<SparseMatrix>()));
      }),
      testing::HasSubstr("sparsity pattern"));
}

TEST(DirectSolvers, ASingularMatrixAsksForAShorterStep) {
  const SparsityPattern diagonal;
  const auto identity = [](double, const Vector&, auto& j) { j(0, 0) = j(1, 1) = 1; };
  for (int kind = 0; kind < 3; ++kind) {
    StageSolver<> solver =
        kind == 0   ? StageSolver<>(DenseSolver<>(Jacobian<Vector, DenseMatrix<>>{identity}))
        : kind == 1 ? StageSolver<>(BandSolver(0, 0, {identity}))
                    : SparseSolver(diagonal, {identity});
    Integrator run(
        ArkStepper(Problem<>{.rhs = times(1)}, method("Backward-Euler"), std::move(solver)), 0,
        {1, 1}, {.step = 1});
    EXPECT_EQ(run.advance_to(1).status, Status::linear_solver_failure);
  }
}

TEST(KrylovSolvers, SolveWithEveryKindOfPreconditioning) {
  for (unsigned seed = 0; seed < 48; ++seed) {
    const auto kind = static_cast<Krylov>(seed % 4);
    const bool left = (seed / 4) % 2 == 1;
    const bool right = (seed / 8) % 2 == 1 && !(left && kind == Krylov::cg);
    RandomSystem system(seed, 30 + seed, 2, kind == Krylov::cg ? 2 : 3, true, seed >= 32);
    const Callback<const LinearSystem<>&, Vector&> jacobi = [&](const LinearSystem<>& at,
                                                                Vector& x) {
      for (std::size_t i = 0; i < x.size(); ++i)
        x[i] /= std::pow(1 - at.gamma * system.jacobian[i][i], left && right ? 0.5 : 1);
    };
    KrylovOptions<> options{.method = kind, .max_iterations = 400, .restart = 12};
    if (left) options.preconditioner.left = jacobi;
    if (right) options.preconditioner.right = jacobi;
    if (seed >= 16)
      options.jacobian_times = [&](double t, const Vector&, const Vector& x, Vector& jx) {
        system.rhs(t, x, jx);
      };
    EXPECT_LT(system.residual_of(KrylovSolver(options)), 1e-8) << seed;
    EXPECT_EQ(system.stats.preconditioner_solves > 0, left || right);
    EXPECT_EQ(system.stats.jacobian_rhs_evals > 0, seed < 16);
  }
}

TEST(KrylovSolvers, GmresEndsWithinTheOrderOfTheMatrix) {
  RandomSystem system(5, 12, 11, 11, false, false);
  const auto exact = [&](double t, const Vector&, const Vector& x, Vector& jx) {
    system.rhs(t, x, jx);
  };
  EXPECT_LT(system.residual_of(KrylovSolver({.jacobian_times = exact})), 1e-9);
  EXPECT_LE(system.stats.linear_iterations, 12);
}

TEST(KrylovSolvers, FlexibleGmresTakesAPreconditionerThatChanges) {
  RandomSystem system(6, 40, 2, 2, true, false);
  int calls = 0;
  const auto restless = [&](const LinearSystem<>&, Vector& x) {
    x[static_cast<std::size_t>(calls++ % 40)] *= 3;
  };
  EXPECT_LT(system.residual_of(
                KrylovSolver({.method = Krylov::fgmres, .preconditioner = {.right = restless}})),
            1e-8);
}

}  // namespace stagecraft
