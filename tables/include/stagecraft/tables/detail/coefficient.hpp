#pragma once

#include <memory>
#include <string>

namespace stagecraft::detail {

/// One entry of a table: its text, and the expression that the text spells. Cheap to copy.
/// detail/numbers.hpp gives its value.
class Coefficient {
 public:
  struct Data;

  /// Zero.
  Coefficient() = default;
  explicit Coefficient(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

  const std::string& text() const;
  const Data& data() const;

 private:
  std::shared_ptr<const Data> data_;
};

}  // namespace stagecraft::detail
