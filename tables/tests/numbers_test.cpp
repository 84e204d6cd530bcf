#include <random>

#include "fixtures.hpp"

namespace stagecraft::tables {
namespace {

using detail::BigFloat;
using detail::parse_coefficient;
using detail::Rational;
using detail::Surd;

/// Its radicands share factors, and some have square factors that no trial division finds.
Surd random_surd(std::mt19937& random) {
  const std::array<long, 8> radicands{
      1, 2, 3, 6, 8, 1009, 2L * 1009 * 1013 * 1013, 3L * 1009 * 1009};
  const auto below = [&](unsigned n) { return static_cast<int>(random() % n); };
  Surd x;
  for (int terms = below(5); terms > 0; --terms) {
    x += Surd(below(19) - 9) / (below(9) + 1) *
         Surd::sqrt(radicands.at(random() % radicands.size()));
  }
  return x;
}

double radius_of(std::string_view text) {
  return rounding_radius(parse_coefficient(text)).convert_to<double>();
}

std::string number_refusal(const std::string& text) {
  return refusal([&] { parse_coefficient(text); });
}

TEST(Surd, DecidesEqualityWithoutFactoring) {
  EXPECT_EQ(exact("sqrt(8)"), exact("2*sqrt(2)"));
  EXPECT_EQ(exact("sqrt(2)*sqrt(3)"), exact("sqrt(6)"));
  EXPECT_EQ(exact("sqrt(3*(2^127 - 1)^2*(2^89 - 1))"), exact("(2^127 - 1)*sqrt(2^89 - 1)*sqrt(3)"));
  EXPECT_TRUE(exact("sqrt(7*(2^127 - 1)^2)*sqrt(7)").is_rational());
  EXPECT_NE(exact("sqrt(10^80 + 1)"), exact("10^40"));
}

TEST(Surd, ObeysTheLawsOfAnOrderedField) {
  const detail::Precision guard(60);
  std::mt19937 random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const Surd x = random_surd(random);
    const Surd y = random_surd(random);
    const Surd z = random_surd(random);
    ASSERT_EQ(x * (y + z), x * y + z * x);
    ASSERT_EQ((x * y).sign(), x.sign() * y.sign());
    ASSERT_EQ(x.sign(), to_big_float(x).sign());
    ASSERT_LT(abs(to_big_float(x * y) - to_big_float(x) * to_big_float(y)), 1e-45);
    ASSERT_EQ(exact(to_string(x)), x);
    ASSERT_LE((x * y * z).roots().size(), 7);
    if (y.is_zero()) continue;
    ASSERT_EQ(x / y * y, x);
  }
}

TEST(Surd, KeepsItsDigitsUnderCancellation) {
  const detail::Precision guard(30);
  const BigFloat product =
      to_big_float(exact("(sqrt(2) - 1)^400")) * to_big_float(exact("(sqrt(2) + 1)^400"));
  EXPECT_LT(abs(product - 1), 1e-28);
  EXPECT_EQ(exact("(1 - sqrt(2))^401").sign(), -1);
}

TEST(Precision, NestsAndRestores) {
  const detail::Precision outer(30);
  {
    const detail::Precision inner(200);
    EXPECT_LT(abs(pow(float_value(parse_coefficient("2^(1/3)")), 3) - 2), 1e-198);
  }
  EXPECT_EQ(BigFloat::default_precision(), 30);
}

TEST(Expression, FollowsTheUsualPrecedence) {
  const std::vector<std::pair<const char*, Rational>> cases{
      {"1 - 2 - 3", -4},     {"12/2/3", 2},     {"-2^2", -4},      {"2^3^2", 512},
      {"2**-1", {1, 2}},     {"1/2*3", {3, 2}}, {"0.1", {1, 10}},  {"-0.25e-3", {-1, 4000}},
      {"1.0D-3", {1, 1000}}, {"−3×2", -6},      {"3√4", 6},        {"010", 10},
      {".5 + 1.", {3, 2}},   {"8^(2/3)", 4},    {"cbrt(-27)", -3}, {"2² + 1e−1", {41, 10}}};
  for (const auto& [text, value] : cases) EXPECT_EQ(exact(text), Surd(value)) << text;
}

TEST(Expression, IsExactOnlyForAFewSquareRoots) {
  EXPECT_EQ(exact("2^(3/2)"), exact("sqrt(8)"));
  for (const char* text :
       {"2^(1/3)", "sqrt(1 + sqrt(2))", "pi", "sqrt(2) + sqrt(3) + sqrt(5) + sqrt(7) + sqrt(11)"}) {
    EXPECT_FALSE(exact_value(parse_coefficient(text))) << text;
  }
  const detail::Precision guard(80);
  EXPECT_LT(abs(float_value(parse_coefficient("cos(π/3) + log(exp(2))")) - 2.5), 1e-78);
}

TEST(Expression, RadiusIsHalfAUnitInTheLastPlace) {
  for (const char* text :
       {"0.43587", "0.5000000000", "1767732205903/4055673282236", "123456789.0", "sqrt(2)"}) {
    EXPECT_EQ(radius_of(text), 0) << text;
  }
  EXPECT_DOUBLE_EQ(radius_of("0.435867"), 5e-7);
  EXPECT_DOUBLE_EQ(radius_of("4.35866500e-3"), 5e-12);
  EXPECT_DOUBLE_EQ(radius_of("1 - 4*0.435867"), 2e-6);
  EXPECT_NEAR(radius_of("sqrt(0.250000001)"), 5e-10, 1e-15);
  EXPECT_NEAR(radius_of("1/0.50000000000000000000000000000000000000000000000000000000001") * 1e59,
              2, 1e-9);
  const detail::Constants constants{{"g", parse_coefficient("0.435867")}};
  EXPECT_DOUBLE_EQ(rounding_radius(parse_coefficient("g/2", constants)).convert_to<double>(),
                   2.5e-7);
}

TEST(Expression, NamesTheCauseOfARefusal) {
  const std::vector<std::pair<std::string, const char*>> cases{
      {"", "empty"},
      {"1/(sqrt(8) - 2*sqrt(2))", "divides by zero"},
      {"sqrt(-1)", "not a real"},
      {"log(0)", "not a real"},
      {"(1 + 2", "bracket"},
      {"1 +", "ends too soon"},
      {"0,5", "decimal point"},
      {"2 gamma", "with *"},
      {"1/2√3", "ambiguous"},
      {"system(1)", "no function"},
      {"x", "not defined"},
      {"9^9^9^9", "outgrows"},
      {"(1 + 1e-30)^(10^9)", "outgrows"},
      {"0.5^(10^30)", "outgrows"},
      {"exp(-1e9)", "outgrows"},
      {"1e9999*1e9999", "outgrows"},
      {"1e10001", "±10000"},
      {"1e-99999999999999999999", "±10000"},
      {std::string(10'001, '7'), "10000 a number"},
      {std::string(101, '(') + '1' + std::string(101, ')'), "100 deep"},
      {std::string(100'000, '-') + '1', "100 deep"}};
  for (const auto& [text, cause] : cases)
    EXPECT_THAT(number_refusal(text), HasSubstr(cause)) << text.substr(0, 40);
}

TEST(Expression, TakesAllThatIsWithinTheLimits) {
  EXPECT_EQ(exact("1e10000*1e-10000"), 1);
  EXPECT_LT(exact("0." + std::string(10'000, '9')), Surd(1));
  EXPECT_EQ(exact(std::string(100, '(') + '1' + std::string(100, ')')), 1);
  std::string sum = "0";
  for (int k = 0; k < 5000; ++k) sum += "+1";
  EXPECT_EQ(exact(sum), 5000);
}

}  // namespace
}  // namespace stagecraft::tables
