// The stages of Butcher tables, alone or with partitions.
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

/// Adds to the weight of f^part(z_source), so that no slope is listed twice.
template <class S>
void add_slope(Stage<S>& stage, std::size_t part, std::size_t source, S weight) {
  const auto earlier = std::ranges::find_if(stage.slopes, [&](const Slope<S>& slope) {
    return slope.part == part && slope.stage == source;
  });
  if (earlier != stage.slopes.end()) {
    weight = weight + earlier->weight;
    stage.slopes.erase(earlier);
  }
  if (!is_zero(weight)) stage.slopes.push_back({part, source, weight});
}

/// The polynomial that is 1 at nodes[j] and 0 at the others, from its constant term up.
template <class S>
Row<S> lagrange_polynomial(const Row<S>& nodes, std::size_t j) {
  Row<S> p{S(1)};
  for (std::size_t m = 0; m < nodes.size(); ++m) {
    if (m == j) continue;
    const S scale = S(1) / (nodes[j] - nodes[m]);
    p.push_back(S(0));
    for (std::size_t k = p.size(); k-- > 0;)
      p[k] = ((k > 0 ? p[k - 1] : S(0)) - nodes[m] * p[k]) * scale;
  }
  return p;
}

template <class S>
S polynomial_value(const Row<S>& p, const S& x) {
  S sum(0);
  for (std::size_t k = p.size(); k-- > 0;) sum = sum * x + p[k];
  return sum;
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

/// Part q of a scheme with no fast solve as a Butcher matrix, with a row for every stage.
template <class S>
Rows<S> butcher_matrix(const Scheme<S>& scheme, std::size_t part) {
  const std::size_t n = scheme.stages.size();
  Rows<S> A(n, Row<S>(n, S(0)));
  for (std::size_t i = 0; i < n; ++i) {
    for (const auto& [stage, weight] : scheme.stages[i].start) {
      for (std::size_t j = 0; j < n; ++j) A[i][j] = A[i][j] + weight * A[stage][j];
    }
    for (const Slope<S>& slope : scheme.stages[i].slopes) {
      if (slope.part == part) A[i][slope.stage] = A[i][slope.stage] + slope.weight;
    }
  }
  return A;
}

}  // namespace stagecraft::detail
