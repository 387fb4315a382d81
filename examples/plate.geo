// A plate of 120 × 80 mm with a chip between two heater pads, and a screw hole in each corner. Lengths are in metres.
// Mesh it with: gmsh -2 plate.geo
SetFactory("OpenCASCADE");
mm = 1e-3;

Rectangle(1) = {0, 0, 0, 120*mm, 80*mm};
Disk(2) = {8*mm, 8*mm, 0, 3*mm};
Disk(3) = {112*mm, 8*mm, 0, 3*mm};
Disk(4) = {112*mm, 72*mm, 0, 3*mm};
Disk(5) = {8*mm, 72*mm, 0, 3*mm};
BooleanDifference(6) = {Surface{1}; Delete;}{Surface{2:5}; Delete;};

Rectangle(7) = {45*mm, 25*mm, 0, 30*mm, 30*mm};
Rectangle(8) = {22*mm, 15*mm, 0, 18*mm, 50*mm};
Rectangle(9) = {80*mm, 15*mm, 0, 18*mm, 50*mm};
// The pieces must share the nodes on their common edges, or no heat passes between them.
BooleanFragments{Surface{6:9}; Delete;}{}

bare() = Surface{:};
bare() -= {7, 8, 9};
Physical Surface("plate") = {bare()};
Physical Surface("chip") = {7};
Physical Surface("heaters") = {8, 9};

holes() = Curve In BoundingBox{mm, mm, -mm, 15*mm, 79*mm, mm};
holes() += Curve In BoundingBox{105*mm, mm, -mm, 119*mm, 79*mm, mm};
rim() = Abs(CombinedBoundary{Surface{:};});
rim() -= {holes()};
Physical Curve("mount") = {holes()};
Physical Curve("edge") = {rim()};

Mesh.MeshSizeMax = 5*mm;
Mesh.MinimumCirclePoints = 12;
