// Lowers each kind of table to its stages. S needs S(int), + − * / and ==.
#pragma once

#include <algorithm>
#include <numeric>

#include "stagecraft/tables/detail/kinds.hpp"
#include "stagecraft/tables/detail/scheme.hpp"

namespace stagecraft::detail {

template <class S>
S row_sum(const Row<S>& row) {
  return std::accumulate(row.begin(), row.end(), S(0));
}

/// c as given, or else the row sums of A.
template <class S>
Row<S> abscissae(const Rk<S>& table) {
  Row<S> c = table.c;
  for (std::size_t i = c.size(); i < table.A.size(); ++i) c.push_back(row_sum(table.A[i]));
  return c;
}

namespace lowering {

template <class S>
bool is_zero(const S& x) {
  return x == S(0);
}

template <class S>
void add_slopes(Stage<S>& stage, std::size_t part, const Row<S>& row, std::size_t first = 0) {
  for (std::size_t j = 0; j < row.size(); ++j) {
    if (!is_zero(row[j])) stage.slopes.push_back({part, first + j, row[j]});
  }
}

template <class S>
std::vector<Increment<S>> increments(const Row<S>& row) {
  std::vector<Increment<S>> terms;
  for (std::size_t j = 1; j < row.size(); ++j) {  // z_0 − y_n is zero
    if (!is_zero(row[j])) terms.push_back({j, row[j]});
  }
  return terms;
}

/// Butcher tables that share their stages, one for each part.
template <class S>
Scheme<S> additive(std::vector<Part> parts, const std::vector<const Rk<S>*>& tables) {
  const std::size_t s = tables[0]->b.size();
  const bool embedded = !tables[0]->b_embedded.empty();
  Scheme<S> scheme{std::move(parts), std::vector<Stage<S>>(s + (embedded ? 2 : 1)), s};
  if (embedded) scheme.embedding = s + 1;
  for (std::size_t q = 0; q < tables.size(); ++q) {
    const Rk<S>& table = *tables[q];
    const Row<S> c = abscissae(table);
    for (std::size_t i = 0; i < scheme.stages.size(); ++i) {
      scheme.stages[i].c.push_back(i < s ? c[i] : S(1));
      add_slopes(scheme.stages[i], q, i < s ? table.A[i] : i == s ? table.b : table.b_embedded);
    }
  }
  return scheme;
}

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

/// Adds ∫₀¹ p(θ) dθ to the slope of f^part(z_source), so that no slope is listed twice.
template <class S>
void add_mean_slope(Stage<S>& stage, std::size_t part, std::size_t source, const Row<S>& p) {
  S mean(0);
  for (std::size_t k = 0; k < p.size(); ++k) mean = mean + p[k] / S(static_cast<int>(k) + 1);
  const auto earlier = std::ranges::find_if(stage.slopes, [&](const Slope<S>& slope) {
    return slope.part == part && slope.stage == source;
  });
  if (earlier != stage.slopes.end()) {
    mean = mean + earlier->weight;
    stage.slopes.erase(earlier);
  }
  if (!is_zero(mean)) stage.slopes.push_back({part, source, mean});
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

}  // namespace lowering

template <class S>
Scheme<S> lower(const Rk<S>& table) {
  return lowering::additive<S>({{"f", Role::whole}}, {&table});
}

template <class S>
Scheme<S> lower(const Ark<S>& table) {
  return lowering::additive<S>({{"E", Role::explicit_part}, {"I", Role::implicit_part}},
                               {&table.explicit_part, &table.implicit_part});
}

/// The stages of the first partition, then those of the second, and so on. Each has the abscissa
/// of its own diagonal block (Sandu & Günther 2015).
template <class S>
Scheme<S> lower(const Gark<S>& table) {
  const std::size_t parts = table.partitions.size();
  Scheme<S> scheme;
  std::vector<std::size_t> first{0};
  for (std::size_t q = 0; q < parts; ++q) {
    scheme.parts.push_back({table.partitions[q], Role::partition});
    first.push_back(first.back() + table.b[q].size());
  }
  const auto add_stage = [&](const S& c, const auto& row_of) {
    Stage<S> stage{.c = Row<S>(parts, c)};
    for (std::size_t q = 0; q < parts; ++q) lowering::add_slopes(stage, q, row_of(q), first[q]);
    scheme.stages.push_back(std::move(stage));
    return scheme.stages.size() - 1;
  };
  for (std::size_t p = 0; p < parts; ++p) {
    for (std::size_t i = 0; i < table.b[p].size(); ++i) {
      add_stage(row_sum(table.A[p][p][i]), [&](std::size_t q) { return table.A[p][q][i]; });
    }
  }
  scheme.solution = add_stage(S(1), [&](std::size_t q) { return table.b[q]; });
  if (!table.b_embedded.empty()) {
    scheme.embedding = add_stage(S(1), [&](std::size_t q) { return table.b_embedded[q]; });
  }
  return scheme;
}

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
    S c_begin(0);
    std::size_t from = 0;
    for (const std::size_t member : group) {
      const S c_end = table.c[std::min(member, s - 1)];
      Stage<S>& stage = lowering::add_fast_stage(scheme, c_begin, c_end);
      if (from > 0) stage.start = {{from, S(1)}};
      for (std::size_t j = 0; j < row; ++j) {
        const Row<S> p = lowering::polynomial(table.omega, table.omega_embedded, row, j);
        lowering::add_forcing(stage, 0, position[j],
                              lowering::restricted<S>(p, c_begin, c_end - c_begin));
      }
      lowering::integrate_if_instant(stage);
      from = position[member] = scheme.stages.size() - 1;
      c_begin = c_end;
    }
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
  return scheme;
}

template <class S>
Scheme<S> lower(const Coefficients<S>& table) {
  return std::visit([](const auto& kind) { return lower(kind); }, table);
}

}  // namespace stagecraft::detail
