# At time 0 a single cell's density exceeds 0.5625 if the jump lies beyond the middle, as half of the Sobol points do.
fluxlab_add_test(one_cell COMMAND run case.toml --set mesh.cells=1 --set time.end=0 --set ensemble.statistics.1.level=0.5625
  FILE summary.json JSON ensemble integrals density_my_plugin BETWEEN 0.499999999 0.500000001)
