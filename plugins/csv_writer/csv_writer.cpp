#include <fluxlab/general/cell_table.hpp>
#include <fluxlab/io/text_output.hpp>

namespace {

using namespace fluxlab;

class CsvWriter final : public GeneralOutputWriter {
 public:
  static Description describe() {
    return {.name = "csv",
            .summary = "The primitive variables at the cells' midpoints, in digits that read back exactly.",
            .serves_mapped = true};
  }

  explicit CsvWriter(const Setting& setting) : geometry_(setting), law_(setting) {}

  [[nodiscard]] WriterTraits traits() const override {
    return {.field_suffix = ".csv",
            .series_name = geometry_.is_mapped() ? "vertices.csv" : "",
            .writes_named_fields = true};
  }

  void write_field(const GeneralSnapshot& snapshot) override { write(snapshot.path, {snapshot, law_, geometry_}); }
  void write_named_fields(const NamedFields& fields) override { write(fields.path, {fields, geometry_}); }

  /// The centroids of a mapped mesh are not enough to draw it.
  void write_series(const Series& series) override {
    OutputFile file(series.path);
    file.write(dimension() == 1 ? "i,x\n" : "i,j,x,y\n");
    std::string text;
    for_each_cell(vertex_box(geometry_.mesh()), [&](const Index& vertex, std::int64_t /*position*/) {
      text = std::to_string(vertex[0]) + ',' + (dimension() == 1 ? "" : std::to_string(vertex[1]) + ',');
      append_place(text, geometry_.vertex(vertex));
      text.back() = '\n';
      file.write(text);
    });
    file.close();
  }

 private:
  [[nodiscard]] std::int64_t dimension() const { return geometry_.mesh().dimension; }

  void append_place(std::string& text, const Position& place) const {
    for (int axis = 0; axis < dimension(); ++axis) {
      append_number(text, place[axis]);
      text += ',';
    }
  }

  void write(const char* path, const CellTable& table) const {
    OutputFile file(path);
    file.write(std::string_view("x,y,z").substr(0, 2 * dimension() - 1));
    for (const std::string& name : component_names(table.variables())) {
      file.write("," + name);
    }
    file.write("\n");
    std::string text;
    table.for_each_piece([&](const Box& box, const Variables& values) {
      for_each_cell(box, [&](const Index& cell, std::int64_t position) {
        text.clear();
        append_place(text, geometry_.centroid(cell));
        for (std::int64_t column = 0; column < values.count; ++column) {
          append_number(text, values[column][position]);
          text += ',';
        }
        text.back() = '\n';
        file.write(text);
      });
    });
    file.close();
  }

  Geometry geometry_;
  Law law_;
};

class DiagnosticsWriter final : public GeneralOutputWriter {
 public:
  static Description describe() {
    return {.name = "diagnostics",
            .summary = "diagnostics.csv: the quantities of [diagnostics] against step and time.",
            .serves_mapped = true};
  }

  [[nodiscard]] WriterTraits traits() const override {
    return {.series_name = "diagnostics.csv", .needs_diagnostics = true};
  }

  void write_field(const GeneralSnapshot& /*snapshot*/) override { throw std::logic_error("it writes no fields"); }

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
