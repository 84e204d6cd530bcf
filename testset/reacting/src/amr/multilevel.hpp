// The fuel pocket on AMReX's grids (Loffeld et al. 2024, section 6.3).
#pragma once

#include "flow/fuel_pocket.hpp"
#include "stagecraft/engine/linear/krylov_operator.hpp"
#include "stagecraft/engine/parallel/communicator.hpp"

namespace stagecraft::reacting {

/// Whether this build has AMReX.
bool has_amrex();

/// This rank's share of the problem. A coarse cell under fine ones always holds their mean.
struct MultilevelPocket {
  Vector y0{};
  Problem<> equations{};
  Preconditioner<Vector> multigrid{};
  /// The mean mass fraction of a species over the cube. All ranks call this together.
  std::function<double(const Vector& y, int species)> mean{};
  double cells = 0;  ///< On all levels and ranks.
};

/// The finest level has the spacing of n cells a side, and covers the fuel. Throws InputError in a
/// build without AMReX.
MultilevelPocket multilevel_pocket(const FuelPocket& pocket, int n, int levels,
                                   const Communicator& ranks);

}  // namespace stagecraft::reacting
