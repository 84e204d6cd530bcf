#include "stagecraft/engine/linear/matrices.hpp"

#include <fmt/core.h>

#include "stagecraft/engine/linear/storage.hpp"
#include "stagecraft/tables/error.hpp"

namespace stagecraft {

void detail::refuse_entry(std::size_t i, std::size_t j, const char* where) {
  throw InputError(
      fmt::format("Entry ({}, {}) lies outside the {}. Indices count from 0; check them, and the "
                  "shape given to the solver.",
                  i, j, where));
}

SparseMatrix::SparseMatrix(std::size_t size, const SparsityPattern& pattern) {
  std::vector<std::vector<int>> columns(size);
  for (const auto& [i, j] : pattern) {
    if (i >= size || j >= size) detail::refuse_entry(i, j, "matrix");
    columns[j].push_back(static_cast<int>(i));
  }
  for (std::size_t j = 0; j < size; ++j) {
    columns[j].push_back(static_cast<int>(j));
    std::ranges::sort(columns[j]);
    std::ranges::unique_copy(columns[j], std::back_inserter(rows_));
    starts_.push_back(static_cast<int>(rows_.size()));
  }
  values_.resize(rows_.size());
}

double& SparseMatrix::operator()(std::size_t i, std::size_t j) {
  if (i >= size() || j >= size()) detail::refuse_entry(i, j, "matrix");
  const auto last = rows_.begin() + starts_[j + 1];
  const auto found = std::lower_bound(rows_.begin() + starts_[j], last, static_cast<int>(i));
  if (found == last || *found != static_cast<int>(i))
    detail::refuse_entry(i, j, "sparsity pattern");
  return values_[static_cast<std::size_t>(found - rows_.begin())];
}

/// Greedy: each column joins the first group that holds none of its rows.
detail::ColumnGroups detail::Storage<SparseMatrix>::column_groups(const SparseMatrix& a) {
  ColumnGroups groups;
  std::vector<std::vector<std::size_t>> groups_of_row(a.size());
  std::vector<std::size_t> barred_for;  // the last column that could not join each group
  for (std::size_t j = 0; j < a.size(); ++j) {
    const std::span rows(a.rows_.begin() + a.starts_[j], a.rows_.begin() + a.starts_[j + 1]);
    for (const int i : rows) {
      for (const std::size_t group : groups_of_row[static_cast<std::size_t>(i)])
        barred_for[group] = j;
    }
    std::size_t group = 0;
    while (group < groups.size() && barred_for[group] == j) ++group;
    if (group == groups.size()) {
      groups.emplace_back();
      barred_for.push_back(j);
    }
    groups[group].push_back(j);
    for (const int i : rows) groups_of_row[static_cast<std::size_t>(i)].push_back(group);
  }
  return groups;
}

}  // namespace stagecraft
