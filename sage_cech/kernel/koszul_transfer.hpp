// The transfer of a module over a Koszul algebra, on a product. A column is made when a cochain first reaches it.
#pragma once
#include <deque>
#include <numeric>

#include "koszul.hpp"
#include "transfer.hpp"

namespace cech {

// The differential is d(k_I g) = d(k_I) g + (-1)^|I| sum over J of k_I k_J M_J g.
struct KoszulJob {
  RingPointer base;
  Integer p, q;                 // The source E_1^{p,q}; of p only the parity counts.
  MatrixPointer equations;      // One row.
  std::vector<Subset> subsets;  // The J,
  Matrices parts;               // and their M_J.
  // The elements with cohomology in the source and in the targets of D_1, D_2, ..., in the order of their bases.
  std::vector<std::vector<KoszulElement>> blocks;
  std::vector<Integers> signs;  // Each of those bases has its elements times these signs.
  MatrixPointer vectors;        // The elements of the source to map; null for its basis.
};

inline Integer sign_of(size_t parity) { return parity % 2 ? -1 : 1; }

// The sign with which k_I k_J is the product in increasing order.
inline Integer shuffle_sign(Subset left, Subset right) {
  size_t passed = 0;
  for (; right; right &= right - 1) passed += __builtin_popcountll(left >> __builtin_ctzll(right));
  return sign_of(passed);
}

// The line bundles where a transfer starts and ends.
struct KoszulEnds {
  struct End {
    KoszulElement element;
    Integers twist;
    size_t order;  // 0 in the source, and r in the target of D_r.
    Index number;  // Of the twist, in `space`.
    Index offset;  // Of its basis, in its block.
    Integer sign;
  };

  KoszulEnds(const KoszulBundles& bundles, const KoszulJob& job) : space(bundles.dimensions), target_numbers(2) {
    for (size_t order = 0; order < job.blocks.size(); order++) {
      Index offset = 0;
      for (size_t i = 0; i < job.blocks[order].size(); i++) {
        KoszulElement element = job.blocks[order][i];
        Integers twist = bundles.twist(element);
        Index number = space.add_twist(twist);
        (order ? targets : sources).push_back({element, twist, order, number, offset, job.signs.at(order).at(i)});
        offset = checked_index(offset + space.rank(number, order ? job.q + 1 - order : job.q));
        Integer key[2] = {Integer(element.subset), element.generator};
        if (order) target_numbers.insert(key);
      }
      ranks.push_back(offset);
    }
  }

  const End& owner(Index basis_element) const {
    auto is_before = [](Index i, const End& end) { return i < end.offset; };
    return *(std::upper_bound(sources.begin(), sources.end(), basis_element, is_before) - 1);
  }

  Product space;
  std::vector<End> sources, targets;
  Interner target_numbers;
  Indices ranks;  // Of each block.
};

// What the chains of entries of the M_J that start from one generator can lead to.
struct Reach {
  static uint64_t bit(Index generator) { return uint64_t(1) << generator % 64; }
  bool may_include(KoszulElement from, KoszulElement to) const {
    return !(to.subset & ~(from.subset | equations)) && generators & bit(to.generator);
  }
  Subset equations = 0;     // The union of the J.
  uint64_t generators = 0;  // Several share a bit, so this may say too much.
};

template <class C>
std::vector<Reach> reach_of_generators(const Integers& degrees, const std::vector<Subset>& subsets,
                                       const std::vector<const Columns<C>*>& maps) {
  Indices from_the_top(degrees.size());
  std::iota(from_the_top.begin(), from_the_top.end(), 0);
  std::sort(from_the_top.begin(), from_the_top.end(), [&](Index g, Index h) { return degrees[g] > degrees[h]; });
  std::vector<Reach> reach(degrees.size());
  for (Index g : from_the_top) {
    reach[g].generators = Reach::bit(g);
    for (size_t map = 0; map < subsets.size(); map++)
      for (auto& term : (*maps[map])[g]) {
        require(degrees[term.row] == degrees[g] + 1 + __builtin_popcountll(subsets[map]), "a map has the wrong degree");
        reach[g].equations |= subsets[map] | reach[term.row].equations;
        reach[g].generators |= reach[term.row].generators;
      }
  }
  return reach;
}

// One thread's work. A cochain is a column whose rows number the pairs (state, node).
template <class C>
class KoszulTransfer {
 public:
  struct Shared {
    const C& c;
    const KoszulBundles& bundles;
    const KoszulJob& job;
    const KoszulEnds& ends;
    std::vector<const Columns<C>*> maps;  // The M_J, then the equations.
    std::vector<SplitMonomials> split;
    std::vector<Reach> reach;
    std::vector<Columns<C>> results;
  };

