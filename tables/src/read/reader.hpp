// From a document to a table that lower() can take.
#pragma once

#include "read/entry_reader.hpp"

namespace stagecraft::detail {

/// The table is called `default_name` unless it names itself.
tables::Table read_table(const Value& root, std::string_view default_name,
                         const ReadOptions& options);

Mri<Coefficient> read_mri(const Value& root, EntryReader& reader);
MriSr<Coefficient> read_mri_sr(const Value& root, EntryReader& reader);
Merk<Coefficient> read_merk(const Value& root, EntryReader& reader);
Mis<Coefficient> read_general_mis(const Value& root, EntryReader& reader);

Spc<Coefficient> read_spc(const Value& root, EntryReader& reader);
Merb<Coefficient> read_merb(const Value& root, EntryReader& reader);
Splitting<Coefficient> read_splitting(const Value& root, EntryReader& reader);
Sdc<Coefficient> read_sdc(const Value& root, EntryReader& reader);
Chebyshev<Coefficient> read_chebyshev(const Value& root, EntryReader& reader);

/// Whether the first stage is y_n, as that of a MIS method's slow table must be.
bool starts_explicitly(const Rk<Coefficient>& table);

}  // namespace stagecraft::detail
