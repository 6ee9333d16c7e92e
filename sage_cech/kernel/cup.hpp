// The cup product of cochains, for a cellular approximation of the diagonal.
#pragma once
#include "cochains.hpp"

namespace cech {

// A cell of a product of cochains, with a bound for the exponents that can still reach cohomology from there.
struct ProductCell {
  Integers cell;
  Integer coefficient;
  Integers ceiling;
};

class Diagonal {
 public:
  virtual ~Diagonal() = default;
  // The cells in whose diagonal left (x) right occurs.
  virtual std::vector<ProductCell> cells(const Integer* left, const Integer* right, const Integers& ceiling) const = 0;
};

// The tensor product of the diagonals of Alexander and Whitney: {0, ..., j} times {j, ..., k} is {0, ..., k}.
// The left cell and the result are written as for Product::Cursor, and the right cell as for FaceCursor.
class AlexanderWhitney : public Diagonal {
 public:
  explicit AlexanderWhitney(const Integers& dimensions) : dimensions(dimensions) {}

  std::vector<ProductCell> cells(const Integer* left, const Integer* right, const Integers& ceiling) const override {
    ProductCell result{{}, 1, ceiling};
    Integer passed = 0;  // The degree of the right cell in the earlier factors.
    for (size_t f = 0, first = 0; f < dimensions.size(); first += dimensions[f++] + 1) {
      if (right[f] && (!is_interval(right[f]) || __builtin_ctzll(right[f]) != left[f])) return {};
      Integer degree = right[f] ? __builtin_popcountll(right[f]) - 1 : 0;
      if (passed * left[f] % 2) result.coefficient *= -1;
      passed += degree;
      result.cell.push_back(left[f] + degree);
      // The homotopy leaves the faces {0, ..., k} unless the vertices before k are poles.
      for (size_t i = first; i < first + result.cell[f]; i++) result.ceiling[i] = std::min<Integer>(ceiling[i], -1);
    }
    return {result};
  }

 private:
  Integers dimensions;
};

// A diagonal that is written out, for cells that are numbered.
class ListedDiagonal : public Diagonal {
 public:
  // Each term is: cell, left cell, right cell, coefficient.
  explicit ListedDiagonal(const std::vector<Integers>& terms) {
    for (auto& term : terms) table[{term.at(1), term.at(2)}].emplace_back(term.at(0), term.at(3));
  }

  std::vector<ProductCell> cells(const Integer* left, const Integer* right, const Integers& ceiling) const override {
    std::vector<ProductCell> result;
    if (auto found = table.find({*left, *right}); found != table.end())
      for (auto [cell, coefficient] : found->second) result.push_back({{cell}, coefficient, ceiling});
    return result;
  }

 private:
  std::map<std::pair<Integer, Integer>, Chain> table;
};

// Exponent vectors in a binary tree whose nodes know their least entries, to list those below a bound.
class MonomialTree {
 public:
  MonomialTree(const Interner& places, Indices members, size_t variables)
      : places(places), members(std::move(members)), variables(variables) {
    build(0, 0, this->members.size());
  }
  template <class Visit>
  void for_each_below(const Integers& bound, Visit visit) const {
    search(0, 0, members.size(), bound, visit);
  }

 private:
  static constexpr size_t LEAF = 8;

  void build(size_t node, size_t first, size_t last) {
    Integers least(variables, INT64_MAX), greatest(variables, INT64_MIN);
    for (size_t k = first; k < last; k++)
      for (size_t i = 0; i < variables; i++) {
        least[i] = std::min(least[i], places[members[k]][i]);
        greatest[i] = std::max(greatest[i], places[members[k]][i]);
      }
    corners.resize(std::max(corners.size(), (node + 1) * variables));
    std::copy(least.begin(), least.end(), corners.begin() + node * variables);
    if (last - first <= LEAF) return;
    size_t widest = 0, middle = (first + last) / 2;
    for (size_t i = 0; i < variables; i++)
      if (greatest[i] - least[i] > greatest[widest] - least[widest]) widest = i;
    std::nth_element(members.begin() + first, members.begin() + middle, members.begin() + last,
                     [&](Index a, Index b) { return places[a][widest] < places[b][widest]; });
    build(2 * node + 1, first, middle);
    build(2 * node + 2, middle, last);
  }

  template <class Visit>
  void search(size_t node, size_t first, size_t last, const Integers& bound, Visit& visit) const {
    if (!is_below(corners.data() + node * variables, bound)) return;
    if (last - first > LEAF) {
      search(2 * node + 1, first, (first + last) / 2, bound, visit);
      search(2 * node + 2, (first + last) / 2, last, bound, visit);
      return;
    }
    tick(LEAF);
    for (size_t k = first; k < last; k++)
      if (is_below(places[members[k]], bound)) visit(members[k]);
  }

