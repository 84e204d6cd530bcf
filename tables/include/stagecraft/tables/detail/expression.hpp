// The syntax of arithmetic, apart from any meaning: tables and problem files evaluate it their own
// way.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace stagecraft::detail {

/// Sums and products are flat, so that a tree is never much deeper than its brackets:
/// a − b/c is sum(a, negate(product(b, reciprocal(c)))).
struct Expression {
  enum class Kind {
    number,      ///< `text` is an unsigned decimal that strtod reads.
    name,        ///< `text` is the name.
    call,        ///< `text` is the function; `operands` are its arguments.
    negate,      ///< One operand.
    reciprocal,  ///< One operand. It stands only in a product, and never first.
    sum,         ///< Two operands or more.
    product,     ///< Two operands or more.
    power        ///< Base and exponent.
  };

  Kind kind = Kind::number;
  std::string text = "0";
  std::vector<Expression> operands{};
};

/// Reads + − * / ^ (or **), brackets, names, calls and decimals, also as typeset (− × · √ π ²) or
/// as Fortran has them (1.0D-3). Throws InputError with the cause; the caller adds the place.
Expression parse_expression(std::string_view text);

/// The names that it uses, functions apart: each once, in order of appearance.
std::vector<std::string> names_in(const Expression& expression);

/// Whether parse_expression reads the text as one name.
bool is_name(std::string_view text);

/// An unsigned decimal, digits · 10^exponent. `digits` has no leading zeros, so it is empty for 0.
struct Decimal {
  std::string digits;
  long exponent = 0;
};

/// Splits the text of a number node.
Decimal split_decimal(std::string_view text);

}  // namespace stagecraft::detail
