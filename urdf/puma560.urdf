<?xml version="1.0" encoding="utf-8"?>
<!-- Written by `capax urdf`. Shapes, masses and efforts are estimates. -->
<robot name="puma560">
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
      <origin xyz="0 0 0.021493" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.21493" length="0.042986" />
      </geometry>
      <material name="dark" />
    </visual>
    <collision>
      <origin xyz="0 0 0.021493" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.21493" length="0.042986" />
      </geometry>
    </collision>
  </link>
  <link name="link_1">
    <visual>
      <origin xyz="0 0 0.121793" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.11463" length="0.24359" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0 0 0.335915" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.064478" length="0.67183" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0.121793" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.11463" length="0.24359" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.335915" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.064478" length="0.67183" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 0 0.221575" rpy="0 0 0" />
      <mass value="22.596" />
      <inertia ixx="0.7641" ixy="0" ixz="0" iyy="0.7641" iyz="0" izz="0.10116" />
    </inertial>
  </link>
  <link name="link_2">
    <visual>
      <origin xyz="0 0 0" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.085153" length="0.17031" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0.2159 0 0" rpy="1.570796 0 1.570796" />
      <geometry>
        <box size="0.1048 0.1048 0.4318" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.085153" length="0.17031" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.2159 0 0" rpy="1.570796 0 1.570796" />
      <geometry>
        <box size="0.1048 0.1048 0.4318" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0.118758 0 0" rpy="0 0 0" />
      <mass value="10.347" />
      <inertia ixx="0.03011" ixy="0" ixz="0" iyy="0.23269" iyz="0" izz="0.22988" />
    </inertial>
  </link>
  <link name="link_3">
    <visual>
      <origin xyz="0 0 0" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.077169" length="0.15434" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0 0 0.075025" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.053425" length="0.15005" />
      </geometry>
      <material name="structure" />
    </visual>
    <visual>
      <origin xyz="0.01015 0 0.15005" rpy="1.570796 0 1.570796" />
      <geometry>
        <box size="0.094978 0.094978 0.0203" />
      </geometry>
      <material name="structure" />
    </visual>
    <visual>
      <origin xyz="0 0 0.15005" rpy="-1.570796 0 0" />
      <geometry>
        <sphere radius="0.071233" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.077169" length="0.15434" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.075025" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.053425" length="0.15005" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.01015 0 0.15005" rpy="1.570796 0 1.570796" />
      <geometry>
        <box size="0.094978 0.094978 0.0203" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.15005" rpy="-1.570796 0 0" />
      <geometry>
        <sphere radius="0.071233" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0.000313 0 0.059966" rpy="0 0 0" />
      <mass value="7.1161" />
      <inertia ixx="0.049589" ixy="0" ixz="-0.00020093" iyy="0.049454" iyz="0" izz="0.016504" />
    </inertial>
  </link>
  <link name="link_4">
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.069186" length="0.13837" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0 0 0.2159" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.047898" length="0.4318" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.069186" length="0.13837" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.2159" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.047898" length="0.4318" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 0 0.129389" rpy="0 0 0" />
      <mass value="6.2317" />
      <inertia ixx="0.1369" ixy="0" ixz="0" iyy="0.1369" iyz="0" izz="0.01026" />
    </inertial>
  </link>
  <link name="link_5">
    <visual>
      <origin xyz="0 0 0" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.061203" length="0.12241" />
      </geometry>
      <material name="housing" />
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.061203" length="0.12241" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <mass value="1.7286" />
      <inertia ixx="0.0037771" ixy="0" ixz="0" iyy="0.0037771" iyz="0" izz="0.0032375" />
    </inertial>
  </link>
  <link name="link_6">
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.05322" length="0.10644" />
      </geometry>
      <material name="housing" />
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.05322" length="0.10644" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <mass value="1.1366" />
      <inertia ixx="0.0018779" ixy="0" ixz="0" iyy="0.0018779" iyz="0" izz="0.0016096" />
    </inertial>
  </link>
  <link name="base_link_inertia">
    <inertial>
      <origin xyz="0 0 0.021493" rpy="0 0 0" />
      <mass value="7.4859" />
      <inertia ixx="0.087603" ixy="0" ixz="0" iyy="0.087603" iyz="0" izz="0.1729" />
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
    <limit effort="1.63e+03" velocity="1.3962634015955" lower="-2.792526803190927" upper="2.792526803190927" />
  </joint>
  <joint name="joint_2" type="revolute">
    <parent link="link_1" />
    <child link="link_2" />
    <origin xyz="0 0 0.67183" rpy="1.5707963267949 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="879" velocity="0.8726646259972" lower="-1.9198621771937625" upper="1.9198621771937625" />
  </joint>
  <joint name="joint_3" type="revolute">
    <parent link="link_2" />
    <child link="link_3" />
    <origin xyz="0.4318 0 0" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="537" velocity="2.0943951023932" lower="-2.356194490192345" upper="2.356194490192345" />
  </joint>
  <joint name="joint_4" type="revolute">
    <parent link="link_3" />
    <child link="link_4" />
    <origin xyz="0.0203 0 0.15005" rpy="-1.5707963267949 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="301" velocity="3.8397243543875" lower="-4.642575810304916" upper="4.642575810304916" />
  </joint>
  <joint name="joint_5" type="revolute">
    <parent link="link_4" />
    <child link="link_5" />
    <origin xyz="0 0 0.4318" rpy="1.5707963267949 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="94.8" velocity="4.1887902047864" lower="-1.7453292519943295" upper="1.7453292519943295" />
  </joint>
  <joint name="joint_6" type="revolute">
    <parent link="link_5" />
    <child link="link_6" />
    <origin xyz="0 0 0" rpy="-1.5707963267949 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="37.6" velocity="3.8397243543875" lower="-4.642575810304916" upper="4.642575810304916" />
  </joint>
  <joint name="base_link_inertia_joint" type="fixed">
    <parent link="base_link" />
    <child link="base_link_inertia" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
  <joint name="tool0_joint" type="fixed">
    <parent link="link_6" />
    <child link="tool0" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
  <joint name="dh_0_joint" type="fixed">
    <parent link="base_link" />
    <child link="dh_0" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
  <joint name="dh_1_joint" type="fixed">
    <parent link="link_1" />
    <child link="dh_1" />
    <origin xyz="0 0 0.67183" rpy="1.5707963267949 0 0" />
  </joint>
  <joint name="dh_2_joint" type="fixed">
    <parent link="link_2" />
    <child link="dh_2" />
    <origin xyz="0.4318 0 0" rpy="0 0 0" />
  </joint>
  <joint name="dh_3_joint" type="fixed">
    <parent link="link_3" />
    <child link="dh_3" />
    <origin xyz="0.0203 0 0.15005" rpy="-1.5707963267949 0 0" />
  </joint>
  <joint name="dh_4_joint" type="fixed">
    <parent link="link_4" />
    <child link="dh_4" />
    <origin xyz="0 0 0.4318" rpy="1.5707963267949 0 0" />
  </joint>
  <joint name="dh_5_joint" type="fixed">
    <parent link="link_5" />
    <child link="dh_5" />
    <origin xyz="0 0 0" rpy="-1.5707963267949 0 0" />
  </joint>
  <joint name="dh_6_joint" type="fixed">
    <parent link="link_6" />
    <child link="dh_6" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
</robot>
