// The sub-problems of an operator splitting, in the order in which they are solved.
#pragma once

#include <cstddef>
#include <vector>

namespace stagecraft::detail {

/// One part is advanced alone, on a clock of its own, from t_n + c_begin H to t_n + c_end H.
template <class S>
struct Flow {
  std::size_t part;
  S c_begin;
  S c_end;
};

template <class S>
class FlowList {
 public:
  explicit FlowList(std::size_t parts) : clocks_(parts, S(0)) {}

  /// A flow that follows one of the same part joins it.
  void add(std::size_t part, const S& fraction) {
    if (flows_.empty() || flows_.back().part != part)
      flows_.push_back({part, clocks_[part], clocks_[part]});
    flows_.back().c_end = clocks_[part] = clocks_[part] + fraction;
  }

  /// Step k runs through the parts with alpha[k]: forwards if k is even, and else backwards. Such a
  /// composition has the same order for any number of parts (McLachlan 1995).
  void compose(const std::vector<S>& alpha) {
    const std::size_t parts = clocks_.size();
    for (std::size_t k = 0; k < alpha.size(); ++k) {
      for (std::size_t q = 0; q < parts; ++q) add(k % 2 == 0 ? q : parts - 1 - q, alpha[k]);
    }
  }

  const std::vector<Flow<S>>& flows() const { return flows_; }

 private:
  std::vector<S> clocks_;
  std::vector<Flow<S>> flows_;
};

}  // namespace stagecraft::detail
