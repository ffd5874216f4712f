#include "framework/loading/instance.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fluxlab/errors.hpp>
#include <iterator>

#include "framework/config/checker.hpp"
#include "framework/loading/equations.hpp"
#include "framework/system/failure.hpp"
#include "framework/system/log.hpp"
#include "framework/text/spelling.hpp"

namespace fluxlab::host {
namespace {

std::string message_of(const fluxlab_error& error) {
  const std::string message = buffer_text(error.message);
  return message.empty() ? "it gave no reason" : message;
}

Choice choose(const Node& value, Kind kind, const std::string& key, const Registry& registry,
              const Equations* equations, Mistakes& mistakes) {
  const Node table = value.is_text() ? Node::table({{"name", value}}).locate(value.location()) : value;
  const Node& name = table["name"];
  if (!name.is_text()) {
    const std::string misspelt = name.given() ? "" : nearest_word("name", table.keys());
    if (misspelt.empty()) {
      mistakes.add((name.given() ? name : table).location(),
                   fmt::format(R"({0} needs a plugin's name in quotes: {0} = "..." or {{ name = "..." }})", key));
    } else {
      mistakes.add(table[misspelt].location(),
                   fmt::format("unknown key '{}' in {}; did you mean 'name'?", misspelt, key));
    }
    return {};
  }
  const PluginPointer plugin = registry.find(kind, name.text(), equations);
  if (!plugin) {
    mistakes.add(name.location(), registry.describe_unknown(kind, name.text(), equations));
    return {};
  }
  std::vector<Parameter> parameters{{"name", Type::text}};
  parameters.insert(parameters.end(), plugin->description.parameters.begin(), plugin->description.parameters.end());
  std::ranges::copy_if(kind_info(kind).host_keys, std::back_inserter(parameters), [&](const Parameter& host_key) {
    return host_key.name != "subdivide" ||
           std::ranges::count(plugin->description.parameters, host_key.name, &Parameter::name) == 0;
  });
  const std::size_t before = mistakes.count();
  for (const Parameter& parameter : parameters) {
    if (equations != nullptr && std::ranges::count(parameters, parameter.name, &Parameter::name) > 1) {
      mistakes.add(name.location(),
                   fmt::format("the {} has a key '{}' of its own, and so cannot serve the {}; rename that variable",
                               plugin->title(), parameter.name, equations->instance().plugin().title()));
      return {};
    }
  }
  const bool has_state = equations != nullptr && std::ranges::count(parameters, Type::state, &Parameter::type) > 0;
  Node values = check_table(table, parameters, key, table.location(), mistakes, {},
                            has_state ? equations->state_keys() : std::vector<Parameter>());
  values.entry("name") = Node(plugin->description.name).locate(name.location());
  return {mistakes.count() == before ? plugin : nullptr, std::move(values), key};
}

}  // namespace

Choice choose_plugin(const Node& value, Kind kind, const std::string& key, const Registry& registry,
                     const Equations& equations, Mistakes& mistakes) {
  return choose(value, kind, key, registry, &equations, mistakes);
}

Choice choose_equations(const Node& value, const Registry& registry, Mistakes& mistakes) {
  return choose(value, Kind::equations, "equations", registry, nullptr, mistakes);
}

void FlatValues::Storage::add(const Node& value) {
  if (value.is_text()) {
    texts.push_back(value.text().c_str());
  } else if (value.is_number() || value.kind() == Node::Kind::boolean) {
    numbers.push_back(value.number());
  }
  for (const Node& item : value.items()) {
    add(item);
  }
}

void FlatValues::Storage::add_row(const Node& row) {
  numbers.push_back(row.is_list() ? static_cast<double>(row.items().size()) : 1.0);
  add(row);
}

FlatValues::FlatValues(const Choice& choice) {
  const PluginInfo& plugin = *choice.plugin;
  storage_.reserve(plugin.description.parameters.size() + 1);
  const auto show = [this](const char* name) {
    const Storage& last = storage_.back();
    values_.push_back({name, std::ssize(last.numbers), last.numbers.data(), std::ssize(last.texts), last.texts.data()});
  };
  for (const Parameter& parameter : plugin.description.parameters) {
    const Node& value = choice.values[parameter.name];
    Storage& storage = storage_.emplace_back();
    if (parameter.type == Type::constants) {
      std::ranges::transform(value.keys(), std::back_inserter(storage.texts),
                             [](const std::string& name) { return name.c_str(); });
    }
    if (parameter.type == Type::rows || (parameter.type == Type::state && plugin.is_general())) {
      std::ranges::for_each(value.items(), [&](const Node& row) { storage.add_row(row); });
    } else {
      storage.add(parameter.type == Type::flux && value.is_table() ? value["name"] : value);
    }
    show(parameter.name.c_str());
  }
  if (!plugin.variable.empty()) {
    storage_.push_back({{}, {plugin.variable.c_str()}});
    show("variable");
  }
}

void Instance::adopt(const Setting& setting) {
  gamma_ = setting.gamma;
  equations_ = setting.equations == nullptr ? nullptr : equations_of(setting).shared_from_this();
  first_equations_ = first_equations_ ? first_equations_ : equations_;
}

void Instance::check_state(const Parameter& parameter, const FlatValues& values) const {
  const Node& value = choice_.values[parameter.name];
  for (const NamedVariable& variable : equations_->primitive_variables()) {
    const std::vector<double> given = variable.is_vector() ? value[variable.name].numbers() : std::vector<double>();
    for (int axis = variable.components; axis < std::ssize(given); ++axis) {
      if (given[axis] != 0.0) {
        refuse(fmt::format("has a {} along {}, but the mesh is {}D", variable.name, "xyz"[axis], variable.components),
               parameter.name);
      }
    }
  }
  if (is_general_) {
    const CellValues state = equations_->state_parameter(Parameters(values.all()), parameter.name);
    if (!equations_->is_admissible(state)) {
      refuse(fmt::format("is not admissible: {}", equations_->requirement()), parameter.name);
    }
  }
}

Instance::Instance(Choice choice, const Setting& setting)
    : choice_(std::move(choice)), is_general_(plugin().is_general()) {
  adopt(setting);
  const FlatValues values(choice_);
  for (const Parameter& parameter : plugin().description.parameters) {
    if (parameter.type == Type::state && equations_ && choice_.values[parameter.name].given()) {
      check_state(parameter, values);
    }
  }
  const fluxlab_plugin& exported = plugin().exported;
  const fluxlab_creation creation{sizeof(fluxlab_creation), exported.context, &setting, std::ssize(values.all()),
                                  values.all().data()};
  void* self = nullptr;
  if (fluxlab_error error{}; exported.create != nullptr && exported.create(&creation, &self, &error) != 0) {
    refuse(error);
  }
  self_.reset(self, [owner = choice_.plugin](void* object) {
    if (owner->exported.destroy != nullptr) {
      owner->exported.destroy(object);
    }
  });
  log_warnings();
}

const std::string& Instance::label() const {
  return choice_.values[choice_.values["label"].given() ? "label" : "name"].text();
}

void Instance::log_warnings() const {
  const auto warning = plugin().exported.warning;
  for (std::int64_t number = 0; warning != nullptr && warning(self_.get(), number) != nullptr; ++number) {
    log_warning(choice_.values["name"].location().precede(
        fmt::format("{}: {}", plugin().title(), warning(self_.get(), number))));
  }
}

void Instance::refuse(const std::string& cause, const std::string& parameter) const {
  const Node& culprit = choice_.values[choice_.values[parameter].given() ? parameter : "name"];
  throw InputError(culprit.location().precede(parameter.empty()
                                                  ? fmt::format("{}: {}", plugin().title(), cause)
                                                  : fmt::format("{}.{} {}", choice_.key, parameter, cause)));
}

void Instance::refuse(const fluxlab_error& error) const { refuse(message_of(error), buffer_text(error.parameter)); }

void Instance::fail(const fluxlab_error& error) const {
  // A file that cannot be written says nothing of the scheme.
  throw_failure({.kind = plugin().kind == Kind::writer ? Failure::Kind::machine : Failure::Kind::computation,
                 .message = message_of(error),
                 .plugin = fmt::format("{} ({})", plugin().title(), plugin().file.string()),
                 .instance = identity()});
}

}  // namespace fluxlab::host
