#include "python/native/device.hpp"

#include <cuda_runtime_api.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string_view.h>

#include <limits>
#include <memory>
#include <string>
#include <vector>

#include <sofm/cuda.hpp>

#include "python/native/gil.hpp"
#include "python/native/settings.hpp"

namespace sofm::python {
namespace {

using DevicePoints = nb::ndarray<nb::ro>;

void check(cudaError_t status, const char* call) {
  if (status != cudaSuccess)
    throw DeviceError(std::string(call) + ": " + cudaGetErrorString(status));
}

/// DLPack's numbers for streams are CUDA's handles.
cudaStream_t to_stream(std::uintptr_t handle) {
  return reinterpret_cast<cudaStream_t>(handle);  // NOLINT(performance-no-int-to-ptr)
}

/// Makes a device the current one for a while.
class OnDevice {
 public:
  explicit OnDevice(int device) {
    check(cudaGetDevice(&before_), "cudaGetDevice");
    check(cudaSetDevice(device), "cudaSetDevice");
  }
  OnDevice(const OnDevice&) = delete;
  OnDevice& operator=(const OnDevice&) = delete;
  ~OnDevice() { cudaSetDevice(before_); }

 private:
  int before_ = 0;
};

/// cudaFree waits for all streams, so a consumer's work on the results ends before they go.
struct Release {
  void operator()(void* memory) const { cudaFree(memory); }
  void operator()(cudaEvent_t event) const { cudaEventDestroy(event); }
};

template <class Number>
std::unique_ptr<Number, Release> allocate(std::size_t count) {
  void* memory = nullptr;
  check(cudaMalloc(&memory, count * sizeof(Number)), "cudaMalloc");
  return std::unique_ptr<Number, Release>(static_cast<Number*>(memory));
}

cuda::Coordinates coordinates_of(const DevicePoints& points, bool is_batch) {
  if (points.ndim() != (is_batch ? 3 : 2) || points.size() == 0)
    throw InputError(std::string("points on the GPU have the shape ") +
                     (is_batch ? "(b, n, d)" : "(n, d)") + ", without a 0");
  if (points.size() > std::numeric_limits<int>::max())
    throw InputError("there are too many points for one call");
  std::int64_t stride = 1;
  for (std::size_t axis = points.ndim(); axis-- > 0;
       stride *= static_cast<std::int64_t>(points.shape(axis))) {
    if (points.shape(axis) > 1 && points.stride(axis) != stride)
      throw InputError("points on the GPU must be contiguous, in C order; pass a copy that is");
  }
  if (points.dtype() == nb::dtype<float>()) return static_cast<const float*>(points.data());
  if (points.dtype() == nb::dtype<double>()) return static_cast<const double*>(points.data());
  throw InputError("points on the GPU must be float32 or float64");
}

/// Work that is queued on a stream, with its results. It holds the points until it is done.
class DeviceJob {
 public:
  DeviceJob(DevicePoints points, bool is_batch, std::optional<std::string_view> metric,
            const nb::dict& settings, std::uintptr_t stream)
      : points_(std::move(points)), is_batch_(is_batch) {
    const Options given = options_from(settings);
    const cuda::Options options{given.seed, {}, given.paper, given.finish, given.kicks_per_city};
    const cuda::Coordinates coordinates = coordinates_of(points_, is_batch);
    const cuda::Problem one{coordinates, static_cast<int>(points_.shape(points_.ndim() - 2)),
                            static_cast<int>(points_.shape(points_.ndim() - 1)),
                            metric_named(metric.value_or("euclidean"))};
    if (!metric && one.cities == one.dimensions && one.cities > 3) {
      throw InputError(
          "a square array on the GPU may be a matrix, which must be copied to the host; give "
          "metric= if it holds points");
    }
    instances_ = is_batch ? points_.shape(0) : 1;
    cities_ = one.cities;
    const WithoutGil unlocked;
    const OnDevice current(points_.device_id());
    enqueue(one, options, to_stream(stream));
  }
  DeviceJob(const DeviceJob&) = delete;
  DeviceJob& operator=(const DeviceJob&) = delete;
  ~DeviceJob() {
    const WithoutGil unlocked;
    cudaEventSynchronize(done_.get());
  }

