\ File written by HiGHS .lp file handler
max
 obj: +5 open_plant +4 trucks +3 tonnes -1 swing  +10
st
 capacitylo: +2 open_plant +3 trucks +1 tonnes >= +1
 capacityup: +2 open_plant +3 trucks +1 tonnes <= +17.5
 link: -10 open_plant +1 tonnes <= +0
 floor: +1 trucks +1 swing >= -2
 balance: +1 trucks -1 tonnes = -1.5
bounds
 open_plant <= 1
 trucks <= 7
 -inf <= tonnes <= 6.5
 swing free
bin
 open_plant
gen
 trucks
semi
end
