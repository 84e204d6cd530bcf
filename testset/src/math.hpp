// The elementary functions, for double and for Quad.
#pragma once

#include <cmath>
#include <string_view>

#include "stagecraft/engine/vector/scalar.hpp"

namespace stagecraft::testset::math {

using std::cos, std::sin, std::sqrt;

#ifdef __SIZEOF_FLOAT128__
Quad cos(Quad x);
Quad sin(Quad x);
Quad sqrt(Quad x);
#endif

/// The value of an expression such as "5*pi/2", read from its text. Throws InputError.
Quad constant(std::string_view expression);

}  // namespace stagecraft::testset::math
