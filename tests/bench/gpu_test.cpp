#include <gmock/gmock.h>

#include <sofm/error.hpp>

#include "bench/backends.hpp"
#include "bench/context.hpp"
#include "tests/bench/columns.hpp"
#include "tests/cuda/device.hpp"

namespace sofm::bench {
namespace {

using testing::ElementsAre;
using testing::Gt;
using testing::IsEmpty;
using testing::SizeIs;

using BenchOnDevice = test::GpuTest;

TEST_F(BenchOnDevice, BackendsComparesItsTourAndTimesOnlyARealOne) {
  BackendsSettings settings{.sizes = {20}, .forms = {Form::paper}, .samples = 1, .threads = 1};
  const Report report = run(settings);
  EXPECT_THAT(report.failures, IsEmpty());
  EXPECT_THAT(column<bool>(report, "totals", "same_tour"), ElementsAre(true, true));

  const auto seconds = column<double>(report, "totals", "seconds");
  const auto uploads = column<double>(report, "phases", "upload");
  if (is_emulated(system_info().devices.front())) {
    EXPECT_THAT(seconds, SizeIs(2));
    EXPECT_THAT(uploads, IsEmpty());
    EXPECT_THAT(column<double>(report, "totals", "over_vector"), IsEmpty());
    EXPECT_THAT(column<std::vector<double>>(report, "totals", "sample_seconds").back(), IsEmpty());
    settings.require_gpu = true;
    EXPECT_THROW(run(settings), DeviceError);
  } else {
    EXPECT_THAT(seconds, SizeIs(3));
    EXPECT_THAT(uploads, ElementsAre(Gt(0)));
  }
}

}  // namespace
}  // namespace sofm::bench
