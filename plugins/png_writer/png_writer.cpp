#include <fluxlab/output_writer.hpp>
#include <fluxlab/point_state.hpp>

#include "png_file.hpp"

namespace png_writer {
namespace {

using namespace fluxlab;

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

class PngWriter final : public OutputWriter {
 public:
  static Description describe() {
    return {.name = "png",
            .summary =
                "A quick look at one field: a curve in 1D, colours in 2D, the middle plane in 3D. The range is in the "
                "file's text.",
            .parameters = {{"field", Type::choice, "what is shown", "density",
                            "density|pressure|velocity_x|velocity_y|velocity_z|speed|mach|entropy"},
                           {"size", Type::integer, "pixels along the longer side", "800", "[16, 8192]"},
                           {.name = "range",
                            .type = Type::reals,
                            .meaning = "the values at the ends of the scale; by default the field's extremes",
                            .optional = true}}};
  }

  PngWriter(const Parameters& parameters, const Setting& setting)
      : setting_(setting), field_(parameters.text("field")), range_(parameters.reals("range")) {
    if (!range_.empty() && (range_.size() != 2 || range_[0] >= range_[1])) {
      throw InvalidParameter("range", "needs two rising numbers, as in [0.0, 1.0]");
    }
    if (field_.starts_with("velocity") && field_.back() - 'x' >= setting.mesh.dimension) {
      throw InvalidParameter("field", "is along an axis that the mesh lacks");
    }
    const Mesh& mesh = setting.mesh;
    const double aspect = mesh.dimension == 1 ? 0.5 : (mesh.upper[1] - mesh.lower[1]) / (mesh.upper[0] - mesh.lower[0]);
    const double size = parameters.real("size");
    width_ = std::max(1LL, std::llround(size / std::max(aspect, 1.0)));
    height_ = std::max(1LL, std::llround(size * std::min(aspect, 1.0)));
  }

  [[nodiscard]] WriterTraits traits() const override { return {.field_suffix = "_" + field_ + ".png"}; }

  void write_field(const Snapshot& snapshot) override {
    std::vector<double> shares = sample(snapshot);
    const auto [least, greatest] = std::minmax_element(shares.begin(), shares.end());
    const double lower = range_.empty() ? *least : range_[0];
    const double upper = range_.empty() ? *greatest : range_[1];
    for (double& value : shares) {
      value = upper > lower ? std::clamp((0.5 * value - 0.5 * lower) / (0.5 * upper - 0.5 * lower), 0.0, 1.0) : 0.5;
    }
    Image image{width_, height_, std::vector<Colour>(width_ * height_, {255, 255, 255})};
    if (setting_.mesh.dimension == 1) {
      draw_curve(shares, image);
    } else {
      std::transform(shares.begin(), shares.end(), image.pixels.begin(), colour_of);
    }
    write_png(snapshot.path, image,
              {{"Title", field_ + " from " + number_text(lower) + " to " + number_text(upper) + " at time " +
                             number_text(snapshot.time)},
               {"case", snapshot.resolved_case},
               {"versions", snapshot.versions}});
  }

 private:
  [[nodiscard]] double value_of(const Primitive& state) const {
    if (field_ == "density" || field_ == "pressure") {
      return field_ == "density" ? state.density : state.pressure;
    }
    if (field_ == "speed" || field_ == "mach") {
      return state.velocity.norm() /
             (field_ == "speed" ? 1.0 : std::sqrt(setting_.gamma * state.pressure / state.density));
    }
    return field_ == "entropy" ? entropy(state, setting_.gamma) : state.velocity[field_.back() - 'x'];
  }

  /// The value of the cell under each pixel, the top row first.
  [[nodiscard]] std::vector<double> sample(const Snapshot& snapshot) const {
    const Mesh& mesh = setting_.mesh;
    const auto cell_under = [&](std::int64_t pixel, std::int64_t pixels, int axis) {
      return (2 * pixel + 1) * mesh.cells[axis] / (2 * pixels);
    };
    std::vector<double> values;
    for (std::int64_t row = mesh.dimension == 1 ? 0 : height_ - 1; row >= 0; --row) {
      const Box line{{0, cell_under(row, height_, 1), mesh.cells[2] / 2}, {mesh.cells[0], 1, 1}};
      std::int64_t pixel = 0;
      for_each_piece(snapshot, mesh, line, [&](const Box& box, const Arrays& cells) {
        for (; pixel < width_ && cell_under(pixel, width_, 0) < box.first[0] + box.count[0]; ++pixel) {
          values.push_back(value_of(read_primitive(cells, cell_under(pixel, width_, 0) - box.first[0])));
        }
      });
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
  std::vector<double> range_;
  std::int64_t width_ = 0;
  std::int64_t height_ = 0;
};

}  // namespace
}  // namespace png_writer

FLUXLAB_EXPORT_PLUGINS(png_writer::PngWriter)
