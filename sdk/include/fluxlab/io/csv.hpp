// Reads a table row by row, as editors and spreadsheets save it.
#pragma once

#include <fluxlab/io/csv_number.hpp>
#include <fluxlab/io/text.hpp>
#include <functional>
#include <iterator>
#include <tuple>
#include <utility>
#include <vector>

namespace fluxlab {

inline constexpr std::size_t most_csv_mebibytes = 8192;

/// The header is the first line that names every required column, in any order and letter case; it also
/// decides the separator: comma, semicolon, tab, bar or spaces. Lines above it, empty rows and # comments
/// are passed over. Every fault is a FileError that names the line.
class CsvReader {
 public:
  CsvReader(const std::string& path, const std::vector<std::string>& required)
      : CsvReader(read_text_file(path, most_csv_mebibytes), path, required) {}

  /// Rewrites a header's names, which are in lower case and have _ for a space.
  using Renaming = std::function<void(std::vector<std::string>& header)>;

  CsvReader(DecodedText content, std::string source, const std::vector<std::string>& required)
      : CsvReader(std::move(content), std::move(source)) {
    if (const std::string fault = find_header(required); !fault.empty()) {
      throw FileError(fault);
    }
  }

  /// Call find_header or find_numbers before anything else.
  CsvReader(DecodedText content, std::string source) : text_(std::move(content.text)), source_(std::move(source)) {}

  /// Returns the complaint if there is none. `rename` is used only if no line has the required names themselves.
  std::string find_header(const std::vector<std::string>& required, const Renaming& rename = {}) {
    std::vector<std::string> fewest_missing = required;
    for (int pass = 0; pass < (rename ? 2 : 1); ++pass) {
      for (position_ = 0, line_ = 1; position_ < text_.size() && line_ <= most_lines_above;) {
        const std::pair start{position_, line_};
        for (const char separator : separators) {
          std::tie(position_, line_) = start;
          separator_ = separator;
          const std::vector<std::string> missing = try_header(required, pass == 0 ? Renaming() : rename);
          if (missing.empty()) {
            return "";
          }
          fewest_missing = missing.size() < fewest_missing.size() ? missing : fewest_missing;
        }
      }
    }
    std::string names;
    for (const std::string& name : fewest_missing) {
      names += (names.empty() ? "" : ", ") + name;
    }
    return source_ + ": no header line has all the columns needed; the nearest lacks " + names;
  }

  struct FirstRow {
    std::size_t fields = 0;     ///< 0 if there is no row of numbers
    bool follows_text = false;  ///< which is no comment, and so may be a header
  };

  /// For a table whose header is absent or of no use. The rows start at the first line with two numbers that are most
  /// of its fields, or that has the `expected` count of fields. Then call name_columns.
  FirstRow find_numbers(std::size_t expected) {
    FirstRow row;
    for (position_ = 0, line_ = 1; position_ < text_.size() && line_ <= most_lines_above;) {
      const std::pair start{position_, line_};
      // The count of numbers, whether the fields are as expected, and how few they are.
      std::tuple<std::size_t, bool, std::ptrdiff_t> best{};
      char chosen = ' ';
      for (const char separator : separators) {
        std::tie(position_, line_) = start;
        separator_ = separator;
        read_record(false);
        drop_empty_tail();
        const std::size_t numbers = std::count_if(
            fields_.begin(), fields_.end(), [](const std::string& field) { return is_number(field) || is_nan(field); });
        if (const std::tuple score{numbers, fields_.size() == expected, -std::ssize(fields_)}; score > best) {
          best = score;
          chosen = separator;
        }
      }
      const auto fields = static_cast<std::size_t>(-std::get<2>(best));
      if (std::get<0>(best) >= 2 && (2 * std::get<0>(best) > fields || fields == expected)) {
        std::tie(position_, line_) = start;
        separator_ = chosen;
        row.fields = fields;
        break;
      }
      row.follows_text = row.follows_text || !fields_.empty();
    }
    return row;
  }

  void name_columns(std::vector<std::string> names) { header_ = std::move(names); }

