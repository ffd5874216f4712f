# The shock has not reached the last cell, whose density is still 0.125.
fluxlab_add_test(last_cell COMMAND run case.toml FILE final.dat BETWEEN 0.124999999 0.125000001)
