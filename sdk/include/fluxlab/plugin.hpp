// Exports C++ classes through the C ABI. End a library with FLUXLAB_EXPORT_PLUGINS(ClassA, ClassB), or with
// FLUXLAB_LIBRARY(library) { library.add(...); } where one class serves several names.
#pragma once

#include <fluxlab/abi.h>

#include <cstdio>
#include <fluxlab/parameters.hpp>
#include <fluxlab/setting.hpp>
#include <functional>
#include <memory>
#include <string>
#include <type_traits>
#include <vector>

#ifndef FLUXLAB_PLUGIN_VERSION
#define FLUXLAB_PLUGIN_VERSION ""
#endif

namespace fluxlab {

/// The root of every interface.
class Plugin {
 public:
  Plugin() = default;
  Plugin(const Plugin&) = delete;
  Plugin(Plugin&&) = delete;
  Plugin& operator=(const Plugin&) = delete;
  Plugin& operator=(Plugin&&) = delete;
  virtual ~Plugin() = default;

  /// Null after the last.
  [[nodiscard]] const char* added_warning(std::int64_t number) const {
    return number < std::ssize(added_warnings_) ? added_warnings_[number].c_str() : nullptr;
  }

 protected:
  /// For the constructor, or an initial condition's prepare(). The host logs it with the plugin's name and line.
  void add_warning(std::string message) { added_warnings_.push_back(std::move(message)); }

 private:
  std::vector<std::string> added_warnings_;
};

namespace detail {

/// False if the text was cut to fit.
inline bool copy_text(std::span<char> target, std::string_view text) noexcept {
  target[text.copy(target.data(), target.size() - 1)] = '\0';
  return text.size() < target.size();
}

inline void copy_name(std::span<char> target, const std::string& name) {
  if (!copy_text(target, name)) {
    throw std::length_error("the name '" + name + "' is too long");
  }
}

inline void copy_message(fluxlab_error* error, std::string_view message) noexcept {
  if (!copy_text(error->message, message)) {
    copy_text(std::span(error->message).last(4), "...");
  }
}

/// Within a handler only.
[[gnu::cold, gnu::noinline]] inline void copy_current_exception(fluxlab_error* error) noexcept {
  try {
    throw;
  } catch (const InvalidParameter& exception) {
    copy_text(error->parameter, exception.parameter());
    copy_message(error, exception.what());
  } catch (const std::exception& exception) {
    copy_message(error, exception.what());
  } catch (...) {
    copy_message(error, "it threw an exception that is not a std::exception");
  }
}

/// No exception may cross the ABI.
template <class Body>
int guarded(fluxlab_error* error, const Body& body) noexcept {
  try {
    body();
    return 0;
  } catch (...) {
    copy_current_exception(error);
  }
  return 1;
}

/// Throws what a function of the host's reports.
template <class Function, class... Arguments>
void call_host(Function function, Arguments... arguments) {
  fluxlab_error error;  // NOLINT(*-member-init): clearing it for every row would show in the profile
  if (function(arguments..., &error) != 0) {
    throw std::runtime_error(error.message);
  }
}

/// Whether a struct of the ABI is long enough to hold this member of it: that of an older host may not be.
template <class Struct, class Member>
bool holds(const Struct& whole, Member Struct::* member) {
  return reinterpret_cast<const char*>(&(whole.*member)) < reinterpret_cast<const char*>(&whole) + whole.size;
}

/// What the struct lacks is zero.
template <class Struct, class Member>
Member member_or_zero(const Struct& whole, Member Struct::* member) {
  return holds(whole, member) ? whole.*member : Member{};
}

inline Setting whole_setting(const Setting& given) {
  return {sizeof(Setting), given.gamma, given.mesh, member_or_zero(given, &Setting::equations),
          member_or_zero(given, &Setting::geometry)};
}

template <class Interface>
const Interface& instance(const void* self) {
  return static_cast<const Interface&>(*static_cast<const Plugin*>(self));
}

template <class Interface>
Interface& instance(void* self) {
  return static_cast<Interface&>(*static_cast<Plugin*>(self));
}

/// A class's constructor may take (Parameters, Setting), (Parameters), (Setting) or nothing, then `extras`.
/// std::make_unique would have the compiler build another kind of pointer for every class.
template <class Class, class... Extras>
std::unique_ptr<Plugin> construct(const Parameters& parameters, const Setting& setting, const Extras&... extras) {
  if constexpr (std::is_constructible_v<Class, const Parameters&, const Setting&, const Extras&...>) {
    return std::unique_ptr<Plugin>(new Class(parameters, setting, extras...));
  } else if constexpr (std::is_constructible_v<Class, const Parameters&, const Extras&...>) {
    return std::unique_ptr<Plugin>(new Class(parameters, extras...));
  } else if constexpr (std::is_constructible_v<Class, const Setting&, const Extras&...>) {
    return std::unique_ptr<Plugin>(new Class(setting, extras...));
  } else {
    return std::unique_ptr<Plugin>(new Class(extras...));
  }
}

/// Owns the storage behind one fluxlab_plugin.
class Registration final : public Plugin {
 public:
  using Factory = std::function<std::unique_ptr<Plugin>(const Parameters&, const Setting&)>;

