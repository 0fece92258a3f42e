#include "tests/cuda/call.hpp"

#include <algorithm>

#include <sofm/evaluate.hpp>

#include "tests/cuda/cases.hpp"
#include "tests/support/instances.hpp"

namespace sofm::test {
namespace {

std::vector<int> offsets_of(const Clouds& clouds, int dimensions) {
  std::vector<int> offsets{0};
  for (const auto& cloud : clouds) {
    offsets.push_back(offsets.back() + static_cast<int>(cloud.size()) / dimensions);
  }
  return offsets;
}

std::vector<double> joined(const Clouds& clouds) {
  std::vector<double> all;
  for (const auto& cloud : clouds) all.insert(all.end(), cloud.begin(), cloud.end());
  return all;
}

int largest_of(const Clouds& clouds, int dimensions) {
  std::size_t largest = 0;
  for (const auto& cloud : clouds) largest = std::max(largest, cloud.size());
  return static_cast<int>(largest) / dimensions;
}

}  // namespace

Call::Call(Kind kind, const Clouds& clouds, const cuda::Options& options, int dimensions,
           Metric metric)
    : kind_(kind),
      options_(options),
      offsets_(offsets_of(clouds, dimensions)),
      device_offsets_(offsets_),
      coordinates_(joined(clouds)),
      batch_{coordinates_.data(),
             device_offsets_.data(),
             static_cast<int>(clouds.size()),
             offsets_.back(),
             largest_of(clouds, dimensions),
             dimensions,
             metric},
      tours_(offsets_.back()),
      lengths_(clouds.size()),
      statuses_(clouds.size()),
      workspace_(kind == Kind::batch ? cuda::workspace_bytes(batch_, options)
                                     : cuda::workspace_bytes(problem(), options)) {}

void Call::write(const Clouds& clouds) const {
  coordinates_.write(joined(clouds));
}

void Call::enqueue(cudaStream_t stream) const {
  if (kind_ == Kind::batch) {
    cuda::solve_batch_async(batch_, options_, output(), workspace(), stream);
  } else {
    cuda::solve_async(problem(), options_, output(), workspace(), stream);
  }
}

std::vector<Outcome> Call::read() const {
  const std::vector<City> tours = tours_.read();
  const std::vector<double> lengths = lengths_.read();
  const std::vector<cuda::Status> statuses = statuses_.read();
  std::vector<Outcome> outcomes(lengths.size());
  for (std::size_t index = 0; index < outcomes.size(); ++index) {
    outcomes[index] = {{tours.begin() + offsets_[index], tours.begin() + offsets_[index + 1]},
                       lengths[index],
                       statuses[index]};
  }
  return outcomes;
}

std::vector<Outcome> Call::run() const {
  const Stream stream;
  enqueue(stream.get());
  stream.wait();
  return read();
}

cuda::Problem Call::problem() const {
  return {batch_.coordinates, batch_.cities, batch_.dimensions, batch_.metric};
}

cuda::Output Call::output() const {
  return {tours_.data(), lengths_.data(), statuses_.data()};
}

cuda::WorkspaceView Call::workspace() const {
  return {workspace_.data(), workspace_.size()};
}

cuda::Options on_device(const Options& options, bool finish) {
  return {options.seed, options.map, options.paper, finish,
          finish ? std::optional(few_kicks_per_city) : std::nullopt};
}

Clouds random_clouds(const std::vector<int>& sizes, int dimensions, std::uint64_t seed) {
  Clouds clouds;
  for (const int size : sizes) clouds.push_back(random_coordinates(size, dimensions, seed++));
  return clouds;
}

void expect_valid(const Outcome& outcome, const std::vector<double>& cloud, int dimensions,
                  Metric metric) {
  EXPECT_EQ(outcome.status, cuda::Status::ok);
  const Instance instance = Instance::from_coordinates(cloud, dimensions, metric);
  const Verdict verdict = evaluate(instance, outcome.tour);
  ASSERT_TRUE(verdict.valid) << verdict.reason;
  EXPECT_EQ(outcome.tour[0], 0);
  EXPECT_NEAR(outcome.length, verdict.length, instance.is_integral() ? 0 : 1e-13 * verdict.length);
}

void expect_map_tours(const std::vector<Outcome>& outcomes, const Clouds& clouds,
                      const Options& options, int dimensions) {
  ASSERT_EQ(outcomes.size(), clouds.size());
  for (std::size_t index = 0; index < clouds.size(); ++index) {
    SCOPED_TRACE(testing::Message() << "instance " << index);
    Tour expected = reference_map(clouds[index], dimensions, options).tour;
    std::ranges::rotate(expected, std::ranges::find(expected, 0));
    EXPECT_EQ(outcomes[index].tour, expected);
    expect_valid(outcomes[index], clouds[index], dimensions);
  }
}

}  // namespace sofm::test
