"""Tools that talk to the running nodes. They need ROS."""
