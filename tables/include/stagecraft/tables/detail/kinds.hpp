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

/// The relaxed MIS method of an explicit slow table (Sexton & Reynolds 2019).
template <class S>
struct Rmis {
  Rk<S> outer{};
};

/// General MIS (Wensch, Knoth & Galant 2009): strictly lower triangular matrices of one size.
template <class S>
struct Mis {
  Rows<S> alpha{};
  Rows<S> beta{};
  Rows<S> gamma{};
  Rk<S>
      inner{};  ///< In extMIS, one step of this explicit table takes the place of each fast solve.
};

/// Step predictor-corrector MRI-GARK (Roberts, Sarshar & Sandu 2020). gamma[k][j] goes with θ^k.
template <class S>
struct Spc {
  Rows<S> A{};
  Rows<S> gamma{};
  Rows<S> gamma_embedded{};
};

/// Operator splitting, in one of two forms.
template <class S>
struct Splitting {
  Row<S> alpha{};  ///< For any number of parts: see FlowList::compose.
  Rows<S> A{};     ///< Sweep k advances part q by A[k][q] H.
};

/// Multirate exponential Rosenbrock (Luan, Chinomona & Reynolds 2022).
template <class S>
struct Merb {
  Row<S> c{};
  std::vector<std::vector<std::size_t>> groups{};  ///< As in Merk.
};

/// The nodes of a quadrature rule on [0, 1], in rising order.
template <class S>
struct Nodes {
  Row<S> at{};
  bool has_zero = false;
  bool has_one = false;

  /// Into how many pieces they cut [0, 1].
  std::size_t intervals() const { return at.size() + 1 - (has_zero ? 1 : 0) - (has_one ? 1 : 0); }
};

/// Spectral deferred corrections with forward Euler sweeps. With `fast` nodes it is multirate
/// (Emmett, Zhang & Bell 2014): each slow interval has `blocks` equal blocks of them.
template <class S>
struct Sdc {
  Nodes<S> slow{};
  Nodes<S> fast{};
  std::size_t blocks = 1;
  std::size_t sweeps = 1;
  std::size_t embedded_sweep = 0;  ///< The sweep whose result is the embedding, or 0.
};

/// RKC or IRKC.
template <class S>
struct Chebyshev {
  /// What the analysis takes where a run would choose the number of stages.
  static constexpr int sample_stages = 5;

  S damping{};
  int stages = 0;  ///< 0 if each step has as many as stability asks.
  bool imex = false;
};

template <class S>
using Coefficients =
    std::variant<Rk<S>, Ark<S>, Gark<S>, Mri<S>, MriSr<S>, Merk<S>, MisOuter<S>, Mis<S>, Rmis<S>,
                 Spc<S>, Splitting<S>, Merb<S>, Sdc<S>, Chebyshev<S>>;

}  // namespace stagecraft::detail
