// Runs a study through the host library, and prints the orders on its finest mesh.
#include <fluxlab/host.hpp>
#include <iostream>
#include <sstream>

int main(int count, char** words) {
  if (count != 3) {
    std::cerr << "usage: last_orders STUDY.toml RESULT_FOLDER\n";
    return 2;
  }
  try {
    std::ostringstream tables;
    const auto rows = fluxlab::host::run_studies({words[1]}, {.out = words[2], .report = false}, tables);
    for (const fluxlab::host::ErrorRow& row : rows) {
      if (row.n == rows.back().n && row.order) {
        std::cout << row.scheme << ' ' << row.quantity << ' ' << *row.order << '\n';
      }
    }
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
