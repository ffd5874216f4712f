#include <fmt/format.h>

#include <fluxlab/io/text_output.hpp>

#include "framework/report/formats.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

std::string csv_cell(const TableCell& cell) {
  if (!cell.value) {
    return csv_text(cell.text);
  }
  if (cell.content == Content::count) {
    return fmt::format("{:.0f}", *cell.value);
  }
  return cell.content == Content::seconds ? fmt::format("{:.6g}", *cell.value) : fmt::format("{}", *cell.value);
}

template <class Item, class Field>
std::string csv_line(const std::vector<Item>& items, const Field& field_of) {
  std::vector<std::string> fields;
  fields.reserve(items.size());
  for (const Item& item : items) {
    fields.push_back(field_of(item));
  }
  return joined(fields, ",") + "\n";
}

}  // namespace

std::string csv_table(const Table& table) {
  std::string text = csv_line(table.columns, [](const Column& column) { return csv_text(column.name); });
  for (const RowGroup& group : table.groups) {
    for (const std::vector<TableCell>& row : group.rows) {
      text += csv_line(row, csv_cell);
    }
  }
  return text;
}

}  // namespace fluxlab::host
