// A kernel makes a thousand delivery rounds, and sofm orders their stops without leaving the GPU.
//
//   device_tours [ROUNDS]

#include <cuda_runtime.h>

#include <cstdlib>
#include <exception>
#include <iostream>
#include <memory>
#include <stdexcept>
#include <vector>

#include <sofm/cuda.hpp>

namespace {

constexpr int stops_per_round = 50;

void check(cudaError_t status) {
  if (status != cudaSuccess) throw std::runtime_error(cudaGetErrorString(status));
}

template <class T>
auto device_array(int count) {
  T* data = nullptr;
  check(cudaMalloc(&data, sizeof(T) * count));
  return std::unique_ptr<T, cudaError_t (*)(void*)>(data, cudaFree);
}

/// Stands for the application's own work. A block for each round, and a thread for each stop.
__global__ void place_stops(float* coordinates, int* offsets) {
  const unsigned stop = blockIdx.x * blockDim.x + threadIdx.x;
  for (unsigned index = 2 * stop; index < 2 * stop + 2; ++index) {
    const unsigned bits = (index + 1) * 2654435761U;
    coordinates[index] = static_cast<float>((bits ^ bits >> 15) * 2246822519U >> 16) / 6553.6F;
  }
  if (threadIdx.x == 0) offsets[blockIdx.x + 1] = static_cast<int>(stop + blockDim.x);
  if (stop == 0) offsets[0] = 0;
}

void plan_rounds(int rounds, cudaStream_t stream) {
  const int stops = rounds * stops_per_round;
  const auto coordinates = device_array<float>(2 * stops);
  const auto offsets = device_array<int>(rounds + 1);
  const auto tours = device_array<sofm::City>(stops);
  const auto lengths = device_array<double>(rounds);
  const auto statuses = device_array<sofm::cuda::Status>(rounds);

  sofm::cuda::Batch batch;
  batch.coordinates = coordinates.get();
  batch.offsets = offsets.get();
  batch.instances = rounds;
  batch.cities = stops;
  batch.largest = stops_per_round;
  sofm::cuda::Options options;
  options.finish = true;
  const sofm::cuda::Workspace workspace(sofm::cuda::workspace_bytes(batch, options), stream);

  // Nothing waits between the application's kernel and sofm's.
  place_stops<<<rounds, stops_per_round, 0, stream>>>(coordinates.get(), offsets.get());
  check(cudaGetLastError());
  sofm::cuda::solve_batch_async(batch, options, {tours.get(), lengths.get(), statuses.get()},
                                workspace.view(), stream);

  std::vector<double> kilometres(rounds);
  check(cudaMemcpyAsync(kilometres.data(), lengths.get(), sizeof(double) * rounds,
                        cudaMemcpyDeviceToHost, stream));
  check(cudaStreamSynchronize(stream));
  double total = 0;
  for (const double length : kilometres) total += length;
  std::cout << rounds << " rounds of " << total / rounds << " km on average\n";
}

}  // namespace

int main(int count, char** arguments) {
  try {
    const long rounds = count > 1 ? std::strtol(arguments[1], nullptr, 10) : 1000;
    if (rounds < 1 || rounds > 1'000'000) throw std::runtime_error("give 1 to 1000000 rounds");
    cudaStream_t stream = nullptr;
    check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking));
    plan_rounds(static_cast<int>(rounds), stream);
    check(cudaStreamDestroy(stream));
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
