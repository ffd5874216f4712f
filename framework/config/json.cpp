#include "framework/config/json.hpp"

#include <fluxlab/errors.hpp>
#include <fluxlab/io/text.hpp>
#include <nlohmann/json.hpp>

namespace fluxlab::host {
namespace {

using Json = nlohmann::ordered_json;

Json from_node(const Node& node) {
  switch (node.kind()) {
    case Node::Kind::boolean:
      return node.boolean();
    case Node::Kind::integer:
      return node.integer();
    case Node::Kind::real:
      return node.number();
    case Node::Kind::text:
      return node.text();
    case Node::Kind::list: {
      Json list = Json::array();
      for (const Node& item : node.items()) {
        list.push_back(from_node(item));
      }
      return list;
    }
    case Node::Kind::table: {
      Json table = Json::object();
      for (const std::string& key : node.keys()) {
        table[key] = from_node(node[key]);
      }
      return table;
    }
    case Node::Kind::nothing:
      break;
  }
  return nullptr;
}

Node node_of(const Json& json) {
  if (json.is_object()) {
    Node table = Node::table();
    for (const auto& [key, value] : json.items()) {
      table.entry(key) = node_of(value);
    }
    return table;
  }
  if (json.is_array()) {
    Node list = Node::list();
    for (const Json& item : json) {
      list.append(node_of(item));
    }
    return list;
  }
  if (json.is_number()) {
    return json.is_number_float() ? Node(json.get<double>()) : Node(json.get<std::int64_t>());
  }
  if (json.is_boolean()) {
    return json.get<bool>();
  }
  return json.is_string() ? Node(json.get<std::string>()) : Node();
}

}  // namespace

std::string to_json(const Node& node) {
  // A path need not be UTF-8.
  return from_node(node).dump(1, ' ', false, Json::error_handler_t::replace) + "\n";
}

Node parse_json(const std::string& text) {
  try {
    return node_of(Json::parse(text));
  } catch (const Json::exception& error) {
    throw RunError(error.what());
  }
}

Node read_json_file(const Path& file) {
  constexpr std::size_t most_mebibytes = 4096;
  try {
    return parse_json(read_text_file(file.string(), most_mebibytes).text);
  } catch (const FileError& error) {
    throw RunError(error.what());
  }
}

Node read_json_if_whole(const Path& file) {
  try {
    return read_json_file(file);
  } catch (const RunError&) {
    return {};
  }
}

}  // namespace fluxlab::host
