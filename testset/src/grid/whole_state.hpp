// What a report says of a state whose parts lie on several ranks. All ranks call these together.
// For a problem that is on no grid, the part is the whole.
#pragma once

#include "stagecraft/engine/stats.hpp"
#include "test_problem.hpp"

namespace stagecraft::testset {

Communicator ranks_of(const TestProblem<double>& problem);
std::size_t unknowns_of(const TestProblem<double>& problem);

/// On rank 0, the state as a run on one rank would hold it. On the others, nothing.
std::vector<double> whole_state(const TestProblem<double>& problem, const Vector& part);

void write_state_as_vtk(const std::string& path, const TestProblem<double>& problem, double t,
                        const Vector& part);

/// Replaces each count, those of inner solvers too, by its sum or its maximum over the ranks.
void reduce_counts(Stats& stats, const std::function<void(std::span<double>)>& reduce);

}  // namespace stagecraft::testset
