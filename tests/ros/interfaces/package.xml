<?xml version="1.0"?>
<package format="3">
  <name>stand_in_msgs</name>
  <version>0.0.0</version>
  <description>Types with the fields of Nav2's, for anyplan's tests.</description>
  <maintainer email="nobody@example.com">anyplan</maintainer>
  <license>MIT</license>
  <buildtool_depend>ament_cmake</buildtool_depend>
  <member_of_group>rosidl_interface_packages</member_of_group>
</package>
