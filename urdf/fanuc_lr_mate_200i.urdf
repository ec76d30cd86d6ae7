<?xml version="1.0" encoding="utf-8"?>
<!-- Written by `capax urdf`. Shapes, masses and efforts are estimates. -->
<robot name="fanuc_lr_mate_200i">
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
      <origin xyz="0 0 0.015057" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.15057" length="0.030114" />
      </geometry>
      <material name="dark" />
    </visual>
    <collision>
      <origin xyz="0 0 0.015057" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.15057" length="0.030114" />
      </geometry>
    </collision>
  </link>
  <link name="link_1">
    <visual>
      <origin xyz="0 0 -0.264677" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.080304" length="0.17065" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0 0 -0.175" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.045171" length="0.35" />
      </geometry>
      <material name="structure" />
    </visual>
    <visual>
      <origin xyz="0.075 0 0" rpy="1.570796 0 1.570796" />
      <geometry>
        <box size="0.080304 0.080304 0.15" />
      </geometry>
      <material name="structure" />
    </visual>
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.060228" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 -0.264677" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.080304" length="0.17065" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 -0.175" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.045171" length="0.35" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.075 0 0" rpy="1.570796 0 1.570796" />
      <geometry>
        <box size="0.080304 0.080304 0.15" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.060228" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0.009567 0 -0.172442" rpy="0 0 0" />
      <mass value="9.0998" />
      <inertia ixx="0.15094" ixy="0" ixz="-0.015012" iyy="0.15819" iyz="0" izz="0.026213" />
    </inertial>
  </link>
  <link name="link_2">
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.059654" length="0.11931" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0.125 0 0" rpy="1.570796 0 1.570796" />
      <geometry>
        <box size="0.073421 0.073421 0.25" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.059654" length="0.11931" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.125 0 0" rpy="1.570796 0 1.570796" />
      <geometry>
        <box size="0.073421 0.073421 0.25" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0.062822 0 0" rpy="0 0 0" />
      <mass value="3.2178" />
      <inertia ixx="0.0047756" ixy="0" ixz="0" iyy="0.025041" iyz="0" izz="0.024567" />
    </inertial>
  </link>
  <link name="link_3">
    <visual>
      <origin xyz="0 0 0" rpy="0 0 3.141593" />
      <geometry>
        <cylinder radius="0.054062" length="0.10812" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0.0375 0 0" rpy="1.570796 0 1.570796" />
      <geometry>
        <box size="0.066538 0.066538 0.075" />
      </geometry>
      <material name="structure" />
    </visual>
    <visual>
      <origin xyz="0.075 -0.055926 0" rpy="-1.570796 0 3.141593" />
      <geometry>
        <cylinder radius="0.024934" length="0.11185" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 3.141593" />
      <geometry>
        <cylinder radius="0.054062" length="0.10812" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.0375 0 0" rpy="1.570796 0 1.570796" />
      <geometry>
        <box size="0.066538 0.066538 0.075" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.075 -0.055926 0" rpy="-1.570796 0 3.141593" />
      <geometry>
        <cylinder radius="0.024934" length="0.11185" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0.018685 -0.007917 0" rpy="0 0 0" />
      <mass value="1.8519" />
      <inertia ixx="0.0033431" ixy="0.00082567" ixz="0" iyy="0.0038348" iyz="0" izz="0.0044811" />
    </inertial>
  </link>
  <link name="link_4">
    <visual>
      <origin xyz="0 0 0.178148" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.042877" length="0.059654" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0 0 0.089074" rpy="3.141593 0 3.141593" />
      <geometry>
        <cylinder radius="0.024934" length="0.17815" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0.178148" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.042877" length="0.059654" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.089074" rpy="3.141593 0 3.141593" />
      <geometry>
        <cylinder radius="0.024934" length="0.17815" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 0 0.133391" rpy="0 0 0" />
      <mass value="0.83099" />
      <inertia ixx="0.0031301" ixy="0" ixz="0" iyy="0.0031301" iyz="0" izz="0.00050984" />
    </inertial>
  </link>
  <link name="link_5">
    <visual>
      <origin xyz="0 0 0" rpy="0 0 3.141593" />
      <geometry>
        <cylinder radius="0.030014" length="0.060027" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0 -0.009787 0" rpy="-1.570796 0 3.141593" />
      <geometry>
        <cylinder radius="0.018068" length="0.019574" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 3.141593" />
      <geometry>
        <cylinder radius="0.030014" length="0.060027" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 -0.009787 0" rpy="-1.570796 0 3.141593" />
      <geometry>
        <cylinder radius="0.018068" length="0.019574" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 -0.001034 0" rpy="0 0 0" />
      <mass value="0.22794" />
      <inertia ixx="0.00011192" ixy="0" ixz="0" iyy="0.00011105" iyz="0" izz="9.6616e-05" />
    </inertial>
  </link>
  <link name="link_6">
    <visual>
      <origin xyz="0 0 -0.034184" rpy="3.141593 0 0" />
      <geometry>
        <box size="0.03 0.084 0.01617" />
      </geometry>
      <material name="dark" />
    </visual>
    <visual>
      <origin xyz="0 0 -0.019574" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.023087" length="0.013049" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0 0 -0.022836" rpy="3.141593 0 3.141593" />
      <geometry>
        <cylinder radius="0.018068" length="0.0065247" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 -0.034184" rpy="3.141593 0 0" />
      <geometry>
        <box size="0.03 0.084 0.01617" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 -0.019574" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.023087" length="0.013049" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 -0.022836" rpy="3.141593 0 3.141593" />
      <geometry>
        <cylinder radius="0.018068" length="0.0065247" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 0 -0.028481" rpy="0 0 0" />
      <mass value="0.083152" />
      <inertia ixx="3.8295e-05" ixy="0" ixz="0" iyy="1.321e-05" iyz="0" izz="4.072e-05" />
    </inertial>
  </link>
  <link name="left_finger">
    <visual>
      <origin xyz="0 -0.0042 0.035036" rpy="0 0 0" />
      <geometry>
        <box size="0.021 0.0084 0.037731" />
      </geometry>
      <material name="steel" />
    </visual>
    <collision>
      <origin xyz="0 -0.0042 0.035036" rpy="0 0 0" />
      <geometry>
        <box size="0.021 0.0084 0.037731" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 -0.0042 0.035036" rpy="0 0 0" />
      <mass value="0.0079869" />
      <inertia ixx="9.9448e-07" ixy="0" ixz="0" iyy="1.241e-06" iyz="0" izz="3.4048e-07" />
    </inertial>
  </link>
  <link name="right_finger">
    <visual>
      <origin xyz="0 0.0042 0.035036" rpy="0 0 0" />
      <geometry>
        <box size="0.021 0.0084 0.037731" />
      </geometry>
      <material name="steel" />
    </visual>
    <collision>
      <origin xyz="0 0.0042 0.035036" rpy="0 0 0" />
      <geometry>
        <box size="0.021 0.0084 0.037731" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 0.0042 0.035036" rpy="0 0 0" />
      <mass value="0.0079869" />
      <inertia ixx="9.9448e-07" ixy="0" ixz="0" iyy="1.241e-06" iyz="0" izz="3.4048e-07" />
    </inertial>
  </link>
  <link name="base_link_inertia">
    <inertial>
      <origin xyz="0 0 0.015057" rpy="0 0 0" />
      <mass value="2.5738" />
      <inertia ixx="0.014782" ixy="0" ixz="0" iyy="0.014782" iyz="0" izz="0.029176" />
    </inertial>
  </link>
  <link name="tool0" />
  <link name="dh_0" />
  <link name="dh_1" />
  <link name="dh_2" />
  <link name="dh_3" />
  <link name="dh_4" />
  <link name="dh_5" />
  <link name="dh_6" />
  <joint name="joint_1" type="revolute">
    <parent link="base_link" />
    <child link="link_1" />
    <origin xyz="0 0 0.35" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="339" velocity="3.14" lower="-2.79" upper="2.79" />
  </joint>
  <joint name="joint_2" type="revolute">
    <parent link="link_1" />
    <child link="link_2" />
    <origin xyz="0.15 0 0" rpy="-1.5707963267949 -1.5707963267949 0" />
    <axis xyz="0 0 1" />
    <limit effort="138" velocity="3.14" lower="-0.58" upper="2.65" />
  </joint>
  <joint name="joint_3" type="revolute">
    <parent link="link_2" />
    <child link="link_3" />
    <origin xyz="0.25 0 0" rpy="3.1415926535898 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="66.4" velocity="3.93" lower="-2.61" upper="2.88" />
  </joint>
  <joint name="joint_4" type="revolute">
    <parent link="link_3" />
    <child link="link_4" />
    <origin xyz="0.075 -0.29 0" rpy="-1.5707963267949 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="25.3" velocity="6.98" lower="-3.32" upper="3.32" />
  </joint>
  <joint name="joint_5" type="revolute">
    <parent link="link_4" />
    <child link="link_5" />
    <origin xyz="0 0 0" rpy="1.5707963267949 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="6.89" velocity="5.76" lower="-2.09" upper="2.09" />
  </joint>
  <joint name="joint_6" type="revolute">
    <parent link="link_5" />
    <child link="link_6" />
    <origin xyz="0 0 0" rpy="-1.5707963267949 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="1.84" velocity="8.38" lower="-6.28" upper="6.28" />
  </joint>
  <joint name="base_link_inertia_joint" type="fixed">
    <parent link="base_link" />
    <child link="base_link_inertia" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
  <joint name="tool0_joint" type="fixed">
    <parent link="link_6" />
    <child link="tool0" />
    <origin xyz="0 0 -0.08" rpy="3.1415926535898 0 0" />
  </joint>
  <joint name="dh_0_joint" type="fixed">
    <parent link="base_link" />
    <child link="dh_0" />
    <origin xyz="0 0 0.35" rpy="0 0 0" />
  </joint>
  <joint name="dh_1_joint" type="fixed">
    <parent link="link_1" />
    <child link="dh_1" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
  <joint name="dh_2_joint" type="fixed">
    <parent link="link_2" />
    <child link="dh_2" />
    <origin xyz="0 0 0" rpy="3.1415926535898 0 0" />
  </joint>
  <joint name="dh_3_joint" type="fixed">
    <parent link="link_3" />
    <child link="dh_3" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
  <joint name="dh_4_joint" type="fixed">
    <parent link="link_4" />
    <child link="dh_4" />
    <origin xyz="0 0 0" rpy="3.1415926535898 0 0" />
  </joint>
  <joint name="dh_5_joint" type="fixed">
    <parent link="link_5" />
    <child link="dh_5" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
  <joint name="dh_6_joint" type="fixed">
    <parent link="link_6" />
    <child link="dh_6" />
    <origin xyz="0 0 0" rpy="3.1415926535898 0 0" />
  </joint>
  <joint name="left_finger_joint" type="prismatic">
    <parent link="link_6" />
    <child link="left_finger" />
    <origin xyz="0 0 -0.0260988" rpy="3.1415926535898 0 0" />
    <axis xyz="0 1 0" />
    <limit effort="20" velocity="0.05" lower="-0.03" upper="0.0" />
    <mimic joint="gripper_joint" multiplier="-0.5" />
  </joint>
  <joint name="gripper_joint" type="prismatic">
    <parent link="left_finger" />
    <child link="right_finger" />
    <origin xyz="0 0 0" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit effort="20" velocity="0.1" lower="0.0" upper="0.06" />
  </joint>
</robot>
