// Many small independent systems, such as the chemistry in each cell of a grid.
#pragma once

#include "stagecraft/engine/cells/block_solver.hpp"
#include "stagecraft/engine/cells/cell_integrator.hpp"
#include "stagecraft/engine/cells/cell_rhs.hpp"
