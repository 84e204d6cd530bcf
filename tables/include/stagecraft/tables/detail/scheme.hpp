// The one description of a step that the order check, the stability function and the engine read.
//
// A step of length H from y_n computes stages z_0, z_1, ... in three moves each:
//
//   start    V(0) = y_n + Σ weight · (z_j − y_n)
//   fast     dV/dθ = length · H f^F(V) + H Σ p(θ) f^q(z_j) + Σ weight · (z_j − y_n),  0 ≤ θ ≤ 1
//   slopes   z_i = V(1) + H Σ weight · f^q(z_j)
//
// A stage with no fast solve has V(1) = V(0). Terms that are zero are left out.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace stagecraft::detail {

/// A `remainder` is what the linearisation of f at y_n leaves out. The fast part is then that
/// linearisation.
enum class Role { whole, explicit_part, implicit_part, fast_part, partition, remainder };

/// One part f^q of the right-hand side: "f"; "E", "I", "F"; or a GARK partition.
struct Part {
  std::string name;
  Role role = Role::whole;
};

/// weight · (z_stage − y_n). It always names an earlier stage.
template <class S>
struct Increment {
  std::size_t stage;
  S weight;
};

/// H · weight · f^part(z_stage). It may name this stage or a later one: the method is then
/// implicit.
template <class S>
struct Slope {
  std::size_t part;
  std::size_t stage;
  S weight;
};

/// H · (Σ_k polynomial[k] θ^k) · f^part(z_stage). It names this stage in a solve-coupled method.
template <class S>
struct Forcing {
  std::size_t part;
  std::size_t stage;
  std::vector<S> polynomial;
};

template <class S>
struct FastSolve {
  std::size_t part;
  S length;
  S c_begin;  ///< f^F sees the time t_n + (c_begin + θ (c_end − c_begin)) H.
  S c_end;
  std::vector<Forcing<S>> forcing{};
  std::vector<Increment<S>> drift{};
};

template <class S>
struct Stage {
  std::vector<S> c{};  ///< Part q is evaluated at t_n + c[q] H.
  std::vector<Increment<S>> start{};
  std::optional<FastSolve<S>> fast{};
  std::vector<Slope<S>> slopes{};
};

/// Stages stand in the order in which they are computed. The solution and the embedding are stages
/// too: an s-stage Runge–Kutta table has its b as stage s, and its b_embedded as stage s + 1.
template <class S>
struct Scheme {
  std::vector<Part> parts{};
  std::vector<Stage<S>> stages{};
  std::size_t solution = 0;
  std::optional<std::size_t> embedding{};
};

/// Whether some stage has a fast solve of this part. Other parts enter through slopes alone.
template <class S>
bool is_solved_exactly(const Scheme<S>& scheme, std::size_t part) {
  return std::ranges::any_of(
      scheme.stages, [&](const Stage<S>& stage) { return stage.fast && stage.fast->part == part; });
}

/// Whether the table has no slow part, as in a splitting or a Rosenbrock method. It is then exact
/// on y' = λy.
template <class S>
bool is_exponential(const Scheme<S>& scheme) {
  return scheme.parts[0].role == Role::fast_part || scheme.parts[0].role == Role::remainder;
}

/// The same scheme with `convert` applied to each number.
template <class S, class Convert>
auto map_scheme(const Scheme<S>& scheme, Convert convert) {
  using T = decltype(convert(std::declval<const S&>()));
  const auto row = [&](const std::vector<S>& from) {
    std::vector<T> to;
    to.reserve(from.size());
    for (const S& x : from) to.push_back(convert(x));
    return to;
  };
  const auto increments = [&](const std::vector<Increment<S>>& from) {
    std::vector<Increment<T>> to;
    to.reserve(from.size());
    for (const auto& term : from) to.push_back({term.stage, convert(term.weight)});
    return to;
  };
  Scheme<T> result{scheme.parts, {}, scheme.solution, scheme.embedding};
  result.stages.reserve(scheme.stages.size() + 1);
  for (const Stage<S>& from : scheme.stages) {
    Stage<T> to{row(from.c), increments(from.start)};
    if (const auto& fast = from.fast) {
      to.fast = {fast->part, convert(fast->length),  convert(fast->c_begin), convert(fast->c_end),
                 {},         increments(fast->drift)};
      for (const auto& term : fast->forcing) {
        to.fast->forcing.push_back({term.part, term.stage, row(term.polynomial)});
      }
    }
    to.slopes.reserve(from.slopes.size());
    for (const auto& term : from.slopes) {
      to.slopes.push_back({term.part, term.stage, convert(term.weight)});
    }
    result.stages.push_back(std::move(to));
  }
  return result;
}

}  // namespace stagecraft::detail
