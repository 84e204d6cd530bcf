// Forward differentiation, sixteen directions at a time, so that nothing is allocated and the loops
// become vector instructions.
#pragma once

#include <array>
#include <cstddef>

namespace stagecraft::detail::proving {

struct Dual {
  static constexpr std::size_t directions = 16;

  double value = 0;
  std::array<double, directions> slope{};

  Dual() = default;
  explicit Dual(double constant) : value(constant) {}

  /// Slopes count, so that lowering keeps an entry that is zero but varies.
  bool operator==(const Dual&) const = default;
};

/// The number `value`, with the slopes of αa + βb.
inline Dual chain(double value, double alpha, const Dual& a, double beta, const Dual& b) {
  Dual result(value);
  for (std::size_t k = 0; k < Dual::directions; ++k) {
    result.slope[k] = alpha * a.slope[k] + beta * b.slope[k];
  }
  return result;
}

inline Dual operator+(const Dual& a, const Dual& b) { return chain(a.value + b.value, 1, a, 1, b); }

inline Dual operator-(const Dual& a, const Dual& b) {
  return chain(a.value - b.value, 1, a, -1, b);
}

inline Dual operator*(const Dual& a, const Dual& b) {
  return chain(a.value * b.value, b.value, a, a.value, b);
}

inline Dual operator/(const Dual& a, const Dual& b) {
  const double quotient = a.value / b.value;
  return chain(quotient, 1 / b.value, a, -quotient / b.value, b);
}

inline void add_product(Dual& sum, const Dual& a, const Dual& b) {
  const double x = a.value;
  const double y = b.value;
  sum.value += x * y;
  for (std::size_t k = 0; k < Dual::directions; ++k)
    sum.slope[k] += y * a.slope[k] + x * b.slope[k];
}

}  // namespace stagecraft::detail::proving
