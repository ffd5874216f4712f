// A thin layer over HDF5's C interface: handles that close themselves, and exceptions. Needs HDF5 to be linked.
#pragma once

#include <hdf5.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <fluxlab/setting.hpp>
#include <stdexcept>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

namespace fluxlab::hdf5 {

/// Call before anything else. After a failed write, HDF5's own clean-up at exit would crash.
inline void start() {
  H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

/// The system refused to open, lock, read or write a file, which says nothing about its content.
class AccessError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Throws an AccessError with the system's reason if there is one, else a runtime_error with HDF5's innermost.
template <class Result>
Result check(Result result) {
  if (result >= 0) {
    return result;
  }
  const int system_error = errno;
  std::string reason = "HDF5 gave no reason";
  const auto keep = [](unsigned /*depth*/, const H5E_error2_t* error, void* text) -> herr_t {
    *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_DOWNWARD, keep, &reason);
  if (system_error == ENOSPC || system_error == EDQUOT || system_error == EFBIG) {
    throw AccessError(std::generic_category().message(system_error));
  }
  // HDF5 gives the system's error only within its text: "unable to lock file, errno = 11, error message = ...".
  const std::string key = "errno = ";
  int number = 0;
  if (const std::size_t at = reason.rfind(key); at != std::string::npos) {
    std::from_chars(reason.data() + at + key.size(), reason.data() + reason.size(), number);
  }
  if (number != 0) {
    throw AccessError(reason.substr(0, reason.find_first_of(",:")) + ": " + std::generic_category().message(number));
  }
  throw std::runtime_error(reason);
}

class Handle {
 public:
  Handle(hid_t id, herr_t (*closer)(hid_t)) : id_(check(id)), closer_(closer) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)), closer_(other.closer_) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  Handle& operator=(Handle&&) = delete;
  ~Handle() {
    if (id_ >= 0) {
      closer_(id_);
    }
  }

  operator hid_t() const { return id_; }  // NOLINT(*-explicit-*): it stands for the identifier in every call

  /// Closing writes, so whatever was written is closed this way, and its failure heard.
  void close() { check(closer_(std::exchange(id_, -1))); }

 private:
  hid_t id_;
  herr_t (*closer_)(hid_t);
};

using Shape = std::vector<hsize_t>;

/// An empty shape is a scalar.
inline Handle space(const Shape& shape) {
  return {
      shape.empty() ? H5Screate(H5S_SCALAR) : H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr),
      &H5Sclose};
}

/// z, y, x.
inline Shape shape_of(const std::int64_t* counts) {
  return {static_cast<hsize_t>(counts[2]), static_cast<hsize_t>(counts[1]), static_cast<hsize_t>(counts[0])};
}

/// The mesh's axes in the order of the `hdf5` writer's image. The reader of VTK 9.1 corrupts memory unless an image's
/// second and third axes have several points, so axes of one cell come first; that leaves the order of the values
/// alone.
inline std::array<int, 3> image_axes(const Mesh& mesh) {
  std::array axes{0, 1, 2};
  std::stable_partition(axes.begin(), axes.end(), [&](int axis) { return mesh.cells[axis] == 1; });
  return axes;
}

/// Counts or indices along x, y and z, in the order of such an image's arrays.
inline Shape image_shape(const Mesh& mesh, const std::int64_t* counts) {
  const std::array<int, 3> axes = image_axes(mesh);
  return shape_of(std::array{counts[axes[0]], counts[axes[1]], counts[axes[2]]}.data());
}

inline Shape extended(Shape shape, hsize_t last) {
  shape.push_back(last);
  return shape;
}

inline Shape shape_of(const Handle& dataset) {
  const Handle extent(H5Dget_space(dataset), &H5Sclose);
  Shape shape(check(H5Sget_simple_extent_ndims(extent)));
  check(H5Sget_simple_extent_dims(extent, shape.data(), nullptr));
  return shape;
}

/// Files are written under a temporary name and never changed, so they need no locks. Those fail on some cluster file
/// systems, and while another program has the file open.
inline Handle access_without_locks() {
  Handle access(H5Pcreate(H5P_FILE_ACCESS), &H5Pclose);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
  check(H5Pset_file_locking(access, false, true));
#endif
  return access;
}

