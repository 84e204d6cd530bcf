// Any text gives an InputError or a table, and any table can be written, read back and lowered.
#include <array>
#include <cstdint>
#include <cstdlib>

#include "stagecraft/tables/convert.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  namespace tables = stagecraft::tables;
  constexpr std::array formats{tables::Format::latex, tables::Format::sundials,
                               tables::Format::matlab, tables::Format::python,
                               tables::Format::julia};
  try {
    const tables::Table table = tables::parse({reinterpret_cast<const char*>(data), size});
    const std::string json = tables::to_json(table);
    if (tables::to_json(tables::parse(json)) != json) std::abort();
    stagecraft::detail::round_table(table, 1, 0);
    tables::convert(table, formats.at(size % formats.size()));
  } catch (const stagecraft::InputError&) {
    return 0;
  }
  return 0;
}
