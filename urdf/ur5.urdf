<?xml version="1.0" encoding="utf-8"?>
<!-- Written by `capax urdf`. Shapes, masses and efforts are estimates. -->
<robot name="ur5">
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
      <origin xyz="0 0 0.009022" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.15026" length="0.030051" />
      </geometry>
      <material name="dark" />
    </visual>
    <collision>
      <origin xyz="0 0 0.009022" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.15026" length="0.030051" />
      </geometry>
    </collision>
  </link>
  <link name="link_1">
    <visual>
      <origin xyz="0 0 0.02229" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.080137" length="0.04458" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0 0 0.04458" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.045077" length="0.089159" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0.02229" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.080137" length="0.04458" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.04458" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.045077" length="0.089159" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 0 0.030928" rpy="0 0 0" />
      <mass value="1.7622" />
      <inertia ixx="0.0029186" ixy="0" ixz="0" iyy="0.0029186" iyz="0" izz="0.0041593" />
    </inertial>
  </link>
  <link name="link_2">
    <visual>
      <origin xyz="0 0 0" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.05953" length="0.11906" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="-0.2125 0 0" rpy="1.570796 0 -1.570796" />
      <geometry>
        <box size="0.073268 0.073268 0.425" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.05953" length="0.11906" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="-0.2125 0 0" rpy="1.570796 0 -1.570796" />
      <geometry>
        <box size="0.073268 0.073268 0.425" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="-0.134409 0 0" rpy="0 0 0" />
      <mass value="4.3284" />
      <inertia ixx="0.0057377" ixy="0" ixz="0" iyy="0.091153" iyz="0" izz="0.090684" />
    </inertial>
  </link>
  <link name="link_3">
    <visual>
      <origin xyz="0 0 0" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.053949" length="0.1079" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="-0.196125 0 0" rpy="1.570796 0 -1.570796" />
      <geometry>
        <box size="0.066399 0.066399 0.39225" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.053949" length="0.1079" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="-0.196125 0 0" rpy="1.570796 0 -1.570796" />
      <geometry>
        <box size="0.066399 0.066399 0.39225" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="-0.124881 0 0" rpy="0 0 0" />
      <mass value="3.2591" />
      <inertia ixx="0.0035349" ixy="0" ixz="0" iyy="0.058377" iyz="0" izz="0.05809" />
    </inertial>
  </link>
  <link name="link_4">
    <visual>
      <origin xyz="0 0 0" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.048368" length="0.096736" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0 0 0.054575" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.027092" length="0.10915" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.048368" length="0.096736" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.054575" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.027092" length="0.10915" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 0 0.014269" rpy="0 0 0" />
      <mass value="1.1552" />
      <inertia ixx="0.002184" ixy="0" ixz="0" iyy="0.002184" iyz="0" izz="0.0011088" />
    </inertial>
  </link>
  <link name="link_5">
    <visual>
      <origin xyz="0 0 0" rpy="0 0 3.141593" />
      <geometry>
        <cylinder radius="0.032611" length="0.065222" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0 0 0.047325" rpy="0 0 3.141593" />
      <geometry>
        <cylinder radius="0.021637" length="0.09465" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 3.141593" />
      <geometry>
        <cylinder radius="0.032611" length="0.065222" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.047325" rpy="0 0 3.141593" />
      <geometry>
        <cylinder radius="0.021637" length="0.09465" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 0 0.018448" rpy="0 0 0" />
      <mass value="0.42854" />
      <inertia ixx="0.00053477" ixy="0" ixz="0" iyy="0.00053477" iyz="0" izz="0.00017815" />
    </inertial>
  </link>
  <link name="link_6">
    <visual>
      <origin xyz="0 0 0.034483" rpy="0 0 0" />
      <geometry>
        <box size="0.0425 0.119 0.016877" />
      </geometry>
      <material name="dark" />
    </visual>
    <visual>
      <origin xyz="0 0 0" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.026044" length="0.052089" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0 0 0.013022" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.018031" length="0.026044" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0.034483" rpy="0 0 0" />
      <geometry>
        <box size="0.0425 0.119 0.016877" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.026044" length="0.052089" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.013022" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.018031" length="0.026044" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 0 0.014755" rpy="0 0 0" />
      <mass value="0.26755" />
      <inertia ixx="0.00024936" ixy="0" ixz="0" iyy="0.00014391" iyz="0" izz="0.00018665" />
    </inertial>
  </link>
  <link name="left_finger">
    <visual>
      <origin xyz="0 -0.00595 0.036566" rpy="0 0 0" />
      <geometry>
        <box size="0.02975 0.0119 0.039379" />
      </geometry>
      <material name="steel" />
    </visual>
    <collision>
      <origin xyz="0 -0.00595 0.036566" rpy="0 0 0" />
      <geometry>
        <box size="0.02975 0.0119 0.039379" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 -0.00595 0.036566" rpy="0 0 0" />
      <mass value="0.016729" />
      <inertia ixx="2.3593e-06" ixy="0" ixz="0" iyy="3.3957e-06" iyz="0" izz="1.4313e-06" />
    </inertial>
  </link>
  <link name="right_finger">
    <visual>
      <origin xyz="0 0.00595 0.036566" rpy="0 0 0" />
      <geometry>
        <box size="0.02975 0.0119 0.039379" />
      </geometry>
      <material name="steel" />
    </visual>
    <collision>
      <origin xyz="0 0.00595 0.036566" rpy="0 0 0" />
      <geometry>
        <box size="0.02975 0.0119 0.039379" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 0.00595 0.036566" rpy="0 0 0" />
      <mass value="0.016729" />
      <inertia ixx="2.3593e-06" ixy="0" ixz="0" iyy="3.3957e-06" iyz="0" izz="1.4313e-06" />
    </inertial>
  </link>
  <link name="base_link_inertia">
    <inertial>
      <origin xyz="0 0 0.009022" rpy="0 0 0" />
      <mass value="2.5577" />
      <inertia ixx="0.014629" ixy="0" ixz="0" iyy="0.014629" iyz="0" izz="0.028873" />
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
    <origin xyz="0 0 0" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="262" velocity="3.1415926535898" lower="-3.141592653589793" upper="3.141592653589793" />
  </joint>
  <joint name="joint_2" type="revolute">
    <parent link="link_1" />
    <child link="link_2" />
    <origin xyz="0 0 0.089159" rpy="1.5707963267949 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="221" velocity="3.1415926535898" lower="-3.141592653589793" upper="3.141592653589793" />
  </joint>
  <joint name="joint_3" type="revolute">
    <parent link="link_2" />
    <child link="link_3" />
    <origin xyz="-0.425 0 0" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="120" velocity="3.1415926535898" lower="-3.141592653589793" upper="3.141592653589793" />
  </joint>
  <joint name="joint_4" type="revolute">
    <parent link="link_3" />
    <child link="link_4" />
    <origin xyz="-0.39225 0 0" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="43.3" velocity="3.1415926535898" lower="-3.141592653589793" upper="3.141592653589793" />
  </joint>
  <joint name="joint_5" type="revolute">
    <parent link="link_4" />
    <child link="link_5" />
    <origin xyz="0 0 0.10915" rpy="1.5707963267949 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="16.3" velocity="3.1415926535898" lower="-3.141592653589793" upper="3.141592653589793" />
  </joint>
  <joint name="joint_6" type="revolute">
    <parent link="link_5" />
    <child link="link_6" />
    <origin xyz="0 0 0.09465" rpy="-1.5707963267949 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="6.26" velocity="3.1415926535898" lower="-3.141592653589793" upper="3.141592653589793" />
  </joint>
  <joint name="base_link_inertia_joint" type="fixed">
    <parent link="base_link" />
    <child link="base_link_inertia" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
  <joint name="tool0_joint" type="fixed">
    <parent link="link_6" />
    <child link="tool0" />
    <origin xyz="0 0 0.0823" rpy="0 0 0" />
  </joint>
  <joint name="dh_0_joint" type="fixed">
    <parent link="base_link" />
    <child link="dh_0" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
  <joint name="dh_1_joint" type="fixed">
    <parent link="link_1" />
    <child link="dh_1" />
    <origin xyz="0 0 0.089159" rpy="1.5707963267949 0 0" />
  </joint>
  <joint name="dh_2_joint" type="fixed">
    <parent link="link_2" />
    <child link="dh_2" />
    <origin xyz="-0.425 0 0" rpy="0 0 0" />
  </joint>
  <joint name="dh_3_joint" type="fixed">
    <parent link="link_3" />
    <child link="dh_3" />
    <origin xyz="-0.39225 0 0" rpy="0 0 0" />
  </joint>
  <joint name="dh_4_joint" type="fixed">
    <parent link="link_4" />
    <child link="dh_4" />
    <origin xyz="0 0 0.10915" rpy="1.5707963267949 0 0" />
  </joint>
  <joint name="dh_5_joint" type="fixed">
    <parent link="link_5" />
    <child link="dh_5" />
    <origin xyz="0 0 0.09465" rpy="-1.5707963267949 0 0" />
  </joint>
  <joint name="dh_6_joint" type="fixed">
    <parent link="link_6" />
    <child link="dh_6" />
    <origin xyz="0 0 0.0823" rpy="0 0 0" />
  </joint>
  <joint name="left_finger_joint" type="prismatic">
    <parent link="link_6" />
    <child link="left_finger" />
    <origin xyz="0 0 0.02604439656" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit effort="20" velocity="0.05" lower="-0.0425" upper="0.0" />
    <mimic joint="gripper_joint" multiplier="-0.5" />
  </joint>
  <joint name="gripper_joint" type="prismatic">
    <parent link="left_finger" />
    <child link="right_finger" />
    <origin xyz="0 0 0" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit effort="20" velocity="0.1" lower="0.0" upper="0.085" />
  </joint>
</robot>
