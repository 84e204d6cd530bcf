// Ways to write a number that is known only to within a radius.
#pragma once

#include <optional>
#include <string>

#include "stagecraft/tables/detail/numbers.hpp"

namespace stagecraft::detail::proving {

/// A fraction within the radius of x, if its denominator is so small that chance would put one
/// there only once in ten thousand times.
std::optional<Rational> simple_fraction(const BigFloat& x, const BigFloat& radius);

/// With this many significant digits. Trailing zeros go only if that leaves an exact decimal, since
/// they say how far the number can be trusted.
std::string decimal_text(const BigFloat& x, int digits);

/// The text of −x.
std::string negated(const Coefficient& x);

/// The digits of a plain decimal from its first that is not zero; 0 for any other expression.
int significant_digits(const Coefficient& x);

/// How a hand that meant one entry may have come to write another.
struct Slip {
  std::string meant;
  std::string cause;
  int rarity;  ///< 0 for the commonest slips.
};

/// The commonest slip that turns a number within the radius of `value` into `written`.
std::optional<Slip> find_slip(const Coefficient& written, const BigFloat& value,
                              const BigFloat& radius);

}  // namespace stagecraft::detail::proving
