# plugin/ and library/ are projects of their own; the tests build them against an installation.
install(DIRECTORY ./ DESTINATION share/fluxlab/examples PATTERN "build" EXCLUDE REGEX "examples/(\\./)?CMakeLists.txt$" EXCLUDE)
