#define DOCTEST_CONFIG_IMPLEMENT
#include <doctest/doctest.h>

#include "support/parallel.hpp"

int main(int argc, char** argv) {
  const std::atomic<bool> cancelled{false};
  const ocpc::ExecutionScope scope(2, &cancelled);
  return doctest::Context(argc, argv).run();
}
