#include <fluxlab/io/text_output.hpp>
#include <fluxlab/output_writer.hpp>

namespace {

using namespace fluxlab;

class CsvWriter final : public OutputWriter {
 public:
  static Description describe() {
    return {"csv", "The primitive variables at the cells' midpoints, in digits that read back exactly."};
  }

  explicit CsvWriter(const Setting& setting) : mesh_(setting.mesh) {}

  [[nodiscard]] WriterTraits traits() const override { return {.field_suffix = ".csv", .writes_named_fields = true}; }

  void write_field(const Snapshot& snapshot) override {
    constexpr std::array headers{"x,density,velocity_x,pressure\n", "x,y,density,velocity_x,velocity_y,pressure\n",
                                 "x,y,z,density,velocity_x,velocity_y,velocity_z,pressure\n"};
    OutputFile file(snapshot.path);
    file.write(headers.at(mesh_.dimension - 1));
    for_each_piece(snapshot, mesh_, whole_box(mesh_),
                   [&](const Box& box, const Arrays& values) { write_rows(file, box, std::span(values.slot)); });
    file.close();
  }

  void write_named_fields(const NamedFields& fields) override {
    OutputFile file(fields.path);
    file.write(std::string_view("x,y,z").substr(0, 2 * mesh_.dimension - 1));
    for (const char* name : std::span(fields.names, fields.count)) {
      file.write(std::string(",") + name);
    }
    file.write("\n");
    write_rows(file, whole_box(mesh_), std::span(fields.values, fields.count));
    file.close();
  }

 private:
  /// A null column is passed over.
  void write_rows(OutputFile& file, const Box& box, std::span<const double* const> columns) const {
    std::string text;
    for_each_cell(box, [&](const Index& cell, std::int64_t position) {
      text.clear();
      for (int axis = 0; axis < mesh_.dimension; ++axis) {
        append_number(text, cell_midpoint(mesh_, axis, cell[axis]));
        text += ',';
      }
      for (const double* column : columns) {
        if (column != nullptr) {
          append_number(text, column[position]);
          text += ',';
        }
      }
      text.back() = '\n';
      file.write(text);
    });
  }

  Mesh mesh_;
};

class DiagnosticsWriter final : public OutputWriter {
 public:
  static Description describe() {
    return {"diagnostics", "diagnostics.csv: the quantities of [diagnostics] against step and time."};
  }

  [[nodiscard]] WriterTraits traits() const override {
    return {.series_name = "diagnostics.csv", .needs_diagnostics = true};
  }

  void write_field(const Snapshot& /*snapshot*/) override { throw std::logic_error("it writes no fields"); }

  void write_series(const Series& series) override {
    std::string text;
    for (std::int64_t column = 0; column < series.column_count; ++column) {
      text += csv_text(series.column_names[column]) + ',';
    }
    text.back() = '\n';
    for (std::int64_t row = 0; row < series.row_count; ++row) {
      const double* values = series.rows + row * series.column_count;
      text += std::to_string(static_cast<std::int64_t>(values[0]));
      for (std::int64_t column = 1; column < series.column_count; ++column) {
        text += ',' + number_text(values[column]);
      }
      text += '\n';
    }
    OutputFile file(series.path);
    file.write(text);
    file.close();
  }
};

}  // namespace

FLUXLAB_EXPORT_PLUGINS(CsvWriter, DiagnosticsWriter)
