// The shortest way from Lisbon to Helsinki through other capitals, as the crow flies.

#include <exception>
#include <iostream>
#include <string>
#include <vector>

#include <sofm/sofm.hpp>

namespace {

struct Place {
  std::string name;
  double latitude = 0;
  double longitude = 0;
};

/// From the first place to the second, through all others.
sofm::Result plan_trip(const std::vector<Place>& places) {
  std::vector<double> coordinates;
  for (const Place& place : places) {
    coordinates.push_back(place.latitude);
    coordinates.push_back(place.longitude);
  }
  const auto instance = sofm::Instance::from_coordinates(coordinates, 2, sofm::Metric::haversine);

  sofm::Options options;
  options.route.start = 0;
  options.route.end = 1;
  return sofm::solve(instance, options);
}

}  // namespace

int main() {
  try {
    const std::vector<Place> places{
        {"Lisbon", 38.72, -9.14}, {"Helsinki", 60.17, 24.94}, {"Berlin", 52.52, 13.40},
        {"Dublin", 53.35, -6.26}, {"Madrid", 40.42, -3.70},   {"Oslo", 59.91, 10.75},
        {"Paris", 48.86, 2.35},   {"Rome", 41.90, 12.50},     {"Vienna", 48.21, 16.37}};
    const sofm::Result result = plan_trip(places);
    for (const sofm::City city : result.tour) std::cout << places[city].name << '\n';
    std::cout << result.length << " km\n";
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
