"""seeds.py FOLDER: first inputs for the readers of workbooks, formulas, packed files, histories and policies.

A checksum would stop any change to a zip, so fuzz_reader.c takes a workbook as its members' names and
contents, each followed by a form feed, and zips them itself.
"""

import bz2
import gzip
import lzma
import re
import shutil
import sys
import zipfile
from pathlib import Path

FILES = Path(__file__).resolve().parents[1] / "formats" / "files"
READ = r"mimetype|content\.xml|_rels/\.rels|xl/(workbook|styles|sharedStrings|_rels/|worksheets/sheet).*"
# Without these a workbook fits the longest input.
UNREAD = rb' (xmlns:\w+|calcext:[\w-]+|table:style-name)="[^"]*"|<text:p>[\d.]*</text:p>'

for reader in ("xlsx", "ods", "detect", "history", "csv", "policy", "formula", "job", "result", "tsplib"):
    (Path(sys.argv[1]) / reader).mkdir(parents=True, exist_ok=True)
for path in (
    *FILES.glob("*.xlsx"),
    *FILES.glob("*.ods"),
    FILES.parents[2] / "api/examples/workbooks/product-mix.xlsx",
):
    book = zipfile.ZipFile(path)
    members = [
        name.encode() + b"\f" + re.sub(UNREAD, b"", book.read(name)) + b"\f"
        for name in book.namelist()
        if re.fullmatch(READ, name)
    ]
    (Path(sys.argv[1]) / path.suffix[1:] / path.stem).write_bytes(b"".join(members))
for packer in (bz2, gzip, lzma):
    (Path(sys.argv[1]) / "detect" / packer.__name__).write_bytes(
        packer.compress((FILES / "pairs.csv").read_bytes())
    )
for kind in ("zip", "tar"):
    shutil.make_archive(f"{sys.argv[1]}/detect/seed", kind, FILES, "pairs.csv")
for reader, name, text in (
    ("tsplib", "places", "DIMENSION:3\nEDGE_WEIGHT_TYPE:GEO\nNODE_COORD_SECTION\n1 0 0\n2 1 3\n3 2 1\nEOF\n"),
    (
        "tsplib",
        "matrix",
        "DIMENSION:3\nEDGE_WEIGHT_TYPE:EXPLICIT\nEDGE_WEIGHT_FORMAT:UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2\n3\n",
    ),
    ("history", "wide", "date,x (min),y,z\n3 Jan 2026,1,2,\n2026-01-04 08:00,1.5,n/a,1:30\n"),
    ("history", "long", "day;name;cost\n03.01.26;x;1,5\n;y;2\n1/4/2026;z;3\n"),
    ("history", "by-name", "name,W1,W2,W3\nx,1,2,3\ny,1,,3\nz,4,5,6\n"),
    ("history", "log", "year,month,day,name,cost\n2026,1,2,x,1\n2026,1,2,y,2\n2026,1,3,z,3\n"),
    (
        "csv",
        "log",
        "date,name,cost\n" + "".join(f"3/{k // 2 + 1}/26 8:0{k},{'ab'[k % 2]},1\n" for k in range(6)),
    ),
    (
        "history",
        "summaries",
        "date,x,y,z,Mean\n1/2/26,1,2,3,2\nsnow,1,1,1,1\n1/4/26,3,2,1,2\nMax,3,2,3\n,5,5,5\n",
    ),
    ("csv", "summaries", ",x,y,z,Min\na,1,2,3,1\nb,3,4,7,3\nMedian,2,3,5\nStd dev,1,1,2\nCount,2,2,2\n"),
    ("csv", "series", "date,x,y,week,Average\n1/2/26,1,3,1,2\n1/3/26,3,5,1,4\nAll,4,8\n"),
    ("csv", "conditions", "id,name,cost,value,needs,excludes,must\n1,a,4,9,2,,x\n2,b,3,8,,a,\n\nBudget: 7\n"),
    ("csv", "ways", "from,to,cost,reverse_cost,oneway,status\nA,B,-1,4,no,open\n1,2,inf,,yes,closed\n"),
    ("csv", "joined", ",X,Y,,Site,Rent,Supply\nP,4,6,,P,9,50\nQ,5,3,,Q,1,inf\n\nTown,X,Y\nDemand,3,4\n"),
    ("csv", "lanes", "from,to,km\nP,X,4\nP,Y,1\n\nNode,Supply,Demand\nP,9,\nX,,3\n\nCost per km,2\n"),
    ("csv", "places", "Name,Lat,Lon,Rent\nD,50,4,9\nC,51,4,\n\nTown,Lat,Lon\nE,1,2\n\nEUR/km,2\n"),
    ("csv", "units", "Site,Rent,X,Y,Status\n,k$,$,$\nP,1,2,3,open\nQ,4,5,6,closed\n"),
    ("csv", "tickers", "Price,Close,Close,Low\nTicker,x,y,x\nDate\n1/2/26,1,-99.99,1\n1/3/26,2,3,1\n"),
    ("csv", "days", "from,to,Jan 26,Feb 26,Mar 26,Apr 26\nA,B,1,2,,4\nB,C,1,2,3,4\n"),
):
    (Path(sys.argv[1]) / reader / name).write_text(text)

