// The stages of the multirate infinitesimal methods.
#pragma once

#include <utility>

#include "stagecraft/tables/detail/lower/runge_kutta.hpp"

namespace stagecraft::detail {
namespace lowering {

/// The parts of a multirate table, and its first stage z_0 = y_n.
template <class S>
Scheme<S> multirate(bool has_explicit, bool has_implicit) {
  Scheme<S> scheme;
  if (has_explicit) scheme.parts.push_back({"E", Role::explicit_part});
  if (has_implicit) scheme.parts.push_back({"I", Role::implicit_part});
  scheme.parts.push_back({"F", Role::fast_part});
  scheme.stages.push_back({.c = Row<S>(scheme.parts.size(), S(0))});
  return scheme;
}

/// Appends a stage whose fast solve runs from c_begin to c_end, as yet unforced.
template <class S>
Stage<S>& add_fast_stage(Scheme<S>& scheme, const S& c_begin, const S& c_end) {
  const std::size_t parts = scheme.parts.size();
  scheme.stages.push_back({.c = Row<S>(parts, c_end),
                           .fast = FastSolve<S>{parts - 1, c_end - c_begin, c_begin, c_end}});
  return scheme.stages.back();
}

/// Entry (i, j) of the coupling arrays as a polynomial in θ. Row s is the embedded one.
template <class S>
Row<S> polynomial(const std::vector<Rows<S>>& arrays, const Rows<S>& embedded, std::size_t i,
                  std::size_t j) {
  Row<S> p;
  if (!arrays.empty() && i < arrays[0].size()) {
    for (const Rows<S>& array : arrays) p.push_back(array[i][j]);
  } else {
    for (const Row<S>& row : embedded) p.push_back(row[j]);
  }
  while (!p.empty() && is_zero(p.back())) p.pop_back();
  return p;
}

template <class S>
void add_forcing(Stage<S>& stage, std::size_t part, std::size_t source, Row<S> p) {
  if (!p.empty()) stage.fast->forcing.push_back({part, source, std::move(p)});
}

/// Adds ∫₀¹ p(θ) dθ to the slope of f^part(z_source).
template <class S>
void add_mean_slope(Stage<S>& stage, std::size_t part, std::size_t source, const Row<S>& p) {
  S mean(0);
  for (std::size_t k = 0; k < p.size(); ++k) mean = mean + p[k] / S(static_cast<int>(k) + 1);
  add_slope(stage, part, source, mean);
}

/// A fast solve of no length only integrates its forcing, which leaves a Runge–Kutta stage.
template <class S>
void integrate_if_instant(Stage<S>& stage) {
  if (!is_zero(stage.fast->length) || !stage.fast->drift.empty()) return;
  for (const auto& term : stage.fast->forcing) {
    add_mean_slope(stage, term.part, term.stage, term.polynomial);
  }
  stage.fast.reset();
}

/// MRI-GARK and MRI-SR: `fill(stage, j, source)` adds column j of row i. The embedded row repeats
/// the last stage, so its last column names the embedding itself.
template <class S, class Begin, class Fill>
Scheme<S> coupled(const Coupling<S>& table, Scheme<S> scheme, Begin begin, Fill fill) {
  const std::size_t s = table.c.size();
  scheme.solution = s - 1;
  if (!table.omega_embedded.empty() || !table.gamma_embedded.empty()) scheme.embedding = s;
  for (std::size_t i = 1; i <= scheme.embedding.value_or(s - 1); ++i) {
    const std::size_t from = begin(std::min(i, s - 1));
    Stage<S>& stage = add_fast_stage(scheme, table.c[from], table.c[std::min(i, s - 1)]);
    if (from > 0) stage.start = {{from, S(1)}};
    for (std::size_t j = 0; j < s; ++j) {
      fill(stage, i == s && j == s - 1 ? s : j, polynomial(table.omega, table.omega_embedded, i, j),
           polynomial(table.gamma, table.gamma_embedded, i, j));
    }
    integrate_if_instant(stage);
  }
  return scheme;
}

/// width · p(offset + width θ), by Horner's rule.
template <class S>
Row<S> restricted(const Row<S>& p, const S& offset, const S& width) {
  Row<S> q(p.size(), S(0));
  for (std::size_t k = p.size(); k-- > 0;) {
    for (std::size_t m = p.size(); m-- > 1;) q[m] = offset * q[m] + width * q[m - 1];
    q[0] = offset * q[0] + width * p[k];
  }
  return q;
}

/// Appends one fast solve from y_n through the members of a group, each of them a stage.
/// `forcing[j]` is a polynomial over the whole step. `position` numbers the stages made so far.
template <class S>
void add_group(Scheme<S>& scheme, const Row<S>& c, const std::vector<std::size_t>& group,
               const Rows<S>& forcing, std::vector<std::size_t>& position) {
  S c_begin(0);
  std::size_t from = 0;
  for (const std::size_t member : group) {
    const S c_end = c[std::min(member, c.size() - 1)];
    Stage<S>& stage = add_fast_stage(scheme, c_begin, c_end);
    if (from > 0) stage.start = {{from, S(1)}};
    for (std::size_t j = 0; j < forcing.size(); ++j)
      add_forcing(stage, 0, position[j], restricted<S>(forcing[j], c_begin, c_end - c_begin));
    integrate_if_instant(stage);
    from = position[member] = scheme.stages.size() - 1;
    c_begin = c_end;
  }
}

/// Puts one step of an explicit table in the place of each fast solve (Bauer & Knoth 2019).
template <class S>
Scheme<S> with_inner_steps(const Scheme<S>& exact, const Rk<S>& inner) {
  const Row<S> c = abscissae(inner);
  Scheme<S> scheme{exact.parts};
  std::vector<std::size_t> position;
  for (const Stage<S>& whole : exact.stages) {
    const std::size_t first = scheme.stages.size();
    for (std::size_t l = whole.fast ? 0 : c.size(); l <= c.size(); ++l) {
      Stage<S> stage{whole.c};
      for (const auto& term : whole.start)
        stage.start.push_back({position[term.stage], term.weight});
      if (const auto& fast = whole.fast) {
        const Row<S>& row = l < c.size() ? inner.A[l] : inner.b;
        if (l < c.size()) stage.c.assign(2, fast->c_begin + c[l] * (fast->c_end - fast->c_begin));
        for (const auto& term : fast->drift)
          stage.start.push_back({position[term.stage], row_sum(row) * term.weight});
        for (std::size_t m = 0; m < l; ++m) {
          add_slope<S>(stage, fast->part, first + m, row[m] * fast->length);
          for (const auto& term : fast->forcing) {
            add_slope<S>(stage, term.part, position[term.stage],
                         row[m] * polynomial_value(term.polynomial, c[m]));
          }
        }
      } else {
        for (const auto& term : whole.slopes)
          add_slope(stage, term.part, position[term.stage], term.weight);
      }
      scheme.stages.push_back(std::move(stage));
    }
    position.push_back(scheme.stages.size() - 1);
  }
  scheme.solution = position[exact.solution];
  return scheme;
}

}  // namespace lowering

/// Each fast solve goes on from the stage before (Sandu 2019; Chinomona & Reynolds 2021).
template <class S>
Scheme<S> lower(const Mri<S>& table) {
  const std::size_t implicit_part = table.omega.empty() ? 0 : 1;
  return lowering::coupled<S>(
      table, lowering::multirate<S>(!table.omega.empty(), !table.gamma.empty()),
      [](std::size_t i) { return i - 1; },
      [&](Stage<S>& stage, std::size_t source, const Row<S>& omega, const Row<S>& gamma) {
        lowering::add_forcing(stage, 0, source, omega);
        lowering::add_forcing(stage, implicit_part, source, gamma);
      });
}

/// Each fast solve restarts from y_n, forced by the whole slow part; Γ then corrects its result
/// (Fish, Reynolds & Roberts 2024).
template <class S>
Scheme<S> lower(const MriSr<S>& table) {
  const bool has_implicit = !table.gamma.empty();
  return lowering::coupled<S>(
      table, lowering::multirate<S>(true, has_implicit), [](std::size_t) { return std::size_t{0}; },
      [&](Stage<S>& stage, std::size_t source, const Row<S>& omega, const Row<S>& gamma) {
        lowering::add_forcing(stage, 0, source, omega);
        if (!has_implicit) return;
        lowering::add_forcing(stage, 1, source, omega);
        lowering::add_mean_slope(stage, 1, source, gamma);
      });
}

/// One fast solve from y_n passes through all members of a group, forced by the row of the group's
/// smallest stage (Luan, Chinomona & Reynolds 2020). Stages are renumbered in the order of the
/// groups, so that row may only name stages of earlier groups.
template <class S>
Scheme<S> lower(const Merk<S>& table) {
  const std::size_t s = table.c.size();
  Scheme<S> scheme = lowering::multirate<S>(true, false);
  std::vector<std::size_t> position(s + 1, 0);
  for (const auto& group : table.groups) {
    const std::size_t row = std::ranges::min(group);
    Rows<S> forcing(row);
    for (std::size_t j = 0; j < row; ++j)
      forcing[j] = lowering::polynomial(table.omega, table.omega_embedded, row, j);
    lowering::add_group(scheme, table.c, group, forcing, position);
  }
  scheme.solution = position[s - 1];
  if (position[s] > 0) scheme.embedding = position[s];
  return scheme;
}

/// The MRI-GARK table of a MIS method (Reynolds et al. 2023, eq. 11). The first row of A is zero.
/// An implicit slow table gives Γ in place of Ω.
template <class S>
Mri<S> to_mri(const Rk<S>& slow) {
  const std::size_t s = slow.b.size();
  const auto difference = [&](const Row<S>& upper, const Row<S>& lower) -> Row<S> {
    Row<S> row(s + 1, S(0));
    for (std::size_t j = 0; j < s; ++j) row[j] = upper[j] - lower[j];
    return row;
  };
  bool implicit = false;
  Rows<S> array{Row<S>(s + 1, S(0))};
  for (std::size_t i = 1; i < s; ++i) {
    array.push_back(difference(slow.A[i], slow.A[i - 1]));
    for (std::size_t j = i; j < s; ++j) implicit = implicit || !lowering::is_zero(slow.A[i][j]);
  }
  array.push_back(difference(slow.b, slow.A[s - 1]));
  Mri<S> table;
  table.c = abscissae(slow);
  table.c.push_back(S(1));
  (implicit ? table.gamma : table.omega).push_back(array);
  if (!slow.b_embedded.empty()) {
    Rows<S>& embedded = implicit ? table.gamma_embedded : table.omega_embedded;
    embedded.push_back(difference(slow.b_embedded, slow.A[s - 1]));
  }
  return table;
}

template <class S>
Scheme<S> lower(const MisOuter<S>& table) {
  return lower(to_mri(table.outer));
}

/// With d = β·1, the abscissae are c = (I − α − γ)⁻¹ d, and the fast clock runs from (αc)_i to c_i.
template <class S>
Scheme<S> lower(const Mis<S>& table) {
  Scheme<S> scheme = lowering::multirate<S>(true, false);
  Row<S> c{S(0)};
  for (std::size_t i = 1; i < table.beta.size(); ++i) {
    const S length = row_sum(table.beta[i]);
    S c_begin(0);
    S advance = length;
    for (std::size_t j = 0; j < i; ++j) {
      c_begin = c_begin + table.alpha[i][j] * c[j];
      advance = advance + table.gamma[i][j] * c[j];
    }
    c.push_back(c_begin + advance);
    Stage<S>& stage = lowering::add_fast_stage(scheme, c_begin, c[i]);
    stage.start = lowering::increments(table.alpha[i]);
    stage.fast->length = length;
    stage.fast->drift = lowering::increments(table.gamma[i]);
    for (std::size_t j = 0; j < i; ++j) {
      if (!lowering::is_zero(table.beta[i][j]))
        lowering::add_forcing(stage, 0, j, {table.beta[i][j]});
    }
    lowering::integrate_if_instant(stage);
  }
  scheme.solution = table.beta.size() - 1;
  return table.inner.b.empty() ? scheme : lowering::with_inner_steps(scheme, table.inner);
}

/// The stages of MIS, and the slow table's own weights on both parts. The embedding ends as MIS
/// does, but with the embedded weights: with b itself, it would not see the slow part's error.
template <class S>
Scheme<S> lower(const Rmis<S>& table) {
  Rk<S> outer = table.outer;
  if (!outer.b_embedded.empty()) outer.b = std::exchange(outer.b_embedded, {});
  Scheme<S> scheme = lower(to_mri(outer));
  if (table.outer.b_embedded.empty()) {
    scheme.stages.pop_back();
  } else {
    scheme.embedding = scheme.solution++;
  }
  scheme.stages.push_back({.c = Row<S>(2, S(1))});
  for (std::size_t q = 0; q < 2; ++q) lowering::add_slopes(scheme.stages.back(), q, table.outer.b);
  return scheme;
}

/// A Runge–Kutta step on both parts predicts the stages. One fast solve over the whole step then
/// corrects the result.
template <class S>
Scheme<S> lower(const Spc<S>& table) {
  Scheme<S> scheme = lowering::multirate<S>(false, true);
  for (const Row<S>& row : table.A) {
    scheme.stages.push_back({.c = Row<S>(2, row_sum(row))});
    for (std::size_t q = 0; q < 2; ++q) lowering::add_slopes(scheme.stages.back(), q, row, 1);
  }
  const auto add_corrector = [&](const Rows<S>& gamma) {
    Stage<S>& stage = lowering::add_fast_stage(scheme, S(0), S(1));
    for (std::size_t j = 0; j < table.A.size(); ++j)
      lowering::add_forcing(stage, 0, j + 1, lowering::polynomial<S>({}, gamma, 0, j));
    return scheme.stages.size() - 1;
  };
  scheme.solution = add_corrector(table.gamma);
  if (!table.gamma_embedded.empty()) scheme.embedding = add_corrector(table.gamma_embedded);
  return scheme;
}

/// As MERK, with the linearisation L as the fast part. The forcing of a group is the polynomial
/// with a double zero at 0 that passes through the remainders N of the group before.
template <class S>
Scheme<S> lower(const Merb<S>& table) {
  Scheme<S> scheme = lowering::multirate<S>(true, false);
  scheme.parts = {{"N", Role::remainder}, {"L", Role::fast_part}};
  std::vector<std::size_t> position(table.c.size(), 0);
  Rows<S> forcing;
  for (const auto& group : table.groups) {
    lowering::add_group(scheme, table.c, group, forcing, position);
    Row<S> nodes(2 + group.size(), S(0));
    for (std::size_t k = 0; k < group.size(); ++k) nodes[2 + k] = table.c[group[k]];
    forcing.assign(table.c.size(), {});
    for (std::size_t k = 0; k < group.size(); ++k)
      forcing[group[k]] = lowering::lagrange_polynomial(nodes, 2 + k);
  }
  scheme.solution = position.back();
  return scheme;
}

}  // namespace stagecraft::detail
