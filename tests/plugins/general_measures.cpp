// An error, a statistic and equations of a user's, for the measures that serve any equations.
#include <fluxlab/equations.hpp>
#include <fluxlab/general/error_functional.hpp>
#include <fluxlab/general/statistic.hpp>

namespace general_measures {

using namespace fluxlab;

class FourthPower final : public GeneralPointwiseError {
 public:
  static Description describe() {
    return {"fourth_power", "The integral of the first variable's error to the fourth."};
  }

  [[nodiscard]] double integrand(const CellValues& state, const CellValues& reference) const override {
    return std::pow(state[0] - reference[0], 4);
  }
};

/// It declares nothing about the geometry.
class FirstCell final : public GeneralStatistic {
 public:
  static Description describe() { return {"first_cell", "The first variable in the first cell."}; }

  FirstCell() : GeneralStatistic({.curves = {{"{}"}}, .points = {0.0}}) {}

  void curves(const WholeMember& member) const override { member.curves[0] = member.values[0]; }
};

/// It has an entropy, but no entropy variables.
class Still final : public ConservationLaw<Still> {
 public:
  static Description describe() { return {"still", "Two scalars at rest, with the entropy a ln a + b^2 / (2 a)."}; }
  static constexpr std::array conserved_variables{Variable{"a"}, Variable{"b"}};

  [[nodiscard]] static auto flux(const Numbers<Pack, 2>& q, int /*axis*/) { return 0.0 * q; }
  [[nodiscard]] static auto speeds(const auto& /*q*/, int /*axis*/) { return join(0.0, 0.0); }
  [[nodiscard]] static Pack positive(const Numbers<Pack, 2>& q) { return q[0]; }
  [[nodiscard]] static Pack entropy(const Numbers<Pack, 2>& q) { return q[0] * log(q[0]) + 0.5 * q[1] * q[1] / q[0]; }
};

}  // namespace general_measures

FLUXLAB_EXPORT_PLUGINS(general_measures::FourthPower, general_measures::FirstCell, general_measures::Still)
