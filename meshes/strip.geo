// A whole cross-section under a strip footing 4 wide, in eight-node quadrilaterals.
// A crust 1.5 thick lies on a softer layer, with rock at a depth of 6. Cells shrink toward the footing's edges.
xs[] = {-40, -2, -1.4, 1.4, 2, 40};
columns[] = {19, 11, 14, 11, 19};
spread[] = {1 / 1.7, 1.6, 1, 1 / 1.6, 1.7};
ys[] = {0, -1.5, -6};
rows[] = {11, 4};
sink[] = {1.9, 1.2};

For j In {0:2}
  For i In {0:5}
    Point(10 * j + i + 1) = {xs[i], ys[j], 0};
  EndFor
  For i In {0:4}
    n = 10 * j + i + 1;
    Line(n) = {n, n + 1};
    Transfinite Curve{n} = columns[i] + 1 Using Progression spread[i];
  EndFor
EndFor
For j In {0:1}
  For i In {0:5}
    n = 10 * j + i + 1;
    Line(100 + n) = {n, n + 10};
    Transfinite Curve{100 + n} = rows[j] + 1 Using Progression sink[j];
  EndFor
  For i In {0:4}
    n = 10 * j + i + 1;
    Curve Loop(n) = {n, 101 + n, -(n + 10), -(100 + n)};
    Plane Surface(n) = {n};
  EndFor
EndFor
Physical Surface("ground") = Surface{:};

Transfinite Surface{:};
Recombine Surface{:};
Mesh.ElementOrder = 2;
Mesh.SecondOrderIncomplete = 1;
