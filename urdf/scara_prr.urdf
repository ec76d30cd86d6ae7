<?xml version="1.0" encoding="utf-8"?>
<!-- Written by `capax urdf`. Shapes, masses and efforts are estimates. -->
<robot name="scara_prr">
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
      <origin xyz="0 0 0.01134" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.1134" length="0.02268" />
      </geometry>
      <material name="dark" />
    </visual>
    <visual>
      <origin xyz="0 0 0.27457" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.028512" length="0.54914" />
      </geometry>
      <material name="steel" />
    </visual>
    <collision>
      <origin xyz="0 0 0.01134" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.1134" length="0.02268" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.27457" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.028512" length="0.54914" />
      </geometry>
    </collision>
  </link>
  <link name="link_1">
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <box size="0.09828 0.09828 0.09828" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0.1 0 0" rpy="1.570796 0 1.570796" />
      <geometry>
        <box size="0.057024 0.057024 0.2" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <box size="0.09828 0.09828 0.09828" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.1 0 0" rpy="1.570796 0 1.570796" />
      <geometry>
        <box size="0.057024 0.057024 0.2" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0.040656 0 0" rpy="0 0 0" />
      <mass value="1.9196" />
      <inertia ixx="0.0022568" ixy="0" ixz="0" iyy="0.009278" iyz="0" izz="0.009278" />
    </inertial>
  </link>
  <link name="link_2">
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.03861" length="0.07722" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0.125 0 0" rpy="1.570796 0 1.570796" />
      <geometry>
        <box size="0.02903 0.02903 0.25" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.03861" length="0.07722" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.125 0 0" rpy="1.570796 0 1.570796" />
      <geometry>
        <box size="0.02903 0.02903 0.25" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0.046016 0 0" rpy="0 0 0" />
      <mass value="0.6868" />
      <inertia ixx="0.00041289" ixy="0" ixz="0" iyy="0.0042081" iyz="0" izz="0.0041542" />
    </inertial>
  </link>
  <link name="link_3">
    <visual>
      <origin xyz="0 0 -0.024208" rpy="3.141593 0 0" />
      <geometry>
        <box size="0.02 0.056 0.0091032" />
      </geometry>
      <material name="dark" />
    </visual>
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.019656" length="0.039312" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0 0 -0.009828" rpy="3.141593 0 3.141593" />
      <geometry>
        <cylinder radius="0.013608" length="0.019656" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 -0.024208" rpy="3.141593 0 0" />
      <geometry>
        <box size="0.02 0.056 0.0091032" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.019656" length="0.039312" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 -0.009828" rpy="3.141593 0 3.141593" />
      <geometry>
        <cylinder radius="0.013608" length="0.019656" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 0 -0.00518" rpy="0 0 0" />
      <mass value="0.083216" />
      <inertia ixx="2.3526e-05" ixy="0" ixz="0" iyy="2.0737e-05" iyz="0" izz="1.5937e-05" />
    </inertial>
  </link>
  <link name="left_finger">
    <visual>
      <origin xyz="0 -0.0028 0.019724" rpy="0 0 0" />
      <geometry>
        <box size="0.014 0.0056 0.021241" />
      </geometry>
      <material name="steel" />
    </visual>
    <collision>
      <origin xyz="0 -0.0028 0.019724" rpy="0 0 0" />
      <geometry>
        <box size="0.014 0.0056 0.021241" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 -0.0028 0.019724" rpy="0 0 0" />
      <mass value="0.0019983" />
      <inertia ixx="8.0355e-08" ixy="0" ixz="0" iyy="1.0777e-07" iyz="0" izz="3.7862e-08" />
    </inertial>
  </link>
  <link name="right_finger">
    <visual>
      <origin xyz="0 0.0028 0.019724" rpy="0 0 0" />
      <geometry>
        <box size="0.014 0.0056 0.021241" />
      </geometry>
      <material name="steel" />
    </visual>
    <collision>
      <origin xyz="0 0.0028 0.019724" rpy="0 0 0" />
      <geometry>
        <box size="0.014 0.0056 0.021241" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 0.0028 0.019724" rpy="0 0 0" />
      <mass value="0.0019983" />
      <inertia ixx="8.0355e-08" ixy="0" ixz="0" iyy="1.0777e-07" iyz="0" izz="3.7862e-08" />
    </inertial>
  </link>
  <link name="base_link_inertia">
    <inertial>
      <origin xyz="0 0 0.170552" rpy="0 0 0" />
      <mass value="2.7825" />
      <inertia ixx="0.092296" ixy="0" ixz="0" iyy="0.092296" iyz="0" izz="0.0077537" />
    </inertial>
  </link>
  <link name="tool0" />
  <link name="dh_0" />
  <link name="dh_1" />
  <link name="dh_2" />
  <link name="dh_3" />
  <joint name="joint_1" type="prismatic">
    <parent link="base_link" />
    <child link="link_1" />
    <origin xyz="0 0 0" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="52.8" velocity="0.2" lower="0.1" upper="0.5" />
  </joint>
  <joint name="joint_2" type="revolute">
    <parent link="link_1" />
    <child link="link_2" />
    <origin xyz="0.2 0 0" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="7.55" velocity="1.5707963267949" lower="-3.141592653589793" upper="3.141592653589793" />
  </joint>
  <joint name="joint_3" type="revolute">
    <parent link="link_2" />
    <child link="link_3" />
    <origin xyz="0.25 0 0" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="0.816" velocity="3.1415926535898" lower="-3.141592653589793" upper="3.141592653589793" />
  </joint>
  <joint name="base_link_inertia_joint" type="fixed">
    <parent link="base_link" />
    <child link="base_link_inertia" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
  <joint name="tool0_joint" type="fixed">
    <parent link="link_3" />
    <child link="tool0" />
    <origin xyz="0 0 -0.05" rpy="3.1415926535898 0 0" />
  </joint>
  <joint name="dh_0_joint" type="fixed">
    <parent link="base_link" />
    <child link="dh_0" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
  <joint name="dh_1_joint" type="fixed">
    <parent link="link_1" />
    <child link="dh_1" />
    <origin xyz="0.2 0 0" rpy="0 0 0" />
  </joint>
  <joint name="dh_2_joint" type="fixed">
    <parent link="link_2" />
    <child link="dh_2" />
    <origin xyz="0.25 0 0" rpy="0 0 0" />
  </joint>
  <joint name="dh_3_joint" type="fixed">
    <parent link="link_3" />
    <child link="dh_3" />
    <origin xyz="0 0 -0.05" rpy="3.1415926535898 0 0" />
  </joint>
  <joint name="left_finger_joint" type="prismatic">
    <parent link="link_3" />
    <child link="left_finger" />
    <origin xyz="0 0 -0.019656" rpy="3.1415926535898 0 0" />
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
