// VTK's XML image data, or a structured grid for a mapped mesh, with the arrays inline as base64. Appended raw bytes
// would be a quarter shorter, but they are not XML, and a ParaView that uses a recent expat refuses them.
#include <bit>
#include <fluxlab/general/cell_table.hpp>
#include <fluxlab/io/text_output.hpp>

#include "base64.hpp"

namespace {

using namespace fluxlab;

static_assert(std::endian::native == std::endian::little);

/// VTK stores a string as its character codes, so no text can break the XML.
std::string text_array(const std::string& name, std::string_view text) {
  std::string xml = R"(<Array type="String" Name=")" + name + R"(" NumberOfTuples="1" format="ascii">)";
  for (const char letter : text) {
    xml += std::to_string(static_cast<signed char>(letter)) + ' ';
  }
  return xml + "0</Array>\n";
}

/// One element of the file. Its length is known beforehand, so all are filled in one pass over the field.
template <class Number>
class DataArray {
 public:
  DataArray(OutputFile& file, std::int64_t offset, const std::string& name, std::int64_t components, std::int64_t cells)
      : file_(&file), offset_(offset) {
    put(R"(<DataArray type=")" + std::string(sizeof(Number) == 1 ? "UInt8" : "Float64") + R"(" Name=")" + name +
        R"(" NumberOfComponents=")" + std::to_string(components) + R"(" format="binary">)");
    const std::int64_t bytes = number_bytes * components * cells;
    end_ = offset_ + vtk_writer::Base64::length_for(word + bytes) + std::ssize(closing);
    put(encoder_.encode(&bytes, word));
  }

  /// Where the next element starts.
  [[nodiscard]] std::int64_t end() const { return end_; }
  void append(const std::vector<Number>& values) {
    put(encoder_.encode(values.data(), number_bytes * std::ssize(values)));
  }
  void close() { put(encoder_.finish().append(closing)); }

 private:
  static constexpr std::int64_t word = 8;
  static constexpr std::int64_t number_bytes = sizeof(Number);
  static constexpr std::string_view closing = "</DataArray>\n";

  void put(const std::string& text) {
    file_->write_at(offset_, text.data(), std::ssize(text));
    offset_ += std::ssize(text);
  }

  OutputFile* file_;
  std::int64_t offset_;
  std::int64_t end_ = 0;
  vtk_writer::Base64 encoder_;
};

class VtkWriter final : public GeneralOutputWriter {
 public:
  static Description describe() {
    return {.name = "vtk",
            .summary =
                "VTK image data (.vti), or .vts on a mapped mesh, for ParaView; and series.pvd, which lists the files "
                "with their times.",
            .serves_mapped = true};
  }

  explicit VtkWriter(const Setting& setting) : mesh_(setting.mesh), geometry_(setting), law_(setting) {}

  [[nodiscard]] WriterTraits traits() const override {
    return {.field_suffix = geometry_.is_mapped() ? ".vts" : ".vti",
            .series_name = "series.pvd",
            .writes_named_fields = true};
  }

  void write_field(const GeneralSnapshot& snapshot) override { write(snapshot, {snapshot, law_, geometry_}); }
  void write_named_fields(const NamedFields& fields) override { write(fields, {fields, geometry_}); }

