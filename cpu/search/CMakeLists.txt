target_sources(
  sofm_objects
  PRIVATE alternating_cycles.cpp ascent.cpp assignment.cpp cycle_cover.cpp candidates.cpp construct.cpp crossover.cpp engine.cpp
          exact.cpp fragments.cpp kick.cpp linked_tour.cpp locality.cpp move_finder.cpp move_shapes.cpp
          neighbour_graph.cpp order.cpp parent.cpp partition.cpp parts.cpp patcher.cpp
          point_index.cpp population.cpp prices.cpp problem.cpp reduction.cpp skeleton.cpp
          spanning_forest.cpp)
