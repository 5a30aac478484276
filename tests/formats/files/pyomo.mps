* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME unknown
OBJSENSE
 MAX
ROWS
 N  o
 G  r_l_capacity_
 L  r_u_capacity_
 L  c_u_link_
 G  c_l_floor_
 E  c_e_balance_
 E  c_e_ONE_VAR_CONSTANT
COLUMNS
     x o 5
     x r_l_capacity_ 2
     x r_u_capacity_ 2
     x c_u_link_ -10
     y o 4
     y r_l_capacity_ 3
     y r_u_capacity_ 3
     y c_l_floor_ 1
     y c_e_balance_ 1
     z o 3
     z r_l_capacity_ 1
     z r_u_capacity_ 1
     z c_u_link_ 1
     z c_e_balance_ -1
     w o -1
     w c_l_floor_ 1
     ONE_VAR_CONSTANT o 10
     ONE_VAR_CONSTANT c_e_ONE_VAR_CONSTANT 1
RHS
     RHS r_l_capacity_ 1
     RHS r_u_capacity_ 17.5
     RHS c_u_link_ 0
     RHS c_l_floor_ -2
     RHS c_e_balance_ -1.5
     RHS c_e_ONE_VAR_CONSTANT 1
BOUNDS
 BV BOUND x
 LI BOUND y 0
 UI BOUND y 7
 MI BOUND z
 UP BOUND z 6.5
 FR BOUND w
ENDATA
