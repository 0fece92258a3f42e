// Stopping work that is already enqueued.

#include <limits>
#include <stdexcept>

#include <sofm/sofm.hpp>

#include "cuda/map/grid_map.hpp"
#include "tests/cuda/cases.hpp"
#include "tests/cuda/device.hpp"
#include "tests/support/instances.hpp"

namespace sofm::test {
namespace {

/// Stops in a given epoch: on the host, or else by raising the flag in stream order and going on.
class StoppingQueue final : public gpu::Queue {
 public:
  StoppingQueue(int last_epoch, bool on_host)
      : Queue(nullptr), epochs_left_(last_epoch), on_host_(on_host) {}

  void begin(gpu::Phase phase) override {
    if (phase == gpu::Phase::winners && --epochs_left_ == 0 && !on_host_) {
      check(cudaMemsetAsync(flag_.data(), 1, sizeof(int), stream()));
    }
  }
  [[nodiscard]] bool should_stop() override { return on_host_ && epochs_left_ <= 0; }
  [[nodiscard]] const volatile int* stop_flag() const override { return flag_.data(); }

 private:
  DeviceArray<int> flag_{std::vector{0}};
  int epochs_left_;
  bool on_host_;
};

map::Trained train_until(const Instance& instance, const Options& options, StoppingQueue queue) {
  const map::Plan plan = map::make_plan(instance.size(), options);
  gpu::Arena measure;
  const gpu::GridMap measured(measure, plan, 2);
  const DeviceArray<std::byte> workspace(measure.used());
  const DeviceArray<double> coordinates(instance.coordinates());
  const DeviceArray<int> tour(instance.size());
  const DeviceArray<int> epochs(1);
  const DeviceArray<cuda::Status> status(1);
  gpu::Arena arena(workspace.data());
  gpu::GridMap(arena, plan, 2)
      .enqueue({nullptr, coordinates.data(), 2}, {tour.data(), epochs.data(), status.data()},
               queue);
  return {tour.read(), epochs.read()[0], {}};
}

using Stopping = GpuTest;

TEST_F(Stopping, TheFlagEndsTrainingAsIfNoMoreHadBeenEnqueued) {
  const Instance instance = random_instance(500, 1);
  Options options = quick_map(3);
  for (const bool paper : {false, true}) {
    options.paper = paper;
    for (const int epoch : {1, 4, paper ? 6 : 15}) {
      const map::Trained flagged = train_until(instance, options, {epoch, false});
      EXPECT_EQ(flagged.epochs, epoch);
      EXPECT_TRUE(evaluate(instance, flagged.tour).valid);
      EXPECT_EQ(flagged.tour, train_until(instance, options, {epoch, true}).tour);
    }
  }
}

TEST_F(Stopping, ACallbackThatThrowsLeavesTheDeviceUsable) {
  const Instance instance = random_instance(60, 2);
  Options options = quick_map(std::numeric_limits<int>::max());
  options.backend = Backend::cuda;
  int reports = 0;
  options.on_progress = [&](const Progress& /*progress*/) {
    if (++reports == 2) throw std::logic_error("enough");
  };
  EXPECT_THROW(solve(instance, options), std::logic_error);
  options.map.rings = 1;
  options.on_progress = {};
  EXPECT_EQ(solve(instance, options).tour, solve(instance, quick_map()).tour);
}

}  // namespace
}  // namespace sofm::test
