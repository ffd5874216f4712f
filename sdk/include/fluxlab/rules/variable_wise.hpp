#pragma once

#include <fluxlab/rules/any_variables.hpp>
#include <fluxlab/rules/gas_variables.hpp>

namespace fluxlab::inline FLUXLAB_ISA {

/// The parameters that every rule takes, followed by its own.
inline std::vector<Parameter> rule_parameters(const std::vector<Parameter>& own = {}) {
  std::vector<Parameter> all{
      {"characteristic", Type::boolean, "reconstruct the waves' amplitudes, which oscillates less", "false"},
      {"safeguards", Type::boolean,
       "fluxlab's additions at contacts, troughs and inflections; false is the published rule", "true"}};
  all.insert(all.end(), own.begin(), own.end());
  return all;
}

namespace rules {

/// A reconstruction for any equations that applies `Rule`, its derived class, to one variable at a time. See LoopsOf.
template <class Rule, int Reach, int Order, Input In>
class VariableWise : public GeneralReconstruction {
  static_assert(Reach >= 1 && Reach <= FLUXLAB_MAX_GHOST_CELLS);

 public:
  VariableWise(const Parameters& parameters, const Setting& setting)
      : loops_(this),
        options_{parameters.has("characteristic") && parameters.boolean("characteristic"),
                 !parameters.has("safeguards") || parameters.boolean("safeguards")} {
    if (is_euler(setting)) {
      variables_ = std::make_unique<GasVariables<Reach, In>>(loops_, options_, setting.gamma);
      if (!options_.safeguards) {
        add_warning(
            "without its safeguards, the pressure at a contact may not stay uniform, and a blast can need many more "
            "steps");
      }
      return;
    }
    const Law law(setting);
    options_.characteristic = options_.characteristic && law.count() > 1;  // one variable is its own wave
    if (options_.characteristic && !law.has(Operation::to_waves)) {
      throw InvalidParameter("characteristic",
                             "needs eigenvectors, which the equations '" + law.name() + "' do not give");
    }
    variables_ = std::make_unique<AnyVariables>(loops_, Reach, In, options_, setting);
  }

  [[nodiscard]] int reach() const final { return Reach; }
  [[nodiscard]] Stability stability() const override { return {.cfl = 0.4, .least_time_order = Order > 2 ? 3 : Order}; }
  [[nodiscard]] ReconstructionTraits reconstruction_traits() const override {
    return {.order = Order, .interpolates = true, .has_edges = !options_.characteristic};
  }

  void reconstruct(const GeneralStencil& row) const final { variables_->faces(row); }
  void reconstruct_edges(const GeneralStencil& row) const final { variables_->edges(row); }

  /// These two are for the loops, which are made before the derived class is.
  template <bool PointValues>
  [[nodiscard]] auto prepared(const std::array<Pack, input_count(In, Reach)>& inputs) const {
    if constexpr (requires(const Rule& rule) { rule.template prepare<PointValues>(inputs); }) {
      return static_cast<const Rule&>(*this).template prepare<PointValues>(inputs);
    }
  }
  template <bool PointValues>
  [[nodiscard]] Rises rises(const std::array<Pack, input_count(In, Reach)>& inputs, const auto&... first_part) const {
    return static_cast<const Rule&>(*this).template rule<PointValues>(inputs, first_part...);
  }

 protected:
  [[nodiscard]] bool has_safeguards() const { return options_.safeguards; }

 private:
  LoopsOf<VariableWise, Reach, In> loops_;
  Options options_;
  std::unique_ptr<VariableChoice> variables_;
};

}  // namespace rules
}  // namespace fluxlab::inline FLUXLAB_ISA