  const Interner& places;
  Indices members;
  size_t variables;
  Integers corners;
};

struct CupJob {
  MatrixPointer left, right;      // Any number of cochains, and one.
  std::vector<Integers> pairing;  // Left generator, right generator, generator of their product, coefficient.
  size_t variables, width;
  Integers ceiling;  // Monomials with a larger exponent are dropped.
};

// Which monomials of the right factor meet a place of the left one, and where their products go.
class CupPlan {
 public:
  struct Meeting {
    const MonomialTree* monomials;
    ProductCell target;
    Index generator;
  };

  CupPlan(const Diagonal& diagonal, const CupJob& job, const Interner& rights, const Indices& used)
      : diagonal(diagonal), job(job), seen(job.width + 1 - job.variables) {
    std::map<Integers, Indices> members;  // by cell and generator
    for (Index k : used) members[Integers(rights[k] + job.variables, rights[k] + job.width + 1)].push_back(k);
    for (auto& [key, places] : members)
      groups[key.back()].push_back({key, MonomialTree(rights, places, job.variables)});
    for (auto& product : job.pairing) products[product.at(0)].push_back(&product);
  }

  const std::vector<Meeting>& meetings(const Integer* place) {
    const Integer* cell = place + job.variables;
    Index number = seen.insert(cell);
    if (number < plans.size()) return plans[number];
    std::vector<Meeting>& plan = plans.emplace_back();
    for (const Integers* product : products[place[job.width]])
      for (auto& group : groups[product->at(1)]) {
        tick(job.width);
        for (auto& target : diagonal.cells(cell, group.cell.data(), job.ceiling)) {
          target.coefficient *= product->at(3);
          plan.push_back({&group.monomials, target, Index(product->at(2))});
        }
      }
    return plan;
  }

 private:
  struct Group {
    Integers cell;
    MonomialTree monomials;
  };
  const Diagonal& diagonal;
  const CupJob& job;
  std::map<Integer, std::deque<Group>> groups;              // by right generator
  std::map<Integer, std::vector<const Integers*>> products;  // by left generator
  Interner seen;
  std::vector<std::vector<Meeting>> plans;
};

// Multiply each left cochain by the right one.
inline MatrixPointer cup_cochains(const Diagonal& diagonal, const CupJob& job, const Interner& lefts,
                                  const Interner& rights, Interner& targets) {
  require(job.right->columns() == 1 && job.left->rows <= lefts.size() && job.right->rows <= rights.size() &&
              job.ceiling.size() == job.variables,
          "the factors have the wrong shape");
  const RingPointer& base = job.left->ring;
  return dispatch(*base, {job.left, job.right}, [&](auto& c, auto& inputs) {
    using C = Plain<decltype(c)>;
    std::vector<std::pair<const Term<C>*, const Term<C>*>> entries(rights.size());
    Indices used;
    for_each_entry(inputs[1]->as(c)[0], [&](auto* first, auto* last) {
      entries[first->row] = {first, last};
      used.push_back(first->row);
    });
    CupPlan plan(diagonal, job, rights, used);
    Integers key(job.width + 1), bound(job.variables);
    Sum<C> sum(c);

    auto multiply = [&](const Term<C>* first, const Term<C>* last) {
      const Integer* left = lefts[first->row];
      for (auto& meeting : plan.meetings(left)) {
        tick(job.width);
        for (size_t i = 0; i < job.variables; i++) bound[i] = meeting.target.ceiling[i] - left[i];
        std::copy(meeting.target.cell.begin(), meeting.target.cell.end(), key.begin() + job.variables);
        key.back() = meeting.generator;
        meeting.monomials->for_each_below(bound, [&](Index right) {
          for (size_t i = 0; i < job.variables; i++) key[i] = left[i] + rights[right][i];
          Index row = targets.insert(key.data());
          tick((last - first) * (entries[right].second - entries[right].first));
          for (auto* s = first; s != last; s++)
            for (auto* t = entries[right].first; t != entries[right].second; t++)
              sum.add(row, base->monoid->multiply(s->monomial, t->monomial),
                      scale(c, c.multiply(s->value, t->value), meeting.target.coefficient));
        });
      }
    };

    Columns<C> result;
    for (auto& cochain : inputs[0]->as(c)) {
      for_each_entry(cochain, multiply);
      result.push_back(sum.take());
    }
    return make_matrix(base, targets.size(), std::move(result));
  });
}

}  // namespace cech
