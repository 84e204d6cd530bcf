#include "stagecraft/tables/detail/surd.hpp"

#include <algorithm>
#include <stdexcept>

namespace stagecraft::detail {
namespace {

/// No radicand has a factor p² with p below this, so those below its square are square-free.
constexpr unsigned long trial_limit = 256;

bool is_square(const Integer& n) { return mpz_perfect_square_p(n.backend().data()) != 0; }

/// Whether √m / √n is rational.
bool same_root(const Integer& m, const Integer& n) {
  if (m == n) return true;
  if (m < trial_limit * trial_limit && n < trial_limit * trial_limit) return false;
  return is_square(m * n);
}

Surd::Root root_product(const Integer& m, const Integer& n) {
  const Integer common = gcd(m, n);
  return {Rational(common), (m / common) * (n / common)};
}

std::recursive_mutex& precision_mutex() {
  static std::recursive_mutex mutex;
  return mutex;
}

}  // namespace

Precision::Precision(int digits)
    : lock_(precision_mutex()), previous_(BigFloat::default_precision()) {
  BigFloat::default_precision(static_cast<unsigned>(std::max(digits, 1)));
}

Precision::~Precision() { BigFloat::default_precision(previous_); }

std::size_t RootField::adjoin(const Integer& radicand) {
  const std::size_t size = basis_.size();
  for (std::size_t k = 0; k < size; ++k) {
    if (same_root(basis_[k], radicand)) return k;
  }
  for (std::size_t k = 0; k < size; ++k)
    basis_.push_back(root_product(basis_[k], radicand).radicand);
  return size;
}

bool RootField::admit(const Surd& x) {
  return std::ranges::all_of(x.roots(), [&](const Surd::Root& root) {
    adjoin(root.radicand);
    return degree() <= std::size_t{1} << max_roots;
  });
}

Surd Surd::sqrt(const Rational& x) {
  if (x < 0) throw std::domain_error("The square root of a negative number is not real.");
  Surd result;
  if (x == 0) return result;
  Integer radicand = numerator(x) * denominator(x);
  Integer outside = 1;
  for (unsigned long p = 2; p < trial_limit; ++p) {
    while (mpz_divisible_ui_p(radicand.backend().data(), p * p) != 0) {
      radicand /= p * p;
      outside *= p;
    }
  }
  result.add_root(Rational(outside, denominator(x)), radicand);
  return result;
}

void Surd::add_root(const Rational& factor, const Integer& radicand) {
  if (factor.is_zero()) return;
  if (is_square(radicand)) {
    rational_ += factor * Rational(boost::multiprecision::sqrt(radicand));
    return;
  }
  const auto like = std::ranges::find_if(
      roots_, [&](const Root& root) { return same_root(root.radicand, radicand); });
  if (like == roots_.end()) {
    const auto place =
        std::ranges::find_if(roots_, [&](const Root& root) { return root.radicand > radicand; });
    roots_.insert(place, {factor, radicand});
    return;
  }
  if (like->radicand == radicand) {
    like->factor += factor;
  } else {  // √n = (√(mn) / m) √m
    const Integer mean = boost::multiprecision::sqrt(Integer(like->radicand * radicand));
    like->factor += factor * Rational(mean, like->radicand);
  }
  if (like->factor.is_zero()) roots_.erase(like);
}

/// Changes the sign of the last independent root, so that x · conjugate lies in a smaller field.
Surd Surd::conjugate() const {
  RootField field;
  for (const Root& root : roots_) field.adjoin(root.radicand);
  Surd result = *this;
  for (Root& root : result.roots_) {
    if (field.adjoin(root.radicand) >= field.degree() / 2) root.factor = -root.factor;
  }
  return result;
}

int Surd::sign() const {
  if (is_rational()) return rational_.sign();
  if (rational_.is_zero() && roots_.size() == 1) return roots_[0].factor.sign();
  // x = a + b with conjugate a − b. Where a and b differ in sign, a² − b² says which prevails.
  const Surd other = conjugate();
  const int a = (*this + other).sign();
  Surd b = *this - other;
  Surd root;
  root.add_root(1, b.roots_[0].radicand);
  const int b_sign = (b *= root).sign();
  return a == 0 || a == b_sign ? b_sign : a * (*this * other).sign();
}

Surd Surd::operator-() const {
  Surd result = *this;
  result.rational_.backend().negate();
  for (Root& root : result.roots_) root.factor.backend().negate();
  return result;
}

Surd& Surd::operator+=(const Surd& other) {
  if (this == &other) return *this *= 2;
  rational_ += other.rational_;
  for (const Root& root : other.roots_) add_root(root.factor, root.radicand);
  return *this;
}

Surd& Surd::operator-=(const Surd& other) {
  if (!other.is_rational()) return *this += -other;
  rational_ -= other.rational_;
  return *this;
}

Surd& Surd::operator*=(const Surd& other) {
  if (other.is_rational()) {
    if (other.is_zero()) roots_.clear();
    for (Root& root : roots_) root.factor *= other.rational_;
    rational_ *= other.rational_;
    return *this;
  }
  Surd result(Rational(rational_ * other.rational_));
  for (const Root& y : other.roots_) result.add_root(rational_ * y.factor, y.radicand);
  for (const Root& x : roots_) {
    result.add_root(x.factor * other.rational_, x.radicand);
    for (const Root& y : other.roots_) {
      const Root product = root_product(x.radicand, y.radicand);
      result.add_root(x.factor * y.factor * product.factor, product.radicand);
    }
  }
  return *this = std::move(result);
}

Surd& Surd::operator/=(const Surd& other) {
  if (other.is_zero()) throw std::domain_error("Division by zero.");
  Surd divisor = other;
  while (!divisor.is_rational()) {
    const Surd factor = divisor.conjugate();
    *this *= factor;
    divisor *= factor;
  }
  rational_ /= divisor.rational_;
  for (Root& root : roots_) root.factor /= divisor.rational_;
  return *this;
}

BigFloat to_big_float(const Surd& x) {
  BigFloat result;
  mpfr_ptr value = result.backend().data();
  mpfr_set_q(value, x.rational().backend().data(), MPFR_RNDN);
  if (x.is_rational()) return result;
  BigFloat sum_storage;
  BigFloat term_storage;
  mpfr_ptr sum = sum_storage.backend().data();
  mpfr_ptr term = term_storage.backend().data();
  for (mpfr_prec_t extra = 64;; extra *= 4) {
    mpfr_set_prec(sum, mpfr_get_prec(value) + extra);
    mpfr_set_prec(term, mpfr_get_prec(value) + extra);
    mpfr_set_q(sum, x.rational().backend().data(), MPFR_RNDN);
    mpfr_exp_t largest = mpfr_get_emin();
    for (const Surd::Root& root : x.roots()) {
      mpfr_set_z(term, root.radicand.backend().data(), MPFR_RNDN);
      mpfr_sqrt(term, term, MPFR_RNDN);
      mpfr_mul_q(term, term, root.factor.backend().data(), MPFR_RNDN);
      largest = std::max(largest, mpfr_get_exp(term));
      mpfr_add(sum, sum, term, MPFR_RNDN);
    }
    if (!mpfr_zero_p(sum) && largest - mpfr_get_exp(sum) < extra / 2) break;
  }
  mpfr_set(value, sum, MPFR_RNDN);
  return result;
}

std::string to_string(const Surd& x) {
  std::string text = x.is_rational() || !x.rational().is_zero() ? x.rational().str() : "";
  for (const auto& [factor, radicand] : x.roots()) {
    if (!text.empty()) {
      text += factor < 0 ? " - " : " + ";
    } else if (factor < 0) {
      text += '-';
    }
    const Integer top = abs(numerator(factor));
    if (top != 1) text += top.str() + '*';
    text += "sqrt(" + radicand.str() + ')';
    if (denominator(factor) != 1) text += '/' + denominator(factor).str();
  }
  return text;
}

}  // namespace stagecraft::detail
