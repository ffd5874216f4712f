# The mass is the channel's area, 3 - height / 2.
fluxlab_add_test(mass COMMAND run case.toml --set diagnostics.quantities=total_mass
  FILE summary.json JSON diagnostics total_mass last BETWEEN 2.9499999 2.9500001)
