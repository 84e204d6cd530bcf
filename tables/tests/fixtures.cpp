#include "fixtures.hpp"

#include <map>

namespace stagecraft::tables {

testing::AssertionResult same_entries(const Table& x, const Table& y, double tolerance) {
  if (x.kind() != y.kind())
    return testing::AssertionFailure() << x.kind() << " is not " << y.kind();
  const detail::Precision guard(100);
  std::map<std::string, std::vector<detail::BigFloat>> values;
  for (const Table* table : {&x, &y}) {
    detail::for_each_entry(table->coefficients,
                           [&](const detail::Entry& entry, const detail::Coefficient& value) {
                             values[to_string(entry)].push_back(float_value(value));
                           });
  }
  for (const auto& [entry, pair] : values) {
    if (pair.size() == 1 && entry.find("c[") != std::string::npos) continue;
    if (pair.size() == 1) return testing::AssertionFailure() << "only one has " << entry;
    if (abs(pair[0] - pair[1]) > tolerance * (1 + abs(pair[0]))) {
      return testing::AssertionFailure() << entry << ": " << pair[0] << " is not " << pair[1];
    }
  }
  const auto* first = std::get_if<detail::Merk<detail::Coefficient>>(&x.coefficients);
  if (first != nullptr &&
      first->groups != std::get<detail::Merk<detail::Coefficient>>(y.coefficients).groups) {
    return testing::AssertionFailure() << "the groups differ";
  }
  return testing::AssertionSuccess();
}

std::vector<Table> tables_of_every_kind() {
  std::vector<Table> all{
      as_mis(load("Knoth-Wolke")),
      parse(R"js({"kind": "gark", "partitions": ["slow", "it's fast"], "order": 1,
                  "A": [[[[0]], [[0, 0]]], [[[0], ["1/2"]], [[], ["1/2"]]]],
                  "b": [[1], [0, 1]], "b_embedded": [[1], [1, 0]]})js"),
      parse(R"js({"kind": "mis", "let": {"gamma": "1/8", "λ": "2*gamma"}, "alpha": [[], [], [0, 1]],
                  "beta": [[], ["λ"], ["-λ", 1]], "gamma": [[], [], [0, "gamma"]]})js"),
      parse(
          R"js({"kind": "rk", "name": "*/ \"$(x)\" 'é' % \\ #{", "source": "\\end{document} & \\\\ ",
                  "order": 1, "let": {"A": "2^(1/3)", "end": "cos(pi/18)^2", "lambda": "-1.5e-3"},
                  "A": [["1/(2 - A)", "-(A - 1)*-2"], ["lambda^-2*lambda^2/-(-3)", "1 - (end - cbrt(3))"]],
                  "b": ["-2^2 + 4.25", "3/(2*2)"]})js")};
  for (const std::string& name : names()) all.push_back(load(name));
  return all;
}

}  // namespace stagecraft::tables
