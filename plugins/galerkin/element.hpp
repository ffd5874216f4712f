// The nodes of one element, and how a row of elements stores the values at them.
#pragma once

#include <fluxlab/general/chunk.hpp>
#include <fluxlab/general/element_method.hpp>
#include <vector>

#include "lobatto.hpp"

namespace galerkin {

using namespace fluxlab;

/// Nodes are numbered with x fastest. A line is the nodes that differ only along one axis. An element's unknowns are
/// its averages, and then for each node the values less the averages.
struct Element {
  Element(int degree, const Law& law) : rule(degree), dimension(law.dimension()), variables(law.count()) {
    for (int axis = 0; axis < dimension; ++axis) {
      stride[axis] = nodes;
      lines = nodes;
      nodes *= degree + 1;
    }
    for (std::int64_t node = 0; node < nodes; ++node) {
      weights.push_back(product_at(node, {rule.weights, rule.weights, rule.weights}));
      twins.push_back(dimension == 1 ? node : node + (index(node, 0) - index(node, 1)) * degree);
      for (int axis = 0; axis < dimension; ++axis) {
        if (index(node, axis) == 0) {
          line_starts[axis].push_back(node);
        }
      }
    }
    for (const std::int64_t node : line_starts[0]) {
      line_weights.push_back(weights[node] / rule.weights[0]);
    }
  }

  [[nodiscard]] int degree() const { return rule.degree; }
  [[nodiscard]] std::int64_t index(std::int64_t node, int axis) const { return node / stride[axis] % (degree() + 1); }
  [[nodiscard]] std::int64_t node(int axis, std::int64_t line, std::int64_t index) const {
    return line_starts[axis][line] + index * stride[axis];
  }
  [[nodiscard]] double product_at(std::int64_t node, const std::array<AtNodes, 3>& factors) const {
    double product = 1.0;
    for (int axis = 0; axis < dimension; ++axis) {
      product *= factors[axis][index(node, axis)];
    }
    return product;
  }

  /// Of value(node). A constant comes back exactly, and swapping x and y changes no bit.
  template <class Value>
  [[nodiscard]] auto mean(const Value& value) const {
    const auto first = value(0);
    std::remove_const_t<decltype(first)> sum = 0.0;
    for (std::int64_t node = 1; node < nodes; ++node) {
      sum += (0.5 * weights[node]) * ((value(node) - first) + (value(twins[node]) - first));
    }
    return first + sum;
  }

  /// The row of a variable at a node, among values at the nodes.
  [[nodiscard]] std::int64_t row(std::int64_t node, std::int64_t v) const { return node * variables + v; }
  [[nodiscard]] double* deviation(const Variables& unknowns, std::int64_t node, std::int64_t v) const {
    return unknowns[variables + row(node, v)];
  }

  /// How many elements are worked on together: enough to make long rows, and few enough to stay in the cache.
  [[nodiscard]] std::int64_t group_size() const { return padded_count(std::max<std::int64_t>(1, 256 / nodes)); }

  Lobatto rule;
  int dimension;
  std::int64_t variables;
  std::int64_t nodes = 1;
  std::int64_t lines = 1;  ///< along each axis
  std::array<std::int64_t, 3> stride{};
  std::vector<double> weights;
  std::vector<std::int64_t> twins;  ///< of each node, the one with x and y swapped
  std::vector<double> line_weights;
  std::array<std::vector<std::int64_t>, 3> line_starts;
};

/// Rows that are used again and again, and so allocate only at first.
class Room {
 public:
  /// A pack may be read or written from any place up to the padded length.
  Variables rows(std::int64_t count, std::int64_t length) {
    // An odd number of cache lines, so that the rows fall into different cache sets.
    const std::int64_t pitch = (padded_count(length) + FLUXLAB_ROW_PADDING) | FLUXLAB_ROW_PADDING;
    if (const auto size = static_cast<std::size_t>(count * pitch / FLUXLAB_ROW_PADDING); size > lines_.size()) {
      lines_.resize(size);
    }
    return {reinterpret_cast<double*>(lines_.data()), pitch, count};
  }

 private:
  struct alignas(64) CacheLine {
    std::array<double, FLUXLAB_ROW_PADDING> numbers;
  };
  std::vector<CacheLine> lines_;
};

/// Fills the padding with the first state, since the equations and fluxes compute with it. That goes for a row that
/// starts anywhere in these.
inline void pad_states(const Variables& states, std::int64_t count) {
  for (std::int64_t v = 0; v < states.count; ++v) {
    std::fill_n(states[v] + count, FLUXLAB_ROW_PADDING, states[v][0]);
  }
}

inline Variables padded_copy(const Variables& states, std::int64_t count, Room& room) {
  const Variables copy = room.rows(states.count, count);
  for (std::int64_t v = 0; v < states.count; ++v) {
    std::copy_n(states[v], count, copy[v]);
  }
  pad_states(copy, count);
  return copy;
}

/// Neighbours in a row of elements. Arrays over their nodes have element i of node p at p `width` + i, so a pack holds
/// one node of several elements, and a whole array is one long row for the equations.
struct Group {
  std::int64_t first;
  std::int64_t count;
  std::int64_t width;  ///< the count, up to whole packs
};

template <class Body>
void for_each_group(const Element& element, std::int64_t count, const Body& body) {
  const std::int64_t size = element.group_size();
  for (std::int64_t first = 0; first < count; first += size) {
    const std::int64_t rest = std::min(size, count - first);
    body(Group{first, rest, (rest + lanes - 1) / lanes * lanes});
  }
}

/// The primitive variables at a group's nodes. Places beyond its count repeat the first element. What lies
/// `ahead` of the group is fetched into the cache, since the processor cannot follow so many rows by itself.
inline Variables node_states(const Law& law, const Element& element, const Variables& unknowns, const Group& group,
                             Room& room, std::int64_t ahead = 0) {
  const std::int64_t count = group.count;
  const std::int64_t width = group.width;
  const std::int64_t length = element.nodes * width;
  const Variables states = room.rows(element.variables, length);
  const std::int64_t to_next_node = element.variables * unknowns.pitch;
  for (std::int64_t v = 0; v < element.variables; ++v) {
    const double* const average = unknowns[v] + group.first;
    const double* deviation = element.deviation(unknowns, 0, v) + group.first;
    for (double* state = states[v]; state != states[v] + length; state += width, deviation += to_next_node) {
      __builtin_prefetch(deviation + ahead, 0, 2);
      for (std::int64_t i = 0; i < width; i += lanes) {
        (Pack::load(average + i) + Pack::load(deviation + i)).store(state + i);
      }
      for (std::int64_t i = count; i < width; ++i) {
        state[i] = state[0];
      }
    }
  }
  pad_states(states, length);
  law.to_primitive(length, states, states);
  pad_states(states, length);
  return states;
}

}  // namespace galerkin
