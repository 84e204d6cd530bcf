// The built-in problems. Each has a file in this folder, and a line in catalogue.cpp.
#pragma once

#include "math.hpp"
#include "test_problem.hpp"

namespace stagecraft::testset {

struct Builtin {
  const char* name;
  TestProblem<double> (*in_double)(Parameters&);
  TestProblem<Quad> (*in_quad)(Parameters&);  ///< May be null.
};

extern const Builtin kpr_problem;
extern const Builtin order_check_problem;

}  // namespace stagecraft::testset
