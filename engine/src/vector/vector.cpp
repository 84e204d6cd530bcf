// Launches the kernels on doubles. A wide pack keeps its sums in registers while the terms stream
// past, so one loop serves any number of terms; narrower packs finish the tail.
#include "stagecraft/engine/vector/vector.hpp"

#include "vector/pack.hpp"

namespace stagecraft {
namespace {

template <std::size_t Count>
using Registers = detail::Pack<detail::register_width, Count>;
using Pair = detail::Pack<2, 1>;

template <class Kernel>
constexpr bool reduces = !std::is_void_v<decltype(std::declval<Kernel>().template at<double>(0))>;

/// Runs the kernel on as many whole packs as fit from i on, and returns the sum of its values.
template <class T, class Kernel>
[[gnu::always_inline]] inline double sweep(std::size_t& i, std::size_t n, const Kernel& kernel) {
  if (i + T::size > n) return 0;
  if constexpr (reduces<Kernel>) {
    typename T::Single sum{};
    for (; i + T::size <= n; i += T::size) sum = sum + kernel.template at<T>(i).folded();
    return sum.total();
  } else {
    for (; i + T::size <= n; i += T::size) kernel.template at<T>(i);
    return 0;
  }
}

template <class Kernel>
[[gnu::noinline, gnu::flatten]] double launch_tail(std::size_t i, std::size_t n, Kernel kernel) {
  double sum = sweep<Registers<1>>(i, n, kernel);
  sum += sweep<Pair>(i, n, kernel);
  if constexpr (reduces<Kernel>) {
    if (i < n) sum += kernel.template at<double>(i);
  } else {
    if (i < n) kernel.template at<double>(i);
  }
  return sum;
}

/// `Count` is as many registers as the kernel's sums leave room for.
template <std::size_t Count, class Kernel>
[[gnu::always_inline]] inline double launch(std::size_t n, Kernel kernel) {
  std::size_t i = 0;
  const double sum = sweep<Registers<Count>>(i, n, kernel);
  return i == n ? sum : sum + launch_tail(i, n, kernel);
}

}  // namespace

template <>
[[gnu::flatten]] void Vector::combine(Terms<Vector> terms) {
  launch<8>(size(), detail::CombineKernel<Vector>{data(), terms});
}

template <>
[[gnu::flatten]] double Vector::norm(Terms<Vector> terms, const Weights<Vector>& weights) {
  const detail::NormKernel<Vector> kernel{terms, weights};
  return std::sqrt(weights.y->mean(launch<4>(weights.y->size(), kernel)));
}

template <>
[[gnu::flatten]] void Vector::dots(std::span<const Vector> others, const Weights<Vector>& weights,
                                   std::span<double> products) const {
  for (std::size_t j = 0; j < others.size(); ++j) {
    const detail::DotKernel<Vector> kernel{data(), others[j].data(), weights};
    products[j] = mean(launch<4>(size(), kernel));
  }
}

template <>
[[gnu::flatten]] double Vector::combine_and_norm(Terms<Vector> terms, Terms<Vector> error,
                                                 const Weights<Vector>& weights) {
  const detail::CombineAndNormKernel<Vector> kernel{{data(), terms}, {error, weights}};
  if (error.empty()) return launch<8>(size(), kernel.combination);
  return std::sqrt(mean(launch<4>(size(), kernel)));
}

}  // namespace stagecraft
