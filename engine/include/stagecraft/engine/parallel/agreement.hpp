// The decisions of the time loop that all ranks must take alike.
#pragma once

#include "stagecraft/engine/control/constraints.hpp"
#include "stagecraft/engine/parallel/distributed.hpp"

namespace stagecraft::detail {

/// One process agrees with itself.
template <StateVector V>
struct Agreement {
  static void prepare(const V& /*y*/, std::span<const Constraint> /*constraints*/) {}
  static bool any(std::span<const Constraint> constraints) { return !constraints.empty(); }
  static std::optional<Violation> first(std::optional<Violation> own) { return own; }
  static double least(double own) { return own; }
  static void add_origin(std::string& /*note*/) {}
};

template <StateVector V>
  requires Distributed<V>
class Agreement<V> {
 public:
  void prepare(const V& y, std::span<const Constraint> constraints) {
    ranks_ = y.communicator();
    constrained_ = ranks_.max(constraints.empty() ? 0.0 : 1.0) > 0;
  }

  /// Whether any rank has constraints.
  bool any(std::span<const Constraint> /*constraints*/) const { return constrained_; }

  /// The earliest of the ranks' violations.
  std::optional<Violation> first(std::optional<Violation> own) {
    const double fraction = ranks_.min(own ? own->fraction : 2);
    if (fraction > 1) return std::nullopt;
    const bool mine = own && own->fraction == fraction;
    origin_ = static_cast<int>(ranks_.min(mine ? ranks_.rank() : ranks_.size()));
    const double component = origin_ == ranks_.rank() ? static_cast<double>(own->component) : 0;
    return Violation{static_cast<std::size_t>(ranks_.sum(component)), fraction};
  }

  /// The least of positive values, or 0 if one is not positive.
  double least(double own) const { return ranks_.min(own > 0 ? own : 0); }

  /// The failure of any rank, if there has been one.
  Fault pending() const {
    ranks_.failure().agree(ranks_);
    return ranks_.failure().agreed();
  }

  /// The same, which is then forgotten.
  Fault take() {
    origin_ = pending() ? std::optional(ranks_.failure().origin()) : std::nullopt;
    return ranks_.failure().take();
  }

  /// Adds to a message the rank that the last failure or violation came from.
  void add_origin(std::string& note) const {
    if (origin_ && ranks_.size() > 1)
      note += (note.empty() ? "on rank " : " on rank ") + std::to_string(*origin_);
  }

 private:
  Communicator ranks_;
  bool constrained_ = false;
  std::optional<int> origin_;
};

}  // namespace stagecraft::detail
