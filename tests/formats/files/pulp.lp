\* mix *\
Maximize
OBJ: 5 open_plant - swing + 3 tonnes + 4 trucks
Subject To
balance: - tonnes + trucks = -1.5
capacity: 2 open_plant + tonnes + 3 trucks <= 17.5
floor: swing + trucks >= -2
link: - 10 open_plant + tonnes <= 0
Bounds
 swing free
 -inf <= tonnes <= 6.5
 0 <= trucks <= 7
Generals
trucks
Binaries
open_plant
End
