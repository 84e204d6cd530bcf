// exp, log and pow of a Batch. Each lane's result depends on that lane alone.
#pragma once

#include <limits>
#include <numbers>

#include "stagecraft/engine/cells/batch.hpp"

#ifndef __CUDACC__

namespace stagecraft {
namespace detail {

/// ln 2 in two parts. The first has 32 bits, so its product with an exponent is exact.
inline constexpr double ln2_high = 0x1.62e42feep-1;
inline constexpr double ln2_low = 0x1.a39ef35793c76p-33;

/// A sum with this is rounded to a whole number, which then stands in its lowest bits.
inline constexpr double rounder = 0x1.8p52;

/// x · 2^k for a whole k, |k| < 2044, in two halves, as 2^k itself may be out of range.
[[gnu::always_inline]] inline Batch times_power_of_two(const Batch& x, const Batch& k) {
  const Batch half = (0.5 * k + rounder) - rounder;
  return x * bits_shifted_left(half + (rounder + 1023), 52) *
         bits_shifted_left((k - half) + (rounder + 1023), 52);
}

/// e^r for |r| ≤ ½ ln 2, by Taylor's series to r^13, in Estrin's order.
[[gnu::always_inline]] inline Batch reduced_exp(const Batch& r) {
  const Batch r2 = r * r;
  const Batch r4 = r2 * r2;
  const Batch from2 = (1. / 2 + 1. / 6 * r) + r2 * (1. / 24 + 1. / 120 * r);
  const Batch from6 = (1. / 720 + 1. / 5040 * r) + r2 * (1. / 40320 + 1. / 362880 * r);
  const Batch from10 =
      (1. / 3628800 + 1. / 39916800 * r) + r2 * (1. / 479001600 + 1. / 6227020800 * r);
  return 1 + (r + r2 * (from2 + r4 * (from6 + r4 * from10)));
}

[[gnu::always_inline]] inline BatchMask is_positive_normal(const Batch& x) {
  return x >= std::numeric_limits<double>::min() && x <= std::numeric_limits<double>::max();
}

/// For a positive normal x = 2^k m with √½ ≤ m < √2, sets k and returns ln m.
/// With f = m − 1 and s = f / (2 + f), ln m = 2 atanh s = f − s (f − 2s²/3 − 2s⁴/5 − …).
[[gnu::always_inline]] inline Batch reduced_log(const Batch& x, Batch& k) {
  constexpr std::uint64_t fraction = (std::uint64_t{1} << 52U) - 1;
  const Batch m = with_bits(x, fraction, std::uint64_t{1023} << 52U);
  const BatchMask halved = m > 0x1.6a09e667f3bcdp0;
  k = with_bits(bits_shifted_right(x, 52), fraction, std::uint64_t{1023 + 52} << 52U) -
      select(halved, 0x1p52 + 1022, 0x1p52 + 1023);
  const Batch f = select(halved, 0.5 * m, m) - 1;
  const Batch s = f / (2 + f);
  const Batch z = s * s;
  const Batch z2 = z * z;
  const Batch z4 = z2 * z2;
  const Batch from3 = (2. / 3 + 2. / 5 * z) + z2 * (2. / 7 + 2. / 9 * z);
  const Batch from11 = (2. / 11 + 2. / 13 * z) + z2 * (2. / 15 + 2. / 17 * z);
  return f - s * (f - z * (from3 + z4 * (from11 + z4 * (2. / 19 + 2. / 21 * z))));
}

[[gnu::cold]] inline Batch log_by_lane(const Batch& x) {
  Batch result;
  for (std::size_t lane = 0; lane < Batch::lanes; ++lane) result.set(lane, std::log(x[lane]));
  return result;
}

[[gnu::cold]] inline Batch pow_by_lane(const Batch& x, const Batch& y) {
  Batch result;
  for (std::size_t lane = 0; lane < Batch::lanes; ++lane)
    result.set(lane, std::pow(x[lane], y[lane]));
  return result;
}

}  // namespace detail

/// Within 2 units in the last place.
inline Batch exp(const Batch& exponent) {
  constexpr double vanishing = -746;  // Computing an underflow would be far slower.
#ifdef __AVX512F__  // Two registers hold 2^(j/16), so that |r| ≤ ln 2 / 32 and the series is short.
  alignas(64) static constexpr double roots[] = {1,
                                                 0x1.0b5586cf9890fp0,
                                                 0x1.172b83c7d517bp0,
                                                 0x1.2387a6e756238p0,
                                                 0x1.306fe0a31b715p0,
                                                 0x1.3dea64c123422p0,
                                                 0x1.4bfdad5362a27p0,
                                                 0x1.5ab07dd485429p0,
                                                 0x1.6a09e667f3bcdp0,
                                                 0x1.7a11473eb0187p0,
                                                 0x1.8ace5422aa0dbp0,
                                                 0x1.9c49182a3f090p0,
                                                 0x1.ae89f995ad3adp0,
                                                 0x1.c199bdd85529cp0,
                                                 0x1.d5818dcfba487p0,
                                                 0x1.ea4afa2a490dap0};
  const Batch x = min(exponent, 710);
  const Batch sixteenths = x * std::numbers::log2e + detail::rounder / 16;
  const Batch k = sixteenths - detail::rounder / 16;
  const Batch r = (x - k * detail::ln2_high) - k * detail::ln2_low;
  const Batch r2 = r * r;
  const Batch from4 = (1. / 24 + 1. / 120 * r) + r2 * (1. / 720 + 1. / 5040 * r);
  Batch result;
  result.registers[0] = _mm512_permutex2var_pd(
      _mm512_load_pd(roots), __m512i(sixteenths.registers[0]), _mm512_load_pd(roots + 8));
  result += result * (r + r2 * ((1. / 2 + 1. / 6 * r) + r2 * from4));
  const __mmask8 kept = _mm512_cmp_pd_mask(x.registers[0], _mm512_set1_pd(vanishing), _CMP_NLT_UQ);
  result.registers[0] = _mm512_maskz_scalef_pd(kept, result.registers[0], k.registers[0]);
  return result;
#else
  constexpr double biased = detail::rounder + 1023;  // The lowest bits then are those of 2^k.
  const Batch biased_k = exponent * std::numbers::log2e + biased;
  const Batch k = biased_k - biased;
  const Batch rest = detail::reduced_exp((exponent - k * detail::ln2_high) - k * detail::ln2_low);
  if (!any(abs(exponent) > 700)) [[likely]]
    return rest * detail::bits_shifted_left(biased_k, 52);
  const BatchMask vanishes = exponent < vanishing;
  return select(vanishes, 0,
                select(exponent > 710, std::numeric_limits<double>::infinity(),
                       detail::times_power_of_two(rest, select(vanishes, 0, k))));
#endif
}

/// Within 2 units in the last place.
inline Batch log(const Batch& x) {
  Batch k;
  const Batch rest = detail::reduced_log(x, k);
  const Batch result = k * detail::ln2_high + (rest + k * detail::ln2_low);
  const BatchMask usual = detail::is_positive_normal(x);
  return any(!usual) ? select(usual, result, detail::log_by_lane(x)) : result;
}

/// Within 2 + |y| units in the last place. exp(y * log(x)) is faster, and loses |y ln x| of them.
inline Batch pow(const Batch& x, const Batch& y) {
  constexpr std::uint64_t upper_half = ~std::uint64_t{0} << 27U;  // Their products are exact.
  Batch e;
  const Batch rest = detail::reduced_log(x, e);
  const Batch log_high = detail::with_bits(e * detail::ln2_high + rest, upper_half);
  const Batch log_low = ((e * detail::ln2_high - log_high) + rest) + e * detail::ln2_low;
  const Batch y_high = detail::with_bits(y, upper_half);
  const Batch high = y_high * log_high;
  const Batch low = (y - y_high) * log_high + y * log_low;
  const Batch k = ((high + low) * std::numbers::log2e + detail::rounder) - detail::rounder;
  const Batch result = detail::times_power_of_two(
      detail::reduced_exp((high - k * detail::ln2_high) + (low - k * detail::ln2_low)), k);
  const BatchMask usual = detail::is_positive_normal(x) && abs(high) < 1000;
  return any(!usual) ? select(usual, result, detail::pow_by_lane(x, y)) : result;
}

}  // namespace stagecraft

#endif
