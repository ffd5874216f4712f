#include "framework/loading/statistic_handle.hpp"

#include <fmt/format.h>

#include "framework/loading/declaration.hpp"

namespace fluxlab::host {

StatisticHandle::StatisticHandle(Choice choice, const Setting& setting) : Handle(std::move(choice), setting) {
  if (fields_.empty() && curves_.empty()) {
    refuse("it names neither a field nor a curve");
  }
  if ((!fields_.empty() && functions().fields == nullptr) || (!curves_.empty() && functions().curves == nullptr)) {
    refuse("it names fields or curves but has no function for them");
  }
  if (!curves_.empty() && (traits_.point_count < 1 || traits_.points == nullptr)) {
    refuse("it names curves but no points for them");
  }
}

bool StatisticHandle::compares() const {
  return std::any_of(fields_.begin(), fields_.end(),
                     [](const Output& field) { return field.role == FLUXLAB_DISTANCE; });
}

std::vector<StatisticHandle::Output> StatisticHandle::read_outputs(const fluxlab_statistic_output* first,
                                                                   std::int64_t count) const {
  if (count < 0 || (count > 0 && first == nullptr)) {
    refuse("its list of fields or curves is not valid");
  }
  if (!is_identifier(label())) {
    refuse(
        "its label becomes part of the columns' names, so it must be a letter, then letters, digits and underscores");
  }
  std::vector<Output> outputs;
  for (const fluxlab_statistic_output& output : std::span(first, count)) {
    std::string name = buffer_text(output.name);
    if (const std::size_t place = name.find("{}"); place != std::string::npos) {
      name.replace(place, 2, label());
    }
    if (!is_identifier(name) || output.role < FLUXLAB_VALUE || output.role > FLUXLAB_DISTANCE) {
      refuse(fmt::format("its output '{}' needs a valid role, and a name of letters, digits and underscores", name));
    }
    outputs.push_back({name, output.variable, output.role});
  }
  return outputs;
}

}  // namespace fluxlab::host
