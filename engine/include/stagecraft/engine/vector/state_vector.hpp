// What the engine asks of the type that holds a state.
#pragma once

#include <concepts>
#include <cstddef>
#include <initializer_list>
#include <span>
#include <type_traits>

#include "stagecraft/engine/vector/scalar.hpp"

namespace stagecraft {

template <class V>
using RealOf = typename V::Real;

/// weight · x
template <class V>
struct Term {
  RealOf<V> weight;
  const V* x;
};

template <class V>
using Terms = std::span<const Term<V>>;

/// The error weights w_i = 1 / (rtol |y_i| + atol_i). They are formed on the fly, never stored.
template <class V>
struct Weights {
  RealOf<V> rtol = 0;
  RealOf<V> atol = 1;
  const V* atol_vector = nullptr;  ///< Replaces atol when it is set.
  const V* y = nullptr;
};

/// Reductions give the same value on every rank, and pass NaN on.
template <class V>
concept StateVector =
    std::movable<V> && requires(V& y, const V& x, Terms<V> terms, const Weights<V>& weights,
                                std::span<const V> others, std::span<RealOf<V>> products) {
      /// A new vector of the same shape. Its values are never read before they are written.
      { x.clone() } -> std::same_as<V>;
      /// y = Σ terms, in one pass. y may be among the terms; with none, y = 0.
      y.combine(terms);
      /// The root mean square of w_i (Σ terms)_i.
      { V::norm(terms, weights) } -> std::same_as<RealOf<V>>;
      /// products[j] = the mean of w_i² x_i others[j]_i.
      x.dots(others, weights, products);
    };

/// A vector whose values all lie in one array of this process. Direct solvers, constraints and
/// checkpoints need that.
template <class V>
concept ContiguousVector = StateVector<V> && requires(V& y, const V& x) {
  { y.values() } -> std::same_as<std::span<RealOf<V>>>;
  { x.values() } -> std::same_as<std::span<const RealOf<V>>>;
};

/// combine(y, {{a, &u}, {b, &v}}) sets y = a u + b v.
template <StateVector V>
void combine(V& y, std::initializer_list<std::type_identity_t<Term<V>>> terms) {
  y.combine(Terms<V>(terms.begin(), terms.size()));
}

/// The weighted root mean square of a sum of terms.
template <StateVector V>
RealOf<V> norm(std::initializer_list<std::type_identity_t<Term<V>>> terms,
               const Weights<V>& weights) {
  return V::norm(Terms<V>(terms.begin(), terms.size()), weights);
}

namespace detail {

template <StateVector V>
void assign(V& to, const V& from) {
  combine(to, {{1, &from}});
}

template <StateVector V>
V copy_of(const V& x) {
  V copy = x.clone();
  assign(copy, x);
  return copy;
}

template <StateVector V>
RealOf<V> norm_of(const V& x, const Weights<V>& weights) {
  return norm({{1, &x}}, weights);
}

template <StateVector V>
RealOf<V> dot(const V& x, const V& y, const Weights<V>& weights) {
  RealOf<V> product = 0;
  x.dots(std::span(&y, 1), weights, std::span(&product, 1));
  return product;
}

/// 0, or NaN if an entry of x is not finite.
template <StateVector V>
RealOf<V> zero_if_finite(const V& x) {
  return norm({{0, &x}}, Weights<V>{.y = &x});
}

/// Sets y = Σ terms, and returns the norm of Σ error, or NaN if y is not finite. A vector type
/// can do this in one pass with a member of the same name. y is not among the error's terms.
template <StateVector V>
RealOf<V> combine_and_norm(V& y, Terms<V> terms, Terms<V> error, const Weights<V>& weights) {
  if constexpr (requires { y.combine_and_norm(terms, error, weights); }) {
    return y.combine_and_norm(terms, error, weights);
  } else {
    y.combine(terms);
    return zero_if_finite(y) + (error.empty() ? 0 : V::norm(error, weights));
  }
}

}  // namespace detail
}  // namespace stagecraft
