// A tree of settings or results. TOML and JSON both pass through it, which keeps their heavy headers in one
// translation unit each.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace fluxlab::host {

/// Where a value was written. Without a line, `source` is a --set argument or a file as a whole.
struct Location {
  std::string source{};
  int line = 0;
  int column = 0;

  [[nodiscard]] std::string describe() const;
  /// "file:line:column: message", or the message alone if the place is unknown.
  [[nodiscard]] std::string precede(const std::string& message) const;
};

class Node {
 public:
  enum class Kind : std::uint8_t { nothing, boolean, integer, real, text, list, table };

  // None of these is inline: trees are written out in so many places that it would show in the build's time.
  // NOLINTBEGIN(*-explicit-*): implicit, so that trees can be written as literals
  Node();
  Node(bool value);
  Node(std::int64_t value);
  Node(int value);
  Node(double value);
  Node(std::string value);
  Node(const char* value);
  // NOLINTEND(*-explicit-*)
  Node(const Node& other);
  Node(Node&& other) noexcept;
  Node& operator=(const Node& other);
  Node& operator=(Node&& other) noexcept;
  ~Node();

  static Node table(std::initializer_list<std::pair<std::string, Node>> entries = {});
  static Node list();
  template <class Range>
  static Node list(const Range& values) {
    Node node = list();
    for (const auto& value : values) {
      node.append(Node(value));
    }
    return node;
  }

  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] bool given() const { return kind_ != Kind::nothing; }
  [[nodiscard]] bool is_number() const { return kind_ == Kind::integer || kind_ == Kind::real; }
  [[nodiscard]] bool is_text() const { return kind_ == Kind::text; }
  [[nodiscard]] bool is_list() const { return kind_ == Kind::list; }
  [[nodiscard]] bool is_table() const { return kind_ == Kind::table; }

  // On a node of another kind these give zero or nothing: check input before reading it.
  [[nodiscard]] bool boolean() const { return integer_ != 0; }
  [[nodiscard]] std::int64_t integer() const { return integer_; }
  [[nodiscard]] double number() const { return kind_ == Kind::real ? real_ : static_cast<double>(integer_); }
  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] std::vector<double> numbers() const;
  /// The elements of a list, or the values of a table.
  [[nodiscard]] const std::vector<Node>& items() const { return items_; }
  [[nodiscard]] std::vector<Node>& items() { return items_; }
  [[nodiscard]] const std::vector<std::string>& keys() const { return keys_; }

  /// Nothing if the key is absent.
  const Node& operator[](std::string_view key) const;
  /// Makes this a table if it is nothing, and the entry if it is absent.
  Node& entry(std::string_view key);
  void erase(std::string_view key);
  void append(Node item);
  /// Takes all entries of another table.
  Node& update(const Node& table);

  [[nodiscard]] const Location& location() const { return location_; }
  Node& locate(Location location);

  /// By value: 1 equals 1.0, and neither locations nor the order of keys count.
  bool operator==(const Node& other) const;

 private:
  Kind kind_ = Kind::nothing;
  std::int64_t integer_ = 0;
  double real_ = 0.0;
  std::string text_;
  std::vector<Node> items_;
  std::vector<std::string> keys_;
  Location location_;
};

/// The dotted keys at which two trees differ.
std::vector<std::string> differing_keys(const Node& a, const Node& b);

}  // namespace fluxlab::host
