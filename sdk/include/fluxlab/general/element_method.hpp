// A method with numbers of its own in each cell, such as moments, or values at nodes less the average.
#pragma once

#include <fluxlab/general/method.hpp>
#include <vector>

namespace fluxlab {

/// A place in a cell: from 0 to 1 along each axis. Axes beyond the dimension are ignored.
using CellPoint = std::array<double, 3>;

enum class Limiting : std::uint8_t {
  none = FLUXLAB_NO_LIMITER,
  cells = FLUXLAB_CELL_LIMITER,    ///< limit_cells() follows each stage, and the initial data
  blocks = FLUXLAB_BLOCK_LIMITER,  ///< limit_block() does, which sees the neighbours but costs another exchange
};

struct OwnNumbers {
  std::int64_t count = 0;           ///< in each cell, after the n averages
  std::vector<CellPoint> points{};  ///< where the host takes data, sources and wave speeds
  bool shares_faces = false;        ///< both cells beside a face hold its values; else data are taken just inside it
  bool takes_sources = false;       ///< fluxes() gets the sources at the points; else the host projects them
  Limiting limiting = Limiting::none;
  double unknowns_per_cell = 0.0;  ///< of each variable, for tables; by default 1 + count / n
  /// If given, fluxes() gets RowsInPlace. For each own number, bit 2 axis + side: the cell beyond that side reads it.
  std::vector<std::int64_t> read_across{};
};

/// The unknowns where the host stores them, one row of cells after the other; see fluxlab_rows_in_place.
class RowsInPlace {
 public:
  explicit RowsInPlace(const GeneralBlock& block) : rows_(block.in_place), count_(block.box.count) {
    if (rows_ == nullptr) {
      throw std::logic_error("to work in place, it must declare `read_across`");
    }
  }

  /// Of a row that is not finished, or of one just beyond the block along y or z.
  [[nodiscard]] Variables unknowns(const Index& first) const {
    for (int axis = 1; axis < 3; ++axis) {
      if (first[axis] < 0 || first[axis] == count_[axis]) {
        return rows_->beyond[axis][first[axis] < 0 ? 0 : 1].from(first[3 - axis] * count_[0]);
      }
    }
    return rows_->unknowns.from(number_of(first) * rows_->row_stride);
  }
  /// Of the one ghost cell before a row for side 0, and after it for side 1.
  [[nodiscard]] Variables beside(const Index& first, int side) const {
    return rows_->beyond[0][side].from(number_of(first));
  }

  /// Output, for the row whose turn it is. The block's finish_rows() then takes them.
  [[nodiscard]] const Variables& rates() const { return rows_->rates; }
  [[nodiscard]] double* marks() const { return rows_->marks; }

 private:
  [[nodiscard]] std::int64_t number_of(const Index& row) const { return row[1] + row[2] * count_[1]; }

  const fluxlab_rows_in_place* rows_;
  const std::int64_t* count_;
};

/// The averages change by the fluxes, as with any method. fluxes() also writes the rates of its own numbers to
/// `block.own`, from `block.unknowns`. The host makes ghost cells, sources and initial data through project().
///
/// The functions here get rows of `count` cells from anywhere, which are conserved and padded. `unknowns` has the n
/// averages and then the own numbers. `values` has variable v at point p in row p n + v.
class ElementMethod : public GeneralMethod {
 public:
  using GeneralMethod::GeneralMethod;

  /// Called once, after traits().
  [[nodiscard]] virtual OwnNumbers own_numbers() const = 0;

  /// Must be linear.
  virtual void project(std::int64_t count, const Variables& values, const Variables& unknowns) const = 0;

  /// The n variables at any point.
  virtual void evaluate(std::int64_t count, const Variables& unknowns, const CellPoint& point,
                        const Variables& result) const = 0;

  /// For the initial data. On entry the averages are the data's true ones, and by default they stay.
  virtual void start(std::int64_t count, const Variables& values, const Variables& unknowns) const {
    std::vector<double> averages;
    for (std::int64_t v = 0; v < law().count(); ++v) {
      averages.insert(averages.end(), unknowns[v], unknowns[v] + count);
    }
    project(count, values, unknowns);
    for (std::int64_t v = 0; v < law().count(); ++v) {
      std::copy_n(averages.data() + v * count, count, unknowns[v]);
    }
  }

