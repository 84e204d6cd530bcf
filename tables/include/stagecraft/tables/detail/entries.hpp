// Every entry of a table, by the name that its file gives it.
#pragma once

#include <optional>
#include <string>
#include <type_traits>
#include <vector>

#include "stagecraft/tables/detail/kinds.hpp"
#include "stagecraft/tables/detail/numbers.hpp"
#include "stagecraft/tables/table.hpp"

namespace stagecraft::detail {

struct Entry {
  std::string array;  ///< Such as "A", "implicit.b", "outer.c" or "omega_embedded".
  std::vector<std::size_t> indices{};  ///< Counted from 0.

  bool operator==(const Entry&) const = default;
};

/// Counted from 1: "A[4][2]", "implicit.b[3]", "omega[1][3][2]".
std::string to_string(const Entry& entry);

namespace mapping {

template <class S, class F>
class Mapper {
 public:
  using T = std::remove_cvref_t<std::invoke_result_t<F&, const Entry&, const S&>>;

  explicit Mapper(F& f) : f_(f) {}

  Rk<T> operator()(const Rk<S>& x, const std::string& prefix = "") {
    return {array(prefix + "A", x.A), array(prefix + "b", x.b),
            array(prefix + "b_embedded", x.b_embedded), array(prefix + "c", x.c)};
  }
  Ark<T> operator()(const Ark<S>& x) {
    return {(*this)(x.explicit_part, "explicit."), (*this)(x.implicit_part, "implicit.")};
  }
  Gark<T> operator()(const Gark<S>& x) {
    return {x.partitions, array("A", x.A), array("b", x.b), array("b_embedded", x.b_embedded)};
  }
  Mri<T> operator()(const Mri<S>& x) { return {coupling(x)}; }
  MriSr<T> operator()(const MriSr<S>& x) { return {coupling(x)}; }
  Merk<T> operator()(const Merk<S>& x) { return {coupling(x), x.groups}; }
  MisOuter<T> operator()(const MisOuter<S>& x) { return {(*this)(x.outer, "outer.")}; }
  Mis<T> operator()(const Mis<S>& x) {
    return {array("alpha", x.alpha), array("beta", x.beta), array("gamma", x.gamma),
            (*this)(x.inner, "inner.")};
  }
  Rmis<T> operator()(const Rmis<S>& x) { return {(*this)(x.outer, "outer.")}; }
  Spc<T> operator()(const Spc<S>& x) {
    return {array("A", x.A), array("gamma", x.gamma), array("gamma_embedded", x.gamma_embedded)};
  }
  Splitting<T> operator()(const Splitting<S>& x) {
    return {array("alpha", x.alpha), array("A", x.A)};
  }
  Merb<T> operator()(const Merb<S>& x) { return {array("c", x.c), x.groups}; }
  Sdc<T> operator()(const Sdc<S>& x) {
    return {{array("nodes", x.slow.at), x.slow.has_zero, x.slow.has_one},
            {array("fast_nodes", x.fast.at), x.fast.has_zero, x.fast.has_one},
            x.blocks,
            x.sweeps,
            x.embedded_sweep};
  }
  Chebyshev<T> operator()(const Chebyshev<S>& x) {
    return {array("damping", x.damping), x.stages, x.imex};
  }

 private:
  Coupling<T> coupling(const Coupling<S>& x) {
    return {array("c", x.c), array("omega", x.omega), array("gamma", x.gamma),
            array("omega_embedded", x.omega_embedded), array("gamma_embedded", x.gamma_embedded)};
  }

  template <class Array>
  auto array(const std::string& name, const Array& x) {
    entry_.array = name;
    return walk(x);
  }

  template <class X>
  auto walk(const X& x) {
    if constexpr (std::is_same_v<X, S>) {
      return T(f_(static_cast<const Entry&>(entry_), x));
    } else {
      std::vector<decltype(walk(x[0]))> result;
      result.reserve(x.size());
      for (std::size_t i = 0; i < x.size(); ++i) {
        entry_.indices.push_back(i);
        result.push_back(walk(x[i]));
        entry_.indices.pop_back();
      }
      return result;
    }
  }

  F& f_;
  Entry entry_;
};

}  // namespace mapping

/// The same table with f(entry, value) in place of each value, zeros included. The order of the
/// calls is always the same: the arrays as kinds.hpp declares them, each row by row.
template <class S, class F>
auto map_entries(const Coefficients<S>& table, F f) {
  mapping::Mapper<S, F> mapper(f);
  using Result = Coefficients<typename mapping::Mapper<S, F>::T>;
  return std::visit([&](const auto& kind) { return Result(mapper(kind)); }, table);
}

/// Calls f(entry, value) in the order of map_entries.
template <class S, class F>
void for_each_entry(const Coefficients<S>& table, F f) {
  map_entries(table, [&](const Entry& entry, const S& x) {
    f(entry, x);
    return char{};
  });
}

/// Nothing, unless every entry is exact and all lie in one small RootField.
std::optional<Coefficients<Surd>> exact_coefficients(const tables::Table& table);

/// Exact where it can be, since what is zero or repeated decides the structure of the stages, and
/// otherwise to 77 places.
Coefficients<Surd> lowerable(const tables::Table& table);

/// To the current precision.
Coefficients<BigFloat> float_coefficients(const tables::Table& table);

}  // namespace stagecraft::detail
