#pragma once

#include <fluxlab/general/chunk.hpp>
#include <fluxlab/general/gas_rows.hpp>
#include <fluxlab/general/method.hpp>

namespace methods {

using namespace fluxlab;

/// A method for any equations that may have a formula of its own for the Euler equations.
class CaseMethod : public GeneralMethod {
 public:
  explicit CaseMethod(const Setting& setting)
      : GeneralMethod(setting), gamma_(setting.gamma), is_gas_(is_euler(setting)) {}

 protected:
  [[nodiscard]] bool is_gas() const { return is_gas_; }
  /// Only if is_gas().
  [[nodiscard]] Gas gas() const { return Gas(gamma_); }

  /// For the methods of higher order, with which the exact solver of a gas costs much and gains little.
  [[nodiscard]] std::string quick_upwind_flux() const { return is_gas_ ? "hllc" : upwind_flux(); }

 private:
  double gamma_;
  bool is_gas_;
};

/// Writes the case's flux of the case's reconstruction, and calls correct(first face, count) after each row.
template <class Correct>
void midpoint_fluxes(const GeneralBlock& block, int axis, bool point_values, const Correct& correct) {
  block.for_each_reconstructed_row(
      axis, point_values, [&](const Index& first, std::int64_t count, const Variables& left, const Variables& right) {
        block.flux_at(axis, first, count, left, right, block.row(block.flux[axis], first));
        correct(first, count);
      });
}

}  // namespace methods
