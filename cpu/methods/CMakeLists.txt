target_sources(
  sofm_objects
  PRIVATE automatic.cpp evolution.cpp gls.cpp grasp.cpp ils.cpp methods.cpp paper_search.cpp
          part_sweeps.cpp popmusic.cpp start.cpp tabu.cpp vns.cpp)
