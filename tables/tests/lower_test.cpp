#include "stagecraft/tables/detail/lower.hpp"

#include <set>

#include "fixtures.hpp"

namespace stagecraft::tables {
namespace {

detail::Scheme<detail::Surd> lowered(const Table& table) {
  return detail::lower(detail::exact_coefficients(table).value());
}

/// Each stage's increment per unit step on y' = 1, when `part` alone carries that 1.
std::vector<detail::Surd> clock_of(const detail::Scheme<detail::Surd>& scheme, std::size_t part) {
  std::vector<detail::Surd> clock;
  for (const auto& stage : scheme.stages) {
    detail::Surd time;
    for (const auto& term : stage.start) time += term.weight * clock.at(term.stage);
    for (const auto& term : stage.slopes) time += term.part == part ? term.weight : 0;
    if (stage.fast) {
      if (stage.fast->part == part) time += stage.fast->length;
      for (const auto& term : stage.fast->drift) time += term.weight * clock.at(term.stage);
      for (const auto& term : stage.fast->forcing) {
        for (std::size_t k = 0; term.part == part && k < term.polynomial.size(); ++k) {
          time += term.polynomial[k] / static_cast<int>(k + 1);
        }
      }
    }
    clock.push_back(time);
  }
  return clock;
}

TEST(Lowering, EveryPartKeepsTheTimeOfEveryStage) {
  const detail::Precision guard(30);
  for (const Table& table : tables_of_every_kind()) {
    if (!detail::exact_coefficients(table) || table.kind() == "gark" || table.kind() == "merb")
      continue;
    const auto scheme = lowered(table);
    for (std::size_t part = 0; part < scheme.parts.size(); ++part) {
      const std::vector<detail::Surd> clock = clock_of(scheme, part);
      for (std::size_t i = 0; i < clock.size(); ++i) {
        ASSERT_LT(abs(to_big_float(clock[i] - scheme.stages[i].c[part])), 1e-10)
            << table.name << ", stage " << i;
      }
    }
  }
}

TEST(Lowering, TheMisMethodOfKnothWolkeIsThePublishedTable) {
  const auto slow =
      std::get<detail::Rk<detail::Surd>>(detail::exact_coefficients(load("Knoth-Wolke")).value());
  const auto published =
      std::get<detail::Mri<detail::Surd>>(detail::exact_coefficients(load("MIS-KW3")).value());
  EXPECT_EQ(detail::to_mri(slow).c, published.c);
  EXPECT_EQ(detail::to_mri(slow).omega, published.omega);
  EXPECT_THAT(refusal([] { as_mis(load("Gauss2")); }), HasSubstr("explicit first stage"));
  EXPECT_THAT(refusal([] { as_mis(load("ARK2")); }), HasSubstr(":explicit"));
}

TEST(Lowering, ARestartedStageOfNoLengthListsEachSlopeOnce) {
  const auto scheme =
      lowered(parse(R"({"kind": "mri-sr", "c": [0, 1, 0, 1], "omega": [[], [1], [1, -1], [1]],
                                        "gamma": [[], [], [2, 1, -3], []]})"));
  const auto& stage = scheme.stages[2];
  EXPECT_FALSE(stage.fast);
  std::map<std::pair<std::size_t, std::size_t>, detail::Surd> slopes;
  for (const auto& term : stage.slopes)
    EXPECT_TRUE(slopes.try_emplace({term.part, term.stage}, term.weight).second);
  EXPECT_EQ(slopes, (decltype(slopes){{{0, 0}, 1}, {{0, 1}, -1}, {{1, 0}, 3}, {{1, 2}, -3}}));
}

TEST(Rounding, ThreeDoublesHoldFortySevenDigits) {
  const detail::Precision guard(60);
  const detail::Rounded x = method("Gauss2").scheme.stages[0].c[0];
  EXPECT_LT(abs(detail::BigFloat(x.high) + x.middle + x.low - (3 - sqrt(detail::BigFloat(3))) / 6),
            1e-47);
  EXPECT_EQ(method("RK4").scheme.stages[4].slopes[0].weight.as<double>(), 1.0 / 6);
}

TEST(Rounding, EqualNumbersStayEqual) {
  const Table table =
      parse(R"js({"kind": "mri", "let": {"g": "2^(-4/3)"}, "c": [0, "g^2/g", "(g + 7*g)/8", 1],
                                  "gamma": [[], ["g"], ["-g", 0, "g"], ["1 - g"]]})js");
  const auto scheme = detail::round_table(table, 1, 0).scheme;
  EXPECT_EQ(scheme.stages[1].c, scheme.stages[2].c);
  EXPECT_FALSE(scheme.stages[2].fast);
}

TEST(Entries, AreNamedAsTheFileHasThem) {
  std::set<std::string> seen;
  for (const char* name : {"ARS222", "MRI-GARK-ERK33a"}) {
    detail::for_each_entry(load(name).coefficients,
                           [&](const detail::Entry& entry, const detail::Coefficient& x) {
                             seen.insert(to_string(entry) + '=' + x.text());
                           });
  }
  EXPECT_THAT(seen, testing::IsSupersetOf(
                        {"explicit.A[3][1]=delta", "implicit.b[3]=gamma", "omega[1][2][1]=1/3"}));
}

}  // namespace
}  // namespace stagecraft::tables
