<launch>
  <arg name="params_file" default="$(dirname)/anyplan.yaml"/>
  <arg name="namespace" default="/"/>
  <arg name="use_sim_time" default="false"/>

  <!-- anyplan is not a ROS package, so the command is found on the PATH. -->
  <node exec="anyplan-ros" name="anyplan" namespace="$(var namespace)" output="screen">
    <param from="$(var params_file)"/>
    <param name="use_sim_time" value="$(var use_sim_time)"/>
    <!-- Nav2 does the same, so that each robot's namespace has its own transforms. -->
    <remap from="/tf" to="tf"/>
    <remap from="/tf_static" to="tf_static"/>
  </node>
</launch>
