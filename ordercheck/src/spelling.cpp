#include "spelling.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <vector>

#include "stagecraft/tables/error.hpp"

namespace stagecraft::detail::proving {
namespace {

bool is_digit_at(const std::string& text, std::size_t i) {
  return i < text.size() && text[i] >= '0' && text[i] <= '9';
}

/// Every text that is one character away.
void add_miscopies(const std::string& text, std::vector<Slip>& slips) {
  const auto add = [&](std::size_t at, std::size_t count, const std::string& with,
                       const char* cause, int rarity) {
    slips.push_back({std::string(text).replace(at, count, with), cause, rarity});
  };
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (i > 0 && (text[i] == '+' || text[i] == '-')) {
      add(i, 1, text[i] == '+' ? "-" : "+", "a wrong sign", 0);
    }
    if (!is_digit_at(text, i)) continue;
    for (char digit = '0'; digit <= '9'; ++digit) {
      if (digit != text[i]) add(i, 1, {digit}, "a wrong digit", 0);
      add(i, 0, {digit}, "a lost digit", 1);
      if (!is_digit_at(text, i + 1)) add(i + 1, 0, {digit}, "a lost digit", 1);
    }
    if (is_digit_at(text, i + 1)) add(i, 2, {text[i + 1], text[i]}, "two swapped digits", 0);
    add(i, 1, "", "an extra digit", 1);
  }
}

/// `written` times the power of ten that brings it nearest to `value`.
void add_shift(const Coefficient& written, const BigFloat& value, std::vector<Slip>& slips) {
  const BigFloat ratio = value / written.data().estimate;
  if (!(ratio > 0) || !written.data().exact) return;
  const auto places = std::lround(log10(ratio).convert_to<double>());
  if (places == 0 || std::abs(places) > 30) return;
  const Rational power(pow(Integer(10), static_cast<unsigned>(std::abs(places))));
  const Surd meant = *written.data().exact * Surd(places > 0 ? power : Rational(1 / power));
  const int digits = significant_digits(written);
  slips.push_back({digits > 0 ? decimal_text(to_big_float(meant), digits) : to_string(meant),
                   "a shifted decimal point", 0});
}

}  // namespace

// The convergents of the continued fraction are the best approximations for their size.
std::optional<Rational> simple_fraction(const BigFloat& x, const BigFloat& radius) {
  Rational rest;
  mpfr_get_q(rest.backend().data(), x.backend().data());
  Integer top = numerator(rest);
  Integer bottom = denominator(rest);
  std::pair<Integer, Integer> p{0, 1};
  std::pair<Integer, Integer> q{1, 0};
  while (bottom != 0) {
    const Integer whole = top / bottom;
    top = std::exchange(bottom, Integer(top % bottom));
    p = {p.second, whole * p.second + p.first};
    q = {q.second, whole * q.second + q.first};
    if (abs(q.second) > 1 && to_big_float(Rational(q.second * q.second)) * radius > 1e-4) break;
    const Rational convergent = Rational(p.second) / Rational(q.second);
    if (abs(to_big_float(convergent) - x) <= radius) return convergent;
  }
  return {};
}

std::string decimal_text(const BigFloat& x, int digits) {
  constexpr std::size_t most_exact_digits = 5;
  if (x == 0) return "0";
  mpfr_exp_t point = 0;
  const BigFloat size = abs(x);
  const std::unique_ptr<char, void (*)(char*)> printed(
      mpfr_get_str(nullptr, &point, 10, static_cast<std::size_t>(std::max(digits, 2)),
                   size.backend().data(), MPFR_RNDN),
      mpfr_free_str);
  std::string text = printed.get();
  if (const std::size_t used = text.find_last_not_of('0') + 1; used <= most_exact_digits) {
    text.resize(used);
  }
  const auto length = static_cast<mpfr_exp_t>(text.size());
  if (point < -6 || point > std::max<mpfr_exp_t>(length - 1, most_exact_digits)) {
    text = fmt::format("{}{}{}e{}", text[0], length > 1 ? "." : "", text.substr(1), point - 1);
  } else if (point <= 0) {
    text = "0." + std::string(static_cast<std::size_t>(-point), '0') + text;
  } else if (point < length) {
    text.insert(static_cast<std::size_t>(point), 1, '.');
  } else {
    text.resize(static_cast<std::size_t>(point), '0');
  }
  return x < 0 ? "-" + text : text;
}

std::string negated(const Coefficient& x) {
  const std::string& text = x.text();
  if (x.data().expression.kind == Expression::Kind::sum) return "-(" + text + ")";
  for (const std::string_view minus : {"-", "−"}) {
    if (text.starts_with(minus)) return text.substr(minus.size());
  }
  return "-" + text.substr(text.starts_with('+') ? 1 : 0);
}

int significant_digits(const Coefficient& x) {
  const Expression* node = &x.data().expression;
  if (node->kind == Expression::Kind::negate) node = &node->operands.front();
  if (node->kind != Expression::Kind::number) return 0;
  return static_cast<int>(split_decimal(node->text).digits.size());
}

std::optional<Slip> find_slip(const Coefficient& written, const BigFloat& value,
                              const BigFloat& radius) {
  constexpr std::size_t longest_miscopy = 400;
  if (written.data().estimate == 0) return {};
  const std::string opposite = negated(written);
  std::vector<Slip> slips{{opposite, value < 0 ? "a lost sign" : "a wrong sign", 0}};
  add_shift(written, value, slips);
  if (written.text().size() <= longest_miscopy) add_miscopies(written.text(), slips);

  std::optional<Slip> best;
  BigFloat nearest = radius;
  for (const Slip& slip : slips) {
    if (best && slip.rarity > best->rarity) continue;
    try {
      const Coefficient meant = parse_coefficient(slip.meant, written.data().constants);
      const BigFloat distance = abs(float_value(meant) - value);
      if (best && slip.rarity == best->rarity ? distance >= nearest : distance > radius) continue;
      best = slip;
      nearest = distance;
    } catch (const InputError&) {
      continue;  // The edit left no number.
    }
  }
  return best;
}

}  // namespace stagecraft::detail::proving
