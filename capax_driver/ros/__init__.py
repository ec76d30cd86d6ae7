"""The driver node and its client: the only code of the driver that imports rclpy."""
