#pragma once

#include <string>
#include <vector>

#include "stagecraft/tables/detail/multiprecision.hpp"

namespace stagecraft::detail {

/// An exact number q_0 + Σ q_k √n_k, with rational q_k and whole n_k > 1.
///
/// No n_k, and no product of two of them, is a perfect square. Such roots are linearly independent
/// over the rationals (Besicovitch 1940), so equality is decided without factoring.
class Surd {
 public:
  struct Root {
    Rational factor;
    Integer radicand;
  };

  Surd() = default;
  Surd(int value) : rational_(value) {}
  Surd(Rational value) : rational_(std::move(value)) {}

  /// Throws std::domain_error if x < 0.
  static Surd sqrt(const Rational& x);

  bool is_rational() const { return roots_.empty(); }
  bool is_zero() const { return roots_.empty() && rational_.is_zero(); }
  /// q_0: the whole value when is_rational().
  const Rational& rational() const { return rational_; }
  const std::vector<Root>& roots() const { return roots_; }
  /// −1, 0 or 1, exactly.
  int sign() const;

  Surd operator-() const;
  Surd& operator+=(const Surd& other);
  Surd& operator-=(const Surd& other);
  Surd& operator*=(const Surd& other);
  /// Throws std::domain_error if other is zero.
  Surd& operator/=(const Surd& other);

  friend Surd operator+(Surd x, const Surd& y) { return std::move(x += y); }
  friend Surd operator-(Surd x, const Surd& y) { return std::move(x -= y); }
  friend Surd operator*(Surd x, const Surd& y) { return std::move(x *= y); }
  friend Surd operator/(Surd x, const Surd& y) { return std::move(x /= y); }
  friend bool operator==(const Surd& x, const Surd& y) {
    return x.rational_ == y.rational_ && x.roots_.size() == y.roots_.size() &&
           (x.is_rational() || (x - y).is_zero());
  }
  friend bool operator<(const Surd& x, const Surd& y) { return (x - y).sign() < 0; }
  friend bool operator>(const Surd& x, const Surd& y) { return y < x; }
  friend bool operator<=(const Surd& x, const Surd& y) { return !(y < x); }
  friend bool operator>=(const Surd& x, const Surd& y) { return !(x < y); }

 private:
  void add_root(const Rational& factor, const Integer& radicand);
  Surd conjugate() const;

  Rational rational_;
  std::vector<Root> roots_;
};

/// The field that some square roots generate. With k independent roots, its numbers have 2^k terms.
class RootField {
 public:
  /// Exact arithmetic gives way to floating point beyond this many independent roots.
  static constexpr std::size_t max_roots = 4;

  /// Extends the field to hold x. False if that takes more than max_roots.
  bool admit(const Surd& x);
  /// Extends the field to hold √radicand, and gives that root's place in the basis.
  std::size_t adjoin(const Integer& radicand);
  std::size_t degree() const { return basis_.size(); }

 private:
  std::vector<Integer> basis_{Integer(1)};
};

/// To the current precision, however much the terms cancel.
BigFloat to_big_float(const Surd& x);

/// Such as "1/4 - sqrt(3)/6". parse_coefficient reads it back.
std::string to_string(const Surd& x);

}  // namespace stagecraft::detail
