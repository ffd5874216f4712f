# Between walls the energy grows from 1.375 by power * mass * time = 0.5625 * 0.15.
fluxlab_add_test(energy COMMAND run case.toml --set diagnostics.quantities=total_energy
  FILE summary.json JSON diagnostics total_energy last BETWEEN 1.459374999 1.459375001)
