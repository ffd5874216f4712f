#include "framework/system/failure.hpp"

#include "catch.hpp"
#include "framework/system/files.hpp"

using namespace fluxlab::host;

TEST_CASE("a computation's failure keeps its parts, and reads as one message") {
  const Failure thrown{
      .message = "no root", .place = "step 3", .plugin = "flux 'f'", .instance = "flux f", .advice = "a vacuum"};
  const Failure caught = failure_of([&] { throw_failure(thrown.at("n = 8")); }).value_or(Failure{});
  CHECK((caught.instance == "flux f" && caught.message == "no root"));
  CHECK(caught.text() == "n = 8, step 3: the flux 'f' failed: no root. Likely cause: a vacuum");
  CHECK_FALSE(failure_of([] {}).has_value());
}

TEST_CASE("what is not a computation's fault passes through, with its released type") {
  CHECK_THROWS_AS(failure_of([] { write_text("/dev/null/file", ""); }), RunError);
  CHECK_THROWS_AS(failure_of([] { throw_failure({Failure::Kind::machine}); }), RunError);
  CHECK_THROWS_AS(failure_of([] { throw_failure({Failure::Kind::input}); }), InputError);
  CHECK_THROWS_AS(failure_of([] { throw_failure({Failure::Kind::signal}); }), Interrupted);
}
