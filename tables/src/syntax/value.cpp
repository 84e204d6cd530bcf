#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "stagecraft/tables/detail/document.hpp"
#include "stagecraft/tables/detail/text.hpp"

namespace stagecraft::detail {
namespace {

std::string describe_node(const Node& node) {
  if (node.kind == Node::Kind::array) return "an array";
  if (node.kind == Node::Kind::object) return "an object";
  return node.kind == Node::Kind::null ? "null" : quote(node.text);
}

}  // namespace

void Value::fail(std::string_view predicate) const {
  fail_at(origin_, node_->line,
          fmt::format("{} {}", path_.empty() ? "the file" : path_, predicate));
}

const std::string& Value::text() const {
  if (node_->kind != Node::Kind::bare && node_->kind != Node::Kind::string) {
    fail(fmt::format("must be a number or a string, but is {}.", describe_node(*node_)));
  }
  return node_->text;
}

int Value::integer(int least, int most) const {
  const std::string_view digits = trim(node_->text);
  int value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  const std::string_view tail = digits.substr(static_cast<std::size_t>(end - digits.data()));
  const bool is_whole =
      tail.empty() || (tail[0] == '.' && tail.find_first_not_of('0', 1) == std::string_view::npos);
  if (error != std::errc() || !is_whole || value < least || value > most) {
    fail(fmt::format("must be a whole number from {} to {}, but is {}.", least, most,
                     describe_node(*node_)));
  }
  return value;
}

std::size_t Value::size() const {
  if (!is_array()) fail(fmt::format("must be an array, but is {}.", describe_node(*node_)));
  return node_->items.size();
}

Value Value::operator[](std::size_t index) const {
  if (index >= size()) fail(fmt::format("has no entry {}.", index + 1));
  return {node_->items[index], origin_, fmt::format("{}[{}]", path_, index + 1)};
}

Value Value::member(const Node& item, std::string_view key) const {
  return {item, origin_,
          fmt::format("{}{}{}", path_, path_.empty() ? "" : ".", printable(key.substr(0, 60)))};
}

std::vector<Value> Value::members() const {
  if (!is_object()) fail(fmt::format("must be an object, but is {}.", describe_node(*node_)));
  std::vector<Value> result;
  result.reserve(node_->items.size());
  for (const Node& item : node_->items) result.push_back(member(item, item.key));
  return result;
}

void Value::allow_keys(const std::vector<std::string>& keys) const {
  std::vector<std::string> allowed{"comment", "description", "notes"};
  for (const std::string& key : keys) allowed.push_back(fold(key));
  for (const Value& item : members()) {
    const std::string& key = item.node().key;
    if (std::ranges::find(allowed, fold(key)) != allowed.end()) continue;
    fail_at(origin_, item.node().line,
            fmt::format("unknown key {}{}.{} The keys here are: {}.", quote(key),
                        path_.empty() ? "" : " in " + path_, did_you_mean(key, keys),
                        fmt::join(keys, ", ")));
  }
}

std::optional<Value> Value::find(std::string_view key) const {
  if (!is_object()) fail(fmt::format("must be an object, but is {}.", describe_node(*node_)));
  const std::string wanted = fold(key);
  const Node* found = nullptr;
  for (const Node& item : node_->items) {
    if (fold(item.key) != wanted) continue;
    if (found != nullptr) {
      fail_at(origin_, item.line,
              fmt::format("the key {} comes twice, as {} and {}. Keep one.", quote(key),
                          quote(found->key), quote(item.key)));
    }
    found = &item;
  }
  if (found == nullptr || found->kind == Node::Kind::null) return {};
  return member(*found, key);
}

Value Value::at(std::string_view key) const {
  std::optional<Value> found = find(key);
  if (!found) fail(fmt::format("needs the key {}.", quote(key)));
  return *std::move(found);
}

}  // namespace stagecraft::detail
