// The Betti numbers of sign patterns, which cost far less than their contractions.
#pragma once
#include "contraction.hpp"

namespace cech {

// A set of rays, one bit each. A sign pattern is the set of the rays with negative exponents.
class RaySet {
 public:
  explicit RaySet(size_t rays) : words(rays / 64 + 1) {}
  bool has(size_t ray) const { return uint64_t(words[ray / 64]) >> (ray % 64) & 1; }
  void flip(size_t ray) { words[ray / 64] ^= Integer(uint64_t(1) << (ray % 64)); }
  void set(size_t ray, bool value) {
    if (has(ray) != value) flip(ray);
  }
  bool meets(const RaySet& other) const {
    for (size_t k = 0; k < words.size(); k++)
      if (words[k] & other.words[k]) return true;
    return false;
  }
  // List the rays that are in just one of the two sets.
  void differences(const RaySet& other, Indices& rays) const {
    rays.clear();
    for (size_t k = 0; k < words.size(); k++)
      for (uint64_t bits = words[k] ^ other.words[k]; bits; bits &= bits - 1)
        rays.push_back(Index(64 * k + __builtin_ctzll(bits)));
  }

  Integers words;
};

// Remembers a number for each key, and forgets them all when it is full.
class Memo {
 public:
  explicit Memo(size_t width) : keys(width) {}

  template <class Compute>
  Index get(const Integers& key, Compute compute) {
    if (Index found = keys.find(key.data()); found != NONE) return values[found];
    Index value = compute();
    if (keys.size() >= CAPACITY) keys.clear();
    values.resize(keys.size() + 1);
    return values[keys.insert(key.data())] = value;
  }

 private:
  static constexpr size_t CAPACITY = 1 << 20;
  Interner keys;
  Indices values;
};

// The complex of all cones of a complete fan. The complex of a sign pattern has the cones that avoid it.
// Only the constant methods may be called from several threads.
class ConeComplex {
 public:
  ConeComplex(size_t rays, size_t dimension, const std::vector<Indices>& cones, const Integers& degrees,
              const std::vector<Chain>& boundary)
      : dimension(dimension),
        degrees(degrees),
        boundary(boundary),
        facets(cones.size()),
        cofacets(cones.size()),
        stars(rays),
        neighbours(rays, RaySet(rays)),
        alive(cones.size()),
        facets_left(cones.size()),
        cofacets_left(cones.size()),
        local(rays),
        kinds(dimension + 1),
        kind_of_pattern(local.words.size()),
        neutral_flips(local.words.size() + 1) {
    for (Index cell = 0; cell < cones.size(); cell++) {
      RaySet& span = spans.emplace_back(rays);
      for (Index ray : cones[cell]) {
        stars.at(ray).push_back(cell);
        span.flip(ray);
      }
      for (Index ray : cones[cell])
        for (Index other : cones[cell]) neighbours[ray].set(other, other != ray);
      for (auto [facet, sign] : boundary.at(cell)) {
        facets[cell].push_back(facet);
        cofacets.at(facet).push_back(cell);
      }
    }
    kinds.insert(Integers(dimension + 1).data());
  }

  // Patterns with the same Betti numbers have the same kind.
  static constexpr Index ACYCLIC = 0;
  const Integer* betti_numbers(Index kind) const { return kinds[kind]; }
  Index kind(const RaySet& pattern) {
    return kind_of_pattern.get(pattern.words, [&] { return kinds.insert(find_betti_numbers(pattern).data()); });
  }

  // Whether a change of sign at one ray is seen to keep the cohomology. It adds or removes the cones around
  // that ray that avoid the other negative rays, and these depend on the neighbours alone.
  bool is_neutral(const RaySet& pattern, Index ray) {
    for (size_t k = 0; k < local.words.size(); k++) local.words[k] = pattern.words[k] & neighbours[ray].words[k];
    key = local.words;
    key.push_back(ray);
    return neutral_flips.get(key, [&] {
      Indices cells;
      for (Index cell : stars[ray])
        if (!spans[cell].meets(local)) cells.push_back(cell);
      return collapse(cells).empty();
    });
  }

  size_t degree(Index cell) const { return degrees.at(cell); }

  UnitPivots elimination(const RaySet& pattern) const {
    std::vector<bool> present;
    for (auto& span : spans) present.push_back(!span.meets(pattern));
    return UnitPivots(degrees, boundary, present, dimension);
  }

