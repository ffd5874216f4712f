# At time 0 a single cell has the mean pressure 0.55, which is 0.45 from both exact values.
fluxlab_add_test(one_cell COMMAND run case.toml --set mesh.cells=1 --set time.end=0
  FILE summary.json JSON diagnostics my_plugin last BETWEEN 0.449999999 0.450000001)
