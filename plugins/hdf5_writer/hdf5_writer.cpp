// HDF5 in the layout of VTKHDF image data; docs/results.md lists its groups. The values are point data at the cells'
// midpoints, because the reader of VTK 9.1 fails on an image's cell data.
#include "datasets.hpp"
#include "unstructured_grid.hpp"

namespace hdf5_writer {
namespace {

using hdf5::create_group;

/// Writes an image whose axes are the mesh's, in a given order; or the cells of a mesh with a geometry.
class ImageWriter : public GeneralOutputWriter {
 public:
  [[nodiscard]] WriterTraits traits() const override { return {.field_suffix = ".hdf", .writes_named_fields = true}; }

  void write_field(const GeneralSnapshot& snapshot) override {
    write(snapshot, snapshot.step, {snapshot, law_, geometry_});
  }
  void write_named_fields(const NamedFields& fields) override { write(fields, 0, {fields, geometry_}); }

 protected:
  /// Without `in_place`, axes of one cell come first.
  ImageWriter(const Setting& setting, bool in_place)
      : mesh_(setting.mesh),
        geometry_(setting),
        law_(setting),
        in_place_(in_place),
        axes_(in_place ? std::array{0, 1, 2} : hdf5::image_axes(mesh_)) {}

 private:
  /// Scripts keep their arrays as long as the mesh is Cartesian.
  [[nodiscard]] bool is_unstructured() const { return geometry_.is_mapped() || (geometry_.has_solids() && in_place_); }

  [[nodiscard]] hdf5::Shape image_shape(const std::int64_t* counts) const {
    return in_place_ ? hdf5::shape_of(counts) : hdf5::image_shape(mesh_, counts);
  }

  /// For a Snapshot or NamedFields.
  template <class Content>
  void write(const Content& content, std::int64_t step, const CellTable& table) const {
    hdf5::start();
    hdf5::Handle file = hdf5::create_file(content.path);
    write_provenance(create_group(file, "fluxlab"), content, step);
    if (is_unstructured()) {
      write_unstructured_grid(create_group(file, "VTKHDF"), table, geometry_);
    } else {
      write_table(point_data(file), table, points(),
                  [this](const Box& box, const auto& body) { this->for_each_copy(box, body); });
    }
    file.close();
  }

  template <class Content>
  void write_provenance(const hdf5::Handle& group, const Content& snapshot, std::int64_t step) const {
    constexpr std::int64_t format_version = 1;
    hdf5::write_attribute(group, "format_version", H5T_NATIVE_INT64, {}, &format_version);
    hdf5::write_attribute(group, "time", H5T_NATIVE_DOUBLE, {}, &snapshot.time);
    hdf5::write_attribute(group, "step", H5T_NATIVE_INT64, {}, &step);
    hdf5::write_attribute(group, "dimension", H5T_NATIVE_INT64, {}, &mesh_.dimension);
    hdf5::write_attribute(group, "cells", H5T_NATIVE_INT64, {3}, mesh_.cells);
    hdf5::write_attribute(group, "lower", H5T_NATIVE_DOUBLE, {3}, mesh_.lower);
    hdf5::write_attribute(group, "upper", H5T_NATIVE_DOUBLE, {3}, mesh_.upper);
    if (const std::int64_t yes = 1; in_place_) {
      hdf5::write_attribute(group, "axes_in_place", H5T_NATIVE_INT64, {}, &yes);
    }
    if (const std::int64_t yes = 1; is_unstructured() && !geometry_.is_mapped()) {
      hdf5::write_attribute(group, "cartesian", H5T_NATIVE_INT64, {}, &yes);
    }
    hdf5::write_text(group, "case", snapshot.resolved_case);
    hdf5::write_text(group, "versions", snapshot.versions);
  }

  /// The reader of VTK 9.1 corrupts memory unless an image's second and third axes have several points, so a single
  /// layer along either is written twice.
  [[nodiscard]] hdf5::Shape points() const {
    const hdf5::Shape cells = image_shape(mesh_.cells);
    return {std::max<hsize_t>(cells[0], 2), std::max<hsize_t>(cells[1], 2), cells[2]};
  }

