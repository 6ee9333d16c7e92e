// The line bundles of a module over a Koszul algebra, on a product. Only those with cohomology are ever listed.
#pragma once
#include <map>

#include "product.hpp"

namespace cech {

using Subset = uint64_t;  // Of the equations, one bit for each.

// The element k_I g, for a subset I and a generator g. It spans one line bundle.
struct KoszulElement {
  Subset subset;
  Index generator;
};

// Generator g has a degree and a twist. Each factor k_a lowers the degree by one and adds the twist of equation a.
class KoszulBundles {
 public:
  static constexpr size_t MOST_EQUATIONS = 62;

  KoszulBundles(const Integers& dimensions, const std::vector<Integers>& equations, const Integers& degrees,
                const std::vector<Integers>& generators)
      : dimensions(dimensions), equations(equations), degrees(degrees), generators(generators) {
    require(equations.size() <= MOST_EQUATIONS && degrees.size() == generators.size(), "the module is malformed");
    for (auto* twists : {&equations, &generators})
      for (auto& twist : *twists) check(twist);
    remaining.assign(equations.size() + 1, Integers(factors()));
    for (size_t a = equations.size(); a--;)
      for (size_t f = 0; f < factors(); f++) {
        require(equations[a][f] <= 0, "an equation has a negative degree");
        remaining[a][f] = remaining[a + 1][f] + equations[a][f];
      }
  }

  const Integers dimensions;
  const std::vector<Integers> equations;
  const Integers degrees;
  const std::vector<Integers> generators;

  size_t factors() const { return dimensions.size(); }

  Integers twist(KoszulElement element) const {
    Integers total = generators.at(element.generator);
    for (size_t a = 0; a < equations.size(); a++)
      if (element.subset >> a & 1) add_equation(total.data(), a, 1);
    return total;
  }

  // The nonzero ranks of the first page as triples (p, q, rank), if each generator is there `counts` times.
  // Twists are counted by convolution, one equation at a time.
  std::vector<Integers> page_ranks(const Integers& counts) const {
    require(counts.size() == generators.size(), "each generator needs a count");
    Census census(factors() + 1);
    Integers key;  // A twist, then a degree.
    for (size_t g = 0; g < generators.size(); g++) {
      key = generators[g];
      key.push_back(degrees[g]);
      if (may_have_cohomology(key.data(), 0)) census.add(key, counts[g]);
    }
    for (size_t a = 0; a < equations.size(); a++) {
      Census larger(factors() + 1);
      for (size_t i = 0; i < census.counts.size(); i++) {
        tick(factors());
        key.assign(census.keys[i], census.keys[i] + factors() + 1);
        if (may_have_cohomology(key.data(), a + 1)) larger.add(key, census.counts[i]);
        add_equation(key.data(), a, 1);
        key.back()--;
        if (may_have_cohomology(key.data(), a + 1)) larger.add(key, census.counts[i]);
      }
      census = std::move(larger);
    }
    Product space(dimensions);
    std::map<std::pair<Integer, Integer>, Integer> ranks;
    for (size_t i = 0; i < census.counts.size(); i++) {
      Integers twist(census.keys[i], census.keys[i] + factors());
      Integer p = census.keys[i][factors()], q = cohomological_degree(twist.data());
      ranks[{p, q}] = word(ranks[{p, q}] + __int128(census.counts[i]) * space.rank(space.add_twist(twist), q));
    }
    std::vector<Integers> triples;
    for (auto [place, rank] : ranks) triples.push_back({place.first, place.second, rank});
    return triples;
  }

  // The elements of degree p whose line bundle has H^q.
  std::vector<KoszulElement> block(Integer p, Integer q) const {
    Search search{q, Interner(factors() + 2), {}};
    for (Index g = 0; g < generators.size(); g++) {
      Integers state = generators[g];
      state.insert(state.end(), {0, degrees[g] - p});
      extend(search, state, {0, g});
    }
    return search.found;
  }

 private:
  struct Census {
    explicit Census(size_t width) : keys(width) {}
    void add(const Integers& key, Integer count) {
      Index i = keys.insert(key.data());
      counts.resize(keys.size());
      counts[i] = word(__int128(counts[i]) + count);
    }
    Interner keys;
    Integers counts;
  };

  struct Search {
    Integer q;
    Interner dead_ends;
    std::vector<KoszulElement> found;
  };

  static Integer word(__int128 count) {
    if (count >> 62) throw std::overflow_error("a rank of the first page is larger than 2^62");
    return Integer(count);
  }

  void check(const Integers& twist) const {
    require(twist.size() == factors(), "a twist has one integer per factor");
    for (Integer d : twist)
      if (d >= Integer(1) << 50 || d <= -(Integer(1) << 50)) throw std::overflow_error("a twist is larger than 2^50");
  }

  void add_equation(Integer* twist, size_t a, Integer times) const {
    for (size_t f = 0; f < factors(); f++) twist[f] += times * equations[a][f];
  }

  // False if one factor stays acyclic, whichever of the equations from `next` on are added.
  bool may_have_cohomology(const Integer* twist, size_t next) const {
    for (size_t f = 0; f < factors(); f++)
      if (twist[f] < 0 && twist[f] + remaining[next][f] >= -dimensions[f]) return false;
    return true;
  }

  Integer cohomological_degree(const Integer* twist) const {
    Integer q = 0;
    for (size_t f = 0; f < factors(); f++) q += twist[f] < 0 ? dimensions[f] : 0;
    return q;
  }

  // A state is a twist, the next equation, and the number of equations that are still to be chosen.
  void extend(Search& search, Integers& state, KoszulElement element) const {
    Integer &next = state[factors()], &missing = state[factors() + 1];
    if (missing < 0 || next + missing > Integer(equations.size())) return;
    Integer q = cohomological_degree(state.data());
    if (q > search.q || !may_have_cohomology(state.data(), missing ? next : equations.size())) return;
    if (!missing) {
      if (q == search.q) search.found.push_back(element);
      return;
    }
    tick(factors());
    if (search.dead_ends.find(state.data()) != NONE) return;
    size_t before = search.found.size(), a = next++;
    add_equation(state.data(), a, 1);
    missing--;
    extend(search, state, {element.subset | Subset(1) << a, element.generator});
    add_equation(state.data(), a, -1);
    missing++;
    extend(search, state, element);
    next--;
    if (search.found.size() == before) search.dead_ends.insert(state.data());
  }

  std::vector<Integers> remaining;  // equation -> the sum of the twists of it and of the later ones
};

}  // namespace cech
