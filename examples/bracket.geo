// A steel bracket on a wall, carrying an aluminium platform. Lengths are in metres, and y points up.
// Mesh it with: gmsh -3 bracket.geo
SetFactory("OpenCASCADE");
mm = 1e-3;

Box(1) = {0, -30*mm, 0, 8*mm, 38*mm, 40*mm};
Box(2) = {0, 0, 0, 40*mm, 8*mm, 40*mm};
BooleanUnion(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
Box(4) = {40*mm, 0, 0, 50*mm, 8*mm, 40*mm};
// The two volumes must share the nodes on their common face, or no heat passes between them.
BooleanFragments{Volume{3, 4}; Delete;}{}

Physical Volume("steel") = {3};
Physical Volume("aluminium") = {4};

wall() = Surface In BoundingBox{-mm, -31*mm, -mm, mm, 9*mm, 41*mm};
foil() = Surface In BoundingBox{39*mm, -mm, -mm, 91*mm, mm, 41*mm};
stage() = Surface In BoundingBox{39*mm, 7*mm, -mm, 91*mm, 9*mm, 41*mm};
rest() = Abs(CombinedBoundary{Volume{:};});
rest() -= {wall(), foil(), stage()};
Physical Surface("wall") = {wall()};
Physical Surface("foil") = {foil()};
Physical Surface("stage") = {stage()};
Physical Surface("sides") = {rest()};

Mesh.MeshSizeMax = 8*mm;
