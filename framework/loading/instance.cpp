#include "framework/loading/instance.hpp"

#include <fmt/format.h>

#include <fluxlab/errors.hpp>

#include "framework/config/checker.hpp"
#include "framework/system/failure.hpp"
#include "framework/system/log.hpp"
#include "framework/text/spelling.hpp"

namespace fluxlab::host {
namespace {

/// The storage behind one fluxlab_value. Its texts point into the node.
class FlatValue {
 public:
  FlatValue(const Node& value, Type type) {
    if (type == Type::constants) {
      for (const std::string& name : value.keys()) {
        texts_.push_back(name.c_str());
      }
    }
    if (type != Type::rows) {
      add(value);
      return;
    }
    for (const Node& row : value.items()) {
      numbers_.push_back(static_cast<double>(row.items().size()));
      add(row);
    }
  }

  [[nodiscard]] fluxlab_value view(const std::string& name) const {
    return {name.c_str(), std::ssize(numbers_), numbers_.data(), std::ssize(texts_), texts_.data()};
  }

 private:
  void add(const Node& value) {
    if (value.is_text()) {
      texts_.push_back(value.text().c_str());
    } else if (value.is_number() || value.kind() == Node::Kind::boolean) {
      numbers_.push_back(value.number());
    }
    for (const Node& item : value.items()) {
      add(item);
    }
  }

  std::vector<double> numbers_;
  std::vector<const char*> texts_;
};

std::string message_of(const fluxlab_error& error) {
  const std::string message = buffer_text(error.message);
  return message.empty() ? "it gave no reason" : message;
}

}  // namespace

Choice choose_plugin(const Node& value, Kind kind, const std::string& key, const Registry& registry,
                     Mistakes& mistakes) {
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
  const PluginPointer plugin = registry.find(kind, name.text());
  if (!plugin) {
    mistakes.add(name.location(), registry.describe_unknown(kind, name.text()));
    return {};
  }
  std::vector<Parameter> parameters{{"name", Type::text}};
  parameters.insert(parameters.end(), plugin->description.parameters.begin(), plugin->description.parameters.end());
  parameters.insert(parameters.end(), kind_info(kind).host_keys.begin(), kind_info(kind).host_keys.end());
  const std::size_t before = mistakes.count();
  Node values = check_table(table, parameters, key, table.location(), mistakes);
  values.entry("name") = Node(plugin->description.name).locate(name.location());
  return {mistakes.count() == before ? plugin : nullptr, std::move(values), key};
}

Instance::Instance(Choice choice, const Setting& setting) : choice_(std::move(choice)) {
  const std::vector<Parameter>& parameters = plugin().description.parameters;
  std::vector<FlatValue> storage;
  storage.reserve(parameters.size());
  std::vector<fluxlab_value> values;
  for (const Parameter& parameter : parameters) {
    const Node& value = choice_.values[parameter.name];
    const std::vector<double> velocity =
        parameter.type == Type::state ? value["velocity"].numbers() : std::vector<double>();
    for (auto axis = setting.mesh.dimension; axis < std::ssize(velocity); ++axis) {
      if (velocity[axis] != 0.0) {
        refuse(fmt::format("has a velocity along {}, but the mesh is {}D", "xyz"[axis], setting.mesh.dimension),
               parameter.name);
      }
    }
    values.push_back(storage.emplace_back(value, parameter.type).view(parameter.name));
  }
  const fluxlab_plugin& exported = plugin().exported;
  const fluxlab_creation creation{sizeof(fluxlab_creation), exported.context, &setting, std::ssize(values),
                                  values.data()};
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
