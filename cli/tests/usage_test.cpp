#include "program.hpp"

namespace stagecraft::cli {

TEST_F(Program, HelpGoesToStandardOutput) {
  const Outcome outcome = run({"--help"});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.out, testing::HasSubstr("Exit status"));
}

TEST_F(Program, MissingOrUnknownCommandIsAUsageError) {
  EXPECT_EQ(run({}).status, 2);
  const Outcome outcome = run({"frobnicate"});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, testing::HasSubstr("frobnicate"));
  EXPECT_EQ(outcome.out, "");
}

}  // namespace stagecraft::cli
