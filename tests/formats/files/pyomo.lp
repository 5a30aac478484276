\* Source Pyomo model name=unknown *\

max 
o:
+10 ONE_VAR_CONSTANT
+5 x
+4 y
+3 z
-1 w

s.t.

r_l_capacity_:
+2 x
+3 y
+1 z
>= 1

r_u_capacity_:
+2 x
+3 y
+1 z
<= 17.5

c_u_link_:
-10 x
+1 z
<= 0

c_l_floor_:
+1 y
+1 w
>= -2

c_e_balance_:
+1 y
-1 z
= -1.5

bounds
   1 <= ONE_VAR_CONSTANT <= 1
   0 <= x <= 1
   0 <= y <= 7
   -inf <= z <= 6.5
   -inf <= w <= +inf
general
  y
binary
  x
end
