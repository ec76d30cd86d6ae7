"""The kinematics node. This is the only folder of the package that imports rclpy."""
