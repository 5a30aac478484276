* Fixed columns, so names may hold spaces.
NAME          MIX
OBJSENSE MAX
ROWS
 N  PROFIT
 L  CAP ROW
 L  LINK
 G  FLOOR
 E  BALANCE
 N  UNUSED
COLUMNS
    MARK0000  'MARKER'                 'INTORG'
    OPEN IT   PROFIT              5.   CAP ROW             2.
    OPEN IT   LINK              -10.   UNUSED              9.
    TRUCKS    PROFIT              4.   CAP ROW             3.
    TRUCKS    FLOOR               1.   BALANCE             1.
    MARK0001  'MARKER'                 'INTEND'

    TONNES    PROFIT              3.   CAP ROW             1.
    TONNES    LINK                1.   BALANCE            -1.
    SWING     PROFIT             -1.   FLOOR               1.
RHS
              CAP ROW        1.75D+1   FLOOR              -2.
              BALANCE           -1.5   PROFIT            -10.
RANGES
    RNG       CAP ROW           16.5
BOUNDS
 UP BND       TRUCKS              7.
 MI BND       TONNES
 UP BND       TONNES             6.5
 FR BND       SWING
ENDATA
