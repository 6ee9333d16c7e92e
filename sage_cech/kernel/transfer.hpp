// The differentials D_r = p phi (h' phi)^(r-1) i of the first page, for any geometry.
#pragma once
#include <numeric>

#include "matrix.hpp"

namespace cech {

struct TransferJob {
  RingPointer base;            // The ring of the variables that are not pushed down.
  Indices fibre;               // The variables that are, in the geometry's order.
  Integer p, q;                // The source E_1^{p,q}.
  std::vector<Indices> terms;  // The twists, by number, of the terms p, p + 1, ...
  Matrices maps;               // The maps between them.
  Matrices derivatives;        // None, or what is added to each map: an entry c x_i stands for c d/dx_i.
  MatrixPointer vectors;       // The elements of the source to map; null for its basis.
};

// The monomials of one map, split into exponents on the fibre and monomials of the base.
struct SplitMonomials {
  std::vector<size_t> start;  // column -> its first term
  Indices numbers;            // term -> distinct monomial
  Integers exponents;
  std::vector<Monomial> rest;

  template <class C>
  SplitMonomials(const Columns<C>& columns, const Monoid& whole, const Monoid& base, const Indices& fibre) {
    require(whole.variables == base.variables + fibre.size(), "the base has the wrong number of variables");
    Indices in_fibre(whole.variables, NONE), in_base(whole.variables);
    for (Index i = 0; i < fibre.size(); i++) in_fibre.at(fibre[i]) = i;
    for (Index v = 0, i = 0; v < whole.variables; v++)
      if (in_fibre[v] == NONE) in_base[v] = i++;
    Interner distinct(1);
    Powers powers, kept;
    for (auto& column : columns) {
      tick(column.size());
      start.push_back(numbers.size());
      for (auto& term : column) {
        Integer word = term.monomial;
        numbers.push_back(distinct.insert(&word));
        if (distinct.size() == rest.size()) continue;
        whole.unpack(term.monomial, powers);
        kept.clear();
        exponents.resize(exponents.size() + fibre.size());
        for (auto [v, exponent] : powers) {
          if (in_fibre[v] == NONE)
            kept.emplace_back(in_base[v], exponent);
          else
            exponents[rest.size() * fibre.size() + in_fibre[v]] = exponent;
        }
        rest.push_back(base.pack(kept));
      }
    }
  }
};

// The entries of one map, or those of its derivatives.
template <class C>
struct Operator {
  const Columns<C>& columns;
  SplitMonomials split;
  Indices differentiated;  // distinct monomial -> its variable; empty for a map that only multiplies

  Operator(const C& c, const Matrix& matrix, const TransferJob& job)
      : columns(matrix.as(c)), split(columns, *matrix.ring->monoid, *job.base->monoid, job.fibre) {}

  // Read x_i as d/dx_i, which multiplies by 1 / x_i and by the exponent of x_i.
  void differentiate(size_t variables) {
    for (size_t monomial = 0; monomial < split.rest.size(); monomial++) {
      Integer* exponents = split.exponents.data() + monomial * variables;
      require(std::accumulate(exponents, exponents + variables, Integer(0)) == 1, "a derivative is not of order 1");
      Integer* one = std::find(exponents, exponents + variables, 1);
      *one = -1;
      differentiated.push_back(Index(one - exponents));
    }
  }
};

// One thread's work. A cochain is a column whose rows number the pairs (state, generator).
template <class C, class Geometry>
class Transfer {
 public:
  struct Shared {
    const C& c;
    const Geometry& space;
    const TransferJob& job;
    std::vector<Operator<C>> maps, derivatives;
    std::vector<Indices> offsets;  // term, generator -> its first basis element in degree q - (order - 1)
    std::vector<Columns<C>> results;
  };

  explicit Transfer(Shared& shared)
      : shared(shared),
        c(shared.c),
        monoid(*shared.job.base->monoid),
        cursor(shared.space),
        width(shared.space.width()),
        states(width + 1),
        next_states(width + 1),
        key(width + 1),
        projected(c),
        descended(c) {}

  void run(size_t column, const Term<C>* terms, size_t count) {
    const Indices& offsets = shared.offsets[0];
    for (auto* term = terms; term != terms + count; term++) {
      Index generator = Index(std::upper_bound(offsets.begin(), offsets.end(), term->row) - offsets.begin() - 1);
      cursor.include(shared.job.terms[0][generator], shared.job.q, term->row - offsets[generator],
                     [&](const Integer* state, Integer n) {
                       descended.add(number(state, generator), term->monomial, scale(c, term->value, n));
                     });
    }
    for (size_t k = 0; k < shared.maps.size(); k++) {
      Column<C> cochain = descended.take();
      std::swap(states, next_states);
      next_states.clear();
      if (cochain.empty()) break;
      for (size_t first = 0, last = 0; first < cochain.size(); first = last) {
        while (last < cochain.size() && cochain[last].row == cochain[first].row) last++;
        apply(k, shared.maps[k], &cochain[first], last - first);
        if (!shared.derivatives.empty()) apply(k, shared.derivatives[k], &cochain[first], last - first);
      }
      shared.results[k][column] = projected.take();
    }
  }

 private:
  Index number(const Integer* state, Index generator) {
    std::copy_n(state, width, key.begin());
    key[width] = generator;
    return next_states.insert(key.data());
  }

