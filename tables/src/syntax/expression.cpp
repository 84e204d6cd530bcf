#include "stagecraft/tables/detail/expression.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <initializer_list>
#include <set>

#include "stagecraft/tables/detail/limits.hpp"
#include "stagecraft/tables/detail/text.hpp"
#include "stagecraft/tables/error.hpp"
#include "syntax/characters.hpp"

namespace stagecraft::detail {
namespace {

/// The bytes of the name that the text starts with. Greek letters count as letters.
std::size_t name_length(std::string_view text) {
  std::size_t end = 0;
  while (end < text.size()) {
    const bool is_greek =
        (text[end] == '\xce' || text[end] == '\xcf') && utf8_length(text.substr(end)) == 2;
    if (!is_greek && (!is_word(text[end]) || (end == 0 && is_digit(text[0])))) break;
    end += is_greek ? 2 : 1;
  }
  return end;
}

Expression make_node(Expression::Kind kind, Expression operand, std::string text = "") {
  Expression node{kind, std::move(text)};
  node.operands.push_back(std::move(operand));
  return node;
}

/// Recursive descent. A power binds tighter than a sign, and groups from the right.
class ExpressionParser {
 public:
  explicit ExpressionParser(std::string_view text) : rest_(text) {}

  Expression parse() {
    if (trim(rest_).empty()) throw InputError("it is empty");
    Expression whole = sum();
    if (!rest_.empty()) refuse_rest();
    return whole;
  }

 private:
  using Kind = Expression::Kind;

  bool accept(std::initializer_list<std::string_view> spellings) {
    while (const std::size_t length = blank_length(rest_)) rest_.remove_prefix(length);
    for (const std::string_view spelling : spellings) {
      if (!rest_.starts_with(spelling)) continue;
      rest_.remove_prefix(spelling.size());
      return true;
    }
    return false;
  }

  bool accept_minus() { return accept({"-", "−", "–", "‐", "‑", "‒"}); }

  [[noreturn]] void refuse_rest() const {
    if (rest_.empty()) throw InputError("it ends too soon");
    std::string_view advice;
    if (rest_[0] == ',') advice = ". Write a decimal point, and no separators, in a number";
    if (rest_[0] == '(' || name_length(rest_) > 0) advice = ". Write a product with *";
    throw InputError(fmt::format("it cannot be read from {} on{}", quote(rest_), advice));
  }

  static Expression flatten(Expression chain) {
    if (chain.operands.size() > 1) return chain;
    return std::move(chain.operands[0]);
  }

  Expression sum() {
    Expression chain = make_node(Kind::sum, product());
    while (true) {
      if (accept({"+"})) {
        chain.operands.push_back(product());
      } else if (accept_minus()) {
        chain.operands.push_back(make_node(Kind::negate, product()));
      } else {
        return flatten(std::move(chain));
      }
    }
  }

  Expression product() {
    Expression chain = make_node(Kind::product, signed_factor());
    while (true) {
      if (accept({"*", "×", "·", "⋅", "∗"})) {
        chain.operands.push_back(signed_factor());
      } else if (accept({"/", "⁄", "∕", "÷"})) {
        chain.operands.push_back(make_node(Kind::reciprocal, signed_factor()));
      } else if (rest_.starts_with("√")) {
        if (chain.operands.back().kind == Kind::reciprocal) {
          throw InputError("a/b√c is ambiguous. Write a/(b√c) or (a/b)√c");
        }
        chain.operands.push_back(signed_factor());
      } else {
        return flatten(std::move(chain));
      }
    }
  }

  template <class Parse>
  Expression nested(const Parse& parse) {
    if (++depth_ > max_nesting) {
      throw InputError(fmt::format("it nests beyond the limit of {} deep", max_nesting));
    }
    Expression inner = parse();
    --depth_;
    return inner;
  }

  Expression signed_factor() {
    const auto operand = [&] { return signed_factor(); };
    if (accept({"+"})) return nested(operand);
    if (accept_minus()) return make_node(Kind::negate, nested(operand));
    Expression base = atom();
    Expression exponent{Kind::number, "2"};
    if (accept({"^", "**"})) {
      exponent = nested(operand);
    } else if (accept({"³"})) {
      exponent.text = '3';
    } else if (!accept({"²"})) {
      return base;
    }
    Expression power = make_node(Kind::power, std::move(base));
    power.operands.push_back(std::move(exponent));
    return power;
  }

