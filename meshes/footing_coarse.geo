// The same footing as it is often meshed: even first-order squares, in a box five radii wide and deep.
box = 7.5;

Point(1) = {0, 0, 0};
Point(2) = {box, 0, 0};
Point(3) = {box, -box, 0};
Point(4) = {0, -box, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Curve Loop(1) = {1, 2, 3, 4};
Plane Surface(1) = {1};
Physical Surface("ground") = {1};

Transfinite Curve{:} = 16;
Transfinite Surface{1};
Recombine Surface{1};
