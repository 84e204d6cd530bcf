#pragma once

#include "test_problem.hpp"

namespace stagecraft::testset {

/// Gives the problem a solution at tf, if it has none, from two runs at tight tolerances. Their
/// difference bounds its error. Throws InputError if they fail.
template <class Real>
void ensure_reference(TestProblem<Real>& problem);

}  // namespace stagecraft::testset
