// The nodes of one element, and how a row of elements stores the values at them.
#pragma once

#include <fluxlab/general/chunk.hpp>
#include <fluxlab/general/constants.hpp>
#include <fluxlab/general/element_method.hpp>
#include <span>
#include <vector>

#include "lobatto.hpp"

namespace galerkin {

using namespace fluxlab;

/// One line of nodes in a pack of a Group's elements.
struct LinePack {
  std::int32_t line;
  std::int32_t start;    ///< its first node
  std::int32_t element;  ///< the pack's first, within the group
  std::int32_t place;    ///< of that node and element, in arrays over the group's nodes
};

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
      indices_.push_back({node % (degree + 1), node / (degree + 1) % (degree + 1), node / (degree + 1) / (degree + 1)});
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
    for (std::int64_t width = lanes; width <= group_size(); width += lanes) {
      list_line_packs(width, packs_by_width_.emplace_back());
    }
  }

  [[nodiscard]] int degree() const { return rule.degree; }
  [[nodiscard]] std::int64_t index(std::int64_t node, int axis) const { return indices_[node][axis]; }
  [[nodiscard]] std::int64_t node(int axis, std::int64_t line, std::int64_t index) const {
    return line_starts[axis][line] + index * stride[axis];
  }
  /// Bit 2 axis + side is set for each face that the node lies on.
  [[nodiscard]] std::int64_t faces_of(std::int64_t node) const {
    std::int64_t bits = 0;
    for (int axis = dimension - 1; axis >= 0; --axis) {
      bits = 4 * bits + (index(node, axis) == 0 ? 1 : 0) + (index(node, axis) == degree() ? 2 : 0);
    }
    return bits;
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
  [[nodiscard]] std::int64_t group_size() const { return std::max<std::int64_t>(1, 256 / (nodes * lanes)) * lanes; }

  /// Of a group, line by line. One loop over these is long whether an element has many lines or a group many packs.
  [[nodiscard]] std::span<const LinePack> line_packs(int axis, std::int64_t width) const {
    return packs_by_width_[width / lanes - 1][axis];
  }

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

 private:
  using PacksByAxis = std::array<std::vector<LinePack>, 3>;

  void list_line_packs(std::int64_t width, PacksByAxis& packs) const {
    for (int axis = 0; axis < dimension; ++axis) {
      for (std::int32_t line = 0; line < lines; ++line) {
        const auto start = static_cast<std::int32_t>(line_starts[axis][line]);
        for (std::int32_t element = 0; element < width; element += lanes) {
          packs[axis].push_back({line, start, element, static_cast<std::int32_t>(start * width + element)});
        }
      }
    }
  }

  std::vector<Index> indices_;  // of each node along each axis
  std::vector<PacksByAxis> packs_by_width_;
};

/// With the padding. A turn takes a whole cache line, since many rows have only one.
inline void add_rows(const double* first, const double* second, double* sum, std::int64_t count) {
  for (std::int64_t start = 0; start < count; start += FLUXLAB_ROW_PADDING) {
#pragma GCC unroll 4
    for (std::int64_t i = start; i < start + FLUXLAB_ROW_PADDING; i += lanes) {
      (Pack::load(first + i) + Pack::load(second + i)).store(sum + i);
    }
  }
}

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
    const Pack first = states[v][0];
    for (int i = 0; i < FLUXLAB_ROW_PADDING; i += lanes) {
      first.store(states[v] + count + i);
    }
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

/// Writes the conserved variables at the nodes of so many elements.
template <int N>
[[gnu::noinline]] void add_deviations(const Element& element, const Variables unknowns, std::int64_t width,
                                      const Variables states) {
  const std::int64_t to_next_node = element.variables * unknowns.pitch;
  const std::span<const LinePack> packs = element.line_packs(0, width);
  for (std::int64_t v = 0; v < states.count; ++v) {
    const double* const averages = unknowns[v];
    const double* const deviations = element.deviation(unknowns, 0, v);
    double* const values = states[v];
    for (const LinePack& pack : packs) {
      const Pack average = Pack::load(averages + pack.element);
      const double* const deviation = deviations + pack.start * to_next_node + pack.element;
#pragma GCC unroll 8
      for (int k = 0; k <= N; ++k) {
        (average + Pack::load(deviation + k * to_next_node)).store(values + pack.place + k * width);
      }
    }
  }
}

/// The primitive variables at a group's nodes. Places beyond its count repeat the first element.
inline Variables node_states(const Law& law, const Element& element, const Variables& unknowns, const Group& group,
                             Room& room) {
  const std::int64_t width = group.width;
  const std::int64_t length = element.nodes * width;
  const Variables states = room.rows(element.variables, length);
  with_constant<1, greatest_degree>(element.degree(), [&](auto degree) {
    add_deviations<degree()>(element, unknowns.from(group.first), width, states);
  });
  if (group.count < width) {
    const Mask real = first_lanes(group.count + lanes - width);
    for (std::int64_t v = 0; v < states.count; ++v) {
      for (double* state = states[v]; state != states[v] + length; state += width) {
        select(real, Pack::load(state + width - lanes), state[0]).store(state + width - lanes);
      }
    }
  }
  pad_states(states, length);
  law.to_primitive(length, states, states);
  pad_states(states, length);
  return states;
}

}  // namespace galerkin
