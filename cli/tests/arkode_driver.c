/* Runs the exported table.c in ARKODE on the problem order-check, with fixed steps of 0.1, and
   prints y(1). One of ERK, DIRK, ARK and MRI is defined; the table is named "t". */
#include <arkode/arkode_arkstep.h>
#include <arkode/arkode_mristep.h>
#include <math.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

#include "table.c"

enum { FAST = 1, IMPLICIT = 2, EXPLICIT = 4 };

static int sum(int parts, sunrealtype t, N_Vector y, N_Vector f) {
  const double u = NV_Ith_S(y, 0), v = NV_Ith_S(y, 1);
  const double fast = !!(parts & FAST), stiff = !!(parts & IMPLICIT), slow = !!(parts & EXPLICIT);
  NV_Ith_S(f, 0) = fast * (2 * v + sin(u * v)) + stiff * (-u - v * v) + slow * cos(v + t);
  NV_Ith_S(f, 1) = fast * (cos(2 * t) - 2 * u) + stiff * (u * v - v) + slow * u * u;
  return 0;
}

#define PART(name, parts)                                       \
  int name(sunrealtype t, N_Vector y, N_Vector f, void* data) { \
    return (void)data, sum(parts, t, y, f);                     \
  }
PART(f_all, FAST | IMPLICIT | EXPLICIT)
PART(f_fast, FAST)
PART(f_explicit, EXPLICIT)
PART(f_implicit, IMPLICIT)
PART(f_slow, IMPLICIT | EXPLICIT)
PART(f_stiff, FAST | IMPLICIT)

int main(void) {
  SUNContext context;
  SUNContext_Create(0, &context);
  N_Vector y = N_VNew_Serial(2, context);
  NV_Ith_S(y, 0) = 1;
  NV_Ith_S(y, 1) = 0.5;
  SUNMatrix J = SUNDenseMatrix(2, 2, context);
  SUNLinearSolver solver = SUNLinSol_Dense(y, J, context);
  sunrealtype t;
#ifdef MRI
  void* inner = ARKStepCreate(f_fast, NULL, 0, y, context);
  ARKStepSetFixedStep(inner, 1e-4);
  ARKStepSetMaxNumSteps(inner, 100000);
  MRIStepInnerStepper stepper;
  ARKStepCreateMRIStepInnerStepper(inner, &stepper);
  MRIStepCoupling C = t_coupling();
  void* memory = MRIStepCreate(!C->W  ? NULL
                               : C->G ? f_explicit
                                      : f_slow,
                               !C->G  ? NULL
                               : C->W ? f_implicit
                                      : f_slow,
                               0, y, stepper, context);
  MRIStepSetCoupling(memory, C);
  MRIStepSetFixedStep(memory, 0.1);
  MRIStepSStolerances(memory, 1e-12, 1e-12);
  if (C->G) {
    MRIStepSetLinearSolver(memory, solver, J);
    MRIStepSetMaxNonlinIters(memory, 50);
  }
  MRIStepSetStopTime(memory, 1);
  const int status = MRIStepEvolve(memory, 1, y, &t, ARK_NORMAL);
#else
#if defined ERK
  ARKodeButcherTable E = t_table(), I = NULL;
#elif defined DIRK
  ARKodeButcherTable E = NULL, I = t_table();
#else
  ARKodeButcherTable E = t_explicit_table(), I = t_implicit_table();
#endif
  void* memory = ARKStepCreate(!E  ? NULL
                               : I ? f_explicit
                                   : f_all,
                               !I  ? NULL
                               : E ? f_stiff
                                   : f_all,
                               0, y, context);
  ARKStepSetTables(memory, (E ? E : I)->q, (E ? E : I)->p, I, E);
  ARKStepSetFixedStep(memory, 0.1);
  ARKStepSStolerances(memory, 1e-12, 1e-12);
  if (I) {
    ARKStepSetLinearSolver(memory, solver, J);
    ARKStepSetMaxNonlinIters(memory, 50);
  }
  ARKStepSetStopTime(memory, 1);
  const int status = ARKStepEvolve(memory, 1, y, &t, ARK_NORMAL);
#endif
  printf("[%.17g, %.17g]\n", NV_Ith_S(y, 0), NV_Ith_S(y, 1));
  return status < 0;
}
