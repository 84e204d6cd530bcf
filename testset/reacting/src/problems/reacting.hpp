// The reacting problems, which the catalogue names.
#pragma once

#include "amr/multilevel.hpp"
#include "test_problem.hpp"

namespace stagecraft::reacting {

testset::TestProblem<double> ignition_problem(testset::Parameters& parameters);
testset::TestProblem<double> flame_problem(testset::Parameters& parameters);
testset::TestProblem<double> pocket_problem(testset::Parameters& parameters);
testset::TestProblem<double> multilevel_pocket_problem(testset::Parameters& parameters);

/// The last one, with what a study of its levels needs. The mesh has given up its y0.
std::pair<testset::TestProblem<double>, MultilevelPocket> multilevel_pocket_with_mesh(
    testset::Parameters& parameters);

}  // namespace stagecraft::reacting
