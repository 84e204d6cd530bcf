// Harmonic oscillators: about the cheapest right-hand side whose solution neither dies nor grows.
#pragma once

#include <cstddef>

namespace stagecraft::bench {

inline void oscillators(const double* __restrict y, double* __restrict f, std::size_t n) {
  const std::size_t half = n / 2;
  for (std::size_t i = 0; i < half; ++i) {
    f[i] = y[half + i];
    f[half + i] = -y[i];
  }
}

/// The same machine code for every solver, as when the right-hand side is in another file.
[[gnu::noinline]] inline void compiled_apart(const double* y, double* f, std::size_t n) {
  oscillators(y, f, n);
}

}  // namespace stagecraft::bench