  Expression atom() {
    const auto bracketed = [&] { return nested([&] { return sum(); }); };
    if (accept({"√"})) return make_node(Kind::call, nested([&] { return atom(); }), "sqrt");
    if (accept({"("})) return close(bracketed());
    const std::size_t length = name_length(rest_);
    if (length == 0) return number();
    std::string name(rest_.substr(0, length));
    rest_.remove_prefix(length);
    if (!accept({"("})) return {Kind::name, name == "π" ? "pi" : name};
    Expression call = make_node(Kind::call, bracketed(), std::move(name));
    while (accept({","})) call.operands.push_back(bracketed());
    return close(std::move(call));
  }

  Expression close(Expression inner) {
    if (accept({")"})) return inner;
    if (rest_.empty()) throw InputError("a closing bracket is missing");
    refuse_rest();
  }

  std::string_view take_digits() {
    const std::string_view digits = rest_.substr(0, rest_.find_first_not_of("0123456789"));
    rest_.remove_prefix(digits.size());
    return digits;
  }

  Expression number() {
    const std::size_t first = rest_.starts_with('.') ? 1 : 0;
    if (rest_.size() <= first || !is_digit(rest_[first])) refuse_rest();
    std::string text(take_digits());
    if (text.empty()) text = '0';
    if (rest_.starts_with('.')) {
      rest_.remove_prefix(1);
      text.append(".").append(take_digits());
      if (text.back() == '.') text += '0';
    }
    // The 0 of "0.123" is not counted.
    const std::size_t marks = text.starts_with("0.")                ? 2
                              : text.find('.') == std::string::npos ? 0
                                                                    : 1;
    if (text.size() - marks > max_number_digits) {
      throw InputError(fmt::format("it has {} digits, beyond the limit of {} a number",
                                   text.size() - marks, max_number_digits));
    }
    return {Kind::number, text + exponent()};
  }

  std::string exponent() {
    const std::string_view before = rest_;
    if (rest_.empty() || std::string_view("eEdDqQ").find(rest_[0]) == std::string_view::npos)
      return "";
    rest_.remove_prefix(1);
    const bool is_negative = blank_length(rest_) == 0 && accept_minus();
    if (!is_negative && rest_.starts_with('+')) rest_.remove_prefix(1);
    const std::string_view digits = take_digits();
    if (digits.empty()) {
      rest_ = before;
      return "";
    }
    long value = 0;
    for (const char digit : digits) {
      value = 10 * value + (digit - '0');
      if (value > max_decimal_exponent) {
        throw InputError(
            fmt::format("its decimal exponent is beyond the limit of ±{}", max_decimal_exponent));
      }
    }
    return fmt::format("e{}", is_negative ? -value : value);
  }

  std::string_view rest_;
  int depth_ = 0;
};

void collect_names(const Expression& node, std::set<std::string_view>& seen,
                   std::vector<std::string>& names) {
  if (node.kind == Expression::Kind::name && seen.insert(node.text).second)
    names.push_back(node.text);
  for (const Expression& operand : node.operands) collect_names(operand, seen, names);
}

}  // namespace

Expression parse_expression(std::string_view text) { return ExpressionParser(text).parse(); }

std::vector<std::string> names_in(const Expression& expression) {
  std::set<std::string_view> seen;
  std::vector<std::string> names;
  collect_names(expression, seen, names);
  return names;
}

bool is_name(std::string_view text) { return !text.empty() && name_length(text) == text.size(); }

Decimal split_decimal(std::string_view text) {
  Decimal x;
  const std::size_t mark = text.find('e');
  if (mark != std::string_view::npos) x.exponent = std::stol(std::string(text.substr(mark + 1)));
  bool in_fraction = false;
  for (const char c : text.substr(0, mark)) {
    if (in_fraction) --x.exponent;
    if (c == '.') {
      in_fraction = true;
    } else if (c != '0' || !x.digits.empty()) {
      x.digits += c;
    }
  }
  return x;
}

}  // namespace stagecraft::detail
