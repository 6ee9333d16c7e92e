// Gröbner bases of inhomogeneous ideals over a prime field. Degrees may fall, and mostly do so all the way to 1.
#pragma once
#include "macaulay.hpp"

namespace cech {

// The ideal of a row of polynomials, with some variables set to 1 and some to 0.
//
// The order is reverse lexicographic after a weighted degree. A key holds minus that degree where the key of a
// module's term holds its block, so the Macaulay matrices of graded modules serve unchanged.
class AffineBasis {
 public:
  AffineBasis(const MatrixPointer& row, const Indices& ones, const Indices& zeros)
      : ring(row->ring), restricted(restrict(*row, ones, zeros)), layout(choose_variables()), divisors(1) {
    for (auto& polynomial : restricted.polynomials)
      if (Element input = element_of(polynomial); !input.values.empty())
        inputs[input.degree].push_back(std::move(input));
    restricted = {};
  }

  // Complete the basis. Other Python threads run meanwhile, such as the one that reports a long proof.
  void complete() {
    std::unique_ptr<PyThreadState, void (*)(PyThreadState*)> released(PyEval_SaveThread(), PyEval_RestoreThread);
    while (!is_everything && (!pairs.empty() || !inputs.empty())) step();
  }

  // Return the exponents of the leading monomials of a minimal basis.
  std::vector<Integers> leading_exponents() const {
    std::vector<Integers> found;
    for (Index k : minimal) {
      Integers& exponents = found.emplace_back(ring->monoid->variables);
      for (size_t v = 0; v < names.size(); v++) exponents[names[v]] = Layout::exponent(elements[k].lead(), v);
    }
    return found;
  }

  // Return the reduced basis as a row, in the order of `leading_exponents`.
  MatrixPointer reduced_basis() const {
    MacaulayMatrix matrix(layout, ring->modular, 0);
    for (Index k : minimal) matrix.add_row(elements[k], layout.one());
    matrix.close(elements, divisors);
    Columns<Modular> columns;
    for (size_t start = 0; start < minimal.size(); start += LANES) {
      size_t count = std::min(LANES, minimal.size() - start);
      Strip tails = matrix.reduce(&matrix.rows[start], count, 1);
      for (size_t lane = 0; lane < count; lane++) {
        Column<Modular>& column = columns.emplace_back();
        column.push_back({monomial_of(elements[minimal[start + lane]].lead()), 0, 1});
        for (auto& [position, values] : tails) column.push_back({monomial_of(matrix.key(position)), 0, values[lane]});
        normalize(ring->modular, column);
      }
    }
    return make_matrix(ring, 1, std::move(columns));
  }

 private:
  struct RestrictedTerm {
    size_t start, stop;  // Its range in `Restricted::powers`.
    uint32_t value;
  };
  using Polynomial = std::vector<RestrictedTerm>;  // Like terms are not yet added.
  struct Restricted {
    Powers powers;
    std::vector<Polynomial> polynomials;
  };
  struct Pair {
    Index first, second;
    uint64_t support;
    Key multiple;  // The least common one of the leading monomials.
  };

  static Restricted restrict(const Matrix& row, const Indices& ones, const Indices& zeros) {
    require(row.data.index() == Ring::MODULAR && row.ring->modular.field && row.rows == 1,
            "expected a row of polynomials over a prime field");
    const Modular& c = row.ring->modular;
    std::vector<char> is_one(row.ring->monoid->variables), is_zero(is_one);
    for (Index v : ones) is_one.at(v) = true;
    for (Index v : zeros) is_zero.at(v) = true;
    Restricted result;
    Powers powers;
    for (auto& column : row.as(c)) {
      tick(8 * column.size());
      Polynomial& polynomial = result.polynomials.emplace_back();
      for (auto& term : column) {
        row.ring->monoid->unpack(term.monomial, powers);
        if (std::any_of(powers.begin(), powers.end(), [&](auto power) { return is_zero[power.first]; })) continue;
        size_t start = result.powers.size();
        for (auto power : powers)
          if (!is_one[power.first]) result.powers.push_back(power);
        polynomial.push_back({start, result.powers.size(), term.value});
      }
    }
    return result;
  }

