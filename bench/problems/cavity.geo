// The unit cube with a round cavity, in tetrahedra. `gmsh -setnumber nodes N` gives it about N nodes.
SetFactory("OpenCASCADE");
DefineConstant[ nodes = 5000 ];

Box(1) = {0, 0, 0, 1, 1, 1};
Sphere(2) = {0.25, 0.25, 0.3, 0.12};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
Physical Volume("body") = {3};

// Fitted to Gmsh's counts. The offset stands for the nodes on the faces.
Mesh.MeshSizeMax = 1 / (1.1 * nodes^(1 / 3) - 2);
Mesh.MeshSizeMin = Mesh.MeshSizeMax;
