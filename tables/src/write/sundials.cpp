// C for ARKODE in SUNDIALS 6 and 7: one function that makes the table.
#include <fmt/format.h>

#include <algorithm>

#include "stagecraft/tables/detail/lower.hpp"
#include "stagecraft/tables/detail/text.hpp"
#include "syntax/characters.hpp"
#include "write/writers.hpp"

namespace stagecraft::detail::formats {
namespace {

/// Enough for quadruple precision.
constexpr int c_digits = 40;

/// SUNDIALS 7.2 brought embeddings for multirate tables, MRI-SR and MERK.
constexpr std::string_view is_7_2_or_later =
    "SUNDIALS_VERSION_MAJOR * 100 + SUNDIALS_VERSION_MINOR >= 702";

/// Nothing in it can end a C comment, start another, or splice a line.
std::string c_comment_text(const std::string& text) {
  std::string safe = printable(text);
  std::ranges::replace_if(
      safe, [](char c) { return c == '*' || c == '\\' || c == '?'; }, '_');
  return safe;
}

std::string c_identifier(const std::string& name) {
  std::string identifier = is_letter(name.empty() ? ' ' : name[0]) ? "" : "method_";
  for (const char c : name) identifier += is_word(c) ? c : '_';
  return identifier;
}

class SundialsWriter {
 public:
  explicit SundialsWriter(const tables::Table& table)
      : table_(table), name_(c_identifier(table.name)) {}

  std::string operator()(const Rk<BigFloat>& table) const {
    return heading("arkode_butcher", "ERKStepSetTable or ARKStepSetTables",
                   "ARKodeButcherTable_Free") +
           butcher(table, "");
  }
  std::string operator()(const Ark<BigFloat>& table) const {
    return heading("arkode_butcher", "ARKStepSetTables", "ARKodeButcherTable_Free") +
           butcher(table.explicit_part, "_explicit") + butcher(table.implicit_part, "_implicit");
  }
  std::string operator()(const Mri<BigFloat>& table) const {
    return coupling(table, table.gamma.empty()   ? "EXPLICIT"
                           : table.omega.empty() ? "IMPLICIT"
                                                 : "IMEX");
  }
  std::string operator()(const MriSr<BigFloat>& table) const { return coupling(table, "SR"); }
  std::string operator()(const Merk<BigFloat>& table) const {
    std::string groups = fmt::format("  C->ngroup = {};\n", table.groups.size());
    for (std::size_t g = 0; g < table.groups.size(); ++g) {
      for (std::size_t k = 0; k < table.groups[g].size(); ++k) {
        groups += fmt::format("  C->group[{}][{}] = {};\n", g, k, table.groups[g][k]);
      }
    }
    return coupling(table, "MERK", groups);
  }
  std::string operator()(const MisOuter<BigFloat>& table) const {
    return (*this)(to_mri(table.outer));
  }
  std::string operator()(const Gark<BigFloat>&) const { refuse("GARK tables"); }
  std::string operator()(const Mis<BigFloat>&) const {
    refuse("MIS tables with alpha, beta and gamma");
  }
  template <class Other>
  std::string operator()(const Other&) const {
    refuse(fmt::format("Butcher or coupling table for kind {}", table_.kind()));
  }

 private:
  [[noreturn]] void refuse(std::string_view what) const {
    throw InputError(fmt::format("{} cannot be written for SUNDIALS: ARKODE has no {}.",
                                 printable(table_.name), what));
  }

  std::string heading(std::string_view header, std::string_view use,
                      std::string_view release) const {
    if (!table_.order) {
      throw InputError(fmt::format("{} claims no order, and ARKODE needs one. Set its order.",
                                   printable(table_.name)));
    }
    return fmt::format(
        "/* {}{}{}\n   Pass the result to {}, then to {}.\n   It is NULL if memory runs out. "
        "*/\n#include <arkode/{}.h>\n",
        c_comment_text(table_.name), table_.source.empty() ? "" : ": ",
        c_comment_text(table_.source), use, release, header);
  }

