#include <algorithm>
#include <fluxlab/statistic.hpp>

using namespace fluxlab;

class MyStatistic final : public VariableStatistic {
 public:
  static Description describe() {
    return {.name = "my_plugin",
            .summary = "The share of the members in which a variable exceeds a level.",
            .parameters = {{"level", Type::real, "the level", "0.5"}}};
  }

  MyStatistic(const Parameters& parameters, const Setting& setting)
      : VariableStatistic(setting), level_(parameters.real("level")) {}

  [[nodiscard]] double of(std::span<const double> values) const override {
    const auto above = std::count_if(values.begin(), values.end(), [&](double value) { return value > level_; });
    return static_cast<double>(above) / static_cast<double>(values.size());
  }

 private:
  double level_;
};

FLUXLAB_EXPORT_PLUGINS(MyStatistic)