  /// Whatever is queued on that stream from now on sees the results.
  void order_before(std::uintptr_t stream) const {
    const OnDevice current(points_.device_id());
    check(cudaStreamWaitEvent(to_stream(stream), done_.get(), 0), "cudaStreamWaitEvent");
  }

  /// Of the tours.
  [[nodiscard]] nb::tuple shape() const {
    return is_batch_ ? nb::tuple(nb::make_tuple(instances_, cities_))
                     : nb::tuple(nb::make_tuple(cities_));
  }

  // Each is a DLPack capsule that keeps this alive.
  [[nodiscard]] nb::ndarray<> tours() const { return view(tours_.get(), {instances_, cities_}); }
  [[nodiscard]] nb::ndarray<> lengths() const { return view(lengths_.get(), {instances_}); }

 private:
  void enqueue(const cuda::Problem& one, const cuda::Options& options, cudaStream_t stream) {
    tours_ = allocate<City>(instances_ * cities_);
    lengths_ = allocate<double>(instances_);
    statuses_ = allocate<cuda::Status>(instances_);
    cudaEvent_t event = nullptr;
    check(cudaEventCreateWithFlags(&event, cudaEventDisableTiming), "cudaEventCreateWithFlags");
    done_.reset(event);
    const cuda::Output output{tours_.get(), lengths_.get(), statuses_.get()};
    if (is_batch_) {
      for (std::size_t index = 0; index <= instances_; ++index)
        host_offsets_.push_back(static_cast<int>(index * cities_));
      offsets_ = allocate<int>(host_offsets_.size());
      check(cudaMemcpyAsync(offsets_.get(), host_offsets_.data(),
                            host_offsets_.size() * sizeof(int), cudaMemcpyHostToDevice, stream),
            "cudaMemcpyAsync");
      const cuda::Batch batch{one.coordinates,
                              offsets_.get(),
                              static_cast<int>(instances_),
                              host_offsets_.back(),
                              one.cities,
                              one.dimensions,
                              one.metric};
      const cuda::Workspace workspace(workspace_bytes(batch, options), stream);
      solve_batch_async(batch, options, output, workspace.view(), stream);
    } else {
      const cuda::Workspace workspace(workspace_bytes(one, options), stream);
      solve_async(one, options, output, workspace.view(), stream);
    }
    check(cudaEventRecord(event, stream), "cudaEventRecord");
  }

  /// `shape` is that of a batch.
  template <class Number>
  nb::ndarray<> view(Number* data, std::initializer_list<std::size_t> shape) const {
    const std::size_t skipped = is_batch_ ? 0 : 1;
    return {data,    shape.size() - skipped, shape.begin() + skipped, nb::find(this),
            nullptr, nb::dtype<Number>(),    nb::device::cuda::value, points_.device_id()};
  }

  DevicePoints points_;
  bool is_batch_;
  std::size_t instances_ = 0;
  std::size_t cities_ = 0;
  std::vector<int> host_offsets_;
  std::unique_ptr<int, Release> offsets_;
  std::unique_ptr<City, Release> tours_;
  std::unique_ptr<double, Release> lengths_;
  std::unique_ptr<cuda::Status, Release> statuses_;
  std::unique_ptr<CUevent_st, Release> done_;
};

}  // namespace

void define_device_calls(nb::module_& module) {
  nb::class_<DeviceJob>(module, "DeviceJob")
      .def(nb::init<DevicePoints, bool, std::optional<std::string_view>, const nb::dict&,
                    std::uintptr_t>(),
           nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg())
      .def_prop_ro("shape", &DeviceJob::shape)
      .def("order_before", &DeviceJob::order_before)
      .def("tours", &DeviceJob::tours, nb::rv_policy::reference)
      .def("lengths", &DeviceJob::lengths, nb::rv_policy::reference);
}

}  // namespace sofm::python
