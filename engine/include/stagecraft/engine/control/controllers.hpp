// Step-size controllers, as in the ARKODE guide's "Time step adaptivity". Each returns the length
// of the next step, before the safety factor and the bounds of StepControl.
#pragma once

#include <array>
#include <concepts>
#include <cstdint>
#include <functional>

namespace stagecraft {

/// Index 0 is the attempt being judged; 1 and 2 are the last two accepted steps.
struct StepHistory {
  double t = 0;
  std::array<double, 3> h{};             ///< Lengths, never negative.
  std::array<double, 3> error{1, 1, 1};  ///< Biased and floored norms; 1 where there was no step.
  std::int64_t accepted = 0;             ///< The steps accepted since the history began.
  int order = 0;
  int embedded_order = 0;
  int p = 0;  ///< The divisor of the exponents: see StepControl::order_offset.
};

/// h ε₀^(−k1/p) ε₁^(k2/p) ε₂^(−k3/p)
struct PidController {
  double k1 = 0.58;
  double k2 = 0.21;
  double k3 = 0.1;
  double operator()(const StepHistory& history) const;
};

/// h ε₀^(−k1/p) ε₁^(k2/p)
struct PiController {
  double k1 = 0.8;
  double k2 = 0.31;
  double operator()(const StepHistory& history) const;
};

/// h ε₀^(−k1/p)
struct IController {
  double k1 = 1;
  double operator()(const StepHistory& history) const;
};

/// h ε₀^(−k1/p) (ε₀/ε₁)^(−k2/p) (Gustafsson 1991)
struct ExplicitGustafsson {
  double k1 = 0.367;
  double k2 = 0.268;
  double operator()(const StepHistory& history) const;
};

/// h (h₀/h₁) ε₀^(−k1/p) (ε₀/ε₁)^(−k2/p) (Gustafsson 1994)
struct ImplicitGustafsson {
  double k1 = 0.98;
  double k2 = 0.95;
  double operator()(const StepHistory& history) const;
};

/// The shorter of ExplicitGustafsson{k1, k2} and ImplicitGustafsson{k3, k3}.
struct ImexGustafsson {
  double k1 = 0.367;
  double k2 = 0.268;
  double k3 = 0.95;
  double operator()(const StepHistory& history) const;
};

/// Any of the above, or a callable of your own that takes (history) or (history, y).
template <class V>
class Controller {
 public:
  Controller() = default;

  template <std::invocable<const StepHistory&, const V&> F>
    requires(!std::same_as<F, Controller>)
  Controller(F propose) : propose_(std::move(propose)) {}

  template <std::invocable<const StepHistory&> F>
  Controller(F propose)
      : propose_([propose = std::move(propose)](const StepHistory& history, const V&) mutable {
          return propose(history);
        }) {}

  double operator()(const StepHistory& history, const V& y) const { return propose_(history, y); }
  explicit operator bool() const { return static_cast<bool>(propose_); }

 private:
  std::function<double(const StepHistory&, const V&)> propose_;
};

}  // namespace stagecraft
