// The built-in problems. catalogue.cpp gives each its name.
#pragma once

#include "math.hpp"
#include "test_problem.hpp"

namespace stagecraft::testset {

// For double and for Quad.
template <class Real>
TestProblem<Real> kpr_problem(Parameters& parameters);
template <class Real>
TestProblem<Real> order_check_problem(Parameters& parameters);
template <class Real>
TestProblem<Real> prothero_robinson_problem(Parameters& parameters);

template <class Real>
TestProblem<Real> bidirectional_problem(Parameters& parameters);

using ProblemMaker = TestProblem<double>(Parameters& parameters);

ProblemMaker brusselator_adr_problem, brusselator_ode_problem, brusselator_pde_problem,
    irkc_1_problem, irkc_2_problem, nested_kpr_problem, two_scale_kpr_problem;

ProblemMaker euler_primordial_problem, heat_2d_problem;

ProblemMaker beam_problem, chemakzo_problem, e5_problem, emep_problem, hires_problem,
    medakzo_problem, orego_problem, pleiades_problem, pollution_problem, ringmod_problem,
    rober_problem, transamp_problem, vdpol_problem;

}  // namespace stagecraft::testset