  /// The host calls it in every stage, so a quicker way pays.
  virtual void at_points(std::int64_t count, const Variables& unknowns, const Variables& values) const {
    const std::int64_t n = law().count();
    for (std::int64_t p = 0; p < std::ssize(declared_.points); ++p) {
      evaluate(count, unknowns, declared_.points[p], {values[p * n], values.pitch, n});
    }
  }

  /// Changes the own numbers in place, and the marks, which are null unless the traits ask for them.
  virtual void limit_cells(std::int64_t /*count*/, const Variables& /*unknowns*/, double* /*marks*/,
                           const Ranges& /*ranges*/) const {
    throw std::logic_error("it declares Limiting::cells, but does not override limit_cells");
  }

  /// Reads `block.unknowns`, and changes their copy in `block.own`, and `block.new_marks`.
  virtual void limit_block(const GeneralBlock& /*block*/) const {
    throw std::logic_error("it declares Limiting::blocks, but does not override limit_block");
  }

  static const fluxlab_method_functions* functions() {
    static const fluxlab_method_functions table = [] {
      using Row = fluxlab_element_row;
      fluxlab_method_functions own = *GeneralMethod::functions();
      own.traits = &exported_element_traits;
      own.project = [](const void* self, const Row* row, fluxlab_error* error) {
        return detail::guarded(
            error, [&] { detail::instance<ElementMethod>(self).project(row->count, row->values, row->unknowns); });
      };
      own.start = [](const void* self, const Row* row, fluxlab_error* error) {
        return detail::guarded(
            error, [&] { detail::instance<ElementMethod>(self).start(row->count, row->values, row->unknowns); });
      };
      own.evaluate = [](const void* self, const Row* row, fluxlab_error* error) {
        return detail::guarded(error, [&] {
          detail::instance<ElementMethod>(self).evaluate(row->count, row->unknowns,
                                                         {row->point[0], row->point[1], row->point[2]}, row->values);
        });
      };
      own.at_points = [](const void* self, const Row* row, fluxlab_error* error) {
        return detail::guarded(
            error, [&] { detail::instance<ElementMethod>(self).at_points(row->count, row->unknowns, row->values); });
      };
      own.limit_cells = [](const void* self, const Row* row, fluxlab_error* error) {
        return detail::guarded(error, [&] {
          detail::instance<ElementMethod>(self).limit_cells(row->count, row->unknowns, row->marks, *row->ranges);
        });
      };
      own.limit_block = [](const void* self, const fluxlab_general_block* block, fluxlab_error* error) {
        return detail::guarded(error, [&] { detail::instance<ElementMethod>(self).limit_block(GeneralBlock(*block)); });
      };
      return own;
    }();
    return &table;
  }

 private:
  static int exported_element_traits(const void* self, const fluxlab_parts* parts, fluxlab_method_traits* traits,
                                     fluxlab_error* error) {
    if (exported_traits(self, parts, traits, error) != 0) {
      return 1;
    }
    return detail::guarded(error, [&] { detail::instance<ElementMethod>(self).export_own_numbers(*traits); });
  }

  void export_own_numbers(fluxlab_method_traits& traits) const {
    declared_ = own_numbers();
    if (declared_.count < 1) {
      throw std::logic_error("it has no numbers of its own; derive it from GeneralMethod");
    }
    for (CellPoint& point : declared_.points) {
      std::fill(point.begin() + law().dimension(), point.end(), 0.5);
    }
    if (!declared_.read_across.empty() && std::ssize(declared_.read_across) != declared_.count) {
      throw std::logic_error("its `read_across` must have one entry for each of its own numbers");
    }
    traits.read_across = declared_.read_across.empty() ? nullptr : declared_.read_across.data();
    traits.own_count = declared_.count;
    traits.point_count = std::ssize(declared_.points);
    traits.points = declared_.points.empty() ? nullptr : declared_.points.front().data();
    traits.shares_faces = declared_.shares_faces ? 1 : 0;
    traits.takes_sources = declared_.takes_sources ? 1 : 0;
    traits.limiting = static_cast<std::int64_t>(declared_.limiting);
    traits.unknowns_per_cell = declared_.unknowns_per_cell > 0.0
                                   ? declared_.unknowns_per_cell
                                   : 1.0 + static_cast<double>(declared_.count) / law().count();
  }

  mutable OwnNumbers declared_;  // set with the traits, before any thread computes
};

}  // namespace fluxlab
