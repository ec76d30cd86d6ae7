"""The desk of the demo, which the view can show too."""

from pathlib import Path

DEMO_SCENE = Path(__file__).with_suffix(".yaml")
