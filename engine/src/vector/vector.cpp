// Launches the kernels on doubles. A wide pack keeps its sums in registers while the terms stream
// past, so one loop serves any number of terms; narrower packs do the rest.
//
// Vectors that fit a cache go from the last entry to the first. A right-hand side most likely runs
// the other way, so each begins with what the other has left in the cache.
#include "stagecraft/engine/vector/vector.hpp"

#include "vector/pack.hpp"

namespace stagecraft {
namespace {

template <std::size_t Count>
using Registers = detail::Pack<detail::register_width, Count>;
using Pair = detail::Pack<2, 1>;

/// Vectors too long for the caches go a cache line at a time, and ask for memory 1 KiB ahead.
using Streamed = detail::Pack<detail::register_width, 8 / detail::register_width, 128>;
constexpr std::size_t streamed_size = std::size_t{1} << 21U;

template <class Kernel>
constexpr bool reduces = !std::is_void_v<decltype(std::declval<Kernel>().template at<double>(0))>;

/// Runs the kernel on the whole packs from `end` down to `begin`, and sums its values.
template <class T, class Kernel>
[[gnu::always_inline]] inline double sweep(std::size_t begin, std::size_t end,
                                           const Kernel& kernel) {
  if (begin == end) return 0;
  if constexpr (reduces<Kernel>) {
    typename T::Single sum{};
    do sum = sum + kernel.template at<T>(end -= T::size).folded();
    while (end != begin);
    return sum.total();
  } else {
    do kernel.template at<T>(end -= T::size);
    while (end != begin);
    return 0;
  }
}

template <class Kernel>
[[gnu::always_inline]] inline double stream(std::size_t end, const Kernel& kernel) {
  double sum = 0;
  constexpr std::size_t line = Streamed::size;
  for (std::size_t i = 0; i < end; i += line) sum += sweep<Streamed>(i, i + line, kernel);
  detail::finish_stores_past_caches();
  return sum;
}

/// `Wide` has as many registers as the kernel's sums leave room for.
template <class Wide, class Kernel, class... Fields>
[[gnu::noinline, gnu::flatten]] double launch_any(std::size_t n, Fields... fields) {
  const Kernel kernel{fields...};
  const std::size_t pairs = n - n % 2;
  const std::size_t singles = n - n % detail::register_width;
  const std::size_t wide = n - n % Wide::size;
  double sum = 0;
  if constexpr (reduces<Kernel>) {
    if (pairs < n) sum = kernel.template at<double>(pairs);
  } else {
    if (pairs < n) kernel.template at<double>(pairs);
  }
  sum += sweep<Pair>(singles, pairs, kernel);
  sum += sweep<Registers<1>>(wide, singles, kernel);
  return sum + (n < streamed_size ? sweep<Wide>(0, wide, kernel) : stream(wide, kernel));
}

/// Short vectors of whole packs need no stack frame, which would cost as much as their work.
template <class Kernel, class... Fields>
[[gnu::always_inline]] inline double launch_short(std::size_t n, Fields... fields) {
  using Wide = Registers<8>;
  if (n % Wide::size != 0 || n >= streamed_size) return launch_any<Wide, Kernel>(n, fields...);
  return sweep<Wide>(0, n, Kernel{fields...});
}

template <class Kernel>
double launch(std::size_t n, const Kernel& kernel) {
  return launch_any<Registers<4>, Kernel>(n, kernel);
}

}  // namespace

template <>
[[gnu::flatten]] void Vector::combine(Terms<Vector> terms) {
  launch_short<detail::CombineKernel<Vector>>(size(), data(), terms);
}

template <>
double Vector::norm(Terms<Vector> terms, const Weights<Vector>& weights) {
  return std::sqrt(
      weights.y->mean(launch(weights.y->size(), detail::NormKernel<Vector>{terms, weights})));
}

template <>
void Vector::dots(std::span<const Vector> others, const Weights<Vector>& weights,
                  std::span<double> products) const {
  for (std::size_t j = 0; j < others.size(); ++j) {
    products[j] =
        mean(launch(size(), detail::DotKernel<Vector>{data(), others[j].data(), weights}));
  }
}

template <>
[[gnu::flatten]] double Vector::combine_and_norm(Terms<Vector> terms, Terms<Vector> error,
                                                 const Weights<Vector>& weights) {
  if (error.empty())
    return launch_short<detail::CombineAndCheckKernel<Vector>>(size(), data(), terms);
  return std::sqrt(mean(
      launch(size(), detail::CombineAndNormKernel<Vector>{{data(), terms}, {error, weights}})));
}

}  // namespace stagecraft
