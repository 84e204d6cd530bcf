// Runs a problem with its state and all its work on a device.
#pragma once

#include "simulation.hpp"

namespace stagecraft::testset {

/// Throws InputError unless this build and this machine have the device: "cuda" or "emulated".
void require_device(const std::string& name);

/// On setup.device. Throws InputError if the problem or the method cannot run there.
Simulation<double> simulate_on_device(const TestProblem<double>& problem,
                                      const Setup<double>& setup);

}  // namespace stagecraft::testset
