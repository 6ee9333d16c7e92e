// A contraction of a small complex of free abelian groups onto its cohomology.
#pragma once
#include <tuple>

#include "support.hpp"

namespace cech {

// Cells, or classes, in increasing order with their coefficients.
using Chain = std::vector<std::pair<Index, Integer>>;

// Keeping coefficients below 2^31 halves the records, and lets no sum of a number and a product overflow.
inline int32_t small_coefficient(Integer value) {
  if (value != int32_t(value)) throw std::overflow_error("the contraction of a sign pattern has entries beyond 2^31");
  return int32_t(value);
}

// The matrix of a boundary map during an elimination.
class BoundaryMatrix {
 public:
  BoundaryMatrix(const std::vector<Chain>& boundary, const std::vector<bool>& present)
      : columns(boundary.size()), rows(boundary.size()) {
    for (Index cell = 0; cell < boundary.size(); cell++) {
      if (!present[cell]) continue;
      columns[cell] = boundary[cell];
      std::sort(columns[cell].begin(), columns[cell].end());
      for (auto [facet, sign] : columns[cell]) rows[facet].push_back(cell);
    }
  }

  Integer entry(Index row, Index column) { return place(row, column)->second; }

  // The first of the shortest rows in which a column has 1 or -1, or NONE. Saved pivots depend on this choice.
  Index pivot_row(Index column) const {
    Index best = NONE;
    for (auto [row, value] : columns[column])
      if (std::abs(value) == 1 && (best == NONE || rows[row].size() < rows[best].size())) best = row;
    return best;
  }

  void add_column(Index target, Integer factor, Index source) {
    tick(columns[target].size() + columns[source].size());
    sum.clear();
    auto old = columns[target].begin(), end = columns[target].end();
    for (auto [row, value] : columns[source]) {
      while (old != end && old->first < row) sum.push_back(*old++);
      bool is_new = old == end || old->first != row;
      Integer total = small_coefficient(factor * value + (is_new ? 0 : old++->second));
      if (total) sum.emplace_back(row, total);
      if (is_new) rows[row].push_back(target);
      if (!total) forget(row, target);
    }
    sum.insert(sum.end(), old, end);
    columns[target].swap(sum);
  }

  // Remove a cell, both as a row and as a column.
  void remove(Index cell) {
    for (auto [row, value] : columns[cell]) forget(row, cell);
    for (Index column : rows[cell]) columns[column].erase(place(cell, column));
    columns[cell].clear();
    rows[cell].clear();
  }

  std::vector<Chain> columns;
  std::vector<Indices> rows;  // The columns in which a row is not zero, in any order.

 private:
  Chain::iterator place(Index row, Index column) {
    return std::lower_bound(columns[column].begin(), columns[column].end(), std::pair<Index, Integer>(row, INT64_MIN));
  }
  void forget(Index row, Index column) {
    *std::find(rows[row].begin(), rows[row].end(), column) = rows[row].back();
    rows[row].pop_back();
  }
  Chain sum;
};

// The record of an elimination by entries 1 and -1 on the cells marked `present`. It gives maps with
// 1 - inclusion * projection = boundary * homotopy + homotopy * boundary, one value at a time: in full they are
// dense, and most of their values are never asked for. Classes are numbered within each degree.
class UnitPivots {
 public:
  UnitPivots(const Integers& degrees, const std::vector<Chain>& boundary, const std::vector<bool>& present,
              size_t dimension)
      : classes(dimension + 1), by_source(dimension + 1), by_target(dimension + 1), size(degrees.size()) {
    BoundaryMatrix matrix(boundary, present);
    std::vector<bool> alive = present;
    for (bool progress = true; std::exchange(progress, false);)
      for (Index source = 0; source < size; source++) {
        Index target = matrix.pivot_row(source);
        if (target == NONE) continue;
        by_source.at(degrees[source]).push_back(Index(steps.size()));
        by_target.at(degrees[target]).push_back(Index(steps.size()));
        cancel(matrix, source, target);
        alive[source] = alive[target] = false;
        progress = true;
      }
    for (Index cell = 0; cell < size; cell++) {
      if (!matrix.columns[cell].empty())
        throw std::domain_error(
            "a sign pattern of this fan does not contract by unit pivots, as when its integral cohomology has torsion");
      if (alive[cell]) classes.at(degrees[cell]).push_back(cell);
    }
    steps.shrink_to_fit();
    entries.shrink_to_fit();
  }

