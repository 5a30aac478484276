NAME        
OBJSENSE
  MAX
ROWS
 N  Obj     
 L  capacity
 L  link    
 G  floor   
 E  balance 
COLUMNS
    MARK0000  'MARKER'                 'INTORG'
    open_plant  Obj       5
    open_plant  capacity  2
    open_plant  link      -10
    trucks    Obj       4
    trucks    capacity  3
    trucks    floor     1
    trucks    balance   1
    MARK0001  'MARKER'                 'INTEND'
    tonnes    Obj       3
    tonnes    capacity  1
    tonnes    link      1
    tonnes    balance   -1
    swing     Obj       -1
    swing     floor     1
RHS
    RHS_V     Obj       -10
    RHS_V     capacity  17.5
    RHS_V     floor     -2
    RHS_V     balance   -1.5
RANGES
    RANGE     capacity  16.5
BOUNDS
 BV BOUND     open_plant
 UI BOUND     trucks    7
 MI BOUND     tonnes  
 UP BOUND     tonnes    6.5
 FR BOUND     swing   
ENDATA
