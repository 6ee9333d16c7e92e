// The block triangular form in which units are cancelled.
#pragma once
#include "matrix.hpp"

namespace cech {

// Rows and columns joined by an entry with a constant term share a block, and so do blocks on a
// cycle of other entries. A column then meets only the rows of its own and of later blocks, and
// those of later blocks only in entries without constant term, which cancellation cannot turn into
// units. So each block finds its pivots alone. If the matrix has a grading in which the variables
// are positive, the blocks are constant matrices, and no larger than the graded pieces.
struct Blocks {
  Indices of_row, of_column;
  Index count = 0;
};

// Number the strongly connected components so that edges never lead to a smaller number (Tarjan).
inline Index strong_components(const std::vector<size_t>& start, const Indices& targets, Indices& component) {
  size_t size = start.size() - 1;
  Indices order(size, NONE), low(size), stack, path;
  std::vector<size_t> next(start);
  component.assign(size, NONE);
  Index visited = 0, count = 0;
  for (Index root = 0; root < size; root++) {
    if (order[root] == NONE) path.push_back(root);
    while (!path.empty()) {
      Index v = path.back();
      if (order[v] == NONE) {
        order[v] = low[v] = visited++;
        stack.push_back(v);
      }
      if (next[v] < start[v + 1]) {
        Index w = targets[next[v]];
        if (order[w] == NONE) {
          path.push_back(w);
        } else {
          if (component[w] == NONE) low[v] = std::min(low[v], low[w]);
          next[v]++;
        }
        continue;
      }
      tick(start[v + 1] - start[v]);
      path.pop_back();
      if (low[v] != order[v]) continue;
      for (; component[v] == NONE; stack.pop_back()) component[stack.back()] = count;
      count++;
    }
  }
  for (Index& number : component) number = count - 1 - number;
  return count;
}

// Number the connected pieces of the graph on rows, then columns, whose edges are all terms or the constant ones.
template <class C>
Index connect(Index rows, const Columns<C>& columns, bool constants_only, Indices& piece) {
  Indices parent(checked_index(rows + columns.size()));
  std::iota(parent.begin(), parent.end(), 0);
  auto root = [&](Index v) {
    while (parent[v] != v) v = parent[v] = parent[parent[v]];
    return v;
  };
  for (size_t j = 0; j < columns.size(); j++) {
    tick(columns[j].size());
    for (auto& term : columns[j])
      if (!term.monomial || !constants_only) {
        Index a = root(term.row), b = root(Index(rows + j));
        parent[std::max(a, b)] = std::min(a, b);
      }
  }
  piece.resize(parent.size());
  Index pieces = 0;
  for (Index v = 0; v < parent.size(); v++) piece[v] = root(v) == v ? pieces++ : piece[root(v)];
  return pieces;
}

// The rows and columns of each diagonal block of a matrix, without the zero rows and columns.
inline std::vector<std::pair<Indices, Indices>> components(const MatrixPointer& a) {
  Indices piece;
  std::vector<std::pair<Indices, Indices>> result(
      a->visit([&](auto&, auto& columns) { return connect(a->rows, columns, false, piece); }));
  for (Index v = 0; v < piece.size(); v++) {
    if (v < a->rows)
      result[piece[v]].first.push_back(v);
    else
      result[piece[v]].second.push_back(v - a->rows);
  }
  auto is_zero = [](auto& block) { return block.first.empty() || block.second.empty(); };
  result.erase(std::remove_if(result.begin(), result.end(), is_zero), result.end());
  return result;
}

template <class C>
Blocks find_blocks(Index rows, const Columns<C>& columns) {
  Indices piece;
  Index pieces = connect(rows, columns, true, piece);

  // The columns of each piece, as a linked list.
  Indices first(pieces, NONE), following(columns.size());
  for (size_t j = 0; j < columns.size(); j++) following[j] = std::exchange(first[piece[rows + j]], Index(j));

  // One edge from a piece to each piece in whose rows it has a term that is not constant.
  Indices targets, last_source(pieces, NONE);
  std::vector<size_t> start{0};
  for (Index k = 0; k < pieces; k++) {
    for (Index j = first[k]; j != NONE; j = following[j]) {
      tick(columns[j].size());
      for (auto& term : columns[j]) {
        Index target = piece[term.row];
        if (!term.monomial || last_source[target] == k) continue;
        last_source[target] = k;
        targets.push_back(target);
      }
    }
    start.push_back(targets.size());
  }

  Blocks blocks;
  Indices component;
  blocks.count = strong_components(start, targets, component);
  for (Index i = 0; i < rows; i++) blocks.of_row.push_back(component[piece[i]]);
  for (size_t j = 0; j < columns.size(); j++) blocks.of_column.push_back(component[piece[rows + j]]);
  return blocks;
}

}  // namespace cech
