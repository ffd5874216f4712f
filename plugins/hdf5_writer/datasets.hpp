// What the two layouts of VTKHDF share.
#pragma once

#include <fluxlab/general/cell_table.hpp>
#include <fluxlab/io/hdf5.hpp>

namespace hdf5_writer {

using namespace fluxlab;

inline void write_type(const hdf5::Handle& group, const std::string& type) {
  constexpr std::array<std::int64_t, 2> version{1, 0};
  hdf5::write_attribute(group, "Version", H5T_NATIVE_INT64, {2}, version.data());
  hdf5::write_attribute(group, "Type", hdf5::text_type(type.size()), {}, type.data());
}

/// Fills a dataset from its start with numbers_of(piece), for the pieces of `whole` in file order.
template <class NumbersOf>
void write_in_pieces(const hdf5::Handle& group, const std::string& name, hid_t type, const hdf5::Shape& shape,
                     const Box& whole, const NumbersOf& numbers_of) {
  hdf5::Handle dataset = hdf5::create_dataset(group, name, type, shape);
  hdf5::Shape first(shape.size());
  hdf5::Shape count = shape;
  detail::for_each_box_of_piece(whole, [&](const Box& box) {
    const auto numbers = numbers_of(box);
    count[0] = numbers.size() / (shape.size() > 1 ? shape[1] : 1);
    hdf5::check(
        H5Dwrite(dataset, type, hdf5::space(count), hdf5::select(dataset, first, count), H5P_DEFAULT, numbers.data()));
    first[0] += count[0];
  });
  dataset.close();
}

inline hdf5::Shape with_components(const NamedVariable& variable, const hdf5::Shape& of_cells, hsize_t last) {
  return variable.is_vector() ? hdf5::extended(of_cells, last) : of_cells;
}

/// A dataset for each variable. places(box, body) calls body(first, count) for each place that the box's cells take.
template <class Places>
void write_table(const hdf5::Handle& group, const CellTable& table, const hdf5::Shape& shape, const Places& places) {
  const std::vector<NamedVariable>& variables = table.variables();
  std::vector<hdf5::Handle> datasets;
  datasets.reserve(variables.size());
  for (const NamedVariable& variable : variables) {
    datasets.push_back(hdf5::create_dataset(group, variable.name, H5T_IEEE_F64LE, with_components(variable, shape, 3)));
  }
  table.for_each_piece([&](const Box& box, const Variables& values) {
    places(box, [&](const hdf5::Shape& first, const hdf5::Shape& count) {
      for (std::size_t index = 0; index < variables.size(); ++index) {
        hdf5::write(datasets[index], with_components(variables[index], first, 0),
                    with_components(variables[index], count, 3), interleaved(variables[index], box, values).data());
      }
    });
  });
  std::ranges::for_each(datasets, &hdf5::Handle::close);
}

}  // namespace hdf5_writer
