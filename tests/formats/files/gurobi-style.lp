\ Model mix
\ LP format - for model browsing. Use MPS format to capture full model detail.
Maximize
  5 open[north-1,a] + 4 trucks + 3 tonnes - swing
   + 10 Constant
Subject To
 capacity: 2 open[north-1,a] + 3 trucks + tonnes + Rgcapacity = 17.5
 link: - 10 open[north-1,a] + tonnes <= 0
 floor: trucks + swing >= -2
 balance: trucks - tonnes = -1.5
 empty: >= -1
Bounds
 trucks <= 7
 -infinity <= tonnes <= 6.5
 swing free
 Rgcapacity <= 16.5
 Constant = 1
Binaries
 open[north-1,a]
Generals
 trucks
Semi-continuous
End
