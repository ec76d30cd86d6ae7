<?xml version="1.0" encoding="utf-8"?>
<!-- Written by `capax urdf`. Shapes, masses and efforts are estimates. -->
<robot name="cylindrical_rpp">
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
      <origin xyz="0 0 -0.046099" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.086436" length="0.017287" />
      </geometry>
      <material name="dark" />
    </visual>
    <visual>
      <origin xyz="0 0 -0.018728" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.028812" length="0.037456" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 -0.046099" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.086436" length="0.017287" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 -0.018728" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.028812" length="0.037456" />
      </geometry>
    </collision>
  </link>
  <link name="link_1">
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.037456" length="0.074911" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="-0.048922 0 0.25" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.013171" length="0.59784" />
      </geometry>
      <material name="steel" />
    </visual>
    <visual>
      <origin xyz="0.048922 0 0.25" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.013171" length="0.59784" />
      </geometry>
      <material name="steel" />
    </visual>
    <visual>
      <origin xyz="0 0 0" rpy="1.570796 0 -1.570796" />
      <geometry>
        <box size="0.026342 0.026342 0.097843" />
      </geometry>
      <material name="steel" />
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.037456" length="0.074911" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="-0.048922 0 0.25" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.013171" length="0.59784" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.048922 0 0.25" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.013171" length="0.59784" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0" rpy="1.570796 0 -1.570796" />
      <geometry>
        <box size="0.026342 0.026342 0.097843" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 0 0.155198" rpy="0 0 0" />
      <mass value="1.2597" />
      <inertia ixx="0.042192" ixy="0" ixz="0" iyy="0.044124" iyz="0" izz="0.002287" />
    </inertial>
  </link>
  <link name="link_2">
    <visual>
      <origin xyz="0 0 0" rpy="0 0 1.570796" />
      <geometry>
        <box size="0.097843 0.15053 0.097843" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0 0 0" rpy="-1.570796 -1.570796 0" />
      <geometry>
        <box size="0.08867 0.08867 0.08867" />
      </geometry>
      <material name="housing" />
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 1.570796" />
      <geometry>
        <box size="0.097843 0.15053 0.097843" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0" rpy="-1.570796 -1.570796 0" />
      <geometry>
        <box size="0.08867 0.08867 0.08867" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <mass value="2.5659" />
      <inertia ixx="0.0038554" ixy="0" ixz="0" iyy="0.0057411" iyz="0" izz="0.0057411" />
    </inertial>
  </link>
  <link name="link_3">
    <visual>
      <origin xyz="0 0 -0.272168" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.020547" length="0.54434" />
      </geometry>
      <material name="steel" />
    </visual>
    <collision>
      <origin xyz="0 0 -0.272168" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.020547" length="0.54434" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 0 -0.272168" rpy="0 0 0" />
      <mass value="0.86636" />
      <inertia ixx="0.021483" ixy="0" ixz="0" iyy="0.021483" iyz="0" izz="0.00018288" />
    </inertial>
  </link>
  <link name="link_4">
    <visual>
      <origin xyz="0 0 0" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.027824" length="0.055648" />
      </geometry>
      <material name="housing" />
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.027824" length="0.055648" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <mass value="0.16242" />
      <inertia ixx="7.3348e-05" ixy="0" ixz="0" iyy="7.3348e-05" iyz="0" izz="6.287e-05" />
    </inertial>
  </link>
  <link name="link_5">
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.024614" length="0.049227" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0 0.009 0" rpy="-1.570796 -1.570796 0" />
      <geometry>
        <cylinder radius="0.014818" length="0.018" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.024614" length="0.049227" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0.009 0" rpy="-1.570796 -1.570796 0" />
      <geometry>
        <cylinder radius="0.014818" length="0.018" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 0.001053 0" rpy="0 0 0" />
      <mass value="0.12733" />
      <inertia ixx="4.202e-05" ixy="0" ixz="0" iyy="4.1369e-05" iyz="0" izz="3.6343e-05" />
    </inertial>
  </link>
  <link name="link_6">
    <visual>
      <origin xyz="0 0 0.0324" rpy="0 0 0" />
      <geometry>
        <box size="0.02 0.056 0.0168" />
      </geometry>
      <material name="dark" />
    </visual>
    <visual>
      <origin xyz="0 0 0.018" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.018934" length="0.012" />
      </geometry>
      <material name="housing" />
    </visual>
    <visual>
      <origin xyz="0 0 0.021" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.014818" length="0.006" />
      </geometry>
      <material name="structure" />
    </visual>
    <collision>
      <origin xyz="0 0 0.0324" rpy="0 0 0" />
      <geometry>
        <box size="0.02 0.056 0.0168" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.018" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.018934" length="0.012" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.021" rpy="0 0 -1.570796" />
      <geometry>
        <cylinder radius="0.014818" length="0.006" />
      </geometry>
    </collision>
    <inertial>
      <origin xyz="0 0 0.02577" rpy="0 0 0" />
      <mass value="0.043763" />
      <inertia ixx="1.0452e-05" ixy="0" ixz="0" iyy="5.3038e-06" iyz="0" izz="1.0105e-05" />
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
      <origin xyz="0 0 -0.040788" rpy="0 0 0" />
      <mass value="0.60412" />
      <inertia ixx="0.0010304" ixy="0" ixz="0" iyy="0.0010304" iyz="0" izz="0.0018675" />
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
    <limit effort="7.89" velocity="1.5707963267949" lower="-3.141592653589793" upper="3.141592653589793" />
  </joint>
  <joint name="joint_2" type="prismatic">
    <parent link="link_1" />
    <child link="link_2" />
    <origin xyz="0 0 0" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="73.9" velocity="0.2" lower="0.0" upper="0.5" />
  </joint>
  <joint name="joint_3" type="prismatic">
    <parent link="link_2" />
    <child link="link_3" />
    <origin xyz="0 0 0" rpy="-1.5707963267949 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="23.5" velocity="0.2" lower="0.1" upper="0.5" />
  </joint>
  <joint name="joint_4" type="revolute">
    <parent link="link_3" />
    <child link="link_4" />
    <origin xyz="0 0 0" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="0.523" velocity="3.1415926535898" lower="-3.141592653589793" upper="3.141592653589793" />
  </joint>
  <joint name="joint_5" type="revolute">
    <parent link="link_4" />
    <child link="link_5" />
    <origin xyz="0 0 0" rpy="1.5707963267949 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="0.269" velocity="3.1415926535898" lower="-3.141592653589793" upper="3.141592653589793" />
  </joint>
  <joint name="joint_6" type="revolute">
    <parent link="link_5" />
    <child link="link_6" />
    <origin xyz="0 0 0" rpy="-1.5707963267949 0 0" />
    <axis xyz="0 0 1" />
    <limit effort="0.0687" velocity="3.1415926535898" lower="-3.141592653589793" upper="3.141592653589793" />
  </joint>
  <joint name="base_link_inertia_joint" type="fixed">
    <parent link="base_link" />
    <child link="base_link_inertia" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
  <joint name="tool0_joint" type="fixed">
    <parent link="link_6" />
    <child link="tool0" />
    <origin xyz="0 0 0.08" rpy="0 0 0" />
  </joint>
  <joint name="dh_0_joint" type="fixed">
    <parent link="base_link" />
    <child link="dh_0" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
  <joint name="dh_1_joint" type="fixed">
    <parent link="link_1" />
    <child link="dh_1" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
  <joint name="dh_2_joint" type="fixed">
    <parent link="link_2" />
    <child link="dh_2" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
  <joint name="dh_3_joint" type="fixed">
    <parent link="link_3" />
    <child link="dh_3" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
  <joint name="dh_4_joint" type="fixed">
    <parent link="link_4" />
    <child link="dh_4" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
  <joint name="dh_5_joint" type="fixed">
    <parent link="link_5" />
    <child link="dh_5" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
  <joint name="dh_6_joint" type="fixed">
    <parent link="link_6" />
    <child link="dh_6" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
  <joint name="left_finger_joint" type="prismatic">
    <parent link="link_6" />
    <child link="left_finger" />
    <origin xyz="0 0 0.024" rpy="0 0 0" />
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
