// Half a section of the ground under a round footing of radius 1.5, in second-order triangles.
// Cells shrink toward the footing's edge, and the far boundary lies 4,000 radii away.
radius = 1.5;
far = 6000;

Point(1) = {0, 0, 0};
Point(2) = {radius, 0, 0};
Point(3) = {far, 0, 0};
Point(4) = {0, -far, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Circle(3) = {3, 1, 4};
Line(4) = {4, 1};
Curve Loop(1) = {1, 2, 3, 4};
Plane Surface(1) = {1};
Physical Surface("ground") = {1};

Field[1] = MathEval;
Field[1].F = Sprintf("2e-4 + 0.3 * Sqrt((x - %g)^2 + y^2)", radius);
Field[2] = MathEval;
Field[2].F = "0.08 + 0.25 * Sqrt(x^2 + y^2)";
Field[3] = Min;
Field[3].FieldsList = {1, 2};
Background Field = 3;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.LcIntegrationPrecision = 1e-6;
Mesh.RandomFactor = 1e-12;
Mesh.ElementOrder = 2;
