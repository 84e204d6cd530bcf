#include "read/reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "registry.hpp"
#include "stagecraft/tables/detail/limits.hpp"
#include "stagecraft/tables/detail/text.hpp"

namespace stagecraft::detail {
namespace {

using Keys = std::vector<std::string>;

constexpr int max_claim = 2 * static_cast<int>(max_stages);

Keys with_heading(Keys keys) {
  keys.insert(keys.end(),
              {"format", "name", "kind", "order", "embedded_order", "source", "aliases"});
  return keys;
}

void read_heading(const Value& value, tables::Table& table) {
  if (const auto name = value.find("name"); name && !trim(name->text()).empty()) {
    table.name = trim(name->text());
  }
  if (const auto source = value.find("source")) table.source = trim(source->text());
  if (const auto aliases = value.find("aliases")) {
    table.aliases.clear();
    for (std::size_t k = 0; k < aliases->size(); ++k) {
      table.aliases.emplace_back(trim((*aliases)[k].text()));
    }
  }
  if (const auto order = value.find("order")) table.order = order->integer(0, max_claim);
  if (const auto order = value.find("embedded_order")) {
    table.embedded_order = order->integer(0, max_claim);
  }
}

/// An optional array: an empty one is absent.
std::optional<Value> find_array(const Value& value, std::string_view key) {
  std::optional<Value> found = value.find(key);
  if (found && found->size() == 0) return {};
  return found;
}

Rk<Coefficient> read_rk(const Value& value, EntryReader& reader) {
  const Value A = value.at("A");
  const Value b = value.at("b");
  const std::size_t s = stage_count(A);
  if (stage_count(b) != s) {
    b.fail(
        fmt::format("has length {}, but {} has {} row{}. Give one of each for every stage; [] is a "
                    "row of zeros.",
                    b.size(), A.path(), s, s == 1 ? "" : "s"));
  }
  Rk<Coefficient> table{reader.matrix(A, s, s), reader.vector(b, s)};
  if (const auto row = find_array(value, "b_embedded")) table.b_embedded = reader.vector(*row, s);
  if (const auto c = find_array(value, "c")) table.c = reader.vector(*c, s);
  return table;
}

/// A Butcher table inside another table: written out, or a registry name.
Rk<Coefficient> read_inner_rk(const Value& value, EntryReader& reader) {
  if (value.is_object()) {
    value.allow_keys(with_heading({"A", "b", "b_embedded", "c"}));
    if (const auto kind = value.find("kind"); kind && fold(kind->text()) != "rk") {
      kind->fail("must be \"rk\".");
    }
    return read_rk(value, reader);
  }
  const std::string& name = value.text();
  const std::optional<tables::Table> table = find_in_registry(name, {});
  if (!table) {
    value.fail(
        fmt::format("is {}, which is not in the registry.{}", quote(name), suggest_tables(name)));
  }
  if (table->kind() != "rk") {
    value.fail(
        fmt::format("must be of kind rk, but {} is of kind {}.", table->name, table->kind()));
  }
  return std::get<Rk<Coefficient>>(table->coefficients);
}

Ark<Coefficient> read_ark(const Value& root, EntryReader& reader) {
  const Value implicit = root.at("implicit");
  Ark<Coefficient> pair{read_inner_rk(root.at("explicit"), reader),
                        read_inner_rk(implicit, reader)};
  if (pair.explicit_part.b.size() != pair.implicit_part.b.size()) {
    implicit.fail(fmt::format(
        "has {} stages, but explicit has {}. Pad the shorter with zeros, or use kind gark.",
        pair.implicit_part.b.size(), pair.explicit_part.b.size()));
  }
  if (pair.explicit_part.b_embedded.empty() != pair.implicit_part.b_embedded.empty()) {
    root.at(pair.explicit_part.b_embedded.empty() ? "explicit" : "implicit")
        .fail("has no b_embedded, but the other half has. Give it for both or for neither.");
  }
  return pair;
}

/// One item for each partition: an array in their order, or an object with their names as keys.
std::vector<Value> per_partition(const Value& value, const Keys& names) {
  if (value.is_object()) {
    value.allow_keys(names);
  } else if (value.size() != names.size()) {
    value.fail(
        fmt::format("has length {}, but there are {} partitions.", value.size(), names.size()));
  }
  std::vector<Value> items;
  for (std::size_t p = 0; p < names.size(); ++p) {
    items.push_back(value.is_object() ? value.at(names[p]) : value[p]);
  }
  return items;
}

Keys read_partitions(const Value& value) {
  Keys names;
  for (std::size_t p = 0; p < stage_count(value); ++p) {
    const std::string name(trim(value[p].text()));
    if (name.empty() || std::ranges::find(names, name) != names.end()) {
      value[p].fail("needs a name of its own.");
    }
    names.push_back(name);
  }
  return names;
}

Gark<Coefficient> read_gark(const Value& root, EntryReader& reader) {
  Gark<Coefficient> table{read_partitions(root.at("partitions"))};
  std::size_t stages = 0;
  for (const Value& b : per_partition(root.at("b"), table.partitions)) {
    stages += stage_count(b);
    if (stages > max_stages) {
      b.fail(fmt::format("takes the partitions beyond the limit of {} stages in all.", max_stages));
    }
    table.b.push_back(reader.vector(b, b.size()));
  }
  for (const Value& blocks : per_partition(root.at("A"), table.partitions)) {
    const std::size_t rows = table.b[table.A.size()].size();
    auto& row_of_blocks = table.A.emplace_back();
    for (const Value& block : per_partition(blocks, table.partitions)) {
      row_of_blocks.push_back(reader.matrix(block, rows, table.b[row_of_blocks.size()].size()));
    }
  }
  if (const auto embedded = root.find("b_embedded")) {
    for (const Value& b : per_partition(*embedded, table.partitions)) {
      table.b_embedded.push_back(reader.vector(b, table.b[table.b_embedded.size()].size()));
    }
  }
  return table;
}

Rk<Coefficient> read_explicit_rk(const Value& value, EntryReader& reader) {
  Rk<Coefficient> table = read_inner_rk(value, reader);
  for (std::size_t i = 0; i < table.A.size(); ++i) {
    if (!std::ranges::all_of(std::span(table.A[i]).subspan(i), is_zero_entry))
      value.fail(fmt::format("must be explicit, but row {} of its A is not.", i + 1));
  }
  if (!starts_explicitly(table)) value.fail("must have c[1] = 0.");
  return table;
}

Rmis<Coefficient> read_rmis(const Value& root, EntryReader& reader) {
  return {read_explicit_rk(root.at("outer"), reader)};
}

Coefficients<Coefficient> read_mis(const Value& root, EntryReader& reader) {
  const auto outer = root.find("outer");
  const bool is_general = root.find("alpha") || root.find("beta") || root.find("gamma");
  if (is_general == outer.has_value()) root.fail("needs either outer, or alpha, beta and gamma.");
  const auto inner = root.find("inner");
  if (is_general) {
    Mis<Coefficient> table = read_general_mis(root, reader);
    if (inner) table.inner = read_explicit_rk(*inner, reader);
    if (table.beta.size() * table.inner.b.size() > max_generated_stages)
      inner->fail(
          fmt::format("takes the method beyond the limit of {} stages.", max_generated_stages));
    return table;
  }
  if (inner) inner->fail("goes with alpha, beta and gamma, not with outer.");
  MisOuter<Coefficient> table{read_inner_rk(*outer, reader)};
  if (!starts_explicitly(table.outer)) {
    outer->fail("must have an explicit first stage: the first row of A, and c[1], must be 0.");
  }
  return table;
}

struct KindReader {
  std::string name;
  Keys keys;
  Coefficients<Coefficient> (*read)(const Value&, EntryReader&);
};

template <auto Read>
Coefficients<Coefficient> as_coefficients(const Value& root, EntryReader& reader) {
  return Read(root, reader);
}

const KindReader& reader_of(const Value& root) {
  static const Keys coupling{"c", "omega", "gamma", "omega_embedded", "gamma_embedded"};
  static const std::vector<KindReader> kinds{
      {"rk", {"A", "b", "b_embedded", "c"}, as_coefficients<read_rk>},
      {"ark", {"explicit", "implicit"}, as_coefficients<read_ark>},
      {"gark", {"partitions", "A", "b", "b_embedded"}, as_coefficients<read_gark>},
      {"mri", coupling, as_coefficients<read_mri>},
      {"mri-sr", coupling, as_coefficients<read_mri_sr>},
      {"merk", {"c", "omega", "omega_embedded", "groups"}, as_coefficients<read_merk>},
      {"mis", {"outer", "alpha", "beta", "gamma", "inner"}, read_mis},
      {"rmis", {"outer"}, as_coefficients<read_rmis>},
      {"spc", {"A", "gamma", "gamma_embedded"}, as_coefficients<read_spc>},
      {"splitting", {"alpha", "A"}, as_coefficients<read_splitting>},
      {"merb", {"c", "groups"}, as_coefficients<read_merb>},
      {"sdc",
       {"nodes", "fast_nodes", "quadrature", "blocks", "sweeps", "embedded_sweep"},
       as_coefficients<read_sdc>},
      {"rkc", {"stages", "damping"}, as_coefficients<read_chebyshev>},
      {"irkc", {"stages", "damping"}, as_coefficients<read_chebyshev>}};
  const auto kind = root.find("kind");
  Keys names;
  for (const KindReader& candidate : kinds) {
    if (kind && fold(kind->text()) == fold(candidate.name)) return candidate;
    names.push_back(candidate.name);
  }
  if (kind) {
    kind->fail(
        fmt::format("is {}, but must be one of {}.", quote(kind->text()), fmt::join(names, ", ")));
  }
  for (const Value& item : root.members()) {
    if (!near_names(item.node().key, {"kind"}).empty())
      item.fail("is no key. Did you mean \"kind\"?");
  }
  root.fail(fmt::format("needs the key \"kind\": one of {}.", fmt::join(names, ", ")));
}

tables::Table half_of(const tables::Table& pair, const Value& root, const std::string& half) {
  const auto* ark = std::get_if<Ark<Coefficient>>(&pair.coefficients);
  if (ark == nullptr) {
    throw InputError(fmt::format("{} is of kind {}. Only an ARK pair has an {} half.",
                                 printable(pair.name), pair.kind(), half));
  }
  tables::Table table{pair.name + ':' + half,
                      pair.source,
                      {},
                      pair.order,
                      pair.embedded_order,
                      half == "explicit" ? ark->explicit_part : ark->implicit_part};
  if (const Value value = root.at(half); value.is_object()) read_heading(value, table);
  return table;
}

}  // namespace

bool starts_explicitly(const Rk<Coefficient>& table) {
  return std::ranges::all_of(table.A[0], is_zero_entry) &&
         (table.c.empty() || is_zero_entry(table.c[0]));
}

tables::Table read_table(const Value& root, std::string_view default_name,
                         const ReadOptions& options) {
  if (const auto format = root.find("format"); format && format->integer(0, 1'000'000) != 1) {
    format->fail(
        fmt::format("is {}, but this version of stagecraft reads format 1.", format->text()));
  }
  const KindReader& kind = reader_of(root);
  Keys keys = with_heading(kind.keys);
  keys.emplace_back("let");
  root.allow_keys(keys);
  tables::Table table;
  table.name = default_name;
  read_heading(root, table);
  EntryReader reader(root, options);
  table.coefficients = kind.read(root, reader);
  reader.check_settings();
  return options.half.empty() ? table : half_of(table, root, options.half);
}

}  // namespace stagecraft::detail
