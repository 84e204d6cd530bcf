#include "program.hpp"

namespace stagecraft::cli {
namespace {

// Kutta's methods with c = (0, u, 1), as far as the quadrature conditions fix them.
constexpr const char* kutta_family = R"json({"kind": "rk", "order": 3,
  "let": {"b2": "1/(6*u*(1 - u))", "b3": "(2 - 3*u)/(6 - 6*u)"},
  "A": [[0], ["u"], ["1 - lambda", "lambda"]], "b": ["1 - b2 - b3", "b2", "b3"]})json";

}  // namespace

TEST_F(Program, ConditionsOfAFamilyArePolynomialsInItsParameters) {
  write("family.json", kutta_family);
  const nlohmann::json json = run({"conditions", "family.json", "--json"}).json();
  // b3·λ·u = 1/6 becomes (2 − 3u) λ u = 1 − u.
  ASSERT_EQ(json["conditions"].size(), 1U);
  EXPECT_EQ(json["conditions"][0]["left"], "3*u^2*lambda - 2*u*lambda - u");
  EXPECT_EQ(json["conditions"][0]["right"], "-1");
  EXPECT_THAT(json["nonzero"].get<std::vector<std::string>>(),
              testing::UnorderedElementsAre("u", "u - 1"));
}

TEST_F(Program, SetPicksOneMemberOfAFamily) {
  write("family.json", kutta_family);
  EXPECT_THAT(run({"conditions", "family.json", "--set", "u=1/2"}).out,
              testing::HasSubstr("lambda = 2"));
  for (const char* command : {"conditions", "check"}) {
    EXPECT_EQ(run({command, "family.json", "--set", "u=1/2", "--set", "lambda=2"}).status, 0);
    EXPECT_EQ(run({command, "family.json", "--set", "u=1/2", "--set", "lambda=3"}).status, 1);
    EXPECT_EQ(run({command, "family.json", "--set", "u=1", "--set", "lambda=2"}).status, 2);
  }
}

TEST_F(Program, ConditionsInSympyAvoidPythonsKeywords) {
  write("family.json", kutta_family);
  EXPECT_THAT(run({"conditions", "family.json", "--to", "sympy"}).out,
              testing::HasSubstr("3*u**2*_2 - 2*u*_2 - u + 1,"));
}

TEST_F(Program, ConditionsRefuseWhatIsNoPolynomial) {
  write("root.json", R"json({"kind": "rk", "A": [["sqrt(x)"]], "b": [1]})json");
  const Outcome outcome = run({"conditions", "root.json"});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, testing::HasSubstr("A[1][1]"));
}

}  // namespace stagecraft::cli
