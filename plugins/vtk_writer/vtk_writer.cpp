// VTK's XML image data, with the arrays appended as raw bytes.
#include <bit>
#include <fluxlab/output_writer.hpp>
#include <fluxlab/text_output.hpp>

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

class VtkWriter final : public OutputWriter {
 public:
  static Description describe() {
    return {"vtk", "VTK image data (.vti) for ParaView, and series.pvd, which lists the files with their times."};
  }

  explicit VtkWriter(const Setting& setting) : mesh_(setting.mesh) {}

  [[nodiscard]] WriterTraits traits() const override { return {.field_suffix = ".vti", .series_name = "series.pvd"}; }

  void write_field(const Snapshot& snapshot) override {
    constexpr std::int64_t word = sizeof(double);
    constexpr std::array<std::int64_t, 3> components{1, 3, 1};
    const std::int64_t cells = cell_count(whole_box(mesh_));
    // Each array follows a word with its length.
    const std::array<std::int64_t, 4> offsets{0, word * (cells + 1), word * (4 * cells + 2), word * (5 * cells + 3)};
    const std::string head = header(snapshot, offsets);
    OutputFile file(snapshot.path);
    file.write(head);
    for (std::size_t array = 0; array < components.size(); ++array) {
      const std::int64_t bytes = word * components.at(array) * cells;
      file.write_at(std::ssize(head) + offsets.at(array), &bytes, word);
    }
    std::int64_t done = 0;
    for_each_piece(snapshot, mesh_, whole_box(mesh_), [&](const Box& box, const Arrays& values) {
      const std::vector<double> velocity = interleaved_velocity(box, values);
      const std::array<const double*, 3> data{values.slot[FLUXLAB_DENSITY], velocity.data(),
                                              values.slot[FLUXLAB_PRESSURE]};
      for (std::size_t array = 0; array < components.size(); ++array) {
        const std::int64_t cell_bytes = word * components.at(array);
        file.write_at(std::ssize(head) + offsets.at(array) + word + done * cell_bytes, data.at(array),
                      cell_count(box) * cell_bytes);
      }
      done += cell_count(box);
    });
    file.write("\n</AppendedData>\n</VTKFile>\n");
    file.close();
  }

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
  [[nodiscard]] std::string header(const Snapshot& snapshot, const std::array<std::int64_t, 4>& offsets) const {
    std::string extent;
    std::string origin;
    std::string spacing;
    for (int axis = 0; axis < 3; ++axis) {
      const std::string gap = axis == 0 ? "" : " ";
      extent += gap + "0 " + std::to_string(axis < mesh_.dimension ? mesh_.cells[axis] : 0);
      origin += gap + number_text(mesh_.lower[axis]);
      spacing += gap + number_text(cell_width(mesh_, axis));
    }
    const auto array = [](const std::string& name, int components, std::int64_t offset) {
      return R"(<DataArray type="Float64" Name=")" + name + R"(" NumberOfComponents=")" + std::to_string(components) +
             R"(" format="appended" offset=")" + std::to_string(offset) + "\"/>\n";
    };
    return "<?xml version=\"1.0\"?>\n"
           R"(<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">)"
           "\n<ImageData WholeExtent=\"" +
           extent + "\" Origin=\"" + origin + "\" Spacing=\"" + spacing + "\">\n<FieldData>\n" +
           R"(<DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">)" +
           number_text(snapshot.time) + "</DataArray>\n" + text_array("case", snapshot.resolved_case) +
           text_array("versions", snapshot.versions) + "</FieldData>\n<Piece Extent=\"" + extent +
           "\">\n<CellData Scalars=\"density\" Vectors=\"velocity\">\n" + array("density", 1, offsets[0]) +
           array("velocity", 3, offsets[1]) + array("pressure", 1, offsets[2]) +
           "</CellData>\n</Piece>\n</ImageData>\n<AppendedData encoding=\"raw\">\n_";
  }

  Mesh mesh_;
};

}  // namespace

FLUXLAB_EXPORT_PLUGINS(VtkWriter)
