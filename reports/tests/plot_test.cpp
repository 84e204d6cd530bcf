#include "stagecraft/reports/detail/plot.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <cmath>
#include <cstdlib>
#include <fstream>
#include <sstream>

#include "markup.hpp"
#include "stagecraft/tables/error.hpp"

namespace stagecraft::detail {
namespace {

using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

class Plot : public testing::Test {
 protected:
  Plot() { std::filesystem::create_directories(folder); }
  ~Plot() override { std::filesystem::remove_all(folder); }

  std::string read(const std::string& name) const {
    std::ostringstream text;
    text << std::ifstream(folder / name).rdbuf();
    return text.str();
  }

  static Figure named(const std::string& name) {
    return {{{.title = name,
              .x = {name},
              .y = {"error", true},
              .series = {{name, {{1, 1}, {2, 8}, {4, 64}}, Stroke::line_and_markers}}}}};
  }

  std::filesystem::path folder =
      std::filesystem::temp_directory_path() / ("stagecraft-plot-" + std::to_string(getpid()));
};

TEST_F(Plot, TheExtensionPicksTheFormat) {
  EXPECT_THAT(write_figure(named("a"), folder / "a.svg"), HasSubstr("<svg"));
  EXPECT_THAT(write_figure(named("a"), folder / "a.pdf"), StartsWith("%PDF"));
  EXPECT_THAT(write_figure(named("a"), folder / "a.PNG"), StartsWith("\x89PNG"));
  EXPECT_THROW(write_figure(named("a"), folder / "a.jpg"), InputError);
  EXPECT_THROW(write_figure(named("a"), folder / "missing" / "a.svg"), InputError);
}

TEST_F(Plot, KeepsItsDataAndScript) {
  write_figure(named("a"), folder / "a.svg");
  EXPECT_EQ(read("a.csv"), "x,y,panel,series\n1,1,a,a\n2,8,a,a\n4,64,a,a\n");
  EXPECT_THAT(read("a.gp"), HasSubstr("./a.csv"));
}

TEST_F(Plot, SparesAUsersFileOfTheSameName) {
  std::ofstream(folder / "a.csv") << "0,0\n1,0\n";
  write_figure(named("a"), folder / "a.svg");
  EXPECT_EQ(read("a.csv"), "0,0\n1,0\n");
  EXPECT_THAT(read("a.svg.csv"), StartsWith("x,y"));
}

TEST_F(Plot, NamesStayText) {
  for (const std::string name : {"it's", "'quoted'", "''", "`echo x`", "a_1^2 @b {c}", "say \"x\"",
                                 "100%s", "a\\", "a;b#c"}) {
    EXPECT_THAT(write_figure(named(name), folder / "a.svg"), HasSubstr(">" + name + "<"));
  }
  const std::string svg = write_figure(named("<b>A&B&#x</b>\n\xff"), folder / "a.svg");
  EXPECT_THAT(svg, Not(HasSubstr("<b>")));
  EXPECT_THAT(svg, Not(HasSubstr("A&B")));
  EXPECT_THAT(svg, Not(HasSubstr("&#x")));
  EXPECT_THAT(svg, Not(HasSubstr("\xff")));
}

TEST_F(Plot, FileNamesStayNames) {
  for (const std::string name : {"|a", "<a", "it's `a` \"b\"", "-e"}) {
    write_figure(named("a"), folder / (name + ".svg"));
    EXPECT_THAT(read(name + ".svg"), HasSubstr("</svg>"));
  }
}

TEST_F(Plot, DrawsPanelsWithNothingInThem) {
  const Figure figure{{{.x = {"h", true}, .y = {"e", true}, .series = {{"zero", {{1, 0}}}}},
                       {.note = "empty"},
                       {.x = {"h", true}, .y = {"e", true}, .series = {{"one", {{1, 1}}}}}}};
  EXPECT_THAT(write_figure(figure, folder / "a.svg"), HasSubstr("empty"));
}

TEST_F(Plot, SaysHowToGetGnuplot) {
  const char* const found = std::getenv("PATH");
  const std::string path = found != nullptr ? found : "";
  setenv("PATH", folder.c_str(), 1);
  EXPECT_THAT([&] { write_figure(named("a"), folder / "a.svg"); },
              testing::ThrowsMessage<GnuplotError>(HasSubstr("apt install gnuplot")));
  setenv("PATH", path.c_str(), 1);
  EXPECT_THAT(read("a.gp"), HasSubstr("plot"));
  EXPECT_FALSE(std::filesystem::exists(folder / "a.svg"));
}

TEST(ReferenceSlope, HasItsSlopeAndLiesBelowThePoints) {
  const Series guide = reference_slope({{1, 1}, {2, 8}, {4, 64}}, 3, "order 3");
  const PlotPoint first = guide.points.front();
  const PlotPoint last = guide.points.back();
  EXPECT_NEAR(std::log(last.y / first.y) / std::log(last.x / first.x), 3, 1e-12);
  EXPECT_LT(last.y, 64);
}

TEST(Markup, EscapesForEachFormat) {
  EXPECT_EQ(csv_field("a,\"b\""), "\"a,\"\"b\"\"\"");
  EXPECT_EQ(csv_field("=1+1"), "'=1+1");
  EXPECT_EQ(html_text("<a href='x'>&\""), "&lt;a href=&#39;x&#39;&gt;&amp;&quot;");
  EXPECT_EQ(shortened("αβγδεζηθ", 5), "αβ…ηθ");
}

}  // namespace
}  // namespace stagecraft::detail
