#include "program.hpp"

namespace stagecraft::cli {

TEST_F(Program, ListGivesNamesKindsAndOrders) {
  const nlohmann::json list = run({"list", "--json"}).json();
  const auto rk4 = std::find_if(list.begin(), list.end(),
                                [](const auto& table) { return table["name"] == "RK4"; });
  ASSERT_NE(rk4, list.end());
  EXPECT_EQ((*rk4)["kind"], "rk");
  EXPECT_EQ((*rk4)["order"], 4);
  EXPECT_TRUE(rk4->at("embedded_order").is_null());
  const std::string text = run({"list", "--kind", "merk"}).out;
  EXPECT_THAT(
      text, testing::AllOf(testing::HasSubstr("MERK43"), testing::Not(testing::HasSubstr("RK4 "))));
}

TEST_F(Program, ConvertTakesAPastedTableauToAFile) {
  write("pasted.txt", "0 |\na | a\n  | 1 - 1/(2*a)   1/(2*a)\n");
  ASSERT_EQ(run({"convert", "pasted.txt", "--set", "a=2/3", "-o", "ralston.m"}).status, 0);
  EXPECT_THAT(read("ralston.m"), testing::HasSubstr("a = 2/3;"));
  EXPECT_EQ(run({"check", "ralston.m", "--json"}).json()["order"], 2);
  EXPECT_EQ(run({"convert", "ralston.m"}).json()["A"][1][0], "a");
}

TEST_F(Program, ConvertNeverLosesAFile) {
  write("good.txt", "0 |\n| 1\n");
  write("bad.json", R"({"kind": "rk", "A": [[0]], "b": ["1/0"]})");
  EXPECT_EQ(run({"convert", "good.txt", "-o", "./good.txt"}).status, 2);
  const Outcome outcome = run({"convert", "bad.json", "-o", "good.txt"});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, testing::HasSubstr("bad.json:1: b[1]"));
  EXPECT_EQ(read("good.txt"), "0 |\n| 1\n");
}

TEST_F(Program, ConvertGivesArkodeTheProvedOrder) {
  write("euler.json", R"({"kind": "rk", "order": 2, "A": [[0]], "b": [1]})");
  const Outcome outcome = run({"convert", "euler.json", "--to", "sundials"});
  EXPECT_THAT(outcome.out, testing::HasSubstr("B->q = 1;"));
  EXPECT_THAT(outcome.err, testing::HasSubstr("warning"));
}

}  // namespace stagecraft::cli
