// The contractions of the geometries behind one interface, so that cochains are compiled once for all of them.
#pragma once
#include "product.hpp"
#include "toric.hpp"

namespace cech {

// What one step of a contraction makes of a state, which is a Laurent monomial followed by a cell.
struct Outcome {
  std::vector<std::pair<uint64_t, Integer>> classes;  // basis element, coefficient
  Integers states;                                    // side by side
  Integers coefficients;                              // one for each state

  void clear() { classes.clear(), states.clear(), coefficients.clear(); }
  void add_state(const Integer* state, size_t width, Integer coefficient) {
    states.insert(states.end(), state, state + width);
    coefficients.push_back(coefficient);
  }
};

// The methods are those of a geometry and its cursor; see transfer.hpp.
class Walker {
 public:
  const size_t variables, width;

  Walker(size_t variables, size_t width) : variables(variables), width(width) {}
  virtual ~Walker() = default;
  // The rank of a twist in degree q. Its basis is ready for use afterwards.
  virtual uint64_t prepared_rank(Index twist, Integer q) = 0;
  virtual void include(Index twist, Integer q, uint64_t index, Outcome& outcome) = 0;
  virtual void step(const Integer* state, const Integer* exponent, Index twist, Integer q, bool projects, bool descends,
                    Outcome& outcome) = 0;
};

template <class Geometry, class Cursor>
class CursorWalker : public Walker {
 public:
  CursorWalker(Geometry& space, Cursor cursor)
      : Walker(space.variables(), space.width()), space(space), cursor(std::move(cursor)) {}

  uint64_t prepared_rank(Index twist, Integer q) override {
    uint64_t rank = space.rank(twist, q);
    if (rank) space.prepare(twist);
    return rank;
  }
  void include(Index twist, Integer q, uint64_t index, Outcome& outcome) override {
    cursor.include(twist, q, index, [&](const Integer* state, Integer n) { outcome.add_state(state, width, n); });
  }
  void step(const Integer* state, const Integer* exponent, Index twist, Integer q, bool projects, bool descends,
            Outcome& outcome) override {
    cursor.step(
        state, exponent, twist, q, projects, descends,
        [&](uint64_t index, Integer n) { outcome.classes.emplace_back(index, n); },
        [&](const Integer* next, Integer n) { outcome.add_state(next, width, n); });
  }

 private:
  Geometry& space;
  Cursor cursor;
};

// Whether the bits of a number that are set stand next to each other.
inline bool is_interval(Integer bits) { return !(((bits | (bits - 1)) + 1) & bits); }

// The inclusion and the homotopy of a product on all cells, where Product::Cursor follows only the faces {0, ..., k}.
// A face is the bit mask of its vertices. The mask 0 stands for a global section, the sum of all vertices.
class FaceCursor {
 public:
  // With `intervals`, a face is dropped as soon as it cannot lead to one of the form {j, ..., k}.
  FaceCursor(const Product& space, const Integers& dimensions, bool intervals)
      : space(space), dimensions(dimensions), intervals(intervals), next(space.width()) {
    for (Integer r : dimensions)
      if (r > 61) throw std::domain_error("products of classes need projective spaces of dimension at most 61");
  }

  template <class Emit>
  void include(Index twist, Integer, uint64_t index, Emit emit) {
    space.basis_state(twist, index, next.data());
    for (size_t f = 0; f < dimensions.size(); f++)
      if (Integer& face = next[space.variables() + f]) face = (Integer(2) << dimensions[f]) - 1;
    emit(next.data(), 1);
  }

  template <class Project, class Descend>
  void step(const Integer* state, const Integer* exponent, Index, Integer, bool, bool, Project, Descend descend) {
    std::copy_n(state, next.size(), next.begin());
    for (size_t i = 0; i < space.variables(); i++) next[i] += exponent[i];
    const Integer* a = next.data();
    Integer parity = 0;
    for (size_t f = 0; f < dimensions.size(); a += dimensions[f++] + 1) {
      Integer r = dimensions[f], apex = 0;
      Integer& face = next[space.variables() + f];
      if (!face) continue;
      while (apex <= r && a[apex] < 0) apex++;
      parity += std::min(apex, r);  // The vertices before the apex are poles, so they lie in the face.
      if (apex > r) continue;       // A class of the top cohomology.
      if (face == 1 && apex == 0) {
        face = 0;
        continue;
      }
      Integer smaller = face & ~(Integer(1) << apex);
      if (smaller == face || !smaller) return;
      if (intervals && !is_interval(smaller >> apex)) return;  // Later steps remove only earlier vertices.
      face = smaller;
      descend(next.data(), parity % 2 ? -1 : 1);
      return;
    }
  }

 private:
  const Product& space;
  Integers dimensions;
  bool intervals;
  Integers next;
};

// No contraction: a step only multiplies by its monomial. This applies a matrix to a cochain.
class Multiplier : public Walker {
 public:
  using Walker::Walker;
  uint64_t prepared_rank(Index, Integer) override { return 0; }
  void include(Index, Integer, uint64_t, Outcome&) override {}
  void step(const Integer* state, const Integer* exponent, Index, Integer, bool, bool, Outcome& outcome) override {
    outcome.add_state(state, width, 1);
    for (size_t i = 0; i < variables; i++) outcome.states[i] += exponent[i];
  }
};

inline Walker* walk_product(Product& space) {
  return new CursorWalker<Product, Product::Cursor>(space, Product::Cursor(space));
}
inline Walker* walk_faces(Product& space, const Integers& dimensions, bool intervals) {
  return new CursorWalker<Product, FaceCursor>(space, FaceCursor(space, dimensions, intervals));
}
inline Walker* walk_fan(Toric& space) { return new CursorWalker<Toric, Toric::Cursor>(space, Toric::Cursor(space)); }

}  // namespace cech