  /// `name` is in lower case, with _ for a space.
  [[nodiscard]] std::optional<std::size_t> column(std::string_view name) const {
    const auto found = std::find(header_.begin(), header_.end(), name);
    if (found == header_.end()) {
      return std::nullopt;
    }
    if (std::count(found, header_.end(), name) > 1) {
      throw FileError(source_ + ": the header has the column '" + std::string(name) + "' twice");
    }
    return found - header_.begin();
  }

  [[nodiscard]] std::size_t required_column(std::string_view name) const {
    if (const auto found = column(name)) {
      return *found;
    }
    throw FileError(source_ + ": the header lacks the column '" + std::string(name) + "'");
  }

  /// Calls body() at each row. A FileError from one row does not hide those of the others: all are thrown as one.
  template <class Body>
  void for_each_row(const Body& body) {
    constexpr int most_faults = 20;
    std::string faults;
    int count = 0;
    for (bool more = true; more && count < most_faults;) {
      try {
        more = next();
        if (more) {
          body();
        }
      } catch (const FileError& fault) {
        faults += (count++ == 0 ? "" : "\n") + std::string(fault.what());
      }
    }
    if (count > 0) {
      throw FileError(faults + (position_ < text_.size() ? "\nlater rows were not read" : ""));
    }
  }

  /// Moves to the next row. Read until it returns false: the last check needs the whole file.
  bool next() {
    while (position_ < text_.size()) {
      if (!read_record(true)) {
        fail("a quotation mark is not closed");
      }
      const std::size_t given = fields_.size();
      drop_empty_tail();
      if (fields_.empty()) {
        continue;
      }
      if (fields_.size() > header_.size() || (given < header_.size() && separator_ == ' ')) {
        fail("this row has " + std::to_string(fields_.size()) + " fields and the header " +
             std::to_string(header_.size()) + (separator_ == ',' ? "; decimal commas need ; between fields" : ""));
      }
      fields_.resize(header_.size());
      return true;
    }
    if (!doubt_.empty() && !comma_is_decimal_) {
      throw FileError(std::exchange(doubt_, {}));
    }
    return false;
  }

  [[nodiscard]] const std::string& text(std::size_t column) const { return fields_[column]; }

  /// As a solid cell has it. number() refuses such a field.
  static bool is_nan(const std::string& field) { return field.size() == 3 && lower_case(field) == "nan"; }

  double number(std::size_t column) {
    const std::string& field = fields_[column];
    const auto describe = [&] { return "'" + field.substr(0, 40) + "' in column '" + header_[column] + "'"; };
    const std::optional<TableNumber> parsed = parse_table_number(field);
    if (!parsed) {
      fail(field.empty()
               ? "column '" + header_[column] + "' is empty"
               : describe() + " is not a finite number that a double holds; write it like 1234.5 or 1.2345e3");
    }
    if (parsed->mark != DecimalMark::none && mark_ != DecimalMark::none && parsed->mark != mark_) {
      fail(describe() + " has another decimal mark than the numbers before it; use one, and no thousands separator");
    }
    mark_ = parsed->mark == DecimalMark::none ? mark_ : parsed->mark;
    if (parsed->mark == DecimalMark::comma) {
      comma_is_decimal_ = comma_is_decimal_ || separator_ == ';' || !parsed->could_be_thousands;
      if (doubt_.empty()) {
        doubt_ = place() + ": the comma of " + describe() + " may mark decimals or thousands; write 1.234 or 1234";
      }
    }
    return parsed->value;
  }

  /// "file:line" of the current row.
  [[nodiscard]] std::string place() const { return source_ + ":" + std::to_string(record_line_); }
  [[noreturn]] void fail(const std::string& message) const { throw FileError(place() + ": " + message); }

 private:
  static constexpr std::size_t most_lines_above = 1000;
  static constexpr std::array separators{',', ';', '\t', '|', ' '};

  static bool is_number(const std::string& field) { return parse_table_number(field).has_value(); }

