// JSON as people write it, with numbers kept as text and a place for every message.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace stagecraft::detail {

struct Node {
  enum class Kind {
    null,
    bare,
    string,
    array,
    object
  };  ///< Bare: a number or other unquoted word.

  Kind kind = Kind::null;
  int line = 1;
  std::string text{};
  std::vector<Node> items{};  ///< Of an array or an object.
  std::string key{};          ///< Of an object's item.
};

/// Reads decoded text. Beyond JSON it takes comments (//, /* */, #), trailing commas, single and
/// typeset quotes, unquoted keys and words, and title lines above the opening brace. It refuses a
/// key that comes twice.
Node parse_document(std::string_view text, std::string_view origin);

/// Whether some line starts an object, as in parse_document.
bool is_document(std::string_view text);

/// Throws InputError: "origin:line: message".
[[noreturn]] void fail_at(std::string_view origin, int line, std::string_view message);

/// A node that knows its place, such as `implicit.A[2][1]`. The node and the origin must outlive
/// it. Asking for what the node is not throws InputError.
class Value {
 public:
  Value(const Node& node, std::string_view origin, std::string path = "")
      : node_(&node), origin_(origin), path_(std::move(path)) {}

  const Node& node() const { return *node_; }
  const std::string& path() const { return path_; }
  bool is_array() const { return node_->kind == Node::Kind::array; }
  bool is_object() const { return node_->kind == Node::Kind::object; }

  /// Of a string or a number.
  const std::string& text() const;
  int integer(int least, int most) const;

  /// The length of an array, and its items.
  std::size_t size() const;
  Value operator[](std::size_t index) const;

  /// The items of an object; node().key names each.
  std::vector<Value> members() const;
  /// Refuses any other key, with the nearest of these. "comment", "description" and "notes" are
  /// always allowed. Here and below, keys ignore case and punctuation, and null counts as absent.
  void allow_keys(const std::vector<std::string>& keys) const;
  std::optional<Value> find(std::string_view key) const;
  Value at(std::string_view key) const;

  /// Throws InputError: "origin:line: path predicate", such as fail("must be positive.").
  [[noreturn]] void fail(std::string_view predicate) const;

 private:
  Value member(const Node& item, std::string_view key) const;

  const Node* node_;
  std::string_view origin_;
  std::string path_;
};

/// The text as a JSON string.
std::string json_string(std::string_view text);

}  // namespace stagecraft::detail
