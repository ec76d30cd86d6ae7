<?xml version="1.0" encoding="utf-8"?>
<!-- Written by `capax urdf`. Shapes, masses and efforts are estimates. -->
<robot name="capax_4r">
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
      <origin xyz="0 0 0.004473" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.04473" length="0.008946" />
      </geometry>
      <material name="dark" />
    </visual>
    <collision>
      <origin xyz="0 0 0.004473" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.04473" length="0.008946" />
      </geometry>
    </collision>
  </link>
  <link name="link_1">
    <visual>
      <origin xyz="0 0 0.025" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.023856" length="0.05" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0 0 0.05" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.013419" length="0.1" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0.025" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.023856" length="0.05" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.05" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.013419" length="0.1" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 0 0.034689" rpy="0 0 0" />
      <mass value="0.17516" />
      <inertia ixx="0.00012322" ixy="0" ixz="0" iyy="0.00012322" iyz="0" izz="3.6637e-05" />
    </inertial>
  </link>
  <link name="link_2">
    <visual>
      <origin xyz="0 0 0" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.016614" length="0.033228" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0.0525 0 0" rpy="1.570796 0 1.570796" />
      <geometry>
        <box size="0.020448 0.020448 0.105" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.016614" length="0.033228" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.0525 0 0" rpy="1.570796 0 1.570796" />
      <geometry>
        <box size="0.020448 0.020448 0.105" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0.031697 0 0" rpy="0 0 0" />
      <mass value="0.08726" />
      <inertia ixx="9.2387e-06" ixy="0" ixz="0" iyy="0.00011334" iyz="0" izz="0.00011255" />
    </inertial>
  </link>
  <link name="link_3">
    <visual>
      <origin xyz="0 0 0" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.013845" length="0.02769" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0 -0.01278 0" rpy="1.570796 0 0" />
      <geometry>
        <cylinder radius="0.007668" length="0.02556" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.013845" length="0.02769" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 -0.01278 0" rpy="1.570796 0 0" />
      <geometry>
        <cylinder radius="0.007668" length="0.02556" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 -0.00282 0" rpy="0 0 0" />
      <mass value="0.025675" />
      <inertia ixx="3.3503e-06" ixy="0" ixz="0" iyy="2.404e-06" iyz="0" izz="3.0307e-06" />
    </inertial>
  </link>
  <link name="link_4">
    <visual>
      <origin xyz="0 0 0.1024" rpy="0 0 0" />
      <geometry>
        <box size="0.02 0.056 0.0168" />
      </geometry>
      <material name="dark" />
    </visual>
    <visual>
      <origin xyz="0 0 0.02556" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.009798" length="0.013632" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0 0 0.05978" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.007668" length="0.06844" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0.1024" rpy="0 0 0" />
      <geometry>
        <box size="0.02 0.056 0.0168" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.02556" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.009798" length="0.013632" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.05978" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.007668" length="0.06844" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 0 0.07837" rpy="0 0 0" />
      <mass value="0.042684" />
      <inertia ixx="4.4812e-05" ixy="0" ixz="0" iyy="3.9663e-05" iyz="0" izz="7.3362e-06" />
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
      <origin xyz="0 0 0.004473" rpy="0 0 0" />
      <mass value="0.067477" />
      <inertia ixx="3.4202e-05" ixy="0" ixz="0" iyy="3.4202e-05" iyz="0" izz="6.7503e-05" />
    </inertial>
  </link>
  <link name="tool0" />
  <link name="dh_0" />
  <link name="dh_1" />
  <link name="dh_2" />
  <link name="dh_3" />
  <link name="dh_4" />
  <joint name="joint_1" type="revolute">
    <parent link="base_link" />
    <child link="link_1" />
    <origin xyz="0 0 0" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="2.3" velocity="1.5707963267949" lower="0.0" upper="3.141592653589793" />
  </joint>
  <joint name="joint_2" type="revolute">
    <parent link="link_1" />
    <child link="link_2" />
    <origin xyz="0 0 0.1" rpy="1.5707963267949 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="1.08" velocity="1.5707963267949" lower="0.0" upper="3.141592653589793" />
  </joint>
  <joint name="joint_3" type="revolute">
    <parent link="link_2" />
    <child link="link_3" />
    <origin xyz="0.105 0 0" rpy="3.1415926535898 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="0.476" velocity="1.5707963267949" lower="0.0" upper="3.141592653589793" />
  </joint>
  <joint name="joint_4" type="revolute">
    <parent link="link_3" />
    <child link="link_4" />
    <origin xyz="0 0 0" rpy="1.5707963267949 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="0.297" velocity="1.5707963267949" lower="0.0" upper="3.141592653589793" />
  </joint>
  <joint name="base_link_inertia_joint" type="fixed">
    <parent link="base_link" />
    <child link="base_link_inertia" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
  <joint name="tool0_joint" type="fixed">
    <parent link="link_4" />
    <child link="tool0" />
    <origin xyz="0 0 0.15" rpy="0 0 0" />
  </joint>
  <joint name="dh_0_joint" type="fixed">
    <parent link="base_link" />
    <child link="dh_0" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
  <joint name="dh_1_joint" type="fixed">
    <parent link="link_1" />
    <child link="dh_1" />
    <origin xyz="0 0 0.1" rpy="1.5707963267949 0 0" />
  </joint>
  <joint name="dh_2_joint" type="fixed">
    <parent link="link_2" />
    <child link="dh_2" />
    <origin xyz="0.105 0 0" rpy="3.1415926535898 0 0" />
  </joint>
  <joint name="dh_3_joint" type="fixed">
    <parent link="link_3" />
    <child link="dh_3" />
    <origin xyz="0 0 0" rpy="1.5707963267949 0 0" />
  </joint>
  <joint name="dh_4_joint" type="fixed">
    <parent link="link_4" />
    <child link="dh_4" />
    <origin xyz="0 0 0.15" rpy="0 0 0" />
  </joint>
  <joint name="left_finger_joint" type="prismatic">
    <parent link="link_4" />
    <child link="left_finger" />
    <origin xyz="0 0 0.094" rpy="0 0 0" />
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
