// A contraction of a small complex of free abelian groups onto its cohomology.
#pragma once
#include <map>

#include "coefficients.hpp"

namespace cech {

using Chain = std::vector<std::pair<Index, Integer>>;

// Maps with 1 - inclusion * projection = boundary * homotopy + homotopy * boundary.
// Classes are numbered within each degree.
struct Contraction {
  std::vector<std::vector<Chain>> inclusion;  // degree, class -> cells
  std::vector<Chain> projection, homotopy;    // cell -> classes, cell -> cells
};

// Contract the subcomplex on the cells marked `present`, by cancelling entries 1 and -1.
inline Contraction contract(const Integers& degrees, const std::vector<Chain>& boundary,
                            const std::vector<bool>& present, size_t dimension) {
  using Sparse = std::map<Index, Integer>;
  auto add = [](Sparse& target, Integer factor, const Sparse& source) {
    tick(8 * source.size());
    try {
      for (auto [cell, value] : source)
        if (Integer& sum = target[cell]; !(sum = Fractions::plus(sum, Fractions::times(factor, value))))
          target.erase(cell);
    } catch (const WordOverflow&) {
      throw std::overflow_error("the contraction of a sign pattern has coefficients beyond 2^63");
    }
  };
  size_t size = degrees.size();
  std::vector<Sparse> columns(size), rows(size), inclusion(size), projection(size), homotopy(size);
  std::vector<bool> alive = present;
  for (Index b = 0; b < size; b++) {
    if (!present[b]) continue;
    inclusion[b][b] = projection[b][b] = 1;
    for (auto [c, sign] : boundary[b]) columns[b][c] = rows[c][b] = sign;
  }
  for (bool progress = true; std::exchange(progress, false);) {
    for (Index b = 0; b < size; b++) {
      Index c = NONE;
      for (auto [y, value] : columns[b])
        if (std::abs(value) == 1 && (c == NONE || rows[y].size() < rows[c].size())) c = y;
      if (c == NONE) continue;
      Sparse column = columns[b], row = rows[c];
      Integer unit = column[c];
      for (auto [cell, value] : projection[c]) add(homotopy[cell], unit * value, inclusion[b]);
      for (auto [x, value] : row) {
        add(columns[x], -unit * value, column);
        if (x != b) add(inclusion[x], -unit * value, inclusion[b]);
      }
      for (auto [y, value] : column) {
        add(rows[y], -unit * value, row);
        if (y != c) add(projection[y], -unit * value, projection[c]);
      }
      for (auto [x, value] : std::exchange(rows[b], {})) columns[x].erase(b);
      for (auto [y, value] : std::exchange(columns[c], {})) rows[y].erase(c);
      alive[b] = alive[c] = false;
      progress = true;
    }
  }
  Contraction result{std::vector<std::vector<Chain>>(dimension + 1), std::vector<Chain>(size), {}};
  for (Index b = 0; b < size; b++) {
    if (!columns[b].empty())
      throw std::domain_error(
          "a sign pattern of this fan does not contract by unit pivots, as when its integral cohomology has torsion");
    result.homotopy.emplace_back(homotopy[b].begin(), homotopy[b].end());
    if (!alive[b]) continue;
    auto& classes = result.inclusion[degrees[b]];
    for (auto [cell, value] : projection[b]) result.projection[cell].emplace_back(classes.size(), value);
    classes.emplace_back(inclusion[b].begin(), inclusion[b].end());
  }
  return result;
}

}  // namespace cech