  void write_series(const Series& series) override {
    OutputFile file(series.path);
    file.write("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n");
    for (std::int64_t i = 0; i < series.file_count; ++i) {
      file.write(R"(<DataSet timestep=")" + number_text(series.file_times[i]) + R"(" file=")" + series.file_names[i] +
                 "\"/>\n");
    }
    file.write("</Collection>\n</VTKFile>\n");
    file.close();
  }

 private:
  [[nodiscard]] std::string type() const { return geometry_.is_mapped() ? "StructuredGrid" : "ImageData"; }

  /// For a snapshot or NamedFields.
  template <class Content>
  void write(const Content& content, const CellTable& table) const {
    const std::int64_t cells = cell_count(whole_box(mesh_));
    const std::string head =
        header(content, first_of_kind(table, "Scalars", false) + first_of_kind(table, "Vectors", true));
    OutputFile file(content.path);
    file.write(head);
    std::vector<DataArray<double>> arrays;
    for (const NamedVariable& variable : table.variables()) {
      const std::int64_t start = arrays.empty() ? std::ssize(head) : arrays.back().end();
      arrays.emplace_back(file, start, variable.name, variable.is_vector() ? 3 : 1, cells);
    }
    table.for_each_piece([&](const Box& box, const Variables& values) {
      for (std::size_t index = 0; index < arrays.size(); ++index) {
        arrays[index].append(interleaved(table.variables()[index], box, values));
      }
    });
    std::ranges::for_each(arrays, &DataArray<double>::close);
    const std::int64_t end = geometry_.has_solids() ? hide_solids(file, arrays.back().end()) : arrays.back().end();
    constexpr std::string_view after_cells = "</CellData>\n";
    file.write(after_cells);
    if (geometry_.is_mapped()) {
      write_points(file, end + std::ssize(after_cells));
    }
    file.write("</Piece>\n</" + type() + ">\n</VTKFile>\n");
    file.close();
  }

  /// Returns where the next element starts.
  std::int64_t hide_solids(OutputFile& file, std::int64_t offset) const {
    constexpr std::uint8_t hidden_cell = 32;
    DataArray<std::uint8_t> flags(file, offset, "vtkGhostType", 1, cell_count(whole_box(mesh_)));
    detail::for_each_box_of_piece(whole_box(mesh_),
                                  [&](const Box& box) { flags.append(solid_flags(geometry_, box, hidden_cell)); });
    flags.close();
    return flags.end();
  }

  void write_points(OutputFile& file, std::int64_t offset) const {
    constexpr std::string_view opening = "<Points>\n";
    file.write(opening);
    DataArray<double> points(file, offset + std::ssize(opening), "Points", 3, cell_count(vertex_box(mesh_)));
    detail::for_each_box_of_piece(vertex_box(mesh_),
                                  [&](const Box& box) { points.append(interleaved_vertices(geometry_, box)); });
    points.close();
    file.write("</Points>\n");
  }

  static std::string first_of_kind(const CellTable& table, const std::string& attribute, bool vector) {
    const auto found = std::ranges::find(table.variables(), vector, &NamedVariable::is_vector);
    return found == table.variables().end() ? "" : " " + attribute + "=\"" + found->name + '"';
  }

  /// `shown` names the arrays that a viewer shows first.
  template <class Content>
  [[nodiscard]] std::string header(const Content& snapshot, const std::string& shown) const {
    std::string extent;
    std::string origin;
    std::string spacing;
    for (int axis = 0; axis < 3; ++axis) {
      const std::string gap = axis == 0 ? "" : " ";
      extent += gap + "0 " + std::to_string(axis < mesh_.dimension ? mesh_.cells[axis] : 0);
      origin += gap + number_text(mesh_.lower[axis]);
      spacing += gap + number_text(cell_width(mesh_, axis));
    }
    const std::string placement = geometry_.is_mapped() ? "" : " Origin=\"" + origin + "\" Spacing=\"" + spacing + '"';
    return "<?xml version=\"1.0\"?>\n<VTKFile type=\"" + type() +
           R"(" version="1.0" byte_order="LittleEndian" header_type="UInt64">)" + "\n<" + type() + " WholeExtent=\"" +
           extent + '"' + placement + ">\n<FieldData>\n" +
           R"(<DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">)" +
           number_text(snapshot.time) + "</DataArray>\n" + text_array("case", snapshot.resolved_case) +
           text_array("versions", snapshot.versions) + "</FieldData>\n<Piece Extent=\"" + extent + "\">\n<CellData" +
           shown + ">\n";
  }

  Mesh mesh_;
  Geometry geometry_;
  Law law_;
};

}  // namespace

FLUXLAB_EXPORT_PLUGINS(VtkWriter)