FORMULAS = (
    "SUMPRODUCT(A1:C1,A2:C2)-2^-1%+N\n!MMULT(A1:B1,{1,2;3,4})*TRANSPOSE(A2)",
    'SUMIFS(A3:AX3,A3:AX3,">="&B2)*A1+SUMIF(A2:C2,"a*",A1)+COUNTIF(3:3,5)+COUNTIF(3:3,4)+AVERAGEIF(A2:C2,"<>")',
    'INDEX(A1:C2,1,MATCH("a",A2:C2,0))+VLOOKUP(5,A3:B3,2)+HLOOKUP(5,A3:AX3,1,0)+LOOKUP(2,{1,3},A1:B1)',
    "MAX(A1-A2,0)+ABS(B1)-MIN(A1:C1,3)+A6\nSUM(OFFSET(A1,0,0,1,2),(A1,B1),Plan!A1:B1 B1:B2)",
    'IF(AND(B2<0,NOT(ISNA(#N/A))),INDIRECT("B"&ROW(A1)),0)+IFERROR(1/0,A1)+CHOOSE(2,A1,B1)+SWITCH(1,1,A1)',
    "LET(x,A1,x*2)+SUM(FILTER(A1:C1,{1,0,1}))+XLOOKUP(5,A3:C3,A1:C1,,-1,-1)+IFS(TRUE,@A1)+SUM(A6#)\n!A1:B1",
    'NPV(0.1,A1:C1)+PMT(0.1,3,A1)+SUBTOTAL(9,A1:C1)+ROUND(LARGE(A3:C3,1),1)*LEN(MID(TRIM(C2),FIND("a",C2),1))',
    "SUM([.A1:.C1]~[$Plan.$A$2])*{1;2|3;4}+['x'#$S.A1]+[.A1:.B1]![.B1]\nT[[#Totals],[a]:[b]]+[1]S!A1+FOO(ADDRESS(1,2))",
)
for number, formula in enumerate(FORMULAS):
    for padding in (0, 2):
        (Path(sys.argv[1]) / "formula" / f"{number}-{padding}").write_text(formula + " " * padding)

RULE = '{"constant":[0,4],"slopes":[{"parameter":0,"indices":[1],"values":[0]}]}'
POLICIES = (
    '{"constant":[0,4],"multipliers":[{"row":0,"side":"lower","theta":[1]},{"theta":[0]}]}',
    f'{{"parameter":0,"at":1,"below":{RULE},"above":{RULE}}}',
    f'{{"parameter":1,"corners":[{RULE},{RULE},{{"parameter":0,"corners":[null,{RULE},null]}}]}}',
    '{"scenarios":[[0,2],{"indices":[1],"values":[4]}]}',
)
# An input's length picks the job, so each policy comes in three lengths.
for number, policy in enumerate(POLICIES):
    for padding in (0, 2, 4):
        (Path(sys.argv[1]) / "policy" / f"{number}-{padding}").write_text(policy + " " * padding)

PICK = '"type":"selection","choose":1,"costs":[1,2,3],"names":["x","y","z"]'
MOVES = '"uncertainty":{"type":"box","deviations":[3,1,1]}'
WORST = (
    '"worst_case_scenario":[0,1,0],"objective":{"nominal":2,"worst_case":3},'
    '"certificate":{"bound":3,"theta":[1]}'
)
OUTCOMES = (
    '"values":[2,null],"mean":2,"quantiles":{"0":2},"broken":0.5,"rows":[{"row":0,"label":"a","broken":0.5}]'
)
for reader, name, text in (
    ("job", "fixed", f'{{"problem":{{{PICK},"fix":{{"*":0,"y":true}}}},"options":{{"compare":true}}}}'),
    (
        "job",
        "next",
        f'{{"problem":{{{PICK},"fix":[[0,0]]}},"options":{{"solutions":2,"differ_in":["y*",2]}}}}',
    ),
    ("job", "samples", f'{{"problem":{{{PICK}}},{MOVES},"simulation":{{"samples":[[1,null,2]]}}}}'),
    ("job", "days", f'{{"problem":{{{PICK}}},"simulation":{{"file":{{"data":"x,y,z\\n1,2,3\\n"}}}}}}'),
    (
        "result",
        "answers",
        f'{{"status":"optimal","solution":[0,1,0],{WORST},"relaxation":{{"bound":1,"scenario":[0,0,0],'
        f'"multipliers":[1]}},"method":{{"guarantee":"deterministic"}},"alternatives":[{{"status":"optimal",'
        f'"solution":[0,0,1],{WORST}}}],"simulation":{{"samples":2,"decision":{{{OUTCOMES}}},"nominal_plan":'
        f'{{"solution":[1,0,0],{OUTCOMES}}}}},"sensitivity":{{"held":3,"rows":[{{"row":0,"price":1}}],'
        '"size":null,"drivers":[{"variable":1,"exposure":1,"upside":0,"saving":1}]}}',
    ),
):
    (Path(sys.argv[1]) / reader / name).write_text(text)
