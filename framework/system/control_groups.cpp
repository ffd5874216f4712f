#include "framework/system/control_groups.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <vector>

namespace fluxlab::host {
namespace {

namespace fs = std::filesystem;

bool lists(const std::string& with_commas, const std::string& word) {
  return (',' + with_commas + ',').find(',' + word + ',') != std::string::npos;
}

/// mountinfo writes a space as \040.
std::string unescaped(std::string path) {
  for (std::size_t at = path.find('\\'); at != std::string::npos; at = path.find('\\', at + 1)) {
    path.replace(at, 4, 1, static_cast<char>(std::stoi(path.substr(at + 1, 3), nullptr, 8)));
  }
  return path;
}

/// From lines of the form "4:cpu,cpuacct:/group". Version 2 names no controller.
fs::path own_group(const std::string& process, const std::string& controller) {
  std::ifstream groups(process + "/cgroup");
  std::string number;
  std::string controllers;
  std::string group;
  while (std::getline(groups, number, ':') && std::getline(groups, controllers, ':') && std::getline(groups, group)) {
    if (lists(controllers, controller)) {
      return group;
    }
  }
  return {};
}

/// The folders of the process's group and of those above it, as far as they are mounted.
std::vector<fs::path> group_folders(const std::string& process, const std::string& controller) {
  std::vector<fs::path> folders;
  std::ifstream mounts(process + "/mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    std::istringstream words(line);
    std::string skipped;
    std::string top_group;  // a container is shown only its own part of the tree
    std::string mount_point;
    std::string type;
    std::string options;
    words >> skipped >> skipped >> skipped >> top_group >> mount_point;
    while (words >> skipped && skipped != "-") {
    }
    words >> type >> skipped >> options;
    if (type != "cgroup2" && !(type == "cgroup" && lists(options, controller))) {
      continue;
    }
    const fs::path below =
        own_group(process, type == "cgroup" ? controller : "").lexically_relative(unescaped(top_group));
    if (below.empty() || *below.begin() == "..") {
      continue;
    }
    folders.emplace_back(unescaped(mount_point));
    for (const fs::path& name : below) {
      folders.push_back(folders.back() / name);
    }
  }
  return folders;
}

/// The first two numbers of the file, or those after the word `key`. Zeros stand for what is not there.
std::array<double, 2> numbers_in(const fs::path& file, const std::string& key = "") {
  std::ifstream words(file);
  for (std::string word; word != key && words >> word;) {
  }
  std::array<double, 2> numbers{};
  words >> numbers[0] >> numbers[1];
  return numbers;
}

}  // namespace

ControlGroupLimits control_group_limits(const std::string& process) {
  ControlGroupLimits limits;
  // A limit is written as "max" or -1 where there is none. That reads as 0 or less, as does an absent file.
  const auto lower = [](double& least, double limit) { least = limit > 0.0 ? std::min(least, limit) : least; };
  for (const fs::path& folder : group_folders(process, "memory")) {
    lower(limits.memory_bytes, numbers_in(folder / "memory.max")[0]);
    lower(limits.memory_bytes, numbers_in(folder / "memory.limit_in_bytes")[0]);
    // Version 1 also tells of the groups above the mounted ones.
    lower(limits.memory_bytes, numbers_in(folder / "memory.stat", "hierarchical_memory_limit")[0]);
  }
  for (const fs::path& folder : group_folders(process, "cpu")) {
    const std::array version_1{numbers_in(folder / "cpu.cfs_quota_us")[0], numbers_in(folder / "cpu.cfs_period_us")[0]};
    for (const auto& [quota, period] : {version_1, numbers_in(folder / "cpu.max")}) {
      lower(limits.cores, period > 0.0 ? quota / period : 0.0);
    }
  }
  return limits;
}

}  // namespace fluxlab::host
