// An L-shaped raft, 24 m by 18 m, with an opening for a lift pit, at site coordinates.
east = 512300;
north = 4181700;
size = 1.2;

Point(1) = {east, north, 0, size};
Point(2) = {east + 24, north, 0, size};
Point(3) = {east + 24, north + 9, 0, size};
Point(4) = {east + 10, north + 9, 0, size};
Point(5) = {east + 10, north + 18, 0, size};
Point(6) = {east, north + 18, 0, size};
Point(7) = {east + 3, north + 3, 0, size};
Point(8) = {east + 6, north + 3, 0, size};
Point(9) = {east + 6, north + 6, 0, size};
Point(10) = {east + 3, north + 6, 0, size};
For i In {1:6}
  Line(i) = {i, i % 6 + 1};
EndFor
For i In {1:4}
  Line(6 + i) = {6 + i, 7 + i % 4};
EndFor
Curve Loop(1) = {1:6};
Curve Loop(2) = {7:10};
Plane Surface(1) = {1, 2};
Physical Surface("raft") = {1};
