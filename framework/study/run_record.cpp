#include "framework/study/run_record.hpp"

#include "framework/study/result_file.hpp"

namespace fluxlab::host {

Node to_node(const RunRecord& record) {
  Node node = Node::table();
  if (const std::optional<RunEffort>& effort = record.effort) {
    node.entry("effort") = Node::table({{"steps", effort->steps},
                                        {"steps_limited_by", effort->limited_by.table()},
                                        {"fall_backs", effort->fall_backs},
                                        {"seconds", effort->seconds},
                                        {"machine", effort->machine}});
    if (effort->marked_cells > 0) {
      node.entry("effort").entry("marked_cells") = effort->marked_cells;
    }
  }
  for (const auto& [machine, timing] : record.timings) {
    node.entry("timings").entry(machine) = Node::table({{"seconds", timing.seconds}, {"runs", timing.runs}});
  }
  for (const auto& [key, diagnostic] : record.diagnostics) {
    node.entry("diagnostics").entry(key) =
        diagnostic.missing.empty() ? to_node(diagnostic.series) : Node::table({{"missing", diagnostic.missing}});
  }
  for (const auto& [key, error] : record.errors) {
    node.entry("errors").entry(key) = error.value ? Node(*error.value) : Node(error.missing);
  }
  for (const auto& [key, failure] : record.failures) {
    node.entry("failures").entry(key) = failure;
  }
  return node;
}

void add_to_record(RunRecord& record, const Node& node) {
  if (const Node& effort = node["effort"]; effort.given()) {
    record.effort = {effort["steps"].integer(),      StepCounts(effort["steps_limited_by"]),
                     effort["fall_backs"].integer(), effort["seconds"].number(),
                     effort["machine"].text(),       effort["marked_cells"].integer()};
  }
  for (const std::string& machine : node["timings"].keys()) {
    const Node& timing = node["timings"][machine];
    record.timings[machine] = {timing["seconds"].number(), timing["runs"].integer()};
  }
  for (Series& series : series_from(node["diagnostics"])) {
    const std::string key = std::exchange(series.label, {});
    record.diagnostics[key] = {std::move(series), node["diagnostics"][key]["missing"].text()};
  }
  for (const std::string& key : node["errors"].keys()) {
    const Node& error = node["errors"][key];
    record.errors[key] = error.is_number() ? MeasuredError{error.number()} : MeasuredError{.missing = error.text()};
  }
  for (const std::string& key : node["failures"].keys()) {
    record.failures[key] = node["failures"][key].text();
  }
}

}  // namespace fluxlab::host
