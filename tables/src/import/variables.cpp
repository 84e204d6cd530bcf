// From named arrays to the document of a table file.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "import/import.hpp"
#include "stagecraft/tables/detail/expression.hpp"
#include "stagecraft/tables/detail/text.hpp"
#include "stagecraft/tables/error.hpp"

namespace stagecraft::detail::formats {
namespace {

/// A key of the table file, and the folded names that people give it.
using Synonyms = std::array<std::string_view, 2>;

constexpr std::array<Synonyms, 4> butcher_names{
    {{"A", "a"},
     {"b", "b bt"},
     {"c", "c ct"},
     {"b_embedded", "bembedded bembed bemb bhat bhatt bh btilde bstar bbar b2 d b\u0302"}}};
constexpr std::array<Synonyms, 2> part_names{
    {{"explicit", "explicit e ex exp expl erk"}, {"implicit", "implicit i im imp impl dirk"}}};
constexpr std::array<Synonyms, 8> array_names{{{"omega", "omega w Ω ω"},
                                               {"gamma", "gamma g Γ γ"},
                                               {"omega_embedded", "omegaembedded omegahat what"},
                                               {"gamma_embedded", "gammaembedded gammahat ghat"},
                                               {"alpha", "alpha α"},
                                               {"beta", "beta β"},
                                               {"groups", "groups"},
                                               {"partitions", "partitions"}}};
constexpr std::array<Synonyms, 6> heading_names{{{"name", "name"},
                                                 {"source", "source"},
                                                 {"aliases", "aliases"},
                                                 {"kind", "kind"},
                                                 {"order", "order"},
                                                 {"embedded_order", "embeddedorder"}}};

template <std::size_t N>
std::string key_among(std::string_view name, const std::array<Synonyms, N>& names) {
  for (const auto& [key, list] : names) {
    if (is_among(name, list)) return std::string(key);
  }
  return "";
}

/// A row, a column, or a row that runs over several lines.
Node as_vector(Node node) {
  Node vector = array_node(node.line);
  for_each_leaf(node, [&](Node& leaf) { vector.items.push_back(std::move(leaf)); });
  return vector;
}

int depth_of(const Node& node) {
  int depth = 0;
  for (const Node& item : node.items) depth = std::max(depth, depth_of(item));
  return node.kind == Node::Kind::array ? depth + 1 : 0;
}

/// MATLAB has no difference between a number, a row and a matrix of one row.
Node with_rank(Node node, int rank) {
  if (rank == 1) return as_vector(std::move(node));
  if (depth_of(node) < 2 && rank == 2) return array_node(node.line, {as_vector(node)});
  for (Node& item : node.items) item = with_rank(std::move(item), rank - 1);
  return node;
}

class DocumentBuilder {
 public:
  DocumentBuilder(Variables variables, std::string_view origin)
      : variables_(std::move(variables)), origin_(origin) {}

  Node build() {
    sort_variables();
    const std::string kind = infer_kind();
    for (auto& [place, list] : arrays_) {
      const auto& [part, key] = place;
      Node node = shaped(nest(list, 0), key, kind);
      if (key != "partitions")
        for_each_leaf(node, [&](const Node& leaf) { use_constants(leaf.text); });
      if (kind == "ark" && part.empty()) {  // Both halves share it.
        for (const char* half : {"explicit", "implicit"}) put(child(half), key, node);
      } else if (is_among(kind, "mis rmis") && is_among(key, "A b b_embedded c")) {
        put(child("outer"), key, std::move(node));
      } else {
        put(part.empty() ? root_ : child(part), key, std::move(node));
      }
    }
    while (!wanted_.empty()) define_constant();
    add_headings();
    if (!scalars_.contains("kind")) put(root_, "kind", {Node::Kind::string, 1, kind});
    return std::move(root_);
  }

 private:
  using List = std::vector<Variable*>;

  [[noreturn]] void refuse(const Variable& variable, std::string_view predicate) const {
    fail_at(origin_, variable.value.line, fmt::format("{} {}", quote(variable.name), predicate));
  }

  const Variable& single(const List& list) const {
    if (list.size() > 1) {
      refuse(
          *list[1],
          fmt::format(
              "is given again, after line {}. Keep one table in a file, with each name given once.",
              list[0]->value.line));
    }
    if (!list[0]->fault.empty())
      refuse(*list[0], fmt::format("cannot be read: {}.", list[0]->fault));
    return *list[0];
  }

  void sort_variables() {
    const bool has_one_stage = std::ranges::none_of(variables_, [](const Variable& variable) {
      return variable.value.items.size() > 1 && !slot_of(variable.name).key.empty() &&
             slot_of(variable.name).key != "aliases";
    });
    for (Variable& variable : variables_) {
      Slot slot = slot_of(variable.name);
      const bool is_array = variable.value.kind == Node::Kind::array;
      if (variable.value.kind == Node::Kind::null && slot.key == "c") continue;
      if (!key_among(fold(slot.key), heading_names).empty()) {
        scalars_[slot.key].push_back(&variable);
      } else if (!slot.key.empty() &&
                 (is_array || (has_one_stage && is_among(variable.name, "A b c d")))) {
        if (variable.indices.empty()) variable.indices = slot.indices;
        arrays_[{slot.part, slot.key}].push_back(&variable);
      } else if (is_array && variable.fault.empty()) {
        refuse(variable,
               "is an array that no table has. Name it A, b, b_embedded, c, omega or gamma (with "
               "_explicit or _implicit in an ARK pair), or remove it.");
      } else {
        scalars_[variable.name].push_back(&variable);
      }
    }
    if (arrays_.empty())
      fail_at(origin_, 1, "no table was found: nothing is assigned to A, b, omega or gamma.");
  }

