// The multirate kinds. What the engine cannot run is still read, since it can be analysed.
#include <fmt/format.h>

#include <algorithm>

#include "read/reader.hpp"
#include "stagecraft/tables/detail/limits.hpp"
#include "stagecraft/tables/detail/text.hpp"

namespace stagecraft::detail {
namespace {

/// The items for θ⁰, θ¹, …, each with `rank` indices. A lone one may do without the outer brackets.
std::vector<Value> powers_of(const Value& root, std::string_view key, int rank) {
  const auto value = root.find(key);
  if (!value || value->size() == 0) return {};
  const auto has_arrays = [](const Node& node) {
    return std::ranges::any_of(node.items,
                               [](const Node& item) { return item.kind == Node::Kind::array; });
  };
  if (rank == 1 ? !has_arrays(value->node())
                : std::ranges::none_of(value->node().items, has_arrays)) {
    return {*value};
  }
  if (value->size() > max_coupling_matrices) {
    value->fail(fmt::format("has {} powers of θ, beyond the limit of {}.", value->size(),
                            max_coupling_matrices));
  }
  std::vector<Value> powers;
  for (std::size_t k = 0; k < value->size(); ++k) powers.push_back((*value)[k]);
  return powers;
}

Row<Coefficient> read_abscissae(const Value& value, EntryReader& reader) {
  const std::size_t s = stage_count(value, 2);
  Row<Coefficient> c = reader.vector(value, s);
  require_zeros(value, {c[0]}, 0, "the first stage is the start of the step");
  const Precision guard(50);
  const Coefficient::Data& last = c.back().data();
  if (last.is_free || abs(last.estimate - 1) > 2 * last.radius + 1e-40) {
    value[s - 1].fail(fmt::format("is {}, but must be 1: the last stage is the end of the step.",
                                  quote(last.text)));
  }
  return c;
}

void read_part(const Value& root, EntryReader& reader, const std::string& key, std::size_t s,
               std::vector<Rows<Coefficient>>& arrays, Rows<Coefficient>& embedded) {
  for (const Value& power : powers_of(root, key, 2)) {
    if (power.size() == s + 1) {
      power.fail(fmt::format(
          "has {} rows, but c has {} stages. An embedded row belongs under {}_embedded.", s + 1, s,
          key));
    }
    arrays.push_back(reader.matrix(power, s, s));
    require_zeros(power[0], arrays.back()[0], 0, "the first stage is the start of the step");
  }
  for (const Value& power : powers_of(root, key + "_embedded", 1)) {
    if (arrays.empty()) power.fail(fmt::format("is given, but {} is not.", key));
    embedded.push_back(reader.row(power, s));
  }
}

Coupling<Coefficient> read_coupling(const Value& root, EntryReader& reader) {
  Coupling<Coefficient> table{read_abscissae(root.at("c"), reader)};
  read_part(root, reader, "omega", table.c.size(), table.omega, table.omega_embedded);
  read_part(root, reader, "gamma", table.c.size(), table.gamma, table.gamma_embedded);
  if (!table.omega.empty() && !table.gamma.empty() &&
      table.omega_embedded.empty() != table.gamma_embedded.empty()) {
    root.fail(
        "has only one of omega_embedded and gamma_embedded. Give both, with zeros if need be, or "
        "neither.");
  }
  return table;
}

/// Checks that each stage but the first is in one group.
std::vector<std::vector<std::size_t>> read_groups(const Value& value, std::size_t s) {
  std::vector<std::vector<std::size_t>> groups(stage_count(value));
  std::vector<bool> is_listed(s + 1, false);
  for (std::size_t g = 0; g < groups.size(); ++g) {
    for (std::size_t k = 0; k < stage_count(value[g]); ++k) {
      const Value member = value[g][k];
      const std::size_t stage =
          fold(member.text()) == "embedded"
              ? s
              : static_cast<std::size_t>(member.integer(2, static_cast<int>(s) + 1) - 1);
      if (is_listed[stage]) member.fail("is listed twice. Each stage belongs to one group.");
      is_listed[stage] = true;
      groups[g].push_back(stage);
    }
  }
  for (std::size_t i = 1; i < s; ++i) {
    if (!is_listed[i]) value.fail(fmt::format("leaves out stage {}. Add it to a group.", i + 1));
  }
  return groups;
}

/// The row that forces a group may only name lower stages, of earlier groups.
void check_forcing_rows(const Value& root, const Merk<Coefficient>& table) {
  const std::size_t s = table.c.size();
  std::vector<bool> is_ready(s + 1, false);
  is_ready[0] = true;
  for (const auto& group : table.groups) {
    const std::size_t i = std::ranges::min(group);
    const std::vector<Value> powers =
        i < s ? powers_of(root, "omega", 2) : powers_of(root, "omega_embedded", 1);
    if (powers.empty())
      root.fail("needs omega_embedded, since the embedding is a group of its own.");
    for (std::size_t k = 0; k < powers.size(); ++k) {
      Row<Coefficient> row = i < s ? table.omega[k][i] : table.omega_embedded[k];
      for (std::size_t j = 0; j < i; ++j) {
        if (is_ready[j]) row[j] = {};
      }
      require_zeros(i < s ? powers[k][i] : powers[k], row, 0,
                    "a group is forced only by lower stages of earlier groups");
    }
    for (const std::size_t member : group) is_ready[member] = true;
  }
  if (!table.omega_embedded.empty() && !is_ready[s]) {
    root.at("groups").fail(
        "leaves out the embedding. Add \"embedded\" to the group whose solve gives it.");
  }
}

}  // namespace

Mri<Coefficient> read_mri(const Value& root, EntryReader& reader) {
  Mri<Coefficient> table{read_coupling(root, reader)};
  if (table.omega.empty() && table.gamma.empty()) root.fail("needs omega, gamma or both.");
  return table;
}

MriSr<Coefficient> read_mri_sr(const Value& root, EntryReader& reader) {
  MriSr<Coefficient> table{read_coupling(root, reader)};
  if (table.omega.empty()) root.fail("needs the key \"omega\".");
  if (table.gamma.size() > 1 || table.gamma_embedded.size() > 1) {
    root.at(table.gamma.size() > 1 ? "gamma" : "gamma_embedded")
        .fail("has several powers of θ, but in kind mri-sr it is constant. Give one.");
  }
  return table;
}

Merk<Coefficient> read_merk(const Value& root, EntryReader& reader) {
  Merk<Coefficient> table{read_coupling(root, reader)};
  if (table.omega.empty()) root.fail("needs the key \"omega\".");
  table.groups = read_groups(root.at("groups"), table.c.size());
  check_forcing_rows(root, table);
  return table;
}

Spc<Coefficient> read_spc(const Value& root, EntryReader& reader) {
  const Value A = root.at("A");
  const std::size_t s = stage_count(A);
  Spc<Coefficient> table{reader.matrix(A, s, s)};
  for (const Value& row : powers_of(root, "gamma", 1)) table.gamma.push_back(reader.vector(row, s));
  for (const Value& row : powers_of(root, "gamma_embedded", 1))
    table.gamma_embedded.push_back(reader.vector(row, s));
  if (table.gamma.empty()) root.fail("needs the key \"gamma\".");
  return table;
}

Merb<Coefficient> read_merb(const Value& root, EntryReader& reader) {
  const Value groups = root.at("groups");
  Merb<Coefficient> table{read_abscissae(root.at("c"), reader)};
  const std::size_t s = table.c.size();
  table.groups = read_groups(groups, s);
  for (std::size_t g = 0; g < table.groups.size(); ++g) {
    std::vector<BigFloat> seen(1, 0);  // The next forcing interpolates at these.
    for (const std::size_t member : table.groups[g]) {
      if (member == s) groups[g].fail("names an embedding, but kind merb has none.");
      const Coefficient::Data& c = table.c[member].data();
      if (seen.size() > max_nodes || (!c.is_free && std::ranges::count(seen, c.estimate) > 0))
        groups[g].fail(fmt::format(
            "needs up to {} abscissae that differ from 0 and from one another.", max_nodes));
      seen.push_back(c.estimate);
    }
  }
  return table;
}

Mis<Coefficient> read_general_mis(const Value& root, EntryReader& reader) {
  const std::size_t size = stage_count(root.at("beta"), 2);
  const auto strictly_lower = [&](const Value& value) {
    Rows<Coefficient> matrix = reader.matrix(value, size, size);
    for (std::size_t i = 0; i < size; ++i) {
      require_zeros(value[i], matrix[i], i,
                    "the matrix is strictly lower triangular, with a first row of zeros");
    }
    return matrix;
  };
  return {strictly_lower(root.at("alpha")), strictly_lower(root.at("beta")),
          strictly_lower(root.at("gamma"))};
}

}  // namespace stagecraft::detail
