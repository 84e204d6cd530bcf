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
[[gnu::always_inline]] inline void for_each_pack(std::size_t n, const Kernel& kernel) {
  std::size_t i = 0;
  const auto sweep = [&]<class T>() {
    for (; i + T::size <= n; i += T::size) kernel.template at<T>(i);
  };
  sweep.template operator()<Registers<8>>();
  if (i == n) return;
  sweep.template operator()<Registers<1>>();
  sweep.template operator()<Pair>();
  if (i < n) kernel.template at<double>(i);
}

template <class Kernel>
[[gnu::always_inline]] inline double sum_over_packs(std::size_t n, const Kernel& kernel) {
  std::size_t i = 0;
  const auto sweep = [&]<class T>() {
    if (i + T::size > n) return 0.0;
    T sum{};
    for (; i + T::size <= n; i += T::size) sum = sum + kernel.template at<T>(i);
    return sum.total();
  };
  double sum = sweep.template operator()<Registers<4>>();
  if (i == n) return sum;
  sum += sweep.template operator()<Registers<1>>();
  sum += sweep.template operator()<Pair>();
  return i < n ? sum + kernel.template at<double>(i) : sum;
}

}  // namespace

template <>
[[gnu::flatten]] void Vector::combine(Terms<Vector> terms) {
  for_each_pack(size(), detail::CombineKernel<Vector>{data(), terms});
}

template <>
[[gnu::flatten]] double Vector::norm(Terms<Vector> terms, const Weights<Vector>& weights) {
  const detail::NormKernel<Vector> kernel{terms, weights};
  return std::sqrt(weights.y->mean(sum_over_packs(weights.y->size(), kernel)));
}

template <>
[[gnu::flatten]] void Vector::dots(std::span<const Vector> others, const Weights<Vector>& weights,
                                   std::span<double> products) const {
  for (std::size_t j = 0; j < others.size(); ++j) {
    const detail::DotKernel<Vector> kernel{data(), others[j].data(), weights};
    products[j] = mean(sum_over_packs(size(), kernel));
  }
}

template <>
[[gnu::flatten]] double Vector::combine_and_norm(Terms<Vector> terms, Terms<Vector> error,
                                                 const Weights<Vector>& weights) {
  const detail::CombineAndNormKernel<Vector> kernel{{data(), terms}, {error, weights}};
  const double sum = sum_over_packs(size(), kernel);
  return error.empty() ? sum : std::sqrt(mean(sum));
}

}  // namespace stagecraft
