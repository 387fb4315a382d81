// The unit square with a round hole, in triangles. `gmsh -setnumber nodes N` gives it about N nodes.
DefineConstant[ nodes = 5000 ];
radius = 0.15;
h = Sqrt((1 - Pi * radius^2) / (nodes * Sqrt(3) / 2));

Point(1) = {0, 0, 0, h};
Point(2) = {1, 0, 0, h};
Point(3) = {1, 1, 0, h};
Point(4) = {0, 1, 0, h};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};

Point(5) = {0.3, 0.35, 0, h};
For k In {0:2}
  Point(6 + k) = {0.3 + radius * Cos(2 * Pi * k / 3), 0.35 + radius * Sin(2 * Pi * k / 3), 0, h};
EndFor
Circle(5) = {6, 5, 7};
Circle(6) = {7, 5, 8};
Circle(7) = {8, 5, 6};

Curve Loop(1) = {1:4};
Curve Loop(2) = {5:7};
Plane Surface(1) = {1, 2};
Physical Surface("plate") = {1};
Physical Curve("edge") = {1:7};

// Delaunay refinement leaves no regular patches, unlike the frontal default. Its triangles come out smaller.
Mesh.Algorithm = 5;
Mesh.MeshSizeFactor = 1.07;
