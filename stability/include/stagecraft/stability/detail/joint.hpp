// Joint regions from doubles, for searches. It takes no lock, so threads may call it at once.
#pragma once

#include <cstddef>

#include "stagecraft/stability/regions.hpp"
#include "stagecraft/tables/detail/scheme.hpp"

namespace stagecraft::detail {

struct JointAccuracy {
  std::size_t cells = 32;  ///< Of the grid, along each side of the upper half of the window.
  double rounding = 0;     ///< How far an entry may be from the number that was meant.
};

stability::JointRegion joint_region(const Scheme<double>& scheme, const stability::Sectors& sectors,
                                    const JointAccuracy& accuracy = {});

/// Throws InputError for an angle or a radius that is out of range.
void check_sectors(const stability::Sectors& sectors);

}  // namespace stagecraft::detail
