// CVODE and ARKODE on one cell after another, with the solver's memory used again for each.
#pragma once

#include <arkode/arkode_arkstep.h>
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

#include <array>
#include <optional>
#include <stdexcept>

#include "stagecraft/engine/cells.hpp"

#if SUNDIALS_VERSION_MAJOR >= 7
#define STAGECRAFT_CELL_ARKODE(name) ARKode##name
#else
#define STAGECRAFT_CELL_ARKODE(name) ARKStep##name
#endif

namespace stagecraft::bench {

struct ArkodeChoice {
  ARKODE_DIRKTableID table;
  int predictor;
};

template <class Cell>
class CellPeer {
 public:
  /// With no choice for ARKODE, it is CVODE's BDF.
  CellPeer(std::optional<ArkodeChoice> choice, double rtol) : arkode_(choice.has_value()) {
    check(SUNContext_Create({}, &context_));
#if SUNDIALS_VERSION_MAJOR >= 7
    SUNContext_ClearErrHandlers(context_);  // Some settings fail, and the others are taken.
#endif
    y_ = N_VNew_Serial(n, context_);
    N_VConst(1, y_);
    check(N_VEnableFusedOps_Serial(y_, SUNTRUE));
    matrix_ = SUNDenseMatrix(n, n, context_);
    solver_ = SUNLinSol_Dense(y_, matrix_, context_);
    if (choice) {
      memory_ = ARKStepCreate(nullptr, rhs, 0, y_, context_);
      check(ARKStepSetTableNum(memory_, choice->table, ARKODE_ERK_NONE));
      check(STAGECRAFT_CELL_ARKODE(SStolerances)(memory_, rtol, rtol * Cell::atol_per_rtol));
      check(STAGECRAFT_CELL_ARKODE(SetLinearSolver)(memory_, solver_, matrix_));
      check(STAGECRAFT_CELL_ARKODE(SetPredictorMethod)(memory_, choice->predictor));
      check(STAGECRAFT_CELL_ARKODE(SetDeduceImplicitRhs)(memory_, SUNTRUE));
      check(STAGECRAFT_CELL_ARKODE(SetMaxNumSteps)(memory_, 100'000));
      if constexpr (detail::HasJacobian<Cell>)
        check(STAGECRAFT_CELL_ARKODE(SetJacFn)(memory_, jacobian));
    } else {
      memory_ = CVodeCreate(CV_BDF, context_);
      check(CVodeInit(memory_, rhs, 0, y_));
      check(CVodeSStolerances(memory_, rtol, rtol * Cell::atol_per_rtol));
      check(CVodeSetLinearSolver(memory_, solver_, matrix_));
      check(CVodeSetMaxNumSteps(memory_, 100'000));
      check(CVodeSetMaxHnilWarns(memory_, -1));
      if constexpr (detail::HasJacobian<Cell>) check(CVodeSetJacFn(memory_, jacobian));
    }
  }
  CellPeer(const CellPeer&) = delete;
  CellPeer& operator=(const CellPeer&) = delete;
  ~CellPeer() {
    arkode_ ? STAGECRAFT_CELL_ARKODE(Free)(&memory_) : CVodeFree(&memory_);
    SUNLinSolFree(solver_);
    SUNMatDestroy(matrix_);
    N_VDestroy(y_);
    SUNContext_Free(&context_);
  }

  /// Takes each cell to its end time, or makes it NaN.
  void advance(Vector& cells) {
    for (double* cell = cells.begin(); cell != cells.end(); cell += n) {
      std::copy_n(cell, n, NV_DATA_S(y_));
      if (advance_one() < 0) N_VConst(std::nan(""), y_);
      std::copy_n(NV_DATA_S(y_), n, cell);
    }
  }

 private:
  static constexpr sunindextype n = Cell::size;
  static inline const Cell model{};

  static void check(int flag) {
    if (flag != 0) throw std::runtime_error("SUNDIALS refused a setting.");
  }

  int advance_one() {
    double t = 0;
    if (arkode_) {
      check(ARKStepReInit(memory_, nullptr, rhs, 0, y_));
      check(STAGECRAFT_CELL_ARKODE(SetStopTime)(memory_, Cell::end_time));
      return STAGECRAFT_CELL_ARKODE(Evolve)(memory_, Cell::end_time, y_, &t, ARK_NORMAL);
    }
    check(CVodeReInit(memory_, 0, y_));
    check(CVodeSetStopTime(memory_, Cell::end_time));
    return CVode(memory_, Cell::end_time, y_, &t, CV_NORMAL);
  }

  static int rhs(double t, N_Vector y, N_Vector f, void* /*user*/) {
    model(CellPoint<double>{t, 0}, NV_DATA_S(y), NV_DATA_S(f));
    return 0;
  }

  static int jacobian(double t, N_Vector y, N_Vector /*f*/, SUNMatrix matrix, void* /*user*/,
                      N_Vector /*work*/, N_Vector /*work*/, N_Vector /*work*/) {
    double* const entries = SM_DATA_D(matrix);
    model.jacobian(CellPoint<double>{t, 0}, NV_DATA_S(y), entries);
    for (sunindextype i = 0; i < n; ++i) {  // SUNDIALS stores it by columns.
      for (sunindextype j = 0; j < i; ++j) std::swap(entries[i * n + j], entries[j * n + i]);
    }
    return 0;
  }

  bool arkode_;
  SUNContext context_ = nullptr;
  N_Vector y_ = nullptr;
  SUNMatrix matrix_ = nullptr;
  SUNLinearSolver solver_ = nullptr;
  void* memory_ = nullptr;
};

}  // namespace stagecraft::bench

#undef STAGECRAFT_CELL_ARKODE
