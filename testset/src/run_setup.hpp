#pragma once

#include "simulation.hpp"

namespace stagecraft::testset {

/// Checks the options, fills in their defaults, and proves the orders of their tables.
/// `remedy` is what to ask for if the method cannot choose its steps.
Setup<double> setup_for(const TestProblem<double>& problem, const RunOptions& options,
                        std::string_view remedy = "a fixed step, with --step H");

}  // namespace stagecraft::testset
