# A solid that the arm must not touch. Lengths are metres.

string name
string shape             # "box", "cylinder" or "sphere".
float64[] size           # A box's x, y and z, a cylinder's radius and length, or a sphere's radius.
geometry_msgs/Pose pose  # Of its centre, in base_link. A cylinder's axis is its own z.
bool is_held             # It moves with the tool, and its pose is in tool0.