  [[gnu::cold]] Registration(Description&& description, std::int64_t kind, const void* functions, Factory&& factory)
      : description_(std::move(description)), factory_(std::move(factory)) {
    parameters_.reserve(description_.parameters.size());
    for (const Parameter& parameter : description_.parameters) {
      const bool required = parameter.default_value.empty() && !parameter.optional;
      parameters_.push_back({sizeof(fluxlab_parameter), parameter.name.c_str(),
                             static_cast<std::int64_t>(parameter.type), parameter.meaning.c_str(),
                             required ? nullptr : parameter.default_value.c_str(), parameter.range.c_str()});
      parameter_pointers_.push_back(&parameters_.back());
    }
    plugin_ = {
        .size = sizeof(fluxlab_plugin),
        .kind = kind,
        .name = description_.name.c_str(),
        .summary = description_.summary.c_str(),
        .citation = description_.citation.c_str(),
        .version = description_.version.empty() ? FLUXLAB_PLUGIN_VERSION : description_.version.c_str(),
        .claims = description_.claims.c_str(),
        .parameter_count = static_cast<std::int64_t>(parameters_.size()),
        .parameters = parameter_pointers_.data(),
        .context = this,
        .create = &create,
        .destroy = [](void* self) { std::default_delete<Plugin>()(static_cast<Plugin*>(self)); },
        .functions = functions,
        .warning = [](const void* self, std::int64_t number) { return instance<Plugin>(self).added_warning(number); },
        .equations = description_.equations.c_str(),
        .equation_defaults = description_.equation_defaults.c_str(),
        .serves_mapped = description_.serves_mapped ? 1 : 0,
        .geometry_defaults = description_.geometry_defaults.c_str()};
  }

  [[nodiscard]] const fluxlab_plugin* plugin() const { return &plugin_; }

 private:
  static int create(const fluxlab_creation* creation, void** self, fluxlab_error* error) {
    return guarded(error, [&] {
      const Parameters parameters({creation->values, static_cast<std::size_t>(creation->value_count)});
      *self = static_cast<const Registration*>(creation->context)
                  ->factory_(parameters, whole_setting(*creation->setting))
                  .release();
    });
  }

  Description description_;
  Factory factory_;
  std::vector<fluxlab_parameter> parameters_;
  std::vector<const fluxlab_parameter*> parameter_pointers_;
  fluxlab_plugin plugin_{};
};

}  // namespace detail

/// The plugins of one shared library. Declaring them is marked as cold: optimised for speed, that would take a small
/// plugin longer to compile than its loops.
class Library {
 public:
  explicit Library(void (*declare)(Library&)) {
    declare(*this);
    exported_ = {FLUXLAB_ABI_VERSION, sizeof(fluxlab_library), static_cast<std::int64_t>(plugins_.size()),
                 plugins_.data()};
  }

  /// Adds `Class` under a description. Copies of `extras` end its constructor's arguments.
  template <class Class, class... Extras>
  [[gnu::cold]] void add(Description description, const Extras&... extras) {
    if constexpr (requires { Class::served_equations(); }) {
      description.equations = description.equations.empty() ? Class::served_equations() : description.equations;
    }
    keep(std::move(description), Class::kind, Class::functions(),
         [extras...](const Parameters& parameters, const Setting& setting) {
           return detail::construct<Class>(parameters, setting, extras...);
         });
  }

  /// Adds classes that have `static Description describe()`.
  template <class... Classes>
  [[gnu::cold]] void add_described() {
    (add<Classes>(Classes::describe()), ...);
  }

  [[nodiscard]] const fluxlab_library* exported() const { return &exported_; }

 private:
  [[gnu::cold, gnu::noinline]] void keep(Description&& description, std::int64_t kind, const void* functions,
                                         detail::Registration::Factory&& factory) {
    registrations_.push_back(
        std::make_unique<detail::Registration>(std::move(description), kind, functions, std::move(factory)));
    plugins_.push_back(registrations_.back()->plugin());
  }

  std::vector<std::unique_ptr<detail::Registration>> registrations_;
  std::vector<const fluxlab_plugin*> plugins_;
  fluxlab_library exported_{};
};

}  // namespace fluxlab

// NOLINTBEGIN(bugprone-macro-parentheses,misc-use-anonymous-namespace): the arguments are a name and types
#define FLUXLAB_LIBRARY(library)                                                  \
  [[gnu::cold]] static void fluxlab_declare_plugins(::fluxlab::Library& library); \
  extern "C" const fluxlab_library* fluxlab_entry() {                             \
    try {                                                                         \
      static const ::fluxlab::Library declared(&fluxlab_declare_plugins);         \
      return declared.exported();                                                 \
    } catch (...) {                                                               \
      return nullptr;                                                             \
    }                                                                             \
  }                                                                               \
  static void fluxlab_declare_plugins(::fluxlab::Library& library)

#define FLUXLAB_EXPORT_PLUGINS(...) \
  FLUXLAB_LIBRARY(library) { library.add_described<__VA_ARGS__>(); }
// NOLINTEND(bugprone-macro-parentheses,misc-use-anonymous-namespace)