  std::string infer_kind() const {
    if (const auto kind = scalars_.find("kind"); kind != scalars_.end())
      return fold(single(kind->second).value.text);
    const auto has = [&](const char* part, const char* key) {
      return arrays_.contains({part, key});
    };
    if (has("explicit", "A") || has("implicit", "A")) return "ark";
    if (has("", "beta")) return "mis";
    if (has("", "partitions")) return "gark";
    if (has("", "groups")) return "merk";
    return has("", "omega") || has("", "gamma") ? "mri" : "rk";
  }

  /// Gathers W0, W1, … or A^{1,1}, A^{1,2}, … into nested arrays. They may count from 0 or from 1.
  Node nest(const List& list, std::size_t level) const {
    std::map<std::size_t, List> by_index;
    for (Variable* variable : list) {
      if (variable->indices.size() <= level) return single(list).value;
      by_index[variable->indices[level]].push_back(variable);
    }
    Node node = array_node(list[0]->value.line);
    const std::size_t first = std::min<std::size_t>(by_index.begin()->first, 1);
    for (const auto& [index, inner] : by_index) {
      if (index != first + node.items.size()) refuse(*inner[0], "follows a gap in the numbering.");
      node.items.push_back(nest(inner, level + 1));
    }
    return node;
  }

  static Node shaped(Node node, const std::string& key, const std::string& kind) {
    if (key == "A") return with_rank(std::move(node), kind == "gark" ? 4 : 2);
    if (key == "b" || key == "b_embedded")
      return with_rank(std::move(node), kind == "gark" ? 2 : 1);
    if (key == "c" || key == "partitions") return with_rank(std::move(node), 1);
    const bool is_list = (key == "omega" || key == "gamma") && depth_of(node) > 2;
    return with_rank(std::move(node), is_list ? 3 : 2);
  }

  Node& child(const std::string& key) {
    const auto found = std::ranges::find(root_.items, key, &Node::key);
    return found != root_.items.end() ? *found : put(root_, key, {Node::Kind::object});
  }

  static Node& put(Node& object, const std::string& key, Node node) {
    node.key = key;
    return object.items.emplace_back(std::move(node));
  }

  void use_constants(const std::string& text) {
    try {
      for (const std::string& name : names_in(parse_expression(text))) {
        if (scalars_.contains(name) && used_.insert(name).second) wanted_.push_back(name);
      }
    } catch (const InputError&) {
      return;  // The table's reader names the entry and the fault.
    }
  }

  void define_constant() {
    const std::string name = std::move(wanted_.back());
    wanted_.pop_back();
    const Node& value = single(scalars_.at(name)).value;
    use_constants(value.text);
    put(child("let"), name, value);
  }

  /// A number that nothing uses is passed over, unless it looks like a misspelt claim.
  void add_headings() {
    const std::vector<std::string> claims{"order", "embedded_order"};
    for (const auto& [name, list] : scalars_) {
      if (used_.contains(name)) continue;
      if (!key_among(fold(name), heading_names).empty()) {
        const Node& value = single(list).value;
        put(root_, name, name == "aliases" ? as_vector(value) : value);
      } else if (is_index(list[0]->value.text) && !near_names(name, claims).empty()) {
        refuse(*list[0], "is never used." + did_you_mean(name, claims));
      }
    }
  }

  Variables variables_;
  std::string_view origin_;
  std::map<std::pair<std::string, std::string>, List> arrays_;  ///< By part and key.
  std::map<std::string, List> scalars_;
  std::set<std::string> used_;
  std::vector<std::string> wanted_;
  Node root_{Node::Kind::object};
};

}  // namespace

Slot slot_of(std::string_view name) {
  const std::string folded = fold(name.substr(0, 40));
  for (const std::string& key : {key_among(folded, butcher_names), key_among(folded, array_names),
                                 key_among(folded, heading_names)}) {
    if (!key.empty()) return {key};
  }
  for (std::size_t cut = 1; cut < folded.size(); ++cut) {
    const std::string head = folded.substr(0, cut);
    const std::string tail = folded.substr(cut);
    Slot slot{key_among(head, butcher_names), key_among(tail, part_names)};
    if (!slot.key.empty() && !slot.part.empty()) return slot;
    slot = {key_among(tail, butcher_names), key_among(head, part_names)};
    if (!slot.key.empty() && slot.part == head) return slot;
    slot = {key_among(head, array_names)};
    if (!slot.key.empty() && is_index(tail)) return {slot.key, "", {std::stoul(tail)}};
  }
  return {};
}

Node to_document(Variables variables, std::string_view origin) {
  return DocumentBuilder(std::move(variables), origin).build();
}

}  // namespace stagecraft::detail::formats
