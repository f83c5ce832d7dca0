// The octagonal base of a wind turbine, 18 m across its flats, in quadrilaterals.
radius = 9 / Cos(Pi / 8);

For i In {1:8}
  Point(i) = {radius * Cos((i - 0.5) * Pi / 4), radius * Sin((i - 0.5) * Pi / 4), 0, 1.3};
EndFor
For i In {1:8}
  Line(i) = {i, i % 8 + 1};
EndFor
Curve Loop(1) = {1:8};
Plane Surface(1) = {1};
Physical Surface("base") = {1};
Recombine Surface{1};
