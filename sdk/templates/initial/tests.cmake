# The mass is 1 + width sqrt(pi).
fluxlab_add_test(mass COMMAND run case.toml --set diagnostics.quantities=total_mass
  FILE summary.json JSON diagnostics total_mass last BETWEEN 1.0886226 1.0886228)
