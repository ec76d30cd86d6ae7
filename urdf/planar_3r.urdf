<?xml version="1.0" encoding="utf-8"?>
<!-- Written by `capax urdf`. Shapes, masses and efforts are estimates. -->
<robot name="planar_3r">
  <material name="structure">
    <color rgba="0.8 0.82 0.85 1" />
  </material>
  <material name="housing">
    <color rgba="0.95 0.5 0.12 1" />
  </material>
  <material name="steel">
    <color rgba="0.5 0.55 0.62 1" />
  </material>
  <material name="dark">
    <color rgba="0.2 0.22 0.26 1" />
  </material>
  <link name="base_link">
    <visual>
      <origin xyz="0 0 -0.04032" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.0756" length="0.01512" />
      </geometry>
      <material name="dark" />
    </visual>
    <visual>
      <origin xyz="0 0 -0.01638" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.0252" length="0.03276" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 -0.04032" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.0756" length="0.01512" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 -0.01638" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.0252" length="0.03276" />
      </geometry>
    </collision>
  </link>
  <link name="link_1">
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.03276" length="0.06552" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0.15 0 0" rpy="1.570796 0 1.570796" />
      <geometry>
        <box size="0.038016 0.038016 0.3" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.03276" length="0.06552" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.15 0 0" rpy="1.570796 0 1.570796" />
      <geometry>
        <box size="0.038016 0.038016 0.3" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0.09937 0 0" rpy="0 0 0" />
      <mass value="0.78537" />
      <inertia ixx="0.00029128" ixy="0" ixz="0" iyy="0.008082" iyz="0" izz="0.0080583" />
    </inertial>
  </link>
  <link name="link_2">
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.02574" length="0.05148" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0.1 0 0" rpy="1.570796 0 1.570796" />
      <geometry>
        <box size="0.027648 0.027648 0.2" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.02574" length="0.05148" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.1 0 0" rpy="1.570796 0 1.570796" />
      <geometry>
        <box size="0.027648 0.027648 0.2" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0.058793 0 0" rpy="0 0 0" />
      <mass value="0.31204" />
      <inertia ixx="7.3069e-05" ixy="0" ixz="0" iyy="0.0014289" iyz="0" izz="0.0014218" />
    </inertial>
  </link>
  <link name="link_3">
    <visual>
      <origin xyz="0.0524 0 0" rpy="0 1.570796 0" />
      <geometry>
        <box size="0.02 0.056 0.0168" />
      </geometry>
      <material name="dark" />
    </visual>
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.01872" length="0.03744" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0.022 0 0" rpy="1.570796 0 1.570796" />
      <geometry>
        <box size="0.02304 0.02304 0.044" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0.0524 0 0" rpy="0 1.570796 0" />
      <geometry>
        <box size="0.02 0.056 0.0168" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.01872" length="0.03744" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.022 0 0" rpy="1.570796 0 1.570796" />
      <geometry>
        <box size="0.02304 0.02304 0.044" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0.017985 0 0" rpy="0 0 0" />
      <mass value="0.10007" />
      <inertia ixx="1.9244e-05" ixy="0" ixz="0" iyy="6.0351e-05" iyz="0" izz="6.4054e-05" />
    </inertial>
  </link>
  <link name="left_finger">
    <visual>
      <origin xyz="0 -0.0028 0.0364" rpy="0 0 0" />
      <geometry>
        <box size="0.014 0.0056 0.0392" />
      </geometry>
      <material name="steel" />
    </visual>
    <collision>
      <origin xyz="0 -0.0028 0.0364" rpy="0 0 0" />
      <geometry>
        <box size="0.014 0.0056 0.0392" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 -0.0028 0.0364" rpy="0 0 0" />
      <mass value="0.0036879" />
      <inertia ixx="4.8189e-07" ixy="0" ixz="0" iyy="5.3249e-07" iyz="0" izz="6.9874e-08" />
    </inertial>
  </link>
  <link name="right_finger">
    <visual>
      <origin xyz="0 0.0028 0.0364" rpy="0 0 0" />
      <geometry>
        <box size="0.014 0.0056 0.0392" />
      </geometry>
      <material name="steel" />
    </visual>
    <collision>
      <origin xyz="0 0.0028 0.0364" rpy="0 0 0" />
      <geometry>
        <box size="0.014 0.0056 0.0392" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 0.0028 0.0364" rpy="0 0 0" />
      <mass value="0.0036879" />
      <inertia ixx="4.8189e-07" ixy="0" ixz="0" iyy="5.3249e-07" iyz="0" izz="6.9874e-08" />
    </inertial>
  </link>
  <link name="base_link_inertia">
    <inertial>
      <origin xyz="0 0 -0.035675" rpy="0 0 0" />
      <mass value="0.40421" />
      <inertia ixx="0.00052739" ixy="0" ixz="0" iyy="0.00052739" iyz="0" izz="0.00095588" />
    </inertial>
  </link>
  <link name="tool0" />
  <link name="dh_0" />
  <link name="dh_1" />
  <link name="dh_2" />
  <link name="dh_3" />
  <joint name="joint_1" type="revolute">
    <parent link="base_link" />
    <child link="link_1" />
    <origin xyz="0 0 0" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="14.1" velocity="1.5707963267949" lower="-3.141592653589793" upper="3.141592653589793" />
  </joint>
  <joint name="joint_2" type="revolute">
    <parent link="link_1" />
    <child link="link_2" />
    <origin xyz="0.3 0 0" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="4.85" velocity="1.5707963267949" lower="-3.141592653589793" upper="3.141592653589793" />
  </joint>
  <joint name="joint_3" type="revolute">
    <parent link="link_2" />
    <child link="link_3" />
    <origin xyz="0.2 0 0" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="1.18" velocity="1.5707963267949" lower="-3.141592653589793" upper="3.141592653589793" />
  </joint>
  <joint name="base_link_inertia_joint" type="fixed">
    <parent link="base_link" />
    <child link="base_link_inertia" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
  <joint name="tool0_joint" type="fixed">
    <parent link="link_3" />
    <child link="tool0" />
    <origin xyz="0.1 0 0" rpy="0 0 0" />
  </joint>
  <joint name="dh_0_joint" type="fixed">
    <parent link="base_link" />
    <child link="dh_0" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
  <joint name="dh_1_joint" type="fixed">
    <parent link="link_1" />
    <child link="dh_1" />
    <origin xyz="0.3 0 0" rpy="0 0 0" />
  </joint>
  <joint name="dh_2_joint" type="fixed">
    <parent link="link_2" />
    <child link="dh_2" />
    <origin xyz="0.2 0 0" rpy="0 0 0" />
  </joint>
  <joint name="dh_3_joint" type="fixed">
    <parent link="link_3" />
    <child link="dh_3" />
    <origin xyz="0.1 0 0" rpy="0 0 0" />
  </joint>
  <joint name="left_finger_joint" type="prismatic">
    <parent link="link_3" />
    <child link="left_finger" />
    <origin xyz="0.044 0 0" rpy="0 1.5707963267949 0" />
    <axis xyz="0 1 0" />
    <limit effort="20" velocity="0.03" lower="-0.02" upper="0.0" />
    <mimic joint="gripper_joint" multiplier="-0.5" />
  </joint>
  <joint name="gripper_joint" type="prismatic">
    <parent link="left_finger" />
    <child link="right_finger" />
    <origin xyz="0 0 0" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit effort="20" velocity="0.06" lower="0.0" upper="0.04" />
  </joint>
</robot>