  // Number the variables that occur, and return how many they are. Their weights give their highest powers about one
  // degree, which on the lopsided polytopes of toric hypersurfaces keeps the matrices small.
  size_t choose_variables() {
    Integers highest(ring->monoid->variables);
    Integer largest = 1;
    for (auto [v, exponent] : restricted.powers) {
      highest[v] = std::max(highest[v], exponent);
      largest = std::max(largest, exponent);
    }
    if (largest > LARGEST_EXPONENT) throw std::overflow_error("an exponent is larger than 2^15 - 1");
    positions.resize(ring->monoid->variables);
    for (Index v = 0; v < highest.size(); v++) {
      if (!highest[v]) continue;
      positions[v] = Index(names.size());
      names.push_back(v);
      weights.push_back((2 * largest + highest[v] / 2) / highest[v]);
    }
    Integer common = 0;
    for (Integer weight : weights) common = std::gcd(common, weight);
    for (Integer& weight : weights) weight /= common;
    return names.size();
  }

  Integer degree(const Integer* key) const {
    Integer total = 0;
    for (size_t v = 0; v < names.size(); v++) total += weights[v] * Layout::exponent(key, v);
    return total;
  }

  static Integer checked(Integer degree) {
    if (degree > LARGEST_EXPONENT) throw std::overflow_error("a degree is larger than 2^15 - 1");
    return degree;
  }

  // Put the degree into a key that lacks it.
  Key graded(Key key) const {
    Layout::raise(key.data(), names.size(), -checked(degree(key.data())));
    return key;
  }

  Element element_of(const Polynomial& polynomial) const {
    Integers keys(polynomial.size() * layout.width);
    std::vector<std::pair<const Integer*, uint32_t>> terms;
    for (auto [start, stop, value] : polynomial) {
      Integer* key = keys.data() + terms.size() * layout.width;
      for (size_t k = start; k < stop; k++)
        Layout::raise(key, positions[restricted.powers[k].first], restricted.powers[k].second);
      terms.emplace_back(key, value);
    }
    std::sort(terms.begin(), terms.end(), [&](auto& a, auto& b) { return layout.leads(a.first, b.first); });
    Element element;
    for (auto term = terms.begin(); term != terms.end();) {
      auto [key, value] = *term++;
      for (; term != terms.end() && !layout.leads(key, term->first); ++term) value = ring->modular.add(value, term->second);
      if (!value) continue;
      element.degree = std::max(element.degree, degree(key));
      element.append(layout, graded(layout.copy(key)).data(), value);
    }
    return element;
  }

  Monomial monomial_of(const Integer* key) const {
    Powers powers;
    for (size_t v = 0; v < names.size(); v++)
      if (Integer exponent = Layout::exponent(key, v)) powers.emplace_back(names[v], exponent);
    return ring->monoid->pack(powers);
  }

  // Reduce the pairs and the inputs of the lowest degree.
  void step() {
    Integer lowest = inputs.empty() ? INT64_MAX : inputs.begin()->first;
    if (!pairs.empty()) lowest = std::min(lowest, pairs.begin()->first);
    std::vector<std::pair<const Key*, Index>> halves;
    for (Pair& pair : pairs[lowest])
      for (Index half : {pair.first, pair.second}) halves.emplace_back(&pair.multiple, half);
    auto place = [](auto& half) { return std::tie(*half.first, half.second); };
    std::sort(halves.begin(), halves.end(), [&](auto& a, auto& b) { return place(a) < place(b); });
    halves.erase(std::unique(halves.begin(), halves.end(), [&](auto& a, auto& b) { return place(a) == place(b); }),
                 halves.end());
    MacaulayMatrix matrix(layout, ring->modular, lowest);
    for (auto [multiple, half] : halves)
      if (divisors.find(layout, multiple->data()) != half)  // Otherwise it is the pivot row.
        matrix.add_row(elements[half], layout.quotient(multiple->data(), elements[half].lead()));
    for (const Element& input : inputs[lowest]) matrix.add_row(input, layout.one());
    matrix.close(elements, divisors);
    auto found = matrix.echelon_form();
    pairs.erase(lowest);
    inputs.erase(lowest);
    // The leading monomials come in falling order, so none is a multiple of an earlier one.
    is_everything = !found.empty() && !degree(found.back().second.lead());
    if (is_everything) {
      found.erase(found.begin(), found.end() - 1);
      minimal.clear();
      pairs.clear();
    }
    for (auto& [source, element] : found) insert(std::move(element));
    divisors = Divisors(1);
    for (auto k = minimal.rbegin(); k != minimal.rend(); ++k) divisors.add(layout, elements[*k], *k);
  }

