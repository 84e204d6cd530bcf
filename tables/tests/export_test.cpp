#include <fmt/format.h>

#include <cstdlib>

#include "fixtures.hpp"
#include "stagecraft/tables/convert.hpp"
#include "stagecraft/tables/detail/files.hpp"

namespace stagecraft::tables {
namespace {

bool shell_succeeds(const Scratch& folder, const std::string& command) {
  return std::system(
             fmt::format("cd '{}' && ({}) >log 2>&1", folder.path().string(), command).c_str()) ==
         0;
}

TEST(Export, ThenImportGivesTheSameTable) {
  for (const Table& table : tables_of_every_kind()) {
    for (const Format format :
         {Format::json, Format::latex, Format::matlab, Format::python, Format::julia}) {
      const std::string text = convert(table, format);
      ASSERT_EQ(refusal_of(text), "(nothing was refused)") << text;
      const Table again = parse(text);
      const Table expected = format == Format::json ? table : detail::written_out(table);
      ASSERT_TRUE(same_entries(expected, again)) << text;
      ASSERT_EQ(
          std::tie(table.name, table.source, table.aliases, table.order, table.embedded_order),
          std::tie(again.name, again.source, again.aliases, again.order, again.embedded_order));
      ASSERT_EQ(detail::exact_coefficients(expected).has_value(),
                detail::exact_coefficients(again).has_value());
    }
  }
}

TEST(Export, KeepsTheDigitsThatWereShown) {
  const Table table = parse(R"({"kind": "rk", "A": [[0.43586650]], "b": [1]})");
  for (const Format format :
       {Format::json, Format::latex, Format::matlab, Format::python, Format::julia}) {
    EXPECT_THAT(convert(table, format), HasSubstr("0.43586650"));
  }
  EXPECT_THAT(convert(load("RK4"), Format::sundials),
              HasSubstr("SUN_RCONST(0." + std::string(40, '3') + ')'));
}

TEST(Export, SaysWhatArkodeLacks) {
  EXPECT_THAT(refusal([] { convert(tables_of_every_kind()[1], Format::sundials); }),
              HasSubstr("no GARK"));
  EXPECT_THAT(refusal([] { convert(as_mis(load("RK4")), Format::sundials); }),
              HasSubstr("claims no order"));
}

TEST(Export, LatexCompilesAndFitsItsPage) {
  const Scratch folder;
  if (!shell_succeeds(folder, "pdflatex --version")) GTEST_SKIP() << "pdflatex is not installed";
  std::vector<Table> list = tables_of_every_kind();
  list.resize(4);
  for (const char* name : {"Verner-16-8-9", "ARK548L2SA", "IMEX-MRI-GARK4", "MERK43", "ARS222"})
    list.push_back(load(name));
  for (const Table& table : list) {
    detail::write_file(folder / "t.tex", convert(table, Format::latex));
    EXPECT_TRUE(shell_succeeds(folder, "pdflatex -no-shell-escape -halt-on-error t.tex </dev/null"))
        << table.name;
    EXPECT_TRUE(shell_succeeds(folder, "! grep Overfull t.log && grep '(1 page' t.log"))
        << table.name;
  }
}

}  // namespace
}  // namespace stagecraft::tables
