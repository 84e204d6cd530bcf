#include "stagecraft/ordercheck/refine.hpp"

#include "stagecraft/ordercheck/detail/flat_table.hpp"
#include "support.hpp"

namespace stagecraft::ordercheck {

TEST(Refine, TakesEveryRegistryTableFromTwelveDigitsToAHundred) {
  for (const std::string& name : tables::names()) {
    const tables::Table table = tables::load(name);
    const Refinement refinement = refine(rounded(table, 12), {.digits = 100});
    EXPECT_TRUE(refinement.table) << name << ": " << refinement.failure;
    if (!refinement.table) continue;
    EXPECT_THAT(refinement.warnings, IsEmpty()) << name;
    const Verdict verdict =
        check(tables::parse(tables::to_json(*refinement.table)), {.tolerance = 1e-100});
    EXPECT_EQ(verdict.method.order, table.order) << name;
    EXPECT_TRUE(verdict.claims_hold()) << name;
    EXPECT_LT(refinement.moved, 1e-10 * std::max(verdict.properties.max_coefficient, 1.0)) << name;
  }
}

TEST(Refine, FindsTheOneTableThatMeetsTheConditions) {
  const auto exact = entries_of(tables::load("Gauss3"));
  const Refinement refinement = refine(rounded(tables::load("Gauss3"), 7), {.digits = 400});
  const detail::Precision precision(450);
  for (const auto& [name, x] : entries_of(*refinement.table)) {
    EXPECT_LT(abs(float_value(x) - float_value(exact.at(name))), detail::BigFloat("1e-399"))
        << name;
  }
}

TEST(Refine, KeepsTheStructure) {
  const tables::Table printed = rounded(tables::load("Kvaerno-5-3-4"), 10);
  const auto before = entries_of(printed);
  const tables::Table refined = *refine(printed).table;
  const auto after = entries_of(refined);
  for (const auto& [name, x] : before) {
    if (x.data().radius == 0) {
      EXPECT_EQ(after.at(name).text(), x.text()) << name;
    }
    for (const auto& [other, y] : before) {
      if (x.text() != y.text()) continue;
      EXPECT_EQ(after.at(name).text(), after.at(other).text()) << name << " and " << other;
    }
  }
  const Properties properties = check(refined).properties;
  EXPECT_TRUE(properties.stiffly_accurate);
  EXPECT_EQ(properties.stage_order, 2);
}

TEST(Refine, KeepsRepeatedAbscissaeThatAreNotWrittenDown) {
  tables::Table table = rounded(tables::load("Verner-10-6-7"), 12);
  std::get<detail::Rk<detail::Coefficient>>(table.coefficients).c.clear();
  const tables::Table refined = *refine(table).table;
  const detail::Precision precision(60);
  const auto rk = std::get<detail::Rk<detail::BigFloat>>(detail::float_coefficients(refined));
  EXPECT_TRUE(rk.c.empty());
  for (const std::size_t row : {8U, 9U}) {
    EXPECT_LT(abs(std::accumulate(rk.A[row].begin(), rk.A[row].end(), detail::BigFloat(-1))),
              1e-48);
  }
}

TEST(Refine, RecognisesFractions) {
  const tables::Table exact = tables::load("Dormand-Prince");
  const tables::Table refined = *refine(rounded(exact, 12), {.fractions = true}).table;
  const auto entries = entries_of(refined);
  for (const auto& [name, x] : entries_of(exact)) {
    EXPECT_TRUE(exact_value(entries.at(name)) == exact_value(x))
        << name << " " << entries.at(name).text();
  }
}

TEST(Refine, FindsTheOrdersOfAShortTableWithNoClaims) {
  tables::Table table = rounded(tables::load("Radau-IIA3"), 5);
  table.order.reset();
  const Refinement refinement = refine(table);
  EXPECT_EQ(refinement.order, 5);
  ASSERT_TRUE(refinement.table) << refinement.failure;
  EXPECT_EQ(check(*refinement.table).method.order, 5);
}

TEST(Refine, LeavesAnExactTableAlone) {
  const tables::Table table = tables::load("ARK2");
  EXPECT_EQ(tables::to_json(*refine(table, {.digits = 500}).table), tables::to_json(table));
}

TEST(Refine, DoesNotHideAMisprint) {
  const tables::Table table = rounded(tables::load("Tsitouras"), 16);
  const Refinement gross = refine(with_entry(table, "A[4][1]", "-2.897153057105493"));
  EXPECT_FALSE(gross.table);
  EXPECT_THAT(gross.failure, HasSubstr("misprint"));
  const Refinement slight = refine(with_entry(table, "A[4][1]", "2.897153857105493"));
  EXPECT_THAT(slight.warnings, Contains(HasSubstr("misprint")));
}

TEST(Refine, GivesQuadruplePrecisionRunsEveryDigit) {
  const detail::Precision precision(60);
  for (const std::string& name : tables::names()) {
    const tables::Table table = tables::load(name);
    const tables::Method method = verified_method(table, {.digits = 36});
    EXPECT_EQ(method.order, table.order) << name;
    const auto scheme = map_scheme(
        method.scheme, [](const detail::Rounded& x) { return x.as<detail::BigFloat>(); });
    proving::Forest forest = proving::Forest::of(scheme.parts);
    proving::Weights<detail::BigFloat> weights(scheme, forest);
    detail::BigFloat largest = 0;
    for (int order = 1; order <= method.order; ++order) {
      for (const proving::TreeId t : forest.of_order(order)) {
        largest = std::max(largest, detail::BigFloat(abs(weights.residual({scheme.solution, t}))));
      }
    }
    EXPECT_LT(largest, 1e-36) << name;
  }
}

}  // namespace stagecraft::ordercheck
