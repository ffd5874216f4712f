#pragma once

/// The benchmark's baseline: four_rarefactions by the textbook Godunov scheme, with a scalar Newton loop per face.
struct PlainRun {
  int steps = 0;
  double seconds = 0.0;
  double mean_density = 0.0;
};

PlainRun run_plain_godunov(int cells);
