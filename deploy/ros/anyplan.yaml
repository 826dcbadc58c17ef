# Parameters for anyplan-ros beside Nav2. `anyplan-ros --help` lists them all.
/**/anyplan:
  ros__parameters:
    # Nav2 has inflated this map for the robot, so a round robot needs no robot_radius here.
    map_topic: global_costmap/costmap
    # Nav2's bt_navigator answers RViz's goals, and then calls the action.
    goal_topic: ""
    robot_base_frame: base_link
    planner_plugins: [GridBased]
    allow_unknown: true
    tolerance: 0.5
    max_planning_time: 5.0
    max_improvement_time: 0.2

    # For a car or a forklift, add these, with the footprint that the costmap has.
    # footprint: "[[0.45, 0.2], [-0.15, 0.2], [-0.15, -0.2], [0.45, -0.2]]"
    # minimum_turning_radius: 0.5
    # motion_model_for_search: REEDS_SHEPP
