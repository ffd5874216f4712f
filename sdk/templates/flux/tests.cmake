# The requirements of every flux, and the properties that this one claims.
fluxlab_add_test(audit COMMAND check my_plugin)

# No wave reaches the ends of the tube, so its mass stays (1 + 0.125) / 2.
fluxlab_add_test(sod COMMAND run case.toml --set diagnostics.quantities=total_mass
  FILE summary.json JSON diagnostics total_mass last BETWEEN 0.562499999 0.562500001)
