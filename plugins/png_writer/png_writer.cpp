#include <fluxlab/cell_locator.hpp>
#include <fluxlab/general/output_writer.hpp>
#include <numeric>

#include "plane.hpp"
#include "png_file.hpp"

namespace png_writer {
namespace {

using namespace fluxlab;

/// Of solids, and around a mapped mesh. Neither scale has it.
constexpr Colour no_fluid{214, 200, 180};

/// From dark violet through teal to yellow, rising evenly in lightness.
Colour colour_of(double share) {
  constexpr std::array<Colour, 5> stops{{{68, 1, 84}, {59, 82, 139}, {33, 145, 140}, {94, 201, 98}, {253, 231, 37}}};
  const double place = share * (stops.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
  Colour colour{};
  for (std::size_t channel = 0; channel < colour.size(); ++channel) {
    colour.at(channel) = static_cast<png_byte>(std::lround(
        std::lerp(stops.at(below).at(channel), stops.at(below + 1).at(channel), place - static_cast<double>(below))));
  }
  return colour;
}

/// From white to black, steeply at first, so that weak waves show beside shocks.
Colour shade_of(double share) {
  const auto grey = static_cast<png_byte>(std::lround(255.0 * std::exp(-10.0 * share)));
  return {grey, grey, grey};
}

class PngWriter final : public GeneralOutputWriter {
 public:
  static Description describe() {
    return {
        .name = "png",
        .summary =
            "A quick look at one field: a curve in 1D, colours in 2D, the middle plane in 3D. The range is in the "
            "file's text.",
        .parameters = {{"field", Type::choice,
                        "what is shown; vorticity is dv/dx - du/dy, schlieren is |grad density| in shades of grey, and "
                        "mark is the method's",
                        "density", std::string(ScalarField::names) + "|vorticity|schlieren|mark"},
                       {"size", Type::integer, "pixels along the longer side", "800", "[16, 8192]"},
                       {.name = "range",
                        .type = Type::reals,
                        .meaning = "the values at the ends of the scale; by default the field's extremes",
                        .optional = true},
                       {.name = "statistic",
                        .type = Type::text,
                        .meaning =
                            "of statistics, the one that is shown, such as density_variance; by default density_mean",
                        .optional = true}},
        .equations = "euler",
        .serves_mapped = true};
  }

  static Description describe_for_any() {
    Description description = describe();
    description.equations = "any";
    description.parameters.front() = {.name = "field",
                                      .type = Type::text,
                                      .meaning =
                                          "a primitive variable, by default the first; or vorticity, of the first "
                                          "vector; or schlieren, of the first variable; or mark",
                                      .optional = true};
    description.parameters.back().meaning = "of statistics, the one that is shown; by default the field's mean";
    return description;
  }

  PngWriter(const Parameters& parameters, const Setting& setting)
      : setting_(setting),
        field_(parameters.has("field") ? parameters.text("field")
                                       : component_names(Law(setting).primitive_variables()).front()),
        statistic_(parameters.has("statistic") ? parameters.text("statistic") : ""),
        plane_(field_, setting),
        range_(parameters.reals("range")) {
    if (!range_.empty() && (range_.size() != 2 || range_[0] >= range_[1])) {
      throw InvalidParameter("range", "needs two rising numbers, as in [0.0, 1.0]");
    }
    const Mesh& mesh = setting.mesh;
    const Geometry geometry(setting);
    if (geometry.is_mapped()) {
      locator_.emplace(geometry);
    }
    const auto [lower, upper] = geometry.hull();
    const double aspect = mesh.dimension == 1 ? 0.5 : (upper[1] - lower[1]) / (upper[0] - lower[0]);
    const double size = parameters.real("size");
    width_ = std::max(1LL, std::llround(size / std::max(aspect, 1.0)));
    height_ = std::max(1LL, std::llround(size * std::min(aspect, 1.0)));
  }

  // Inlined, g++ 12 warns falsely of reading beyond the empty series name.
  [[nodiscard, gnu::noinline]] WriterTraits traits() const override {
    return {.field_suffix = "_" + (statistic_.empty() ? field_ : statistic_) + ".png", .writes_named_fields = true};
  }

  void write_field(const GeneralSnapshot& snapshot) override {
    draw(snapshot, field_, sample([&](std::int64_t row, const Columns& columns, std::vector<double>& values) {
           plane_.append_row(snapshot, row, columns, values);
         }));
  }

  void check_names(const NamedFields& fields) const override {
    if (fields.count > 0) {
      static_cast<void>(shown_among(fields));
    } else if (!statistic_.empty()) {
      throw InvalidParameter("statistic", "is for statistics; of a single solution it shows a `field`");
    }
  }

  void write_named_fields(const NamedFields& fields) override {
    const std::int64_t shown = shown_among(fields);
    const std::int64_t* cells = setting_.mesh.cells;
    draw(fields, fields.names[shown],
         sample([&](std::int64_t row, const Columns& columns, std::vector<double>& values) {
           for (const std::int64_t column : columns) {
             values.push_back(fields.values[shown][(cells[2] / 2 * cells[1] + row) * cells[0] + column]);
           }
         }));
  }

 private:
  using Columns = std::vector<std::int64_t>;

  [[nodiscard]] std::int64_t shown_among(const NamedFields& fields) const {
    const std::string wanted = statistic_.empty() ? field_ + "_mean" : statistic_;
    std::string names;
    for (std::int64_t field = 0; field < fields.count; ++field) {
      if (wanted == fields.names[field]) {
        return field;
      }
      names.append(field == 0 ? "" : ", ").append(fields.names[field]);
    }
    throw std::invalid_argument("there is no " + wanted + " to show; set `statistic` to one of " + names);
  }

  /// For a Snapshot or NamedFields.
  template <class Content>
  void draw(const Content& snapshot, const std::string& name, std::vector<double> shares) const {
    double least = NAN;
    double greatest = NAN;
    for (const double value : shares) {
      least = std::fmin(least, value);
      greatest = std::fmax(greatest, value);
    }
    const double lower = range_.empty() ? least : range_[0];
    const double upper = range_.empty() ? greatest : range_[1];
    for (double& value : shares) {
      if (!std::isnan(value)) {
        value = upper > lower ? std::clamp((0.5 * value - 0.5 * lower) / (0.5 * upper - 0.5 * lower), 0.0, 1.0) : 0.5;
      }
    }
    Image image{width_, height_, std::vector<Colour>(width_ * height_, {255, 255, 255})};
    if (setting_.mesh.dimension == 1) {
      draw_curve(shares, image);
    } else {
      const auto scale = name == "schlieren" ? shade_of : colour_of;
      std::ranges::transform(shares, image.pixels.begin(),
                             [&](double share) { return std::isnan(share) ? no_fluid : scale(share); });
    }
    write_png(snapshot.path, image,
              {{"Title", name + " from " + number_text(lower) + " to " + number_text(upper) + " at time " +
                             number_text(snapshot.time)},
               {"case", snapshot.resolved_case},
               {"versions", snapshot.versions}});
  }

  /// The value of the cell under each pixel, the top row first.
  template <class AppendRow>
  [[nodiscard]] std::vector<double> sample(const AppendRow& append_row) const {
    if (locator_) {
      return sample_mapped(*locator_, append_row);
    }
    const Mesh& mesh = setting_.mesh;
    const auto cell_under = [&](std::int64_t pixel, std::int64_t pixels, int axis) {
      return (2 * pixel + 1) * mesh.cells[axis] / (2 * pixels);
    };
    Columns columns(width_);
    for (std::int64_t pixel = 0; pixel < width_; ++pixel) {
      columns[pixel] = cell_under(pixel, width_, 0);
    }
    std::vector<double> values;
    for (std::int64_t row = mesh.dimension == 1 ? 0 : height_ - 1; row >= 0; --row) {
      append_row(cell_under(row, height_, 1), columns, values);
    }
    return values;
  }

  /// NaN where no cell is.
  template <class AppendRow>
  [[nodiscard]] std::vector<double> sample_mapped(const CellLocator& locator, const AppendRow& append_row) const {
    const Mesh& mesh = setting_.mesh;
    Columns columns(mesh.cells[0]);
    std::iota(columns.begin(), columns.end(), 0);
    std::vector<double> cells;
    for (std::int64_t row = 0; row < mesh.cells[1]; ++row) {
      append_row(row, columns, cells);
    }
    const Hull hull = Geometry(setting_).hull();
    const auto place_of = [&](std::int64_t pixel, std::int64_t pixels, int axis) {
      return std::lerp(hull.lower[axis], hull.upper[axis],
                       (static_cast<double>(pixel) + 0.5) / static_cast<double>(pixels));
    };
    std::vector<double> values;
    for (std::int64_t row = mesh.dimension == 1 ? 0 : height_ - 1; row >= 0; --row) {
      for (std::int64_t pixel = 0; pixel < width_; ++pixel) {
        const std::optional<Index> cell = locator.find({place_of(pixel, width_, 0), place_of(row, height_, 1), 0.0});
        values.push_back(cell ? cells[(*cell)[0] + mesh.cells[0] * (*cell)[1]] : NAN);
      }
    }
    return values;
  }

  static void draw_curve(const std::vector<double>& shares, Image& image) {
    const auto row_of = [&](std::int64_t column) {
      return std::llround((0.95 - 0.9 * shares[std::max<std::int64_t>(column, 0)]) *
                          static_cast<double>(image.height - 2));
    };
    for (std::int64_t column = 0; column < image.width; ++column) {
      for (auto row = std::min(row_of(column - 1), row_of(column));
           row <= std::max(row_of(column - 1), row_of(column)) + 1; ++row) {
        image.pixels[row * image.width + column] = colour_of(0.25);
      }
    }
  }

  Setting setting_;
  std::string field_;
  std::string statistic_;
  Plane plane_;
  std::vector<double> range_;
  std::optional<CellLocator> locator_;  // of a mapped mesh
  std::int64_t width_ = 0;
  std::int64_t height_ = 0;
};

}  // namespace
}  // namespace png_writer

FLUXLAB_LIBRARY(library) {
  library.add_described<png_writer::PngWriter>();
  library.add<png_writer::PngWriter>(png_writer::PngWriter::describe_for_any());
}