/// Properties of creation without time stamps, so that equal data give equal files.
inline Handle timeless(hid_t property_class) {
  Handle properties(H5Pcreate(property_class), &H5Pclose);
  check(H5Pset_obj_track_times(properties, false));
  return properties;
}

inline Handle create_file(const std::string& path, const Handle& access = access_without_locks()) {
  return {H5Fcreate(path.c_str(), H5F_ACC_TRUNC, timeless(H5P_FILE_CREATE), access), &H5Fclose};
}

/// For reading.
inline Handle open_file(const std::string& path) {
  return {H5Fopen(path.c_str(), H5F_ACC_RDONLY, access_without_locks()), &H5Fclose};
}

inline Handle create_group(hid_t parent, const std::string& name) {
  return {H5Gcreate2(parent, name.c_str(), H5P_DEFAULT, timeless(H5P_GROUP_CREATE), H5P_DEFAULT), &H5Gclose};
}

inline Handle create_dataset(hid_t parent, const std::string& name, hid_t type, const Shape& shape,
                             const Handle& properties = timeless(H5P_DATASET_CREATE)) {
  return {H5Dcreate2(parent, name.c_str(), type, space(shape), H5P_DEFAULT, properties, H5P_DEFAULT), &H5Dclose};
}

inline Handle open_dataset(hid_t parent, const std::string& name) {
  return {H5Dopen2(parent, name.c_str(), H5P_DEFAULT), &H5Dclose};
}

inline Handle select(const Handle& dataset, const Shape& first, const Shape& count) {
  Handle selection(H5Dget_space(dataset), &H5Sclose);
  if (check(H5Sget_simple_extent_ndims(selection)) != std::ssize(count)) {
    throw std::runtime_error("a dataset has another number of axes than expected");
  }
  check(H5Sselect_hyperslab(selection, H5S_SELECT_SET, first.data(), nullptr, count.data(), nullptr));
  return selection;
}

inline void write(const Handle& dataset, const Shape& first, const Shape& count, const double* values) {
  check(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, space(count), select(dataset, first, count), H5P_DEFAULT, values));
}

inline void read(const Handle& dataset, const Shape& first, const Shape& count, double* values) {
  check(H5Dread(dataset, H5T_NATIVE_DOUBLE, space(count), select(dataset, first, count), H5P_DEFAULT, values));
}

inline void write_attribute(hid_t object, const char* name, hid_t type, const Shape& shape, const void* values) {
  const Handle attribute(H5Acreate2(object, name, type, space(shape), H5P_DEFAULT, H5P_DEFAULT), &H5Aclose);
  check(H5Awrite(attribute, type, values));
}

inline void read_attribute(hid_t object, const char* name, hid_t type, hssize_t count, void* values) {
  const Handle attribute(H5Aopen(object, name, H5P_DEFAULT), &H5Aclose);
  if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute), &H5Sclose)) != count) {
    throw std::runtime_error(std::string("the attribute ") + name + " has another length than expected");
  }
  check(H5Aread(attribute, type, values));
}

inline Handle text_type(std::size_t length) {
  Handle type(H5Tcopy(H5T_C_S1), &H5Tclose);
  check(H5Tset_size(type, length));
  check(H5Tset_strpad(type, H5T_STR_NULLPAD));
  return type;
}

/// As a dataset, since an attribute holds only 64 KiB. Among several ranks, one has `writes`.
inline void write_text(hid_t parent, const std::string& name, const std::string& text, bool writes = true) {
  const Handle type = text_type(text.size());
  Handle dataset = create_dataset(parent, name, type, {});
  if (writes) {
    check(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, text.data()));
  }
  dataset.close();
}

inline std::string read_text(hid_t parent, const std::string& name) {
  const Handle dataset = open_dataset(parent, name);
  const Handle type(H5Dget_type(dataset), &H5Tclose);
  if (!shape_of(dataset).empty()) {
    throw std::runtime_error("the dataset " + name + " is not one text");
  }
  std::string text(H5Tget_size(type), '\0');
  check(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, text.data()));
  return text;
}

}  // namespace fluxlab::hdf5
