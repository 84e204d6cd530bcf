// Published results, computed again.
#pragma once

#include "stagecraft/testset/work_precision.hpp"

namespace stagecraft::testset {

struct ComparedValue {
  double ours = 0;
  std::string published{};  ///< As printed. Empty where the paper gives none.
};

struct ComparedRow {
  std::string name;
  std::vector<ComparedValue> values{};  ///< One for each column.
};

struct Comparison {
  std::string title;
  std::vector<std::string> columns{};
  std::vector<ComparedRow> rows{};
};

struct Reproduction {
  std::string source;
  std::vector<Comparison> comparisons{};
  /// The curves of a work-precision figure, each with its name as "group, member".
  std::vector<WorkPrecision> curves{};
};

std::vector<std::string> reproduction_names();

/// Throws InputError for an unknown name.
Reproduction reproduce(const std::string& name);

}  // namespace stagecraft::testset
