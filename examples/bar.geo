// A bar of 100 × 30 mm with a round heater in it. Lengths are in metres.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 0.1, 0.03};
Disk(2) = {0.04, 0.015, 0, 0.01};
BooleanFragments{Surface{1, 2}; Delete;}{}

Physical Surface("heater") = {2};
Physical Surface("metal") = {3};
Physical Curve("clamp") = Curve In BoundingBox{-0.001, -1, -1, 0.001, 1, 1};
Physical Curve("tip") = Curve In BoundingBox{0.099, -1, -1, 0.101, 1, 1};
Mesh.MeshSizeMax = 0.003;
