<?xml version="1.0" encoding="utf-8"?>
<!-- Written by `capax urdf`. Shapes, masses and efforts are estimates. -->
<robot name="capax_5r">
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
      <origin xyz="0 0 0.005708" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.057078" length="0.011416" />
      </geometry>
      <material name="dark" />
    </visual>
    <collision>
      <origin xyz="0 0 0.005708" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.057078" length="0.011416" />
      </geometry>
    </collision>
  </link>
  <link name="link_1">
    <visual>
      <origin xyz="0 0 0.025" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.030442" length="0.05" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0 0 0.05" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.017123" length="0.1" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0.025" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.030442" length="0.05" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.05" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.017123" length="0.1" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 0 0.034689" rpy="0 0 0" />
      <mass value="0.28522" />
      <inertia ixx="0.00021939" ixy="0" ixz="0" iyy="0.00021939" iyz="0" izz="9.7141e-05" />
    </inertial>
  </link>
  <link name="link_2">
    <visual>
      <origin xyz="0 0 0" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.022084" length="0.044167" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0.0525 0 0" rpy="1.570796 0 1.570796" />
      <geometry>
        <box size="0.02718 0.02718 0.105" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.022084" length="0.044167" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.0525 0 0" rpy="1.570796 0 1.570796" />
      <geometry>
        <box size="0.02718 0.02718 0.105" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0.028039 0 0" rpy="0 0 0" />
      <mass value="0.17429" />
      <inertia ixx="3.4562e-05" ixy="0" ixz="0" iyy="0.00023389" iyz="0" izz="0.00023059" />
    </inertial>
  </link>
  <link name="link_3">
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.019434" length="0.038867" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0.049 0 0" rpy="1.570796 0 1.570796" />
      <geometry>
        <box size="0.023918 0.023918 0.098" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.019434" length="0.038867" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.049 0 0" rpy="1.570796 0 1.570796" />
      <geometry>
        <box size="0.023918 0.023918 0.098" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0.026886 0 0" rpy="0 0 0" />
      <mass value="0.12262" />
      <inertia ixx="1.8606e-05" ixy="0" ixz="0" iyy="0.00014215" iyz="0" izz="0.0001404" />
    </inertial>
  </link>
  <link name="link_4">
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.016784" length="0.033567" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0 -0.016308 0" rpy="1.570796 0 0" />
      <geometry>
        <cylinder radius="0.0097848" length="0.032616" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.016784" length="0.033567" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 -0.016308 0" rpy="1.570796 0 0" />
      <geometry>
        <cylinder radius="0.0097848" length="0.032616" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 -0.004049 0" rpy="0 0 0" />
      <mass value="0.047419" />
      <inertia ixx="9.5365e-06" ixy="0" ixz="0" iyy="6.421e-06" iyz="0" izz="8.6997e-06" />
    </inertial>
  </link>
  <link name="link_5">
    <visual>
      <origin xyz="0 0 0.1024" rpy="0 0 0" />
      <geometry>
        <box size="0.02 0.056 0.0168" />
      </geometry>
      <material name="dark" />
    </visual>
    <visual>
      <origin xyz="0 0 0.032616" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.012503" length="0.017395" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0 0 0.063308" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.0097848" length="0.061384" />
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
      <origin xyz="0 0 0.032616" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.012503" length="0.017395" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.063308" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.0097848" length="0.061384" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 0 0.073638" rpy="0 0 0" />
      <mass value="0.054986" />
      <inertia ixx="5.2872e-05" ixy="0" ixz="0" iyy="4.7724e-05" iyz="0" izz="8.5152e-06" />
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
      <origin xyz="0 0 0.005708" rpy="0 0 0" />
      <mass value="0.14021" />
      <inertia ixx="0.00011572" ixy="0" ixz="0" iyy="0.00011572" iyz="0" izz="0.00022839" />
    </inertial>
  </link>
  <link name="tool0" />
  <link name="dh_0" />
  <link name="dh_1" />
  <link name="dh_2" />
  <link name="dh_3" />
  <link name="dh_4" />
  <link name="dh_5" />
  <joint name="joint_1" type="revolute">
    <parent link="base_link" />
    <child link="link_1" />
    <origin xyz="0 0 0" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="6.08" velocity="1.5707963267949" lower="0.0" upper="3.141592653589793" />
  </joint>
  <joint name="joint_2" type="revolute">
    <parent link="link_1" />
    <child link="link_2" />
    <origin xyz="0 0 0.1" rpy="1.5707963267949 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="3.55" velocity="1.5707963267949" lower="0.0" upper="3.141592653589793" />
  </joint>
  <joint name="joint_3" type="revolute">
    <parent link="link_2" />
    <child link="link_3" />
    <origin xyz="0.105 0 0" rpy="3.1415926535898 0 1.5707963267949" />
    <axis xyz="0 0 1" />
    <limit effort="2" velocity="1.5707963267949" lower="0.0" upper="3.141592653589793" />
  </joint>
  <joint name="joint_4" type="revolute">
    <parent link="link_3" />
    <child link="link_4" />
    <origin xyz="0.098 0 0" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="0.91" velocity="1.5707963267949" lower="0.0" upper="3.141592653589793" />
  </joint>
  <joint name="joint_5" type="revolute">
    <parent link="link_4" />
    <child link="link_5" />
    <origin xyz="0 0 0" rpy="1.5707963267949 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="0.489" velocity="1.5707963267949" lower="0.0" upper="3.141592653589793" />
  </joint>
  <joint name="base_link_inertia_joint" type="fixed">
    <parent link="base_link" />
    <child link="base_link_inertia" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
  <joint name="tool0_joint" type="fixed">
    <parent link="link_5" />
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
    <origin xyz="0.098 0 0" rpy="0 0 0" />
  </joint>
  <joint name="dh_4_joint" type="fixed">
    <parent link="link_4" />
    <child link="dh_4" />
    <origin xyz="0 0 0" rpy="1.5707963267949 0 0" />
  </joint>
  <joint name="dh_5_joint" type="fixed">
    <parent link="link_5" />
    <child link="dh_5" />
    <origin xyz="0 0 0.15" rpy="0 0 0" />
  </joint>
  <joint name="left_finger_joint" type="prismatic">
    <parent link="link_5" />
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