  void write_geometry(const hdf5::Handle& group) const {
    std::array<std::int64_t, 6> extent{};
    std::array<double, 3> origin{};
    std::array<double, 3> spacing{};
    std::array<double, 9> direction{};
    for (int index = 0; index < 3; ++index) {
      const int axis = axes_[index];
      extent[2 * index + 1] = static_cast<std::int64_t>(points()[2 - index]) - 1;
      origin[axis] = axis < mesh_.dimension ? cell_midpoint(mesh_, axis, 0) : 0.0;
      if (in_place_ && axis > 0 && axis < mesh_.dimension && mesh_.cells[axis] == 1) {
        origin[axis] = mesh_.lower[axis];  // the two copies lie on the layer's faces
      }
      spacing[index] = cell_width(mesh_, axis < mesh_.dimension ? axis : 0);
      direction[3 * axis + index] = 1.0;
    }
    write_type(group, "ImageData");
    hdf5::write_attribute(group, "WholeExtent", H5T_NATIVE_INT64, {6}, extent.data());
    hdf5::write_attribute(group, "Origin", H5T_NATIVE_DOUBLE, {3}, origin.data());
    hdf5::write_attribute(group, "Spacing", H5T_NATIVE_DOUBLE, {3}, spacing.data());
    hdf5::write_attribute(group, "Direction", H5T_NATIVE_DOUBLE, {9}, direction.data());
  }

  [[nodiscard]] hdf5::Handle point_data(const hdf5::Handle& file) const {
    const hdf5::Handle image = create_group(file, "VTKHDF");
    write_geometry(image);
    return create_group(image, "PointData");
  }

  /// Calls body(first, count) for each place in the image that the box's cells take.
  template <class Body>
  void for_each_copy(const Box& box, const Body& body) const {
    const hdf5::Shape shape = points();
    const hdf5::Shape once = image_shape(mesh_.cells);
    const hsize_t middle_copies = shape[1] / once[1];
    for (hsize_t copy = 0; copy < middle_copies * (shape[0] / once[0]); ++copy) {
      hdf5::Shape first = image_shape(box.first);
      first[0] += copy / middle_copies;
      first[1] += copy % middle_copies;
      body(first, image_shape(box.count));
    }
  }

  Mesh mesh_;
  Geometry geometry_;
  Law law_;
  bool in_place_;
  std::array<int, 3> axes_;
};

class VtkHdfWriter final : public ImageWriter {
 public:
  static Description describe() {
    return {
        .name = "vtkhdf", .summary = "HDF5 laid out as VTKHDF (.hdf), for ParaView and h5py.", .serves_mapped = true};
  }

  explicit VtkHdfWriter(const Setting& setting) : ImageWriter(setting, true) {}
};

class Hdf5Writer final : public ImageWriter {
 public:
  static Description describe() {
    return {
        .name = "hdf5",
        .summary =
            "As vtkhdf, but with axes of one cell first, for scripts that read those arrays. ParaView shows its 1D and "
            "2D results in the wrong plane.",
        .serves_mapped = true};
  }

  explicit Hdf5Writer(const Setting& setting) : ImageWriter(setting, false) {
    const Geometry geometry(setting);
    if (!geometry.is_mapped() && geometry.has_solids()) {
      add_warning("ParaView paints the solid cells of this layout as NaN; with the writer 'vtkhdf' it shows a hole");
    }
    if (!geometry.is_mapped() && hdf5::image_axes(setting.mesh) != std::array{0, 1, 2}) {
      add_warning(
          "ParaView shows this layout along the wrong axes, as it ignores the image's Direction; the writer 'vtkhdf' "
          "gives a .hdf file that it shows in place");
    }
  }
};

}  // namespace
}  // namespace hdf5_writer

FLUXLAB_EXPORT_PLUGINS(hdf5_writer::VtkHdfWriter, hdf5_writer::Hdf5Writer)
