// The table file, laid out with one row of coefficients to a line.
#include <fmt/format.h>

#include "stagecraft/tables/detail/document.hpp"
#include "write/notation.hpp"

namespace stagecraft::detail::formats {
namespace {

/// The items on lines of their own, one space further in.
std::string json_block(const std::vector<std::string>& items, char opening, char closing) {
  std::string text(1, opening);
  for (std::size_t k = 0; k < items.size(); ++k) {
    text += k == 0 ? "\n " : ",\n ";
    for (const char c : items[k]) text.append(1, c).append(c == '\n' ? " " : "");
  }
  return text + '\n' + closing;
}

std::string json_of(const std::string& text) { return json_string(text); }
std::string json_of(const Coefficient& x) { return json_string(spell(x.data().expression)); }

template <class Item>
std::string json_of(const std::vector<Item>& items) {
  std::vector<std::string> texts;
  texts.reserve(items.size());
  for (const Item& item : items) texts.push_back(json_of(item));
  if constexpr (std::is_same_v<Item, Coefficient> || std::is_same_v<Item, std::string>) {
    return fmt::format("[{}]", fmt::join(texts, ", "));
  } else {
    return json_block(texts, '[', ']');
  }
}

class JsonObject {
 public:
  void add_text(std::string_view key, std::string_view text) {
    members_.push_back(fmt::format("{}: {}", json_string(key), text));
  }

  /// Leaves out what is empty.
  template <class T>
  void add(std::string_view key, const T& value) {
    if (!value.empty()) add_text(key, json_of(value));
  }

  void add(std::string_view key, const Rk<Coefficient>& table) {
    JsonObject inner;
    inner(table);
    add_text(key, inner.text());
  }

  void operator()(const Rk<Coefficient>& table) {
    add("A", table.A);
    add("b", table.b);
    add("b_embedded", table.b_embedded);
    add("c", table.c);
  }
  void operator()(const Ark<Coefficient>& table) {
    add("explicit", table.explicit_part);
    add("implicit", table.implicit_part);
  }
  void operator()(const Gark<Coefficient>& table) {
    add("partitions", table.partitions);
    add("A", table.A);
    add("b", table.b);
    add("b_embedded", table.b_embedded);
  }
  void operator()(const Coupling<Coefficient>& table) {
    add("c", table.c);
    add("omega", table.omega);
    add("omega_embedded", table.omega_embedded);
    add("gamma", table.gamma);
    add("gamma_embedded", table.gamma_embedded);
  }
  template <class Grouped>
  void add_groups(const Grouped& table) {
    const auto member = [&](std::size_t stage) {
      return stage == table.c.size() ? "\"embedded\"" : std::to_string(stage + 1);
    };
    const auto group = [&](const auto& stages) { return '[' + joined(stages, ", ", member) + ']'; };
    add_text("groups", '[' + joined(table.groups, ", ", group) + ']');
  }
  void operator()(const Merk<Coefficient>& table) {
    (*this)(static_cast<const Coupling<Coefficient>&>(table));
    add_groups(table);
  }
  void operator()(const Merb<Coefficient>& table) {
    add("c", table.c);
    add_groups(table);
  }
  void operator()(const Spc<Coefficient>& table) {
    add("A", table.A);
    add("gamma", table.gamma);
    add("gamma_embedded", table.gamma_embedded);
  }
  void operator()(const Splitting<Coefficient>& table) {
    add("alpha", table.alpha);
    add("A", table.A);
  }
  void operator()(const Sdc<Coefficient>& table) {
    add("nodes", table.slow.at);
    add("fast_nodes", table.fast.at);
    if (!table.fast.at.empty()) add_text("blocks", std::to_string(table.blocks));
    add_text("sweeps", std::to_string(table.sweeps));
    add_text("embedded_sweep", std::to_string(table.embedded_sweep));
  }
  void operator()(const Chebyshev<Coefficient>& table) {
    if (table.stages > 0) add_text("stages", std::to_string(table.stages));
    add_text("damping", json_of(table.damping));
  }
  void operator()(const Rmis<Coefficient>& table) { add("outer", table.outer); }
  void operator()(const MisOuter<Coefficient>& table) { add("outer", table.outer); }
  void operator()(const Mis<Coefficient>& table) {
    add("alpha", table.alpha);
    add("beta", table.beta);
    add("gamma", table.gamma);
    if (!table.inner.b.empty()) add("inner", table.inner);
  }

  std::string text() const { return json_block(members_, '{', '}'); }

 private:
  std::vector<std::string> members_;
};

}  // namespace
}  // namespace stagecraft::detail::formats

namespace stagecraft::tables {

std::string to_json(const Table& table) {
  detail::formats::JsonObject file;
  file.add_text("format", "1");
  file.add("name", table.name);
  file.add("kind", std::string(table.kind()));
  if (table.order) file.add_text("order", std::to_string(*table.order));
  if (table.embedded_order) file.add_text("embedded_order", std::to_string(*table.embedded_order));
  file.add("source", table.source);
  file.add("aliases", table.aliases);
  if (const auto constants = detail::formats::constants_of(table); !constants.empty()) {
    detail::formats::JsonObject let;
    for (const auto& [name, value] : constants) let.add_text(name, detail::formats::json_of(value));
    file.add_text("let", let.text());
  }
  std::visit(file, table.coefficients);
  return file.text() + '\n';
}

}  // namespace stagecraft::tables
