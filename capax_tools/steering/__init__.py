"""Pose an arm, preview its way there and send it: what the browser view and RViz share."""
