#pragma once

#include "simulation.hpp"

namespace stagecraft::testset {

/// Checks the options, fills in their defaults, and proves the orders of their tables.
Setup<double> setup_for(const TestProblem<double>& problem, const RunOptions& options);

}  // namespace stagecraft::testset