  // Add an element and its pairs, by the criteria of Gebauer and Möller.
  void insert(Element element) {
    Index number = checked_index(elements.size());
    elements.push_back(std::move(element));
    const Integer* lead = elements[number].lead();
    drop_pairs_through(lead);
    add_pairs(number);
    auto is_redundant = [&](Index k) { return layout.divides(lead, elements[k].lead()); };
    minimal.erase(std::remove_if(minimal.begin(), minimal.end(), is_redundant), minimal.end());
    minimal.push_back(number);
  }

  // Pair a new element with those that give the least multiples of its leading monomial.
  void add_pairs(Index number) {
    const Integer* lead = elements[number].lead();
    Integers factors(minimal.size() * layout.width);
    auto factor = [&](Index k) { return factors.data() + k * layout.width; };
    std::vector<std::pair<Integer, Index>> candidates;
    for (Index k = 0; k < minimal.size(); k++) {
      const Integer* other = elements[minimal[k]].lead();
      layout.write_lacking(other, lead, factor(k));
      // Among equal multiples a pair with coprime leading monomials, which reduces to zero, is to come first.
      candidates.emplace_back(2 * layout.degree(factor(k)) + !layout.are_coprime(other, lead), k);
    }
    std::sort(candidates.begin(), candidates.end());
    std::vector<std::pair<uint64_t, Index>> kept;
    for (auto [rank, k] : candidates) {
      tick(kept.size());
      uint64_t support = layout.support(factor(k));
      auto divides = [&, k = k](auto& other) {
        return !(other.first & ~support) && layout.divides(factor(other.second), factor(k));
      };
      if (std::any_of(kept.begin(), kept.end(), divides)) continue;
      kept.emplace_back(support, k);
      if (rank % 2 == 0) continue;
      Key multiple = layout.product(lead, graded(layout.copy(factor(k))).data());
      Integer total = checked(degree(lead) + degree(factor(k)));
      pairs[total].push_back({minimal[k], number, layout.support(multiple.data()), std::move(multiple)});
    }
  }

  // Drop the pairs that follow from two smaller ones with a new element.
  void drop_pairs_through(const Integer* lead) {
    uint64_t support = layout.support(lead);
    auto follows = [&](const Pair& pair) {
      const Integer* multiple = pair.multiple.data();
      return !(support & ~pair.support) && layout.divides(lead, multiple) &&
             !layout.is_least_multiple(multiple, elements[pair.first].lead(), lead) &&
             !layout.is_least_multiple(multiple, elements[pair.second].lead(), lead);
    };
    for (auto group = pairs.upper_bound(degree(lead)); group != pairs.end();) {
      std::vector<Pair>& list = group->second;
      tick(list.size());
      list.erase(std::remove_if(list.begin(), list.end(), follows), list.end());
      group = list.empty() ? pairs.erase(group) : std::next(group);
    }
  }

  RingPointer ring;
  Restricted restricted;
  Indices names, positions;  // What the variables that occur are called outside, and the way back.
  Integers weights;
  Layout layout;
  Elements elements;
  Indices minimal;  // The elements whose leading monomials are no multiples of later ones.
  Divisors divisors;
  std::map<Integer, Elements> inputs;
  std::map<Integer, std::vector<Pair>> pairs;
  bool is_everything = false;
};

}  // namespace cech
