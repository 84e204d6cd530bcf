// The little that the engine asks of a real type, written so that it holds for Quad too.
#pragma once

#include <cmath>

#include "stagecraft/engine/vector/host_device.hpp"

namespace stagecraft {

/// IEEE quadruple precision: about 34 digits.
#if defined(__SIZEOF_FLOAT128__) && !defined(__CUDA_ARCH__)  // nvcc refuses even its mention.
__extension__ using Quad = __float128;
#else
using Quad = long double;
#endif

namespace detail {

template <class Real>
inline constexpr Real epsilon = [] {
  Real spacing = 1;
  while (1 + spacing / 2 != 1) spacing /= 2;
  return spacing;
}();

template <class Real>
STAGECRAFT_HOST_DEVICE Real magnitude(Real x) {
  if constexpr (sizeof(Real) <= sizeof(double)) return std::abs(x);
  return x < 0 ? -x : x;
}

template <class Real>
bool is_finite(Real x) {
  return __builtin_isfinite(x) != 0;
}

template <class Real>
bool is_nan(Real x) {
  return __builtin_isnan(x) != 0;
}

template <class Real>
Real square_root(Real x) {
  if constexpr (sizeof(Real) <= sizeof(double)) {
    return std::sqrt(x);
  } else {  // One Newton step doubles the digits of long double.
    const auto root = static_cast<Real>(std::sqrt(static_cast<long double>(x)));
    return root > 0 && is_finite(root) ? (root + x / root) / 2 : root;
  }
}

}  // namespace detail
}  // namespace stagecraft
