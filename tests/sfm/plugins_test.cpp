// Python loads each extension in this way, so that none sees another's symbols.
#ifdef _WIN32
// <windows.h> would define common words for the other tests too.
extern "C" void* LoadLibraryA(const char*);
extern "C" void* GetProcAddress(void*, const char*);
#else
#include <dlfcn.h>
#endif

#include "plugins/plugin.hpp"
#include "support/messages.hpp"

namespace dsfm::test {
namespace {

const Plugin& load(const char* path) {
#ifdef _WIN32
  void* const entry = GetProcAddress(LoadLibraryA(path), "dsfm_test_plugin");
#else
  void* const library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
  REQUIRE_MESSAGE(library != nullptr, dlerror());
  void* const entry = dlsym(library, "dsfm_test_plugin");
#endif
  REQUIRE(entry != nullptr);
  return *reinterpret_cast<const Plugin* (*)()>(entry)();
}

TEST_CASE("a problem that is built in one shared object is solved in another") {
  const Plugin& builder = load(DSFM_FIRST_PLUGIN);
  const Plugin& solver = load(DSFM_SECOND_PLUGIN);
  REQUIRE(&builder != &solver);
  Problem problem = builder.make(4);
  builder.add_terms(problem);
  CHECK(solver.minimize(problem).set == std::vector{0, 1, 2});
  CHECK(solver.minimize(problem).value == -1.5);

  solver.add_terms(problem);
  int calls = 0;
  builder.add_black_box(problem, calls);
  const Result result = solver.minimize(problem);
  CHECK(result.value == -2.875);
  CHECK(calls <= 4);
  CHECK(builder.verify(problem, result.certificate.value()).lower_bound == doctest::Approx(-2.875));

  builder.add_table(problem, {0, 0, 0, 5});
#ifdef _LIBCPP_VERSION
  // libc++ takes two copies of a type for two types, so only the standard base can be caught.
  using Refusal = std::exception;
#else
  using Refusal = NotSubmodular;
#endif
  check_error<Refusal>("not submodular", [&] { return solver.minimize(problem); });
}

}  // namespace
}  // namespace dsfm::test