  explicit KoszulTransfer(Shared& shared)
      : shared(shared),
        c(shared.c),
        monoid(*shared.job.base->monoid),
        cursor(shared.ends.space),
        width(shared.ends.space.width()),
        states(width + 1),
        next_states(width + 1),
        node_numbers(2),
        key(width + 1),
        projected(c),
        descended(c) {}

  void run(size_t column, const Term<C>* terms, size_t count) {
    for (auto* term = terms; term != terms + count; term++) {
      auto& source = shared.ends.owner(term->row);
      Index node = node_of(source.element, 0);
      cursor.include(source.number, shared.job.q, term->row - source.offset, [&](const Integer* state, Integer n) {
        descended.add(number(state, node), term->monomial, scale(c, term->value, n * source.sign));
      });
    }
    for (size_t k = 0; k < shared.results.size(); k++) {
      Column<C> cochain = descended.take();
      std::swap(states, next_states);
      next_states.clear();
      if (cochain.empty()) break;
      for (size_t first = 0, last = 0; first < cochain.size(); first = last) {
        while (last < cochain.size() && cochain[last].row == cochain[first].row) last++;
        apply(k, &cochain[first], last - first);
      }
      shared.results[k][column] = projected.take();
    }
  }

 private:
  // One entry of a column: a run of terms of one of the maps.
  struct Entry {
    Index node;
    Integer sign;
    const Term<C>*first, *last;
    const Index* monomials;
    const SplitMonomials* split;
  };

  // An element that the transfer has met.
  struct Node {
    KoszulElement element;
    const KoszulEnds::End* target = nullptr;  // Set if it has cohomology in the degree in which it is met.
    bool leads_on = false;                    // Whether a later target may be reached from it.
    Integers highest;                         // In each factor, the largest twist of those targets.
    bool has_column = false;
    std::vector<Entry> column;
  };

  Index node_of(KoszulElement element, size_t order) {
    Integer name[2] = {Integer(element.subset), element.generator};
    Index known = node_numbers.insert(name);
    if (known < nodes.size()) return known;
    Node& node = nodes.emplace_back();
    node.element = element;
    Index target = shared.ends.target_numbers.find(name);
    if (target != NONE) node.target = &shared.ends.targets[target];
    look_ahead(node, order);
    return known;
  }

  // Find the later targets that are within reach. Along the differential twists only rise.
  void look_ahead(Node& node, size_t order) const {
    auto& targets = shared.ends.targets;
    Integers twist = shared.bundles.twist(node.element);
    const Reach& reach = shared.reach[node.element.generator];
    node.highest = twist;
    for (auto target = targets.rbegin(); target != targets.rend() && target->order > order; target++) {
      tick(1);
      if (!reach.may_include(node.element, target->element)) continue;
      if (!std::equal(twist.begin(), twist.end(), target->twist.begin(), std::less_equal<>())) continue;
      node.leads_on = true;
      for (size_t f = 0; f < twist.size(); f++) node.highest[f] = std::max(node.highest[f], target->twist[f]);
    }
  }

  // List the entries of the differential that can contribute.
  void make_column(Node& node, size_t order) {
    auto [subset, generator] = node.element;
    // Add one column of one map: the entry in row i leads to image(i).
    auto add_entries = [&](size_t map, Index j, Integer sign, auto image) {
      const Column<C>& terms = (*shared.maps[map])[j];
      const SplitMonomials& split = shared.split[map];
      for (size_t first = 0, last = 0; first < terms.size(); first = last) {
        while (last < terms.size() && terms[last].row == terms[first].row) last++;
        Index next = node_of(image(terms[first].row), order + 1);
        if (!nodes[next].target && !nodes[next].leads_on) continue;
        const Index* monomials = split.numbers.data() + split.start[j] + first;
        node.column.push_back({next, sign, terms.data() + first, terms.data() + last, monomials, &split});
      }
    };
    size_t position = 0;
    for (Subset rest = subset; rest; rest &= rest - 1) {
      Index a = __builtin_ctzll(rest);
      KoszulElement smaller{subset ^ Subset(1) << a, generator};
      add_entries(shared.maps.size() - 1, a, sign_of(position++), [&](Index) { return smaller; });
    }
    for (size_t map = 0; map < shared.job.subsets.size(); map++) {
      Subset added = shared.job.subsets[map], larger = subset | added;
      if (subset & added) continue;
      Integer sign = sign_of(position) * shuffle_sign(subset, added);
      add_entries(map, generator, sign, [&](Index row) { return KoszulElement{larger, row}; });
    }
    node.has_column = true;
  }

