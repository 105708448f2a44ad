g3 1 1 0	# maximize x + y + z + 1, with r = x^2 + y^2, 1 <= r <= 2, z == 3 and x - y >= -5
 3 4 1 1 1	# variables, constraints, objectives, ranges, equalities
 1 0
 0 0
 2 0 0
 0 0 0 1
 0 0 0 0 0	# integers
 6 3	# nonzeros
 0 0
 0 1 0 0 0	# defined variables
S0 1 priority
0 7
V3 0 0
o0
o5
v0
n2
o5
v1
n2
C0
v3
C1
n0
C2
n0
C3
n0
O0 1
n1
d1
0 0.5
x1
0 0.5
r
0 1 2
4 3
3
2 -5
b
3
2 0.25
1 1e+30
k2
3
5
J0 2
0 0
1 0
J1 1
2 1
J2 1
0 1
J3 2
0 1
1 -1
G0 3
0 1
1 1
2 1
