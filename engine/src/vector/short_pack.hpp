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

#ifdef __AVX__

namespace stagecraft::detail {

/// Stands for the index 0, and knows the lanes of the last register that lie within the vector.
/// Those beyond it are loaded as 1, so that none divides by zero.
struct WholeVector {
#ifdef __AVX512F__
  explicit WholeVector(std::size_t lanes) : last(static_cast<__mmask8>(0xffU >> (8 - lanes))) {}
  auto load_last(const double* x) const { return _mm512_mask_loadu_pd(_mm512_set1_pd(1), last, x); }
  auto zero_beyond(__m512d x) const { return _mm512_maskz_mov_pd(last, x); }

  __mmask8 last;
#else
  explicit WholeVector(std::size_t lanes) {
    alignas(64) static constexpr std::int64_t window[] = {-1, -1, -1, -1, 0, 0, 0, 0};
    std::memcpy(&last, window + 4 - lanes, sizeof(last));
  }
  auto load_last(const double* x) const {
    return _mm256_blendv_pd(_mm256_set1_pd(1), _mm256_maskload_pd(x, last), __m256d(last));
  }
  auto zero_beyond(__m256d x) const { return _mm256_and_pd(x, __m256d(last)); }

  __m256i last;
#endif
};

struct MaskedSource {
  const double* values;
  WholeVector whole;
};

inline MaskedSource operator+(const double* values, WholeVector whole) { return {values, whole}; }

/// Stores are whole, since a masked one is not forwarded to the next load. So the target must have
/// room up to a multiple of eight.
inline double* operator+(double* values, WholeVector /*whole*/) { return values; }

template <std::size_t Count>
using ShortPack = Pack<register_width, Count, masked_loads>;

template <std::size_t Count>
struct Lanes<ShortPack<Count>> {
  using T = ShortPack<Count>;
  using One = Pack<register_width, 1>;

  static T load(MaskedSource from) {
    return T::from([&](std::size_t k) {
      const double* first = from.values + register_width * k;
      return k + 1 < Count ? Lanes<One>::load(first).registers[0] : from.whole.load_last(first);
    });
  }
  static void store(double* to, const T& x) {
#pragma GCC unroll 8
    for (std::size_t k = 0; k < Count; ++k)
      Lanes<One>::store(to + register_width * k, {{x.registers[k]}});
  }
  static T abs(const T& x) { return x.abs(); }

  static double total(const T& x, WholeVector whole) {
    One sum{{whole.zero_beyond(x.registers[Count - 1])}};
    for (std::size_t k = 0; k + 1 < Count; ++k) sum.registers[0] += x.registers[k];
    return sum.total();
  }
};

}  // namespace stagecraft::detail
#endif
