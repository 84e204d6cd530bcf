// Regions of the complex plane. All are symmetric about the real axis.
#pragma once

#include <complex>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "stagecraft/stability/function.hpp"

namespace stagecraft::stability {

/// left ≤ Re z ≤ right, |Im z| ≤ top.
struct Window {
  double left = -1;
  double right = 0;
  double top = 1;
};

/// The part of a region that lies in a window.
struct Outline {
  Window window{};
  /// Closed polygons, with the region on their left. Each ends with its first point.
  std::vector<std::vector<std::complex<double>>> loops{};
};

/// |R(z)| ≤ 1. By default, the window shows the boundary.
Outline region(const tables::Table& table, const Selection& selection = {},
               const std::optional<Window>& window = {});

/// |R(z)| > |exp(z)|.
Outline order_star(const tables::Table& table, const Selection& selection = {},
                   const std::optional<Window>& window = {});

/// The part that each variable plays in a joint region. One of the sectors may have no variable.
struct JointVariables {
  std::string plane;     ///< zE; or zI, for a multirate table that is implicit alone.
  std::string fast;      ///< Ranges over the sector of angle α.
  std::string implicit;  ///< Ranges over the sector of angle β.
};

/// Nothing for a table of one part, or of more than three.
std::optional<JointVariables> joint_variables(const tables::Table& table);

/// |arg(−z)| ≤ angle and |z| ≤ radius. Angles are in degrees, from 0 to 90.
struct Sectors {
  double alpha = 0;
  double beta = 0;
  double fast_radius = std::numeric_limits<double>::infinity();
  double implicit_radius = std::numeric_limits<double>::infinity();
};

struct JointRegion {
  double area = 0;  ///< Infinite for an unbounded region, whose outline is cut off.
  Outline outline{};
};

/// J(α, β): the points with Re z ≤ 0 at which |R| ≤ 1 throughout both sectors (Zharovsky, Sandu &
/// Zhang 2015). Throws InputError if the table has no joint_variables, or so many stages that
/// double precision cannot resolve the region.
JointRegion joint_region(const tables::Table& table, const Sectors& sectors);

}  // namespace stagecraft::stability
