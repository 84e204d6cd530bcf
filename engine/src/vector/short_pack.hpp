// A whole short vector as one number.
#pragma once

#include <numeric>

#include "vector/pack.hpp"

namespace stagecraft::detail {

/// A few scalars. A right-hand side stores such a vector entry by entry, and a wider load would
/// wait until all those stores had left the processor.
template <std::size_t N>
struct Scalars {
  double entries[N];

  template <class Make>
  [[gnu::always_inline]] static Scalars from(Make make) {
    Scalars x;
#pragma GCC unroll 4
    for (std::size_t k = 0; k < N; ++k) x.entries[k] = make(k);
    return x;
  }
  double operator[](std::size_t k) const { return entries[k]; }

  friend Scalars operator+(const Scalars& a, const Scalars& b) {
    return from([&](std::size_t k) { return a[k] + b[k]; });
  }
  friend Scalars operator*(const Scalars& a, const Scalars& b) {
    return from([&](std::size_t k) { return a[k] * b[k]; });
  }
  friend Scalars operator/(const Scalars& a, const Scalars& b) {
    return from([&](std::size_t k) { return a[k] / b[k]; });
  }
  friend Scalars operator+(const Scalars& a, double b) {
    return from([&](std::size_t k) { return a[k] + b; });
  }
  friend Scalars operator*(double a, const Scalars& b) {
    return from([&](std::size_t k) { return a * b[k]; });
  }
  friend Scalars multiply_add(double a, const Scalars& x, const Scalars& y) {
    return from([&](std::size_t k) { return fused(a, x[k], y[k]); });
  }

  double total() const { return std::reduce(entries + 1, entries + N, entries[0]); }
};

template <std::size_t N>
struct Lanes<Scalars<N>> {
  using T = Scalars<N>;

  static T load(const double* from) {
    return T::from([&](std::size_t k) { return from[k]; });
  }
  static void store(double* to, const T& x) {
#pragma GCC unroll 4
    for (std::size_t k = 0; k < N; ++k) to[k] = x[k];
  }
  static T abs(const T& x) {
    return T::from([&](std::size_t k) { return std::abs(x[k]); });
  }
};

}  // namespace stagecraft::detail

#ifdef __AVX512F__

namespace stagecraft::detail {

/// Stands for the index 0, with the lanes of the last register that lie within the vector.
struct WholeVector {
  __mmask8 last_lanes;
};

struct MaskedSource {
  const double* values;
  __mmask8 last_lanes;
};

inline MaskedSource operator+(const double* values, WholeVector whole) {
  return {values, whole.last_lanes};
}

/// Stores are whole, since a masked one is not forwarded to the next load. So the target must have
/// room up to a multiple of eight.
inline double* operator+(double* values, WholeVector /*whole*/) { return values; }

template <std::size_t Count>
using ShortPack = Pack<8, Count, masked_loads>;

template <std::size_t Count>
struct Lanes<ShortPack<Count>> {
  using T = ShortPack<Count>;

  /// The lanes beyond the vector hold 1, so that none divides by zero.
  static T load(MaskedSource from) {
    return T::from([&](std::size_t k) {
      const double* first = from.values + 8 * k;
      return k + 1 < Count ? _mm512_loadu_pd(first)
                           : _mm512_mask_loadu_pd(_mm512_set1_pd(1), from.last_lanes, first);
    });
  }
  static void store(double* to, const T& x) {
#pragma GCC unroll 4
    for (std::size_t k = 0; k < Count; ++k) _mm512_storeu_pd(to + 8 * k, x.registers[k]);
  }
  static T abs(const T& x) { return x.abs(); }

  static double total(const T& x, WholeVector whole) {
    Pack<8, 1> sum{{_mm512_maskz_mov_pd(whole.last_lanes, x.registers[Count - 1])}};
    for (std::size_t k = 0; k + 1 < Count; ++k) sum.registers[0] += x.registers[k];
    return sum.total();
  }
};

}  // namespace stagecraft::detail
#endif
