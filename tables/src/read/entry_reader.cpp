#include "read/entry_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "stagecraft/tables/detail/limits.hpp"
#include "stagecraft/tables/detail/text.hpp"

namespace stagecraft::detail {
namespace {

std::string counted(std::size_t n, std::string_view one, std::string_view many) {
  return fmt::format("{} {}", n, n == 1 ? one : many);
}

}  // namespace

EntryReader::EntryReader(const Value& root, const ReadOptions& options)
    : root_(root), allow_free_(options.allow_free) {
  if (const auto let = root.find("let")) {
    for (const Value& constant : let->members()) {
      const std::string name(trim(constant.node().key));
      if (!is_name(name))
        constant.fail("needs a name of letters, digits and _, with no digit first.");
      if (!definitions_.emplace(name, Definition{constant.text(), constant, true}).second) {
        constant.fail("comes twice. Keep one.");
      }
    }
  }
  for (const auto& [name, text] : options.load.set) {
    Definition& definition = definitions_[name];
    definition.text = text;
    definition.place.reset();
  }
  std::vector<std::string> chain;
  for (const auto& definition : definitions_) define(definition.first, chain);
}

void EntryReader::refuse(const std::string& name, std::string_view cause) const {
  const Definition& definition = definitions_.at(name);
  const std::string predicate = fmt::format("is {}: {}.", quote(definition.text), cause);
  if (definition.place) definition.place->fail(predicate);
  throw InputError(fmt::format("The setting {} {}", quote(name), predicate));
}

/// Defines first the constants that this one uses. `chain` holds those that wait for it.
void EntryReader::define(const std::string& name, std::vector<std::string>& chain) {
  if (constants_.contains(name)) return;
  if (const auto first = std::ranges::find(chain, name); first != chain.end()) {
    refuse(name, fmt::format("its definition is cyclic ({} → {})",
                             fmt::join(first, chain.end(), " → "), name));
  }
  if (std::ssize(chain) > max_nesting) {
    refuse(chain[0], fmt::format("its constants nest beyond the limit of {} deep", max_nesting));
  }
  const std::string& text = definitions_.at(name).text;
  const auto or_refuse = [&](const auto& parse) {
    try {
      return parse();
    } catch (const InputError& error) {
      refuse(name, error.what());
    }
  };
  chain.push_back(name);
  for (const std::string& used : or_refuse([&] { return names_in(parse_expression(text)); })) {
    if (const auto found = definitions_.find(used); found != definitions_.end()) {
      found->second.is_in_file = true;
      define(used, chain);
    }
  }
  chain.pop_back();
  constants_[name] = or_refuse([&] { return parse_coefficient(text, constants_, allow_free_); });
}

Coefficient EntryReader::entry(const Value& value) {
  const std::string& text = value.text();
  if (const auto found = seen_.find(text); found != seen_.end()) return found->second;
  try {
    const Coefficient x = parse_coefficient(text, constants_, allow_free_);
    for (const auto& used : x.data().constants) definitions_.at(used.first).is_in_file = true;
    return seen_[text] = x;
  } catch (const InputError& error) {
    value.fail(fmt::format("is {}: {}.", quote(text), error.what()));
  }
}

Row<Coefficient> EntryReader::vector(const Value& value, std::size_t size) {
  if (value.size() < size) {
    value.fail(fmt::format("has {}, but there are {}. Give one for each stage.",
                           counted(value.size(), "entry", "entries"),
                           counted(size, "stage", "stages")));
  }
  return row(value, size);
}

Row<Coefficient> EntryReader::row(const Value& value, std::size_t size) {
  if (value.size() > size) {
    value.fail(fmt::format("has {} entries, but the table has only {}.", value.size(),
                           counted(size, "stage", "stages")));
  }
  Row<Coefficient> result(size);
  for (std::size_t j = 0; j < value.size(); ++j) result[j] = entry(value[j]);
  return result;
}

Rows<Coefficient> EntryReader::matrix(const Value& value, std::size_t rows, std::size_t columns) {
  if (stage_count(value, 0) != rows) {
    value.fail(fmt::format(
        "has {}, but the table has {}. Give a row for each stage; [] is a row of zeros.",
        counted(value.size(), "row", "rows"), counted(rows, "stage", "stages")));
  }
  Rows<Coefficient> result;
  for (std::size_t i = 0; i < rows; ++i) result.push_back(row(value[i], columns));
  return result;
}

void EntryReader::check_settings() const {
  std::vector<std::string> known;
  for (const auto& [name, definition] : definitions_) {
    if (definition.is_in_file) known.push_back(name);
  }
  for (const auto& [name, definition] : definitions_) {
    if (definition.is_in_file) continue;
    root_.fail(fmt::format("has no constant or parameter {} to set.{}", quote(name),
                           did_you_mean(name, known)));
  }
}

std::size_t stage_count(const Value& value, std::size_t least) {
  const std::size_t s = value.size();
  if (s > max_stages) {
    value.fail(fmt::format("has {} stages, beyond the limit of {} stages.", s, max_stages));
  }
  if (s < least) {
    value.fail(
        fmt::format("has {}, but needs at least {}.", counted(s, "entry", "entries"), least));
  }
  return s;
}

bool is_zero_entry(const Coefficient& x) {
  return !x.data().is_free && x.data().estimate.is_zero();
}

void require_zeros(const Value& value, const Row<Coefficient>& row, std::size_t first,
                   std::string_view reason) {
  for (std::size_t j = first; j < row.size(); ++j) {
    if (is_zero_entry(row[j])) continue;
    value[j].fail(fmt::format("is {}, but must be 0: {}.", quote(row[j].text()), reason));
  }
}

}  // namespace stagecraft::detail
