*SENSE:Maximize
NAME          mix
ROWS
 N  OBJ
 L  capacity
 L  link
 G  floor
 E  balance
COLUMNS
    MARK      'MARKER'                 'INTORG'
    open_plant  capacity   2.000000000000e+00
    open_plant  link      -1.000000000000e+01
    open_plant  OBJ        5.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    swing     floor      1.000000000000e+00
    swing     OBJ       -1.000000000000e+00
    tonnes    capacity   1.000000000000e+00
    tonnes    link       1.000000000000e+00
    tonnes    balance   -1.000000000000e+00
    tonnes    OBJ        3.000000000000e+00
    MARK      'MARKER'                 'INTORG'
    trucks    capacity   3.000000000000e+00
    trucks    floor      1.000000000000e+00
    trucks    balance    1.000000000000e+00
    trucks    OBJ        4.000000000000e+00
    MARK      'MARKER'                 'INTEND'
RHS
    RHS       capacity   1.750000000000e+01
    RHS       link       0.000000000000e+00
    RHS       floor     -2.000000000000e+00
    RHS       balance   -1.500000000000e+00
BOUNDS
 BV BND       open_plant
 FR BND       swing   
 MI BND       tonnes  
 UP BND       tonnes     6.500000000000e+00
 UP BND       trucks     7.000000000000e+00
ENDATA