  // Apply map k, then the projection and the homotopy, to the polynomial that stands at one state.
  void apply(size_t k, const Operator<C>& map, const Term<C>* polynomial, size_t count) {
    const Integer* state = states[polynomial->row];
    const Column<C>& column = map.columns[state[width]];
    const SplitMonomials& split = map.split;
    const Indices &offsets = shared.offsets[k + 1], &twists = shared.job.terms[k + 1];
    const Index* numbers = split.numbers.data() + split.start[state[width]];
    bool descends = k + 1 < shared.maps.size();
    Integer sign = (shared.job.p + k) % 2 ? -1 : 1;  // h' = -(-1)^(p+k+1) h
    tick(column.size() * count);
    for (auto& term : column) {
      size_t monomial = *numbers++;
      bool projects = offsets[term.row] != offsets[term.row + 1];
      if (!projects && !descends) continue;
      Integer multiple = map.differentiated.empty() ? 1 : state[map.differentiated[monomial]];
      if (!multiple) continue;  // So no new pole appears, which the contractions rely on.
      auto add = [&](Sum<C>& sum, Index row, Integer n) {
        auto factor = scale(c, term.value, n);
        if (multiple != 1) factor = scale(c, factor, multiple);
        for (auto* s = polynomial; s != polynomial + count; s++)
          sum.add(row, monoid.multiply(s->monomial, split.rest[monomial]), c.multiply(s->value, factor));
      };
      cursor.step(
          state, split.exponents.data() + monomial * shared.job.fibre.size(), twists[term.row], shared.job.q - k,
          projects, descends, [&](uint64_t index, Integer n) { add(projected, Index(offsets[term.row] + index), n); },
          [&](const Integer* next, Integer n) { add(descended, number(next, term.row), sign * n); });
    }
  }

  Shared& shared;
  const C& c;
  const Monoid& monoid;
  typename Geometry::Cursor cursor;
  size_t width;
  Interner states, next_states;
  Integers key;
  Sum<C> projected, descended;
};

// Share `count` columns among the workers of the threads: those of `vectors`, or the basis if that is null.
template <class Worker, class C>
void transfer_columns(const C& c, typename Worker::Shared& shared, const Columns<C>* vectors, size_t count,
                      size_t work) {
  auto one = c.from_word(1);
  parallel_for(count, C::thread_safe, work, [&] {
    return [&, worker = Worker(shared)](size_t j) mutable {
      if (vectors) {
        worker.run(j, (*vectors)[j].data(), (*vectors)[j].size());
      } else {
        Term<C> element{0, Index(j), one};
        worker.run(j, &element, 1);
      }
    };
  });
}

// The images under D_1, D_2, ..., one for each map. The maps must be homogeneous.
template <class Geometry>
Matrices transfer(Geometry& space, const TransferJob& job) {
  require(job.terms.size() == job.maps.size() + 1 && job.fibre.size() == space.variables(),
          "the terms do not match the maps");
  std::vector<Indices> offsets(job.terms.size(), Indices{0});
  for (size_t k = 0; k < job.terms.size(); k++)
    for (Index twist : job.terms[k]) {
      uint64_t rank = space.rank(twist, k ? job.q + 1 - k : job.q);
      offsets[k].push_back(checked_index(offsets[k].back() + rank));
      if (rank) space.prepare(twist);
    }
  require(job.derivatives.empty() || job.derivatives.size() == job.maps.size(), "the derivatives do not match the maps");
  Matrices inputs = job.maps;
  inputs.insert(inputs.end(), job.derivatives.begin(), job.derivatives.end());
  if (job.vectors) {
    require(job.vectors->rows == offsets[0].back(), "the vectors have the wrong length");
    inputs.push_back(job.vectors);
  }
  size_t count = job.vectors ? job.vectors->columns() : offsets[0].back();
  return dispatch(*job.base, inputs, [&](auto& c, auto& inputs) {
    using C = Plain<decltype(c)>;
    typename Transfer<C, Geometry>::Shared shared{c, space, job, {}, {}, offsets, {}};
    size_t work = job.vectors ? job.vectors->terms() : count;
    auto read = [&](const Matrix& map, size_t k) {
      require(map.columns() == job.terms[k].size() && map.rows == job.terms[k + 1].size(), "a map has the wrong shape");
      return Operator<C>(c, map, job);
    };
    for (size_t k = 0; k < job.maps.size(); k++) {
      shared.maps.push_back(read(*inputs[k], k));
      shared.results.emplace_back(count);
      if (!k) work *= job.maps.size() * (1 + shared.maps[0].split.numbers.size() / (job.terms[0].size() + 1));
    }
    for (size_t k = 0; k < job.derivatives.size(); k++) {
      shared.derivatives.push_back(read(*inputs[job.maps.size() + k], k));
      shared.derivatives.back().differentiate(job.fibre.size());
    }
    transfer_columns<Transfer<C, Geometry>>(c, shared, job.vectors ? &inputs.back()->as(c) : nullptr, count, work);
    Matrices results;
    for (size_t k = 0; k < job.maps.size(); k++)
      results.push_back(make_matrix(job.base, offsets[k + 1].back(), std::move(shared.results[k])));
    return results;
  });
}

}  // namespace cech
