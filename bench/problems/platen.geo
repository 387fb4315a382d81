// A block with three rods in it, in metres.
SetFactory("OpenCASCADE");
height = 0.025;
Box(1) = {0, 0, 0, 0.2, 0.12, height};
For k In {0:2}
  Cylinder(2 + k) = {0.04 + 0.06 * k, 0, 0.01, 0, 0.1, 0, 0.005};
EndFor
Coherence;
Physical Volume("rods") = {2:4};
Physical Volume("block") = {5};
Physical Surface("upper") = Surface In BoundingBox{-1, -1, height - 1e-4, 1, 1, 1};
Physical Surface("lower") = Surface In BoundingBox{-1, -1, -1, 1, 1, 1e-4};
Mesh.MeshSizeMax = height / 5;
