// The cellular Cech complex of a complete simplicial fan.
#pragma once
#include <deque>
#include <unordered_map>

#include "contraction.hpp"

namespace cech {

// Level k lists the inequalities c[0] + c[1] m_1 + ... + c[k+1] m_(k+1) >= 0, with c[k+1] nonzero,
// of the projection of a polytope to its first k + 1 coordinates.
using Polytope = std::vector<std::vector<Integers>>;

// Call visit(m, low, high) for each line of lattice points, along the last coordinate, while it returns true.
template <class Visit>
bool walk(const Polytope& polytope, Integers& m, size_t level, Visit& visit) {
  constexpr Integer FAR = Integer(1) << 50;
  __int128 low = -FAR, high = FAR;
  auto floor = [](__int128 a, Integer b) { return a / b - (a % b < 0); };
  for (auto& c : polytope[level]) {
    __int128 value = c[0];
    for (size_t i = 0; i < level; i++) value += __int128(c[i + 1]) * m[i];
    if (c[level + 1] > 0)
      low = std::max(low, -floor(value, c[level + 1]));
    else
      high = std::min(high, floor(value, -c[level + 1]));
  }
  tick(polytope[level].size());
  if (low == -FAR || high == FAR || low > FAR || high < -FAR)
    throw std::overflow_error("a polytope of characters reaches beyond 2^50");
  if (level + 1 == polytope.size()) return low > high || visit(m, Integer(low), Integer(high));
  for (m[level] = Integer(low); m[level] <= high; m[level]++)
    if (!walk(polytope, m, level + 1, visit)) return false;
  return true;
}

// The number of lattice points, or some number above `limit`.
inline uint64_t count_points(const Polytope& polytope, uint64_t limit) {
  uint64_t count = 0;
  Integers m(polytope.size());
  auto visit = [&](Integers&, Integer low, Integer high) { return (count += high - low + 1) <= limit; };
  walk(polytope, m, 0, visit);
  return count;
}

// A state is a Laurent monomial followed by the number of a cone. A sign pattern has one byte per
// ray, which is 1 where the exponent is negative.
class Toric {
 public:
  Toric(const std::vector<Integers>& rays, const std::vector<Indices>& cones, const Integers& degrees,
        const std::vector<Chain>& boundary)
      : rays(rays), cones(cones), degrees(degrees), boundary(boundary), dimension(rays.at(0).size()) {}
  size_t variables() const { return rays.size(); }
  size_t width() const { return rays.size() + 1; }

  const Contraction* contraction(const std::string& pattern) const {
    {
      std::lock_guard<std::mutex> lock(mutex);
      if (auto found = contractions.find(pattern); found != contractions.end()) return &found->second;
    }
    std::vector<bool> present;
    for (auto& cone : cones)
      present.push_back(std::none_of(cone.begin(), cone.end(), [&](Index ray) { return pattern[ray]; }));
    Contraction result = contract(degrees, boundary, present, dimension);
    std::lock_guard<std::mutex> lock(mutex);
    return &contractions.emplace(pattern, std::move(result)).first->second;
  }

  // The exponents divisor + <m, ray> of the lattice points m of a polytope.
  std::vector<Integers> monomials(const Integers& divisor, const Polytope& polytope) const {
    std::vector<Integers> result;
    Integers m(dimension);
    auto visit = [&](Integers& m, Integer low, Integer high) {
      for (m.back() = low; m.back() <= high; m.back()++) {
        tick(rays.size());
        Integers& a = result.emplace_back();
        for (size_t i = 0; i < rays.size(); i++) {
          __int128 exponent = divisor[i];
          for (size_t k = 0; k < dimension; k++) exponent += __int128(m[k]) * rays[i][k];
          if (exponent >> 60 != exponent >> 127) throw std::overflow_error("an exponent is larger than 2^60");
          a.push_back(Integer(exponent));
        }
      }
      return true;
    };
    walk(polytope, m, 0, visit);
    return result;
  }