  /// ARKODE's arrays start as zeros.
  static std::string fill(const std::string& array, const Row<BigFloat>& row) {
    std::string text;
    for (std::size_t j = 0; j < row.size(); ++j) {
      if (!row[j].is_zero())
        text +=
            fmt::format("  {}[{}] = SUN_RCONST({});\n", array, j, decimal_text(row[j], c_digits));
    }
    return text;
  }

  /// Item k of `rows` goes to the array that `place` names with k in its braces.
  static std::string fill_rows(const std::string& place, const Rows<BigFloat>& rows) {
    std::string text;
    for (std::size_t k = 0; k < rows.size(); ++k)
      text += fill(fmt::format(fmt::runtime(place), k), rows[k]);
    return text;
  }

  std::string butcher(const Rk<BigFloat>& table, std::string_view suffix) const {
    const bool is_embedded = !table.b_embedded.empty();
    return fmt::format(
        "\nARKodeButcherTable {}{}_table(void)\n{{\n"
        "  ARKodeButcherTable B = ARKodeButcherTable_Alloc({}, {});\n  if (!B) return B;\n"
        "  B->q = {};\n  B->p = {};\n{}{}{}{}  return B;\n}}\n",
        name_, suffix, table.b.size(), is_embedded ? "SUNTRUE" : "SUNFALSE", *table_.order,
        is_embedded ? table_.embedded_order.value_or(0) : 0, fill("B->c", rounded_abscissae(table)),
        fill_rows("B->A[{}]", table.A), fill("B->b", table.b), fill("B->d", table.b_embedded));
  }

  /// A row that sums to zero must not leave the arithmetic's last digits behind.
  static Row<BigFloat> rounded_abscissae(const Rk<BigFloat>& table) {
    Row<BigFloat> c = abscissae(table);
    for (BigFloat& x : c) {
      if (table.c.empty() && abs(x) < 1e-60) x = 0;
    }
    return c;
  }

  std::string coupling(const Coupling<BigFloat>& table, std::string_view type,
                       const std::string& groups = "") const {
    const std::size_t s = table.c.size();
    std::string text = heading("arkode_mristep", "MRIStepSetCoupling", "MRIStepCoupling_Free");
    if (type == "SR" || type == "MERK") {
      text += fmt::format(
          "\n#if !({})\n#error \"This kind of table needs SUNDIALS 7.2 or later\"\n#endif\n",
          is_7_2_or_later);
    }
    const std::size_t powers = std::max({table.omega.size(), table.gamma.size(),
                                         table.omega_embedded.size(), table.gamma_embedded.size()});
    text += fmt::format(
        "\nMRIStepCoupling {}_coupling(void)\n{{\n"
        "  MRIStepCoupling C = MRIStepCoupling_Alloc({}, {}, MRISTEP_{});\n  if (!C) return C;\n  "
        "C->q = {};\n{}",
        name_, powers, s, type, *table_.order, fill("C->c", table.c));
    for (std::size_t k = 0; k < table.omega.size(); ++k)
      text += fill_rows(fmt::format("C->W[{}][{{}}]", k), table.omega[k]);
    for (std::size_t k = 0; k < table.gamma.size(); ++k)
      text += fill_rows(fmt::format("C->G[{}][{{}}]", k), table.gamma[k]);
    if (!table.omega_embedded.empty() || !table.gamma_embedded.empty()) {
      text += fmt::format("#if {}\n  C->p = {};\n{}{}#endif\n", is_7_2_or_later,
                          table_.embedded_order.value_or(0),
                          fill_rows(fmt::format("C->W[{{}}][{}]", s), table.omega_embedded),
                          fill_rows(fmt::format("C->G[{{}}][{}]", s), table.gamma_embedded));
    }
    return text + groups + "  return C;\n}\n";
  }

  const tables::Table& table_;
  std::string name_;
};

}  // namespace

std::string to_sundials(const tables::Table& table) {
  const Precision guard(2 * c_digits);
  return std::visit(SundialsWriter(table), float_coefficients(table));
}

}  // namespace stagecraft::detail::formats
