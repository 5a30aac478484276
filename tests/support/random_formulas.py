"""Random formulas that are linear in the decisions A1:C3 and in the uncertain cells E1:G1."""

import random

from workbooks import define, solver, xlsx

WORDS = ["oak", "Elm", "ash", "pine", "OAK"]
FIRST_ROW = 20


class Formulas:
    def __init__(self, seed):
        self.random = random.Random(seed)
        pick = self.random.randint
        self.data = [[pick(-4, 9) for _ in range(3)] for _ in range(3)]
        self.words = [self.random.choice(WORDS) for _ in range(3)]
        self.long = [[self.random.choice(WORDS), pick(1, 20), pick(1, 9)] for _ in range(60)]

    def fill(self, depth, templates):
        """In a template, § and a letter stand for one of these parts."""
        parts = {
            "c": lambda: self.constant(depth - 1),
            "x": lambda: self.linear(depth - 1),
            "z": lambda: self.uncertain(depth - 1),
            "m": lambda: self.mixed(depth - 1),
            "t": lambda: self.truth(depth - 1),
            "i": lambda: str(self.random.randint(1, 3)),
            "n": lambda: str(self.random.randint(-3, 20)),
            "w": lambda: f'"{self.random.choice([*WORDS, "o*", "?lm", "<>oak", "fir", "<f"])}"',
            "k": lambda: f'"{self.random.choice([*WORDS, "fir"])}"',
            "o": lambda: self.random.choice(["<", "<=", "=", ">=", ">", "<>"]),
        }
        first, *rest = self.random.choice(templates).split("§")
        return first + "".join(parts[piece[0]]() + piece[1:] for piece in rest)

    def truth(self, depth):
        simple = [
            "§n§o§n",
            "B6§o§n",
            "D5§o§k",
            'H9=""',
            "ISBLANK(H9)",
            "ISNUMBER(A1)",
            'A1<>""',
            "ISTEXT(D6)",
        ]
        nested = [
            "§c§o§n",
            "AND(§t,§t)",
            "OR(§t,§t)",
            "NOT(§t)",
            "ISERROR(1/(§c))",
            "ISNA(MATCH(§k,D5:D7,0))",
        ]
        return self.fill(depth, simple + nested * (depth > 0))

    def constant(self, depth):
        simple = [
            "§n",
            "2.5",
            "1E1",
            "A5",
            "$C$7",
            "H9",
            "Rate",
            "'Long list'!B§i",
            "§n%",
            "-§i^2",
            "2^-§i",
            "2^§i^2",
        ]
        simple += [
            "SUM(A5:C7)",
            "COUNT(A1:C9)",
            "COUNTA(A5:H9)",
            "COUNTIF(D5:D7,§w)",
            "ROWS(A1:C3)",
            "COLUMN(C1)",
        ]
        simple += [
            "COUNTIFS('Long list'!A:A,§k,'Long list'!B:B,\"§o§n\")",
            "MAX(A5:C7)",
            "MIN(A5:C5,§n)",
            "LEN(D5&§n)",
        ]
        simple += ["VLOOKUP(§k,'Long list'!A1:C60,3,FALSE)", "MATCH(§n,{1,4,9,16})", "MATCH(§n,{16,9,4},-1)"]
        simple += [
            "LARGE(A5:C7,§i)",
            "SMALL(A5:C7,§i)",
            '"§n"*1',
            'FIND("k",D5)',
            'SEARCH("L",D6)',
            "LOG(8,2)",
            "PI()",
        ]
        simple += [
            'VALUE(MID("a123",2,§i))',
            'LEN(TRIM(" a  b ")&LEFT(D5,§i)&RIGHT(D6))',
            "MATCH(§n,'Long list'!B:B,0)",
        ]
        nested = [
            "§c+§c",
            "§c-§c",
            "§c*§c",
            "(§c)/(§c)",
            "(§c)",
            "-(§c)",
            "(§t)*1",
            "--(§t)",
            "IF(§t,§c,§c)",
            "ABS(§c)",
        ]
        nested += [
            "ROUND(§c,1)",
            "ROUNDUP((§c)/3,0)",
            "ROUNDDOWN((§c)/7,2)",
            "INT((§c)/2)",
            "MOD(§n,-3)",
            "SIGN(§c)",
        ]
        nested += [
            "SQRT(ABS(§c))",
            "POWER(§n,2)",
            "CEILING(§i*1.3,2)",
            "FLOOR(§i*1.3,0.5)",
            "IFERROR(§c,§c)",
            "EXP(§i)",
        ]
        return self.fill(depth, simple + nested * 2 * (depth > 0))

    def linear(self, depth):
        simple = [
            "A§i",
            "$B§i",
            "Plan!C$§i",
            "SUM(A1:C3)",
            "SUM(Make)",
            "AVERAGE(A1:C2,§n)",
            "SUM(A1:B3 B2:C2)",
        ]
        simple += [
            "SUMPRODUCT(A1:C3,A5:C7)",
            "SUMPRODUCT(A1:C3*A5:C5)",
            "SUMPRODUCT((D5:D7=§k)*A1:C3)",
            "SUM(A1:C1,B2)",
        ]
        simple += [
            "SUMPRODUCT(--(A5:A7§o§n),B1:B3)",
            "SUMPRODUCT(MMULT(A1:C3,A5:A7))",
            "SUMIF(D5:D7,§w,A1:A3)",
        ]
        simple += ["SUMPRODUCT(TRANSPOSE(A1:A3),A5:C5)", 'SUMIF(A5:C7,"§o"&§n,A1:C3)', 'SUMIF(A5:A7,">0",B1)']
        simple += ['SUMIFS(C1:C3,D5:D7,§k,A5:A7,"§o§n")', "AVERAGEIF(D5:D7,§k,A1:A3)", "INDEX(A1:C3,§i,§i)"]
        simple += [
            "SUM(INDEX(A1:C3,0,§i))",
            "INDEX(A1:C1,§i)",
            "SUM(A1:INDEX(A1:C3,§i,§i))",
            "SUM(OFFSET(A1,§i-1,0,1,§i))",
        ]
        simple += [
            "INDEX(B1:B3,MATCH(§k,D5:D7,0))",
            "LOOKUP(§n,{1,5,9},A1:C1)",
            'INDIRECT("B"&§i)',
            "NPV(0.1,A1:C1,§n)",
        ]
        simple += [
            "SUMPRODUCT({1,2,3;4,5,6},A1:C2)",
            "SUM(Left:Right!A1)",
            "SUBTOTAL(9,A1:B2)",
            "N(A2)",
            "A1^1",
            "B2%",
        ]
        simple += [
            "VLOOKUP(§k,Left!A3:C5,§i,0)*1",
            "HLOOKUP(§n,Right!A3:C4,2)",
            "SUMIF('Long list'!A:A,§k,'Long list'!D:D)",
        ]
        simple += [
            "SUMIF('Long list'!B1:B60,§n,'Long list'!D1:D60)",
            "INDIRECT(ADDRESS(§i,§i))",
            "PV(0.05,4,A1,B2,1)",
        ]
        simple += [
            "PMT(0.1,§i,C3,§n)",
            "FV(0.02,5,A2,B1)",
            "SUMPRODUCT(A1:A3,ROW(A5:A7))",
            'SUMPRODUCT(SUMIF(D5:D7,{"oak","ash"},A1:A3))',
        ]
        nested = [
            "§x+§x",
            "§x-§x",
            "§c*(§x)",
            "(§x)*(§c)",
            "(§x)/(§c)",
            "-§x",
            "§c-§x",
            "IF(§t,§x,§x)",
            "SUM(§x,§x,§c)",
        ]
        nested += ["CHOOSE(§i,§x,§c,§x)", "IFERROR(§x,§x)", "PRODUCT(§c,§x,2)", "_xlfn.IFS(§t,§x,TRUE,§x)"]
        nested += ["_xlfn.SWITCH(§i,1,§x,2,§c,§x)", "( §x )"]
        return self.fill(depth, simple + nested * 3 * (depth > 0))

    def uncertain(self, depth):
        simple = ["E1", "F1", "SUM(E1:G1)", "SUMPRODUCT(E1:G1,A5:C5)", "INDEX(E1:G1,§i)"]
        return self.fill(depth, simple + ["§z+§z", "§c-§z", "(§z)*(§c)", "(§z)/4"] * (depth > 0))

    def mixed(self, depth):
        simple = ["§x", "§x", "(§x)*(§z)", "SUMPRODUCT(A1:C1,E1:G1)", "SUMPRODUCT(A1:C3*(E1:G1-A5:C5))", "§z"]
        return self.fill(depth, simple + ["§m+§m", "§m-§m", "(§m)*(§c)", "IF(§t,§m,§c)"] * (depth > 0))

    def array(self):
        """It starts with a space, by which `workbook` knows it."""
        templates = [
            "SUM(IF(D5:D7=§k,A1:A3*A5:A7,§n))+SUM(IF(D5:D7=§k,A1:C3*A5:C5))",
            "SUM(IF(A5:C7§o§n,A1:C3))",
            "SUM(MMULT(TRANSPOSE(A5:C7),A1:C3)*E1:G1)",
            "SUM((A1:A3-§n)/ABS(B5:B7*2+1))",
            "SUM(IFERROR(A1:C3/A5:C7,§n))",
            "SUM(A1:C1*ROUND(A5:A7/3,0))+MAX(IF(D5:D7=§k,A5:A7,-9))*B2",
            "SUM(SUMIF(D5:D7,D5:D7,B1:B3)*COUNTIF(D5:D7,D5:D7))",
            "SUM(ISNUMBER(MATCH(A5:C7,{1,2,3,5,8},0))*A1:C3)",
        ]
        return " " + self.fill(0, templates)

    def workbook(self, formulas, plan, inputs):
        """Formula k is in column A, and its constraint is the job's row k."""
        rows = [list(plan[3 * k : 3 * k + 3]) for k in range(3)]
        rows[0] += [None, *inputs]
        rows += [[], *([*figures, word] for figures, word in zip(self.data, self.words, strict=True))]
        rows += [[]] * (FIRST_ROW - 1 - len(rows))
        rows += [[f"=IFERROR({formula},12345)+Anchor"] for formula in formulas]
        rows[9] = [None] * 9 + [0]

        def name(book):
            for each in (("Make", "Plan!$A$1:$C$2"), ("Rate", "Plan!$B$5*2"), ("Anchor", "Plan!$J$10")):
                define(book, *each)
            for row, formula in enumerate(formulas, FIRST_ROW):
                if formula.startswith(" "):
                    book["Plan"].formula_attributes[f"A{row}"] = {"t": "array", "ref": f"A{row}"}

        model = solver("A1:C3,J10", None, f"A{FIRST_ROW}:A{len(rows)} = 0", then=name)
        left = [
            ["=Plan!A1*2"],
            [],
            *([word, f"=Plan!A{k}", f"=Plan!B{k}+1"] for k, word in enumerate(self.words, 1)),
        ]
        right = [["=Plan!C3-4"], [], [1, 6, 12], ["=Plan!A2", "=Plan!B2", "=Plan!C2"]]
        long = [[*row, f"=C{k}*Plan!{'ABC'[k % 3]}{k % 2 + 1}"] for k, row in enumerate(self.long, 1)]
        return xlsx(model, Plan=rows, Left=left, Right=right, **{"Long list": long})