 private:
  Integers find_betti_numbers(const RaySet& pattern) {
    Indices cells;
    for (Index cell = 0; cell < spans.size(); cell++)
      if (!spans[cell].meets(pattern)) cells.push_back(cell);
    Integers betti;
    UnitPivots rest = eliminate(collapse(cells));
    for (auto& classes : rest.classes) betti.push_back(classes.size());
    return betti;
  }

  // Eliminate in the complex on a few cells, given in increasing order.
  UnitPivots eliminate(const Indices& cells) const {
    Integers small_degrees;
    std::vector<Chain> small_boundary;
    for (Index cell : cells) {
      small_degrees.push_back(degrees[cell]);
      Chain& chain = small_boundary.emplace_back();
      for (auto [facet, sign] : boundary[cell])
        if (auto place = std::lower_bound(cells.begin(), cells.end(), facet); place != cells.end() && *place == facet)
          chain.emplace_back(Index(place - cells.begin()), sign);
    }
    return UnitPivots(small_degrees, small_boundary, std::vector<bool>(cells.size(), true), dimension);
  }

  // Cancel each cell that has one facet left, or is a facet of one cell, against that cell. This changes no other
  // entry, so the cells that are returned have the same cohomology under the restricted boundary.
  Indices collapse(const Indices& cells) {
    tick(spans.size());
    std::fill(alive.begin(), alive.end(), false);
    for (Index cell : cells) alive[cell] = true, facets_left[cell] = cofacets_left[cell] = 0;
    for (Index cell : cells)
      for (Index facet : facets[cell])
        if (alive[facet]) facets_left[cell]++, cofacets_left[facet]++;
    queue.clear();
    for (Index cell : cells)
      if (cofacets_left[cell] == 1) queue.push_back(cell);
    cancel_queue();
    // Cancelling from below comes second, and from one cell at a time, so that the fronts do not trap each other.
    for (auto cell = cells.rbegin(); cell != cells.rend(); cell++)
      if (alive[*cell] && facets_left[*cell] == 1) {
        queue.assign(1, *cell);
        cancel_queue();
      }
    Indices rest;
    for (Index cell : cells)
      if (alive[cell]) rest.push_back(cell);
    return rest;
  }

  void cancel_queue() {
    for (size_t k = 0; k < queue.size(); k++) {
      Index cell = queue[k];
      if (!alive[cell] || (cofacets_left[cell] != 1 && facets_left[cell] != 1)) continue;
      const Indices& partners = cofacets_left[cell] == 1 ? cofacets[cell] : facets[cell];
      Index partner = *std::find_if(partners.begin(), partners.end(), [&](Index other) { return alive[other]; });
      alive[cell] = alive[partner] = false;
      for (Index gone : {cell, partner}) {
        for (Index facet : facets[gone])
          if (alive[facet] && --cofacets_left[facet] == 1) queue.push_back(facet);
        for (Index cofacet : cofacets[gone])
          if (alive[cofacet] && --facets_left[cofacet] == 1) queue.push_back(cofacet);
      }
    }
  }

  size_t dimension;
  Integers degrees;
  std::vector<Chain> boundary;
  std::vector<Indices> facets, cofacets;
  std::vector<RaySet> spans;       // cell -> its rays
  std::vector<Indices> stars;      // ray -> the cells that contain it
  std::vector<RaySet> neighbours;  // ray -> the other rays of those cells

  // Working space.
  std::vector<char> alive;
  Indices facets_left, cofacets_left, queue;
  RaySet local;
  Integers key;

  Interner kinds;
  Memo kind_of_pattern, neutral_flips;
};

// A sign pattern that moves, with its kind. Nearby characters differ at a few rays, and mostly in neutral flips.
class MovingPattern {
 public:
  MovingPattern(ConeComplex& cones, size_t rays) : pattern(rays), kind(cones.kind(pattern)), cones(&cones) {}

  void move_to(const RaySet& target) {
    pattern.differences(target, waiting);
    for (size_t before = SIZE_MAX; !waiting.empty() && waiting.size() < before;) {
      before = waiting.size();
      size_t kept = 0;
      for (Index ray : waiting) {
        if (cones->is_neutral(pattern, ray))
          pattern.flip(ray);
        else
          waiting[kept++] = ray;
      }
      waiting.resize(kept);
    }
    if (!waiting.empty()) kind = cones->kind(pattern = target);
  }

  RaySet pattern;
  Index kind;

 private:
  ConeComplex* cones;
  Indices waiting;
};

}  // namespace cech
