// The steps of the transfer, one at a time, on cochains that are kept.
//
// Cochains of one term of a complex are the columns of a matrix over the base. Its rows are numbered
// by an Interner of places: a state of the walker, followed by a generator.
#pragma once
#include "transfer.hpp"
#include "walkers.hpp"

namespace cech {

// Call visit(first, last) for each run of terms in one row, which is one polynomial of the base.
template <class C, class Visit>
void for_each_entry(const Column<C>& column, Visit visit) {
  for (auto *first = column.data(), *last = first, *end = first + column.size(); first != end; first = last) {
    while (last != end && last->row == first->row) last++;
    visit(first, last);
  }
}

inline bool is_below(const Integer* exponents, const Integers& ceiling) {
  for (size_t i = 0; i < ceiling.size(); i++)
    if (exponents[i] > ceiling[i]) return false;
  return true;
}

// Numbers the places that a walker leads to.
class Places {
 public:
  explicit Places(Interner& numbers, size_t width) : numbers(numbers), key(width + 1) {}
  Index operator()(const Integer* state, Index generator) {
    std::copy_n(state, key.size() - 1, key.begin());
    key.back() = generator;
    return numbers.insert(key.data());
  }

 private:
  Interner& numbers;
  Integers key;
};

// For each generator, its first basis element of the first page in degree q; then their total number.
inline Indices first_page_offsets(Walker& walker, const Indices& twists, Integer q) {
  Indices offsets{0};
  for (Index twist : twists) offsets.push_back(checked_index(offsets.back() + walker.prepared_rank(twist, q)));
  return offsets;
}

// Raise `ceiling` to the largest exponent of each variable in the basis of a twist.
inline Integers raised_ceiling(Walker& walker, Index twist, Integer q, Integers ceiling) {
  require(ceiling.size() == walker.variables, "a ceiling has one entry for each variable");
  Outcome outcome;
  for (uint64_t index = 0, rank = walker.prepared_rank(twist, q); index < rank; index++) {
    tick(walker.width);
    outcome.clear();
    walker.include(twist, q, index, outcome);
    for (size_t i = 0; i < ceiling.size(); i++) ceiling[i] = std::max(ceiling[i], outcome.states[i]);
  }
  return ceiling;
}

// Write vectors of one entry of the first page as cochains.
inline MatrixPointer include_classes(Walker& walker, const Indices& twists, Integer q, const MatrixPointer& vectors,
                                     Interner& numbers) {
  Indices offsets = first_page_offsets(walker, twists, q);
  require(vectors->rows == offsets.back(), "the vectors have the wrong length");
  return dispatch(*vectors->ring, {vectors}, [&](auto& c, auto& inputs) {
    using C = Plain<decltype(c)>;
    Places place(numbers, walker.width);
    Sum<C> sum(c);
    Outcome outcome;
    Columns<C> result;
    for (auto& column : inputs[0]->as(c)) {
      for (auto& term : column) {
        tick(walker.width);
        Index generator = Index(std::upper_bound(offsets.begin(), offsets.end(), term.row) - offsets.begin() - 1);
        outcome.clear();
        walker.include(twists[generator], q, term.row - offsets[generator], outcome);
        for (size_t k = 0; k < outcome.coefficients.size(); k++)
          sum.add(place(&outcome.states[k * walker.width], generator), term.monomial,
                  scale(c, term.value, outcome.coefficients[k]));
      }
      result.push_back(sum.take());
    }
    return make_matrix(vectors->ring, numbers.size(), std::move(result));
  });
}

struct StepJob {
  MatrixPointer cochains;
  MatrixPointer map;  // Over the Cox ring, whose first variables are those of the fibre.
  Indices twists;     // Of the rows of the map, by number.
  Integer q;          // The degree of the cells.
  bool projects, descends;
  Integers ceiling;  // If it is not empty, monomials with a larger exponent are dropped.
};

// Apply a homogeneous map to cochains. Return the projection of the image to the first page, and its homotopy.
inline Matrices step_cochains(Walker& walker, const StepJob& job, const Interner& sources, Interner& targets) {
  require(job.cochains->rows <= sources.size() && job.map->rows == job.twists.size(), "a map has the wrong shape");
  const RingPointer& base = job.cochains->ring;
  Indices offsets = job.projects ? first_page_offsets(walker, job.twists, job.q) : Indices(job.twists.size() + 1);
  Indices fibre(walker.variables);
  std::iota(fibre.begin(), fibre.end(), 0);
  return dispatch(*base, {job.cochains, job.map}, [&](auto& c, auto& inputs) {
    using C = Plain<decltype(c)>;
    const Columns<C>& map = inputs[1]->as(c);
    SplitMonomials split(map, *job.map->ring->monoid, *base->monoid, fibre);
    Places place(targets, walker.width);
    Sum<C> projected(c), descended(c);
    Outcome outcome;

    auto apply = [&](const Term<C>* first, const Term<C>* last) {
      const Integer* state = sources[first->row];
      const Column<C>& column = map.at(state[walker.width]);
      const Index* numbers = split.numbers.data() + split.start[state[walker.width]];
      tick(column.size() * (last - first));
      for (auto& term : column) {
        size_t monomial = *numbers++;
        const Integer* exponent = split.exponents.data() + monomial * walker.variables;
        bool projects = offsets[term.row] != offsets[term.row + 1], wanted = projects || job.descends;
        for (size_t i = 0; wanted && i < job.ceiling.size(); i++) wanted = state[i] + exponent[i] <= job.ceiling[i];
        if (!wanted) continue;
        auto add = [&](Sum<C>& sum, Index row, Integer n) {
          auto factor = scale(c, term.value, n);
          for (auto* s = first; s != last; s++)
            sum.add(row, base->monoid->multiply(s->monomial, split.rest[monomial]), c.multiply(s->value, factor));
        };
        outcome.clear();
        walker.step(state, exponent, job.twists[term.row], job.q, projects, job.descends, outcome);
        for (auto [index, n] : outcome.classes) add(projected, Index(offsets[term.row] + index), n);
        for (size_t k = 0; k < outcome.coefficients.size(); k++)
          add(descended, place(&outcome.states[k * walker.width], term.row), outcome.coefficients[k]);
      }
    };

    Columns<C> projections, homotopies;
    for (auto& cochain : inputs[0]->as(c)) {
      for_each_entry(cochain, apply);
      projections.push_back(projected.take());
      homotopies.push_back(descended.take());
    }
    return Matrices{make_matrix(base, offsets.back(), std::move(projections)),
                    make_matrix(base, targets.size(), std::move(homotopies))};
  });
}

}  // namespace cech
