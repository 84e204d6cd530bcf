#pragma once

#include "stagecraft/tables/detail/document.hpp"
#include "stagecraft/tables/detail/numbers.hpp"
#include "stagecraft/tables/table.hpp"

namespace stagecraft::detail {

struct ReadOptions {
  tables::LoadOptions load{};
  bool allow_free = false;
  std::string half{};  ///< "explicit" or "implicit" to read that half of an ARK pair alone.
};

/// Reads numbers and arrays of numbers, with the constants of a file in scope.
class EntryReader {
 public:
  EntryReader(const Value& root, const ReadOptions& options);

  Coefficient entry(const Value& value);
  /// Exactly `size` entries.
  Row<Coefficient> vector(const Value& value, std::size_t size);
  /// Up to `size` entries, then zeros.
  Row<Coefficient> row(const Value& value, std::size_t size);
  Rows<Coefficient> matrix(const Value& value, std::size_t rows, std::size_t columns);

  /// Refuses a setting whose name the file never had.
  void check_settings() const;

 private:
  struct Definition {
    std::string text;
    std::optional<Value> place;  ///< None for a setting.
    bool is_in_file = false;
  };

  void define(const std::string& name, std::vector<std::string>& chain);
  [[noreturn]] void refuse(const std::string& name, std::string_view cause) const;

  Value root_;
  bool allow_free_;
  std::map<std::string, Definition> definitions_;
  Constants constants_;
  Constants seen_;  ///< Entries by their text.
};

/// The length of an array that has one item for each stage.
std::size_t stage_count(const Value& value, std::size_t least = 1);

bool is_zero_entry(const Coefficient& x);

/// Refuses an entry of the row, from column `first` on, that is not zero.
void require_zeros(const Value& value, const Row<Coefficient>& row, std::size_t first,
                   std::string_view reason);

}  // namespace stagecraft::detail