  /// Returns the required names that the current line lacks.
  std::vector<std::string> try_header(const std::vector<std::string>& required, const Renaming& rename) {
    // NumPy writes its header as a comment. A comment that names the columns above a real header is not one.
    const bool commented = text_[position_] == '#';
    position_ += commented ? 1 : 0;
    read_record(false);
    drop_empty_tail();
    header_.clear();
    for (const std::string& field : fields_) {
      header_.push_back(lower_case(field));
      std::replace(header_.back().begin(), header_.back().end(), ' ', '_');
    }
    if (rename) {
      rename(header_);
    }
    std::vector<std::string> missing;
    std::copy_if(required.begin(), required.end(), std::back_inserter(missing), [&](const std::string& name) {
      return std::find(header_.begin(), header_.end(), name) == header_.end();
    });
    return missing.empty() && commented && !numbers_follow() ? required : missing;
  }

  bool numbers_follow() {
    const std::size_t position = position_;
    const std::size_t line = line_;
    read_record(false);
    position_ = position;
    line_ = line;
    return std::any_of(fields_.begin(), fields_.end(), is_number);
  }

  /// Splits the next record into fields_. False if a quotation is still open at its end.
  bool read_record(bool quotes_span_lines) {
    constexpr std::size_t most_record_bytes = 1U << 20U;
    fields_.clear();
    record_line_ = line_++;
    const std::size_t start = position_;
    std::string field;
    bool quoted = false;
    bool comment = false;
    for (; position_ < text_.size(); ++position_) {
      const char letter = text_[position_];
      if (position_ - start > most_record_bytes) {
        position_ = text_.size();
        fail("this row is longer than the limit of 1 MiB");
      }
      if (letter == '\n' && !(quoted && quotes_span_lines)) {
        break;
      }
      if (quoted) {
        quoted = take_quoted(letter, field);
      } else {
        comment = comment || (letter == '#' && fields_.empty() && trimmed(field).empty() && !at_spreadsheet_error());
        quoted = !comment && take_plain(letter, field);
      }
    }
    ++position_;
    end_field(field);
    return !quoted;
  }

  /// A row that starts with #N/A or #DIV/0! is no comment: passing over it would lose data in silence.
  [[nodiscard]] bool at_spreadsheet_error() const {
    const std::string_view rest = std::string_view(text_).substr(position_ + 1, 16);
    const std::string_view word = rest.substr(0, rest.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0/!?"));
    const bool is_field = rest.substr(word.size()).starts_with(separator_);
    return is_field &&
           (word == "N/A" || word == "NV" || (word.size() > 2 && (word.ends_with('!') || word.ends_with('?'))));
  }

  /// Returns whether the quotation goes on.
  bool take_quoted(char letter, std::string& field) {
    if (letter == '"' && !std::string_view(text_).substr(position_).starts_with("\"\"")) {
      return false;
    }
    position_ += letter == '"' ? 1 : 0;
    line_ += letter == '\n' ? 1 : 0;
    field += letter;
    return true;
  }

  /// Returns whether a quotation starts.
  bool take_plain(char letter, std::string& field) {
    if (letter == '"' && trimmed(field).empty()) {
      return true;
    }
    if (letter == separator_ || (separator_ == ' ' && letter == '\t')) {
      end_field(field);
    } else {
      field += letter;
    }
    return false;
  }

  void end_field(std::string& field) {
    if (separator_ != ' ' || !field.empty()) {
      fields_.emplace_back(trimmed(field));
    }
    field.clear();
  }

  void drop_empty_tail() {
    while (!fields_.empty() && fields_.back().empty()) {
      fields_.pop_back();
    }
  }

  std::string text_;
  std::string source_;
  std::size_t position_ = 0;
  std::size_t line_ = 1;
  std::size_t record_line_ = 0;
  char separator_ = ',';
  std::vector<std::string> header_;
  std::vector<std::string> fields_;
  DecimalMark mark_ = DecimalMark::none;
  bool comma_is_decimal_ = false;
  std::string doubt_;  // the complaint, should no number show what a comma means
};

}  // namespace fluxlab
