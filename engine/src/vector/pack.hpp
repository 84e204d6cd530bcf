// Several vector registers of doubles, used as one number.
#pragma once

#include <cstdint>
#include <cstring>

#ifdef __SSE2__
#include <immintrin.h>
#endif

#include "stagecraft/engine/vector/kernels.hpp"

namespace stagecraft::detail {

#if defined(__AVX512F__)
inline constexpr std::size_t register_width = 8;
#elif defined(__AVX__)
inline constexpr std::size_t register_width = 4;
#else
inline constexpr std::size_t register_width = 2;
#endif

/// Saves reading a line that is about to be overwritten. Returns false where it cannot be done.
template <class Register>
bool store_past_caches([[maybe_unused]] double* to, [[maybe_unused]] Register x) {
  if (reinterpret_cast<std::uintptr_t>(to) % sizeof(x) != 0) return false;
#if defined(__AVX512F__)
  _mm512_stream_pd(to, x);
#elif defined(__AVX__)
  _mm256_stream_pd(to, x);
#elif defined(__SSE2__)
  _mm_stream_pd(to, x);
#else
  return false;
#endif
  return true;
}

/// Orders those stores before all later ones, for other threads.
inline void finish_stores_past_caches() {
#ifdef __SSE2__
  _mm_sfence();
#endif
}

/// In place of `Ahead`, this marks a ShortPack.
inline constexpr std::size_t masked_loads = 1;

template <class Register>
Register without_sign(Register x) {
  using Bits = decltype(x < Register{});
  return Register(Bits(x) & INT64_MAX);
}

/// a x + y, for a double or a register. Left to itself, a compiler may fuse this at one width and
/// not at another. An entry's value would then depend on its place, and so on the number of ranks.
template <class Register>
[[gnu::always_inline]] inline Register fused(double a, Register x, Register y) {
#ifdef __FMA__
  if constexpr (sizeof(x) == 8) return __builtin_fma(a, x, y);
  if constexpr (sizeof(x) == 16) return _mm_fmadd_pd(_mm_set1_pd(a), x, y);
  if constexpr (sizeof(x) == 32) return _mm256_fmadd_pd(_mm256_set1_pd(a), x, y);
#endif
#ifdef __AVX512F__
  if constexpr (sizeof(x) == 64) return _mm512_fmadd_pd(_mm512_set1_pd(a), x, y);
#endif
  return a * x + y;
}

/// x / y, to an ulp or two. Refining the estimate of 1/y has three times the throughput of
/// dividing.
template <class Register>
Register streamed_quotient(Register x, Register y) {
#ifdef __AVX512F__
  if constexpr (sizeof(Register) == sizeof(__m512d)) {
    const Register estimate = _mm512_maskz_rcp14_pd(0xff, y);
    const Register error = 1 - y * estimate;
    const Register better = estimate + estimate * error;
    return x * (better + better * (error * error));
  }
#endif
  return x / y;
}

/// Unless `Ahead` is 0, loads prefetch that many doubles further on, and stores bypass the caches.
template <std::size_t Width, std::size_t Count, std::size_t Ahead = 0>
struct Pack {
  using Register [[gnu::vector_size(Width * sizeof(double))]] = double;
  static constexpr std::size_t size = Width * Count;

  Register registers[Count];

  /// The pack whose k-th register is make(k).
  template <class Make>
  [[gnu::always_inline]] static Pack from(Make make) {
    Pack pack;
#pragma GCC unroll 8
    for (std::size_t k = 0; k < Count; ++k) pack.registers[k] = make(k);
    return pack;
  }

  friend Pack operator+(const Pack& a, const Pack& b) {
    return from([&](std::size_t k) { return a.registers[k] + b.registers[k]; });
  }
  friend Pack operator*(const Pack& a, const Pack& b) {
    return from([&](std::size_t k) { return a.registers[k] * b.registers[k]; });
  }
  friend Pack operator/(const Pack& a, const Pack& b) {
    return from([&](std::size_t k) {
      return Count > 1 ? streamed_quotient(a.registers[k], b.registers[k])
                       : a.registers[k] / b.registers[k];
    });
  }
  friend Pack operator+(const Pack& a, double b) {
    return from([&](std::size_t k) { return a.registers[k] + b; });
  }
  friend Pack operator*(double a, const Pack& b) {
    return from([&](std::size_t k) { return a * b.registers[k]; });
  }
  friend Pack multiply_add(double a, const Pack& x, const Pack& y) {
    return from([&](std::size_t k) { return fused(a, x.registers[k], y.registers[k]); });
  }

  Pack abs() const {
    return from([&](std::size_t k) { return without_sign(registers[k]); });
  }

  using Single = Pack<Width, 1, Ahead>;

  /// The sum of the registers, by halves.
  Single folded() const {
    if constexpr (Count == 1) {
      return *this;
    } else {
      return Pack<Width, Count / 2, Ahead>::from(
                 [&](std::size_t k) { return registers[k] + registers[k + Count / 2]; })
          .folded();
    }
  }

  /// The sum of the lanes of a single register, by halves.
  double total() const
    requires(Count == 1)
  {
    if constexpr (Width == 2) {
      return registers[0][0] + registers[0][1];
    } else {
      Pack<Width / 2, 2> halves;
      std::memcpy(halves.registers, registers, sizeof(registers));
      return halves.folded().total();
    }
  }
};

template <std::size_t Width, std::size_t Count, std::size_t Ahead>
struct Lanes<Pack<Width, Count, Ahead>> {
  using T = Pack<Width, Count, Ahead>;

  static T load(const double* from) {
    if constexpr (Ahead != 0) __builtin_prefetch(from + Ahead, 0);
    return T::from([&](std::size_t k) {
      typename T::Register x;
      std::memcpy(&x, from + k * Width, sizeof(x));
      return x;
    });
  }
  static void store(double* to, const T& x) {
#pragma GCC unroll 8
    for (std::size_t k = 0; k < Count; ++k) {
      const typename T::Register value = x.registers[k];
      if constexpr (Ahead != 0) {
        if (store_past_caches(to + k * Width, value)) continue;
      }
      std::memcpy(to + k * Width, &value, sizeof(value));
    }
  }
  static T abs(const T& x) { return x.abs(); }
};

}  // namespace stagecraft::detail
