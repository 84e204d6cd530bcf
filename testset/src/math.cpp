#include "math.hpp"

#ifdef __SIZEOF_FLOAT128__
#include <quadmath.h>
#endif

#include "stagecraft/engine/status.hpp"
#include "stagecraft/tables/detail/numbers.hpp"
#include "stagecraft/tables/detail/text.hpp"

namespace stagecraft::testset::math {

#ifdef __SIZEOF_FLOAT128__
Quad cos(Quad x) { return cosq(x); }
Quad sin(Quad x) { return sinq(x); }
Quad sqrt(Quad x) { return sqrtq(x); }
#endif

Quad constant(std::string_view expression) {
  const detail::Precision digits(50);
  detail::BigFloat rest = detail::float_value(detail::parse_coefficient(expression));
  Quad sum = 0;
  for (int piece = 0; piece < 3; ++piece) {
    const auto leading = rest.convert_to<double>();
    detail::require(std::isfinite(leading),
                    detail::quote(expression) + " is too large for a double.");
    sum += leading;
    rest -= leading;
  }
  return sum;
}

}  // namespace stagecraft::testset::math
