# The file ends with the last cell's pressure, which has settled at the outlet's.
fluxlab_add_test(outlet COMMAND run case.toml FILE final.csv BETWEEN 0.7999 0.8001)
