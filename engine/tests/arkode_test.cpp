// Fixed steps agree with ARKODE's, where SUNDIALS is installed.
#include "fixtures.hpp"

#ifdef STAGECRAFT_HAS_SUNDIALS

// SUNDIALS 7 has new names for the functions of SUNDIALS 6, and keeps the old ones.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
#include <arkode/arkode_arkstep.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

namespace stagecraft {
namespace {

struct Pairing {
  const char* name;
  const char* explicit_table;
  const char* implicit_table;
};

/// SUNDIALS hands its callbacks their data as void*.
template <Rhs<Vector> Problem<>::*Part>
int call_part(double t, N_Vector y, N_Vector f, void* problem) {
  Vector slope = Vector::view({N_VGetArrayPointer(f), 2});
  return static_cast<int>((static_cast<Problem<>*>(problem)->*Part)(
      t, Vector::view({N_VGetArrayPointer(y), 2}), slope));
}

int fill_mass(double t, SUNMatrix matrix, void* problem, N_Vector /*a*/, N_Vector /*b*/,
              N_Vector /*c*/) {
  for (const int j : {0, 1}) {
    Vector column = Vector::view({SUNDenseMatrix_Column(matrix, j), 2});
    static_cast<Problem<>*>(problem)->mass.multiply(t, {j == 0 ? 1.0 : 0.0, j == 1 ? 1.0 : 0.0},
                                                    column);
  }
  return 0;
}

/// y(1), from y(0) = (1, 1/2), with steps of 1/16.
Vector arkode_solution(Problem<> problem, const Pairing& tables) {
  SUNContext context = nullptr;
  SUNContext_Create({}, &context);
  Vector result{1, 0.5};
  N_Vector y = N_VMake_Serial(2, result.data(), context);
  auto* memory = ARKStepCreate(problem.explicit_rhs ? call_part<&Problem<>::explicit_rhs> : nullptr,
                               problem.implicit_rhs ? call_part<&Problem<>::implicit_rhs> : nullptr,
                               0, y, context);
  const std::array matrices{SUNDenseMatrix(2, 2, context), SUNDenseMatrix(2, 2, context)};
  const std::array solvers{SUNLinSol_Dense(y, matrices[0], context),
                           SUNLinSol_Dense(y, matrices[1], context)};
  ARKStepSetUserData(memory, &problem);
  EXPECT_EQ(ARKStepSetTableName(memory, tables.implicit_table, tables.explicit_table), 0);
  ARKStepSetFixedStep(memory, 1.0 / 16);
  ARKStepSStolerances(memory, 1e-13, 1e-13);
  if (problem.implicit_rhs) {
    ARKStepSetLinearSolver(memory, solvers[0], matrices[0]);
    ARKStepSetMaxNonlinIters(memory, 50);
  }
  if (problem.mass.multiply) {
    ARKStepSetMassLinearSolver(memory, solvers[1], matrices[1],
                               problem.mass.time_dependent ? 1 : 0);
    ARKStepSetMassFn(memory, fill_mass);
  }
  ARKStepSetStopTime(memory, 1);
  double t = 0;
  EXPECT_GE(ARKStepEvolve(memory, 1, y, &t, ARK_NORMAL), 0);
  ARKStepFree(&memory);
  for (auto* solver : solvers) SUNLinSolFree(solver);
  for (auto* matrix : matrices) SUNMatDestroy(matrix);
  N_VDestroy(y);
  SUNContext_Free(&context);
  return result;
}

}  // namespace

TEST(Arkode, FixedStepsAgreeWithAndWithoutAMassMatrix) {
  constexpr const char* no_erk = "ARKODE_ERK_NONE";
  constexpr const char* no_dirk = "ARKODE_DIRK_NONE";
  double largest = 0;
  for (const Pairing& tables :
       {Pairing{"Zonneveld", "ARKODE_ZONNEVELD_5_3_4", no_dirk},
        {"Dormand-Prince", "ARKODE_DORMAND_PRINCE_7_4_5", no_dirk},
        {"SDIRK-5-3-4", no_erk, "ARKODE_SDIRK_5_3_4"},
        {"ARK324L2SA:implicit", no_erk, "ARKODE_ARK324L2SA_DIRK_4_2_3"},
        {"ARK324L2SA", "ARKODE_ARK324L2SA_ERK_4_2_3", "ARKODE_ARK324L2SA_DIRK_4_2_3"},
        {"ARK436L2SA", "ARKODE_ARK436L2SA_ERK_6_3_4", "ARKODE_ARK436L2SA_DIRK_6_3_4"}}) {
    for (const int mass : {0, 1, 2}) {  // none, constant, time-dependent
      Problem<> problem;
      if (tables.explicit_table != no_erk) problem.explicit_rhs = coupled().explicit_rhs;
      if (tables.implicit_table != no_dirk) problem.implicit_rhs = coupled().fast_rhs;
      problem.mass.time_dependent = mass == 2;
      if (mass > 0) {
        problem.mass.multiply = [mass](double t, const Vector& x, Vector& mx) {
          mx[0] = (2 + (mass - 1) * t) * x[0] + x[1];
          mx[1] = 0.5 * x[0] + 1.5 * x[1];
        };
      }
      const Vector ours = solve_to(1, stepper_for(problem, tables.name), {1, 0.5},
                                   {.rtol = 1e-13, .atol = 1e-13, .step = 1.0 / 16});
      const Vector theirs = arkode_solution(problem, tables);
      EXPECT_THAT(ours, testing::Pointwise(testing::DoubleNear(1e-10), theirs))
          << tables.name << ' ' << mass;
      largest = std::max({largest, std::abs(ours[0] - theirs[0]), std::abs(ours[1] - theirs[1])});
    }
  }
  std::cout << "Largest difference from SUNDIALS " SUNDIALS_VERSION ": " << largest << '\n';
}

}  // namespace stagecraft

#pragma GCC diagnostic pop

#else

TEST(Arkode, FixedStepsAgreeWithAndWithoutAMassMatrix) {
  GTEST_SKIP() << "SUNDIALS was not found.";
}

#endif
