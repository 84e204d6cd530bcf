// The coefficients of each kind of table, as its file has them, for any scalar S.
// Matrices are full, with omitted zeros filled in. An optional array that is absent is empty.
#pragma once

#include <cstddef>
#include <string>
#include <variant>
#include <vector>

namespace stagecraft::detail {

template <class S>
using Row = std::vector<S>;

template <class S>
using Rows = std::vector<Row<S>>;

template <class S>
struct Rk {
  Rows<S> A{};
  Row<S> b{};
  Row<S> b_embedded{};
  Row<S> c{};  ///< When empty, the row sums of A.
};

template <class S>
struct Ark {
  Rk<S> explicit_part{};
  Rk<S> implicit_part{};
};

template <class S>
struct Gark {
  std::vector<std::string> partitions{};
  std::vector<std::vector<Rows<S>>> A{};  ///< A[p][q]: part q's slopes in partition p's stages.
  Rows<S> b{};
  Rows<S> b_embedded{};
};

/// The arrays that the multirate kinds share. The first index is the power of θ.
template <class S>
struct Coupling {
  Row<S> c{};
  std::vector<Rows<S>> omega{};
  std::vector<Rows<S>> gamma{};
  Rows<S> omega_embedded{};
  Rows<S> gamma_embedded{};
};

template <class S>
struct Mri : Coupling<S> {};

template <class S>
struct MriSr : Coupling<S> {};

template <class S>
struct Merk : Coupling<S> {
  /// Stages counted from 0; c.size() stands for the embedding. Stage 0 is in no group.
  std::vector<std::vector<std::size_t>> groups{};
};

/// The MIS method of a slow Butcher table.
template <class S>
struct MisOuter {
  Rk<S> outer{};
};

/// General MIS (Wensch, Knoth & Galant 2009): strictly lower triangular matrices of one size.
template <class S>
struct Mis {
  Rows<S> alpha{};
  Rows<S> beta{};
  Rows<S> gamma{};
};

template <class S>
using Coefficients =
    std::variant<Rk<S>, Ark<S>, Gark<S>, Mri<S>, MriSr<S>, Merk<S>, MisOuter<S>, Mis<S>>;

}  // namespace stagecraft::detail