  // The polytopes are those of the sign patterns that have cohomology.
  Index add_twist(const Integers& divisor, const std::vector<Polytope>& polytopes, const Integers& ranks) {
    twists.push_back({divisor, polytopes, ranks, nullptr});
    return Index(twists.size() - 1);
  }
  uint64_t rank(Index twist, Integer q) const { return q >= 0 && size_t(q) <= dimension ? twists[twist].ranks[q] : 0; }

  // List the basis of a twist. A dimension alone never needs this.
  void prepare(Index number) {
    Twist& twist = twists[number];
    if (twist.basis) return;
    auto basis = std::make_unique<Basis>(Basis{Interner(rays.size()), {}, std::vector<Indices>(dimension + 1)});
    std::string pattern;
    for (auto& polytope : twist.polytopes) {
      const Contraction* maps = nullptr;
      for (auto& a : monomials(twist.divisor, polytope)) {
        if (!maps) maps = contraction(signs(a.data(), pattern));
        Index monomial = basis->monomials.insert(a.data());
        for (size_t q = 0; q <= dimension; q++) {
          Indices& owners = basis->owners[q];
          basis->offsets.push_back(checked_index(owners.size()));
          owners.resize(owners.size() + maps->inclusion[q].size(), monomial);
        }
      }
    }
    twist.basis = std::move(basis);
  }

  // The Laurent monomial of a basis element, and its number among the classes of that monomial.
  Index basis_state(Index twist, Integer q, uint64_t index, Integer* state) const {
    const Basis& basis = *twists[twist].basis;
    Index monomial = basis.owners.at(q).at(index);
    std::copy_n(basis.monomials[monomial], rays.size(), state);
    return Index(index - basis.offsets[monomial * (dimension + 1) + q]);
  }

  class Cursor {
   public:
    explicit Cursor(const Toric& space) : space(space), next(space.width()) {}

    template <class Emit>
    void include(Index twist, Integer q, uint64_t index, Emit emit) {
      Index k = space.basis_state(twist, q, index, next.data());
      for (auto [cell, value] : current().inclusion[q][k]) next.back() = cell, emit(next.data(), value);
    }

    // Multiply by a monomial, then apply the projection and the homotopy.
    template <class Project, class Descend>
    void step(const Integer* state, const Integer* exponent, Index twist, Integer q, bool projects, bool descends,
              Project project, Descend descend) {
      size_t n = space.rays.size();
      for (size_t i = 0; i < n; i++) next[i] = state[i] + exponent[i];
      const Contraction& maps = current();
      if (projects && !maps.projection[state[n]].empty()) {
        const Basis& basis = *space.twists[twist].basis;
        uint64_t offset = basis.offsets.at(size_t(basis.monomials.find(next.data())) * (space.dimension + 1) + q);
        for (auto [k, value] : maps.projection[state[n]]) project(offset + k, value);
      }
      if (descends)
        for (auto [cell, value] : maps.homotopy[state[n]]) next.back() = cell, descend(next.data(), value);
    }

   private:
    const Contraction& current() {
      const Contraction*& maps = seen[space.signs(next.data(), pattern)];
      return *(maps ? maps : maps = space.contraction(pattern));
    }
    const Toric& space;
    Integers next;
    std::string pattern;
    std::unordered_map<std::string, const Contraction*> seen;
  };

 private:
  struct Basis {
    Interner monomials;
    Indices offsets;              // monomial, degree -> its first basis element
    std::vector<Indices> owners;  // degree, basis element -> monomial
  };
  struct Twist {
    Integers divisor;
    std::vector<Polytope> polytopes;
    Integers ranks;
    std::unique_ptr<Basis> basis;
  };

  const std::string& signs(const Integer* a, std::string& pattern) const {
    pattern.resize(rays.size());
    for (size_t i = 0; i < rays.size(); i++) pattern[i] = a[i] < 0;
    return pattern;
  }

  std::vector<Integers> rays;
  std::vector<Indices> cones;
  Integers degrees;
  std::vector<Chain> boundary;
  size_t dimension;
  std::deque<Twist> twists;
  mutable std::mutex mutex;
  mutable std::unordered_map<std::string, Contraction> contractions;
};

}  // namespace cech