  Index number(const Integer* state, Index node) {
    std::copy_n(state, width, key.begin());
    key[width] = node;
    return next_states.insert(key.data());
  }

  // Exponents only rise. Top cohomology has negative ones only, and those of a section add up to its degree.
  bool can_arrive(const Integer* exponent, const Node& node) const {
    for (size_t f = 0; f < node.highest.size(); f++) {
      Integer r = shared.bundles.dimensions[f], room = node.highest[f];
      for (const Integer* end = exponent + r + 1; exponent != end; exponent++)
        if (r && *exponent >= 0 && (room -= *exponent) < 0) return false;
    }
    return true;
  }

  // Apply the differential for time k + 1, then the projection and the homotopy, to the polynomial at one state.
  void apply(size_t k, const Term<C>* polynomial, size_t count) {
    const Integer* state = states[polynomial->row];
    Node& node = nodes[state[width]];
    if (!node.has_column) make_column(node, k);
    Integer homotopy_sign = sign_of(shared.job.p + k);  // h' = -(-1)^(p+k+1) h
    size_t variables = shared.ends.space.variables();
    for (const Entry& entry : node.column) {
      const Node& next = nodes[entry.node];
      tick((entry.last - entry.first) * count);
      for (auto* term = entry.first; term != entry.last; term++) {
        size_t monomial = entry.monomials[term - entry.first];
        auto add = [&](Sum<C>& sum, Index row, Integer n) {
          auto factor = scale(c, term->value, n * entry.sign);
          for (auto* s = polynomial; s != polynomial + count; s++)
            sum.add(row, monoid.multiply(s->monomial, entry.split->rest[monomial]), c.multiply(s->value, factor));
        };
        auto project = [&](uint64_t index, Integer n) {
          add(projected, Index(next.target->offset + index), n * next.target->sign);
        };
        auto descend = [&](const Integer* lower, Integer n) {
          if (can_arrive(lower, next)) add(descended, number(lower, entry.node), n * homotopy_sign);
        };
        const Integer* exponent = entry.split->exponents.data() + monomial * variables;
        cursor.step(state, exponent, 0, shared.job.q - k, next.target, next.leads_on, project, descend);
      }
    }
  }

  Shared& shared;
  const C& c;
  const Monoid& monoid;
  Product::Cursor cursor;
  size_t width;
  Interner states, next_states, node_numbers;
  std::deque<Node> nodes;
  Integers key;
  Sum<C> projected, descended;
};

// The images under D_1, D_2, ..., one for each block after the first. The maps must be homogeneous.
inline Matrices koszul_transfer(const KoszulBundles& bundles, const KoszulJob& job) {
  require(job.blocks.size() > 1 && job.parts.size() == job.subsets.size(), "the job is malformed");
  require(job.equations->rows == 1 && job.equations->columns() == bundles.equations.size(), "the equations are no row");
  for (auto& part : job.parts)
    require(part->rows == bundles.generators.size() && part->columns() == part->rows, "a map has the wrong shape");
  KoszulEnds ends(bundles, job);
  Indices fibre(ends.space.variables());
  std::iota(fibre.begin(), fibre.end(), 0);
  Matrices inputs = job.parts;
  inputs.push_back(job.equations);
  if (job.vectors) {
    require(job.vectors->rows == ends.ranks[0], "the vectors have the wrong length");
    inputs.push_back(job.vectors);
  }
  size_t count = job.vectors ? job.vectors->columns() : ends.ranks[0], orders = job.blocks.size() - 1;
  size_t work = (job.vectors ? job.vectors->terms() : count) * orders * (1 + job.equations->terms());
  return dispatch(*job.base, inputs, [&](auto& c, auto& inputs) {
    using C = Plain<decltype(c)>;
    typename KoszulTransfer<C>::Shared shared{c, bundles, job, ends, {}, {}, {}, {}};
    for (size_t map = 0; map <= job.parts.size(); map++) {
      shared.maps.push_back(&inputs[map]->as(c));
      shared.split.emplace_back(inputs[map]->as(c), *inputs[map]->ring->monoid, *job.base->monoid, fibre);
    }
    shared.reach = reach_of_generators(bundles.degrees, job.subsets, shared.maps);
    shared.results.assign(orders, Columns<C>(count));
    transfer_columns<KoszulTransfer<C>>(c, shared, job.vectors ? &inputs.back()->as(c) : nullptr, count, work);
    Matrices results;
    for (size_t k = 0; k < orders; k++)
      results.push_back(make_matrix(job.base, ends.ranks[k + 1], std::move(shared.results[k])));
    return results;
  });
}

}  // namespace cech
