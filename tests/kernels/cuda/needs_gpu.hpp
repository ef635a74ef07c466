#pragma once

#include <gtest/gtest.h>

#include "kernels/cuda/gpu.hpp"

namespace activedisks {

class NeedsGpu : public testing::Test {
 protected:
  void SetUp() override {
    const gpu::Search search = gpu::open_device(std::nullopt, 0);
    if (search.devices.empty()) GTEST_SKIP() << search.refusals;
  }
};

}  // namespace activedisks