  size_t bytes() const { return steps.size() * (sizeof(Step) + 2 * sizeof(Index)) + entries.size() * sizeof(Entry); }

  Chain inclusion(size_t degree, Index number) const {
    Index cell = classes.at(degree).at(number);
    Integers weights(size);
    weights[cell] = 1;
    return substitute_back(by_source[degree], weights, {{cell, 1}});
  }

  // The projection and the homotopy of a cell; both are zero if it is not present.
  std::pair<Chain, Chain> projection_and_homotopy(size_t degree, Index cell) const {
    // Each step moves the weight of its target to the rest of its column, and leaves a weight on its source.
    Integers weights(size);
    weights[cell] = 1;
    for (Index k : by_target[degree]) {
      const Step& step = steps[k];
      Integer moved = weights[step.source] = step.unit * weights[step.target];
      for (Index i = step.column; moved && i < step.row; i++)
        weights[entries[i].cell] = small_coefficient(weights[entries[i].cell] - moved * entries[i].value);
    }
    Chain projection;
    for (Index number = 0; number < classes[degree].size(); number++)
      if (Integer weight = weights[classes[degree][number]]) projection.emplace_back(number, weight);
    return {projection, substitute_back(by_target[degree], weights, {})};
  }

  std::vector<Indices> classes;  // degree, class -> the cell that survived

 private:
  struct Entry {
    Index cell;
    int32_t value;
  };
  // The pivot is `unit`. The rest of its column and of its row are the entries from `column` and from `row` on.
  struct Step {
    Index source, target;
    int32_t unit;
    Index column, row, end;
  };

  void cancel(BoundaryMatrix& matrix, Index source, Index target) {
    Step step{source, target, int32_t(matrix.entry(target, source)), checked_index(entries.size()), 0, 0};
    for (auto [cell, value] : matrix.columns[source])
      if (cell != target) entries.push_back({cell, small_coefficient(value)});
    step.row = checked_index(entries.size());
    for (Index cell : matrix.rows[target])
      if (cell != source) entries.push_back({cell, small_coefficient(matrix.entry(target, cell))});
    step.end = checked_index(entries.size());
    for (Index i = step.row; i < step.end; i++)
      matrix.add_column(entries[i].cell, -Integer(step.unit) * entries[i].value, source);
    matrix.remove(source);
    matrix.remove(target);
    steps.push_back(step);
  }

  // Undo the column operations of some steps on a weighted sum of cells, and add its sources to `chain`.
  Chain substitute_back(const Indices& numbers, Integers& weights, Chain chain) const {
    tick(numbers.size());
    for (auto k = numbers.rbegin(); k != numbers.rend(); k++) {
      const Step& step = steps[*k];
      Integer& weight = weights[step.source];
      for (Index i = step.row; i < step.end; i++)
        weight = small_coefficient(weight - step.unit * weights[entries[i].cell] * entries[i].value);
      if (weight) chain.emplace_back(step.source, weight);
    }
    std::sort(chain.begin(), chain.end());
    return chain;
  }

  std::vector<Step> steps;
  std::vector<Entry> entries;
  std::vector<Indices> by_source, by_target;  // degree of that cell -> steps
  size_t size;
};

// The maps of an elimination in full.
struct Contraction {
  std::vector<std::vector<Chain>> inclusion;  // degree, class -> cells
  std::vector<Chain> projection, homotopy;    // cell -> classes, cell -> cells
};

inline Contraction contract(const Integers& degrees, const std::vector<Chain>& boundary,
                            const std::vector<bool>& present, size_t dimension) {
  UnitPivots elimination(degrees, boundary, present, dimension);
  Contraction result{std::vector<std::vector<Chain>>(dimension + 1), {}, {}};
  for (size_t degree = 0; degree <= dimension; degree++)
    for (Index number = 0; number < elimination.classes[degree].size(); number++)
      result.inclusion[degree].push_back(elimination.inclusion(degree, number));
  result.projection.resize(degrees.size());
  result.homotopy.resize(degrees.size());
  for (Index cell = 0; cell < degrees.size(); cell++)
    std::tie(result.projection[cell], result.homotopy[cell]) = elimination.projection_and_homotopy(degrees[cell], cell);
  return result;
}

}  // namespace cech
