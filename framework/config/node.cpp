#include "framework/config/node.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace fluxlab::host {

std::string Location::describe() const { return line > 0 ? fmt::format("{}:{}:{}", source, line, column) : source; }

std::string Location::precede(const std::string& message) const {
  return source.empty() ? message : describe() + ": " + message;
}

Node::Node() = default;
Node::Node(bool value) : kind_(Kind::boolean), integer_(value ? 1 : 0) {}
Node::Node(std::int64_t value) : kind_(Kind::integer), integer_(value) {}
Node::Node(int value) : Node(std::int64_t{value}) {}
Node::Node(double value) : kind_(Kind::real), real_(value) {}
Node::Node(std::string value) : kind_(Kind::text), text_(std::move(value)) {}
Node::Node(const char* value) : Node(std::string(value)) {}
Node::Node(const Node& other) = default;
Node::Node(Node&& other) noexcept = default;
Node& Node::operator=(const Node& other) = default;
Node& Node::operator=(Node&& other) noexcept = default;
Node::~Node() = default;

Node Node::table(std::initializer_list<std::pair<std::string, Node>> entries) {
  Node node;
  node.kind_ = Kind::table;
  for (const auto& [key, value] : entries) {
    node.entry(key) = value;
  }
  return node;
}

Node Node::list() {
  Node node;
  node.kind_ = Kind::list;
  return node;
}

std::vector<double> Node::numbers() const {
  std::vector<double> values;
  values.reserve(items_.size());
  for (const Node& item : items_) {
    values.push_back(item.number());
  }
  return values;
}

const Node& Node::operator[](std::string_view key) const {
  static const Node nothing;
  const auto found = std::find(keys_.begin(), keys_.end(), key);
  return found == keys_.end() ? nothing : items_[found - keys_.begin()];
}

Node& Node::entry(std::string_view key) {
  if (!is_table()) {
    *this = table().locate(location_);
  }
  const auto found = std::find(keys_.begin(), keys_.end(), key);
  if (found != keys_.end()) {
    return items_[found - keys_.begin()];
  }
  keys_.emplace_back(key);
  return items_.emplace_back();
}

void Node::erase(std::string_view key) {
  const auto found = std::find(keys_.begin(), keys_.end(), key);
  if (found != keys_.end()) {
    items_.erase(items_.begin() + (found - keys_.begin()));
    keys_.erase(found);
  }
}

void Node::append(Node item) {
  kind_ = Kind::list;
  items_.push_back(std::move(item));
}

Node& Node::locate(Location location) {
  location_ = std::move(location);
  return *this;
}

bool Node::operator==(const Node& other) const {
  if (is_number() && other.is_number()) {
    return number() == other.number();
  }
  if (is_table() && other.is_table()) {
    return differing_keys(*this, other).empty();
  }
  return kind_ == other.kind_ && integer_ == other.integer_ && text_ == other.text_ && items_ == other.items_;
}

Node& Node::update(const Node& table) {
  for (const std::string& key : table.keys()) {
    entry(key) = table[key];
  }
  return *this;
}

std::vector<std::string> differing_keys(const Node& a, const Node& b) {
  std::set<std::string> keys(a.keys().begin(), a.keys().end());
  keys.insert(b.keys().begin(), b.keys().end());
  std::vector<std::string> differing;
  for (const std::string& key : keys) {
    if (a[key].is_table() && b[key].is_table()) {
      for (const std::string& inner : differing_keys(a[key], b[key])) {
        differing.push_back(fmt::format("{}.{}", key, inner));
      }
    } else if (a[key] != b[key]) {
      differing.push_back(key);
    }
  }
  return differing;
}

}  // namespace fluxlab::host
