"""Tables as people type them. Each is read right or asked about."""

import numpy as np
import pytest

import rm_openspiel as rm
from tests.table_readings import attempt, outcomes

SMALL = [[3, -1], [-2, 4]]
WIDE = [[3, -1, 2], [-2, 4, 5]]
TALL = [[3, -1], [-2, 4], [1, 0]]
LARGE = [[1200, -3400], [500, 2000]]
RATES = [[0.5, 0.6, 0.3], [0.4, 0.5, 0.7], [0.7, 0.3, 0.5]]

READ = [
    # numeric labels
    (",1,2,5\n10,3,-1,2\n50,-2,4,5", WIDE),
    (";0,5;1,5\n0,1;3;-1\n0,2;-2;4", SMALL),
    (",-1,0,1\n0,3,-1,2\n1,-2,4,5", WIDE),
    ("Year,1990,2000,2010\nWheat,3,-1,2\nCorn,-2,4,5", WIDE),
    ("Plant\t2023\t2024\nWheat\t3\t-1\nCorn\t-2\t4", SMALL),
    ("Price,10,20,30\nLow,3,-1,2\nHigh,-2,4,5", WIDE),
    ("A\\B,1,2\n1,3,-1\n2,-2,4", SMALL),
    ("me\\you,5,7\nU,3,-1\nD,-2,4", SMALL),
    ("Whatever,1,2,3\nPlan A,3,-1,2\nPlan B,-2,4,5", WIDE),
    ("Strategy,L,R\n7,3,-1\n4,-2,4", SMALL),
    ("Unnamed: 0,L,R\n0,3,-1\n1,-2,4", SMALL),
    ("Season,L,R\n2021,3,-1\n2022,-2,4", SMALL),
    ("Bid,L,R\n10,3,-1\n20,-2,4\n30,1,0", TALL),
    (",$10,$20\n$10,3,-1\n$20,-2,4", SMALL),
    (",0-5,6+\n<3,3,-1\n3-9,-2,4", SMALL),
    ("Day,2024-01-01,2024-01-02\nU,3,-1\nD,-2,4", SMALL),
    (",1,2,all-in\n1,3,-1,2\n2,-2,4,5", WIDE),
    ("1,2,3\nA,3,-1,2\nB,-2,4,5", WIDE),
    (',"(2,0)","(1,1)"\n"(2,0)",3,-1\n"(1,1)",-2,4', SMALL),
    ('"(2, 0)",3,-1\n"(1, 1)",-2,4', SMALL),
    ("Penalty kicks\nStrategy 1 2\nA 3 -1\nB -2 4", SMALL),
    # numbers that are no labels
    ("A,1,2,3\nB,4,5,6\nC,9,8,7", [[1, 2, 3], [4, 5, 6], [9, 8, 7]]),
    ("Rock,0,-1,1\nPaper,1,0,-1\nScissors,-1,1,0", [[0, -1, 1], [1, 0, -1], [-1, 1, 0]]),
    ("Left,Centre,Right\n1,0,2\n3,1,0", [[1, 0, 2], [3, 1, 0]]),
    ("0,1\n1,0", [[0, 1], [1, 0]]),
    ("1,2,3\n4,5,6\n7,8,9", [[1, 2, 3], [4, 5, 6], [7, 8, 9]]),
    ("1.250 -2.000\n3.125 4.000", [[1.25, -2], [3.125, 4]]),
    ("1.234\t2.345\n3.456\t4.567", [[1.234, 2.345], [3.456, 4.567]]),
    ("1/2,1/3\n2/3,3/4", [[1 / 2, 1 / 3], [2 / 3, 3 / 4]]),
    ("0,25;0,75\n1,25;0,50", [[0.25, 0.75], [1.25, 0.5]]),
    ("1,5;-0,5\n2,5;1,5", [[1.5, -0.5], [2.5, 1.5]]),
    ("3,0\t-1,0\n-2,0\t4,0", SMALL),
    # pairs
    (",L,R\nU,(3,-3),(-1,1)\nD,(-2,2),(4,-4)", SMALL),
    ("(3,-3),(-1,1)\n(-2,2),(4,-4)", SMALL),
    ("(3, -3) (-1, 1)\n(-2, 2) (4, -4)", SMALL),
    ("   L       R\nU  3, -3   -1, 1\nD  -2, 2   4, -4", SMALL),
    ("3, -3   -1, 1\n-2, 2   4, -4", SMALL),
    ("3,-3 -1,1\n-2,2 4,-4", SMALL),
    ("\tL\tR\nU\t3,-3\t-1,1\nD\t-2,2\t4,-4", SMALL),
    (",L,R\nU,3;-3,-1;1\nD,-2;2,4;-4", SMALL),
    (",L,R\nU,3/-3,-1/1\nD,-2/2,4/-4", SMALL),
    (",L,R\nU,3|-3,-1|1\nD,-2|2,4|-4", SMALL),
    (',1,2\n1,"[3, 7]","[-1, 11]"\n2,"[-2, 12]","[4, 6]"', SMALL),
    ("\tL\tR\nU\t(1,0)\t(0,1)\nD\t(0,1)\t(1,0)", [[1, 0], [0, 1]]),
    ("\tL\tR\nU\t(1,5; -1,5)\t(0; 0)\nD\t(0; 0)\t(1; -1)", [[1.5, 0], [0, 1]]),
    (",L,,R,\nU,3,-3,-1,1\nD,-2,2,4,-4", SMALL),
    ("Strategy,L,R\nU,3,-3,-1,1\nD,-2,2,4,-4", SMALL),
    ("L,R\n3,-3,-1,1\n-2,2,4,-4", SMALL),
    ("[[(3, -3), (-1, 1)], [(-2, 2), (4, -4)]]", SMALL),
    # money
    ("$3,$-1\n($2),$4.00", SMALL),
    ("3 €;-1 €\n-2,00 €;4 €", SMALL),
    ("3 € -1 €\n-2 € 4 €", SMALL),
    ("£3 −£1\n£(2) +£4", SMALL),
    ("U,USD 3,USD -1\nD,USD -2,USD 4", SMALL),
    (',L,R\nU,"$1,200","($3,400)"\nD,$500,"$2,000"', LARGE),
    ("\tL\tR\nU\t$1,200\t-$3,400\nD\t$500\t$2,000", LARGE),
    ("(1),(3)\n(2),(4)", [[-1, -3], [-2, -4]]),
    ("(1,5);2,5\n(0,5);1", [[-1.5, 2.5], [-0.5, 1]]),
    ("1.200.000\t500\n2.000\t3", [[1200000, 500], [2000, 3]]),
    # Markdown and boxes
    (
        "# Game\n\nSome words here.\n\n| | **L** | **R** |\n|-|-|-|\n| **U** | 3 | $-1$ |\n"
        "| **D** | -2 | `4` |\n\nThe value is one.",
        SMALL,
    ),
    ("x | L | R\n:-- | --: | --:\nU | 3 | -1\nD | -2 | 4", SMALL),
    ("| Foo | 7 | 5 |\n|---|---|---|\n| up | 3 | -1 |\n| in | -2 | 4 |", SMALL),
    ("| | 7 | 5 |\n|---|---|---|\n| 9 | 3 | -1 |\n| 2 | -2 | 4 |", SMALL),
    ("| 0 | 1 |\n|--:|--:|\n| 3 | -1 |\n| -2 | 4 |", SMALL),
    ("| | L | R |\n|-|-|-|\n| U | (3, -3) | (-1, 1) |\n| D | (-2, 2) | (4, -4) |", SMALL),
    ("+---+----+\n| 3 | -1 |\n+---+----+\n|-2 |  4 |\n+---+----+", [[3, -1], [-2, 4]]),
    ("┌───┬────┬────┐\n│   │ L  │ R  │\n├───┼────┼────┤\n│ U │ 3  │ -1 │\n│ D │ -2 │ 4  │", SMALL),
    ("  |  L  R\n--+------\nU |  3 -1\nD | -2  4", SMALL),
    # LaTeX
    (r"$A = \begin{pmatrix} 3 & -1 \\ -2 & 4 \end{pmatrix}$", SMALL),
    (
        r"\begin{bmatrix}\frac{1}{2} & -\tfrac14\\[2pt] 1{,}000.5 & 50\%\end{bmatrix}",
        [[0.5, -0.25], [1000.5, 0.5]],
    ),
    ("U & 3 & $-1$ \\\\\nD & --2 & \\textbf{4} \\\\ % best", SMALL),
    (
        r"""\begin{table}[h]\centering
     \begin{tabular}{cc|c|c|}
       & \multicolumn{1}{c}{} & \multicolumn{2}{c}{Player $Y$}\\
       & \multicolumn{1}{c}{} & \multicolumn{1}{c}{$A$}  & \multicolumn{1}{c}{$B$} \\\cline{3-4}
       \multirow{2}*{Player $X$}  & $A$ & $(3,-3)$ & $(-1,1)$ \\\cline{3-4}
       & $B$ & $(-2,2)$ & $(4,-4)$ \\\cline{3-4}
     \end{tabular}\caption{Game 1}\end{table}""",
        SMALL,
    ),
    (
        r"\begin{array}{c|cc} & s_1 & s_2 \\ \hline \alpha & 3,-3 & -1,1 \\ \beta & -2,2 & 4,-4"
        r"\end{array}",
        SMALL,
    ),
    # printed arrays and frames
    ("array([[ 3., -1.],\n       [-2.,  4.]], dtype=float32)", SMALL),
    ("A = np.array([[3, -1],  # up\n              [-2, 4]])", SMALL),
    ("[[ 3.e+00 -1.e+00\n   2.e+00]\n [-2.e+00  4.e+00\n   5.e+00]]", WIDE),
    ("[3, -1]\n[-2, 4]", SMALL),
    ("A = [3 -1; -2 4];", SMALL),
    ("{{3, -1}, {-2, 4}}", SMALL),
    ("[[0, 1, 2], [1, 5, 5], [2, 0, 7]]", [[0, 1, 2], [1, 5, 5], [2, 0, 7]]),
    ('[["", "L", "R"], ["U", 3, -1], ["D", -2, 4]]', SMALL),
    ("     [,1] [,2]\n[1,]    3   -1\n[2,]   -2    4", SMALL),
    ("   0  1\n0  3 -1\n1 -2  4", SMALL),
    ("0  1\n0  3 -1\n1 -2  4", SMALL),
    ("    L  R\n10  3 -1\n20 -2  4", SMALL),
    (
        "           Go left  Go right\nHigh ball        3        -1\nLow             -2         4",
        SMALL,
    ),
    ("       L  R\nRow 1  3 -1\nRow 2 -2  4", SMALL),
    ("theirs  10  20\nmine          \n10       3  -1\n20      -2   4", SMALL),
    ("   0  1\n0  3 -1\n1 -2  4\n\n[2 rows x 2 columns]", SMALL),
    # comments, titles and notes
    ("# 9,9\n3,-1\n# 7,7\n-2,4", SMALL),
    ("# L,R\n3,-1\n-2,4", SMALL),
    ("#\t5%\t10%\nU\t3\t-1\nD\t-2\t4", SMALL),
    ("Row / Column,7,5\nU,3,-1\nD,-2,4", SMALL),
    ("#,L,R\n1,3,-1\n2,-2,4", SMALL),
    ("# of troops,1,2\n1,3,-1\n2,-2,4", SMALL),
    (",L,R\n# 1,3,-1\n# 2,-2,4", SMALL),
    ("   Player B\n 3  -1  2\n-2   4  5", WIDE),
    ("Penalty kicks\n3 -1 2\n-2 4 5", WIDE),
    (",,Player 2,\n,,L,R\nPlayer 1,U,3,-1\n,D,-2,4", SMALL),
    (",L,R\nU,3,-1\nD,-2,4\nSource: own data,,", SMALL),
    (",Min,Max\nGood,3,-1\nPoor,-2,4\nAverage,1,0", TALL),
    (" s1 s2\nA 4 5", [[4, 5]]),
    ("Plan,Bid 10\nBid 10,96\nBid 20,-92", [[96], [-92]]),
    ("Bid 10,3,-1\nBid 20,-2,4\nAsk 5,1,0", TALL),
    ("215,7;2018,5\n2077,1;2080,3", [[215.7, 2018.5], [2077.1, 2080.3]]),
    # as other programs and books write them
    ("Crop,2019,2021,2024\nWheat,3,-1,2\nCorn,-2,4,5", WIDE),
    ("Door,B1,B2\n1,3,-1\n2,-2,4\n3,1,0", TALL),
    ("a,1,2\n1,3,-1\n2,-2,4", SMALL),
    ("row,10,20\n5,3,-1\n15,-2,4", SMALL),
    ("Blotto,0,1,2\n0,3,-1,2\n1,-2,4,5", WIDE),
    ("-,L,R\nU,3,-1\nD,-2,4", SMALL),
    ("*,10,20\n10,3,-1\n20,-2,4", SMALL),
    ("\\,1,2\n1,3,-1\n2,-2,4", SMALL),
    ("  1 2\n1 3 -1\n2 -2 4", SMALL),
    ("1st,3,-1\n2nd,-2,4", SMALL),
    (",(1),(2)\n(1),3,-1\n(2),-2,4", SMALL),
    ("U: 3, -1\nD: -2, 4", SMALL),
    ("U: 3 -1\nD: -2 4", SMALL),
    ('"","V1","V2"\n"1",3,-1\n"2",-2,4', SMALL),
    ('"";"V1";"V2"\n"1";3,0;-1\n"2";-2;4', SMALL),
    ("  V1 V2\n1  3 -1\n2 -2  4", SMALL),
    ("  [,1] [,2]\nU    3   -1\nD   -2    4", SMALL),
    ("      L  R\n[1,]  3 -1\n[2,] -2  4", SMALL),
    ("> A\n     [,1] [,2]\n[1,]    3   -1\n[2,]   -2    4", SMALL),
    ("2×2 Matrix{Int64}:\n  3  -1\n -2   4", SMALL),
    ("A =\n\n     3    -1\n    -2     4\n", SMALL),
    (">>> A\narray([[ 3, -1],\n       [-2,  4]])", SMALL),
    ("Out[3]: \narray([[ 3, -1],\n       [-2,  4]])", SMALL),
    ("Payoffs:\n[[ 3 -1]\n [-2  4]]", SMALL),
    ("tensor([[ 3., -1.],\n        [-2.,  4.]])", SMALL),
    ("Matrix([[3, -1], [-2, 4]])", SMALL),
    ("```python\n[[3, -1], [-2, 4]]\n```", SMALL),
    ("((3, -1), (-2, 4))", SMALL),
    ("[(3, -1), (-2, 4)]", SMALL),
    ('{"payoffs": [[3,-1],[-2,4]]}', SMALL),
    ('{"rows":["U","D"],"columns":["L","R"],"payoffs": [[3,-1],[-2,4]]}', SMALL),
    ("[\n [\n  3,\n  -1\n ],\n [\n  -2,\n  4\n ]\n]", SMALL),
    ('[["3","-1"],["-2","4"]]', SMALL),
    ('[["L","R"],[3,-1],[-2,4]]', SMALL),
    ("[ 3 -1 ]\n[ -2 4 ]", SMALL),
    ("| 3 -1 |\n| -2 4 |", SMALL),
    ("⎡3  -1⎤\n⎣-2  4⎦", SMALL),
    ("( 3 -1 )\n( -2 4 )", SMALL),
    ("3, -1;\n-2, 4;", SMALL),
    (',L,R\nU,"3,-3","-1,1"\nD,"-2,2","4,-4"', SMALL),
    (";L;R\nU;(3;-3);(-1;1)\nD;(-2;2);(4;-4)", SMALL),
    ("\tL\tR\nU\t3:1\t0:4\nD\t1:3\t2:2", [[3, 0], [1, 2]]),
    ("\tL\tR\nU\t+3 / −3\t−1 / +1\nD\t−2 / +2\t+4 / −4", SMALL),
    ("\tL\tR\nU\t$3, -$3\t-$1, $1\nD\t-$2, $2\t$4, -$4", SMALL),
    ("\tL\tR\nU\t58%, 42%\t95%, 5%\nD\t93%, 7%\t70%, 30%", [[0.58, 0.95], [0.93, 0.7]]),
    ("\tL\tR\nU\t0.6,0.4\t0.2,0.8\nD\t0.1,0.9\t0.5,0.5", [[0.6, 0.2], [0.1, 0.5]]),
    (";L;R\nU;-1,1;-3,0\nD;0,3;-2,5", [[-1.1, -3], [0.3, -2.5]]),
    ("\tL\tR\nU\t(1/2, -1/2)\t(0, 0)\nD\t(0, 0)\t(1, -1)", [[0.5, 0], [0, 1]]),
    ("   L       R\nU  3 , -3  -1 , 1\nD  -2 , 2  4 , -4", SMALL),
    ("3,-3;-1,1\n-2,2;4,-4", SMALL),
    ("\tL\tR\nU\t<3, -3>\t<-1, 1>\nD\t<-2, 2>\t<4, -4>", SMALL),
    (',L,R\nU," $1,200.00 "," $(3,400.00)"\nD, $500.00 ," $2,000.00 "', LARGE),
    (",L,R\nU, $3 , $-   \nD, $(2), $4 ", [[3, 0], [-2, 4]]),
    (",L,R\nU,$1.2k,-$3.4k\nD,$0.5k,$2k", LARGE),
    (";L;R\nU;1 200 zł;-3 400 zł\nD;500 zł;2 000 zł", LARGE),
    (";L;R\nU;1 200 kr;-3 400 kr\nD;500 kr;2 000 kr", LARGE),
    (",L,R\nU,½,-¼\nD,1,0", [[0.5, -0.25], [1, 0]]),
    (",L,R\nU,3*,-1\nD,-2,4", SMALL),
    (",L,R\nU,3,- 1\nD,- 2,4", SMALL),
    ("|   |B1|B2|\n|---|---|---|\n|A1|3|-1|\n|A2|-2|4|\n\nTable 1: payoffs", SMALL),
    ("| | |\n|-|-|\n|3|-1|\n|-2|4|", SMALL),
    ("| A \\ B | 1 | 2 |\n|-|-|-|\n| 1 | 3 | \\-1 |\n| 2 | \\-2 | 4 |", SMALL),
    ("| | L | R |\n|-|-|-|\n| U | 3 | &minus;1 |\n| D | -2 | 4 |", SMALL),
    ("\\bordermatrix{ & L & R \\cr U & 3 & -1 \\cr D & -2 & 4}", SMALL),
    ("\\left(\\begin{array}{rr} 3 & -1\\\\ -2 & 4\\end{array}\\right)", SMALL),
    (",name,L,R\n0,U,3,-1\n1,D,-2,4", SMALL),
    ("  name  L  R\n0    U  3 -1\n1    D -2  4", SMALL),
    (",Player B,\n,1,2\n1,3,-1\n2,-2,4", SMALL),
    (",,Demand,\n,,10,20\nOrder,10,3,-1\n,20,-2,4", SMALL),
    ("        Player B\n        B1  B2\nA1   3  -1\nA2  -2   4", SMALL),
]

ASKED = [
    # a row that was commented out
    (",L,R\nU,3,-1\n# old,9,9\nD,-2,4", SMALL),
    (",L,R\n1,3,-1\n# 2,9,9\n3,-2,4", SMALL),
    ("U;3;-1\nD;-2;4\n## spare;9;9", SMALL),
    # a corner that may be a strategy
    ("Player,3,-1\nBanker,-2,4", SMALL),
    ("Move,3,-1\nStay,-2,4\nHide,1,0", TALL),
    ("Option,Boom\n3,-1\n-2,4", SMALL),
    ("Stock,1,2,3\nBond,3,-1,2\nCash,-2,4,5", [[1, 2, 3], *WIDE]),
    ("Wheat,2000,2003\nCorn,1500,1800", [[2000, 2003], [1500, 1800]]),
    ("Action,1,2\nHide,3,-1\nSeek,-2,4", SMALL),
    # others
    ("Foo,10,20,30\nWheat,3,-1,2\nCorn,-2,4,5", WIDE),
    ("Rain,5,20\nWheat,3,-1\nCorn,-2,4", SMALL),
    ("Dose,0.1,0.2,0.5\nWheat,3,-1,2\nCorn,-2,4,5", WIDE),
    ("Temp,-5,0,5\nWheat,3,-1,2\nCorn,-2,4,5", WIDE),
    ("Weight,Low,High\n10,3,-1\n20,-2,4", SMALL),
    ("Guards,Bank,Shop\n1,3,-1\n2,-2,4", SMALL),
    ("x,7,5\n9,3,-1\n2,-2,4", SMALL),
    (",7,5\n9,3,-1\n2,-2,4", SMALL),
    ("Bet,1,2,all-in\nWeak,3,-1,2\nStrong,-2,4,5", WIDE),
    ("Bet,L,R\n1,3,-1\nall-in,-2,4", SMALL),
    ("0,1\n3,-1\n-2,4", SMALL),
    ("0,3,-1\n1,-2,4", SMALL),
    ("1,3,-1\n2,-2,4\n3,1,0", TALL),
    ("1,2,3\n3,-1,2\n-2,4,5", WIDE),
    ("10,20,30\n3,-1,2\n-2,4,5", WIDE),
    ("2021,2022\n3,-1\n-2,4", SMALL),
    ("0,1,2\n1,3,-1\n2,-2,4", SMALL),
    ("0,10,20\n10,3,-1\n20,-2,4", SMALL),
    ("| 7 | 5 |\n|---|---|\n| 3 | -1 |\n| -2 | 4 |", SMALL),
    ("L,R\n1,3,-1\n2,-2,4", SMALL),
    ("Bank,Shop\n7,3,-1\n4,-2,4", SMALL),
    ('"L" "R"\n"1" 3 -1\n"2" -2 4', SMALL),
    ("L,C,R\n3,-1\n-2,4", SMALL),
    ("70/30 40/60\n10/90 50/50", [[70, 40], [10, 50]]),
    ("6,4;3,7\n2,8;9,1", [[6, 3], [2, 9]]),
    ("6,4;3,7\n2,8;9,1", [[6.4, 3.7], [2.8, 9.1]]),
    ("2,1\t0,0\n0,3\t1,2", [[2.1, 0], [0.3, 1.2]]),
    ("100,0\t0,100\n50,50\t25,75", [[100, 0], [50, 25]]),
    (",L,R\nU,1,0,0,1\nD,0,1,1,0", [[1, 0], [0, 1]]),
    (",L,R\nU,1,5,-0,5\nD,2,25,3,0", [[1.5, -0.5], [2.25, 3]]),
    (",L,R\nU,1,200,-3,400\nD,500,2,000", LARGE),
    (",L,R\nU,$1,200,-$3,400\nD,$500,$2,000", LARGE),
    ("Plan,Left,Right\nU,1,200,5\nD,2,500,4", [[1200, 5], [2500, 4]]),
    ("[[[3, -3], [-1, 1]], [[-2, 2], [4, -4]]]", SMALL),
    ("1.200 -3.400\n500 2.000", LARGE),
    ("1.200\t3.400\n1.500\t2.000", [[1200, 3400], [1500, 2000]]),
    ("1.234\t-3.456\n500\t2.001", [[1234, -3456], [500, 2001]]),
    ("1.200 €;-3.400 €\n500 €;2.000 €", LARGE),
    ("1,200\t-3,400\n500\t2,000", LARGE),
    (",L,R,min\nU,3,-1,-1\nD,-2,4,-2\nmax,3,4,", SMALL),
    (",L,R,Row minimum,Maximin\nU,3,-1,-1,-1\nD,-2,4,-2,-2\nColumn maximum,3,4", SMALL),
    (",L,R,Total\nU,3,-1,2\nD,-2,4,2\nTotal,1,3,4", SMALL),
    (",L,C,R,Average\nU,3,-1,2,1.33\nD,-2,4,5,2.33", WIDE),
    (",L,R,Worst case\nU,3,-1,-1\nD,-2,4,-2", SMALL),
    (",L,R,Floor\nU,3,-1,-1\nD,-2,4,-2\nCeiling,3,4,", SMALL),
    (",L,R,Row min\nU,3,-1,-1*\nD,-2,4,-2", SMALL),
    ("    L   R  Row min\nU   3  -1       -1\nD  -2   4       -2", SMALL),
    (",A,B,C\nA,-,60%,30%\nB,40%,-,70%\nC,70%,30%,-", RATES),
    ("A,x,0.6,0.3\nB,0.4,x,0.7\nC,0.7,0.3,x", RATES),
    (",0.6,0.3\n0.4,,0.7\n0.7,0.3,", RATES),
    (",1,2,3\n1,,0.6,0.3\n2,0.4,,0.7\n3,0.7,0.3", RATES),
    (
        "| | A | B | C |\n|-|-|-|-|\n| A | — | .6 | .3 |\n| B | .4 | — | .7 |\n| C | .7 | .3 | — |",
        RATES,
    ),
    ("    A   B   C\nA  NaN  0.6  0.3\nB  0.4  NaN  0.7\nC  0.7  0.3  NaN", RATES),
    (",A,B\nA,,2\nB,-2,", [[0, 2], [-2, 0]]),
    ("Fertiliser,0,50,100\nWheat,3,-1,2\nCorn,-2,4,5", WIDE),
    ("Firm A,100,200\nAdvertise,3,-1\nDon't,-2,4", SMALL),
    ("Team,1,2\nReds,3,-1\nBlues,-2,4", SMALL),
    ("Team,0,1\nReds,3,-1\nBlues,-2,4", SMALL),
    ("Depth,30,20,10\nWheat,3,-1,2\nCorn,-2,4,5", WIDE),
    ("Depth,50,20,10\nWheat,3,-1,2\nCorn,-2,4,5", WIDE),
    ("Rate,5%,10%,15%\nBonds,3,-1,2\nStocks,-2,4,5", WIDE),
    ("Rate,-2%,0%,3%\nBonds,3,-1,2\nStocks,-2,4,5", WIDE),
    ("Fee,$5,$10\nBonds,3,-1\nStocks,-2,4", SMALL),
    ("Route,101,66,280\nCar,3,-1,2\nBus,-2,4,5", WIDE),
    ("Speed,Radar,None\n130,3,-1\n100,-2,4", SMALL),
    ("Speed,Radar,Nothing\n130,3,-1\n110,-2,4\n90,1,0", TALL),
    ("Door,A,B\n1,3,-1\n2,-2,4", SMALL),
    ("Shift,Rain,Sun\n-1,3,-1\n0,-2,4\n1,1,0", TALL),
    ("p,L,R\n0.25,3,-1\n0.75,-2,4", SMALL),
    ("Attack,10,25\n5,3,-1\n15,-2,4", SMALL),
    ("-,1,2\n1,3,-1\n2,-2,4", SMALL),
    ("X,1,2\nA,3,-1\nB,-2,4", SMALL),
    ("10 20 30\n10 3 -1 2\n20 -2 4 5", WIDE),
    ("1.,3,-1\n2.,-2,4", SMALL),
    ("1),3,-1\n2),-2,4", SMALL),
    ("(1),3,-1\n(2),-2,4", SMALL),
    ("1: 3 -1\n2: -2 4", SMALL),
    ('"V1","V2"\n"1",3,-1\n"2",-2,4', SMALL),
    ("# A tibble: 2 × 2\n      L     R\n  <dbl> <dbl>\n1     3    -1\n2    -2     4", SMALL),
    (",L,R,Min\nU,3,-1,-1\nD,-2,4,-2\nMax,3,4", SMALL),
    ("\tL\tR\tRow Minima\nU\t3\t-1\t-1 ← maximin\nD\t-2\t4\t-2\nColumn Maxima\t3\t4", SMALL),
    (",L,R,Minimum gain\nU,3,-1,-1\nD,-2,4,-2", SMALL),
    (",L,R\nU,3,-1\nD,-2,4\nMaximum loss,3,4", SMALL),
    (",L,R,All\nU,3,-1,1\nD,-2,4,1\nAll,0.5,1.5,1", SMALL),
    (",L,R,,min\nU,3,-1,,-1\nD,-2,4,,-2\n,,,,\nmax,3,4,,", SMALL),
    (",L,R,Σ\nU,3,-1,2\nD,-2,4,2", SMALL),
    ("L,R,min\n3,-1,-1\n-2,4,-2", SMALL),
    (",L,R,Row min\nU,3,-1,(-1)\nD,-2,4,-2", SMALL),
    (",A,B,C,Win rate\nA,,0.6,0.3,0.45\nB,0.4,,0.7,0.55\nC,0.7,0.3,,0.5", RATES),
    (",A,B,C,Average\nA,,0.6,0.3,0.45\nB,0.4,,0.7,0.55\nC,0.7,0.3,,0.5", RATES),
    ("Deck;A;B;C\nA;;60 %;30 %\nB;40 %;;70 %\nC;70 %;30 %;", RATES),
    ("\tA\tB\tC\nA\t\t0.6\t0.3\nB\t0.4\t\t0.7\nC\t0.7\t0.3", RATES),
    (",A,B,C\nA,---,.6,.3\nB,.4,---,.7\nC,.7,.3,---", RATES),
    ("A,B,C\n,0.6,0.3\n0.4,,0.7\n0.7,0.3,", RATES),
    ("     0.6  0.3\n0.4       0.7\n0.7  0.3", RATES),
    ("A        0.6  0.3\nB   0.4       0.7\nC   0.7  0.3", RATES),
    ("- .6 .3\n.4 - .7\n.7 .3 -", RATES),
    (",L,L,R,R\nU,3,-3,-1,1\nD,-2,2,4,-4", SMALL),
    (",L,,R,\n,P1,P2,P1,P2\nU,3,-3,-1,1\nD,-2,2,4,-4", SMALL),
    ("U,3,-3,-1,1\nD,-2,2,4,-4", SMALL),
    ("\tL\tR\nU\t1,200\t(3,400)\nD\t500\t2,000", LARGE),
    (',L,R\nU,"1,200","-3,400"\nD,500,"2,000"', LARGE),
    ("L R\n(1,200) (3,400)\n(1,500) (2,100)", [[-1200, -3400], [-1500, -2100]]),
    (",L,R\nU,1.200,-3.400\nD,500,2.000", LARGE),
    ("\tL\tR\nU\t1.250\t-3.475\nD\t2.125\t2.000", [[1250, -3475], [2125, 2000]]),
    ("\tL\tR\nU\t12.500\t-3.475\nD\t50\t2.000", [[12500, -3475], [50, 2000]]),
    (",L,R\nU,1.250,-3.475\nD,500,2.000", [[1250, -3475], [500, 2000]]),
    ("| | L | R |\n|-|-|-|\n| U | 3 | -1 |\n| D | -2 | 4 |\n| **max** | 3 | 4 |", SMALL),
    ("| 3 | -1 |\n|---|---|\n| -2 | 4 |", SMALL),
    ("col,L,R\nrow,,\nU,3,-1\nD,-2,4", SMALL),
    (",pay,pay\ncol,L,R\nrow,,\nU,3,-1\nD,-2,4", SMALL),
    (",pay,pay\ncol,1,2\nrow,,\n1,3,-1\n2,-2,4", SMALL),
]

# Each is read as it stands, with a warning.
SUSPECT = [
    (",L,R\nU,3,-1\n#old,9,9\nD,-2,4", "may be commented out"),
    ("Crop,2021,2022,2023", "rows are missing"),
    (",L,R,Zeilenminimum\nU,3,-1,-1\nD,-2,4,-2", "holds the minima"),
    (",L,R\nU,3,-1\nD,-2,4\nTope,3,4", "holds the maxima"),
    (",L,R,Mix\nU,3,-1,60%\nD,-2,4,40%", "sums to 1"),
    (",L,R\nProbability,0.4,0.6\nU,3,-1\nD,-2,4", "named like a summary"),
    (",Unnamed: 0,L,R\n0,0,3,-1\n1,1,-2,4", "or an index"),
    ("U  1 200  3 400\nD  1 500  2 000", "ends a larger number"),
    ("Go left  Go right\nHigh ball 3 -1\nLow ball -2 4", "label ends in a number"),
    ("3 -1\n-2 4\n\n-3 1\n2 -4", "other player's matrix"),
]

REFUSED = [
    ("| | 7 | 5 |\n|-|-|-|\nx\n| 9 | 3 | -1 |\n| 2 | -2 | 4 |", "Row 3, column 2 is missing"),
    (",A,B,C\nA,,0.6,0.3\nB,0.5,,0.7\nC,0.7,0.3,", "whole diagonal. Fill in"),
    ("A B C\nA 0.6 0.3\nB 0.4 0.7\nC 0.7 0.3", "diagonal is blank"),
    (",L,R\nU,3,-1,-1\nD,-2,4,-2", "2 column label.s., but row 2 has 3"),
    (",L,R,Row min\nU,3,-1,7\nD,-2,4,-2", "Column 4 looks like totals or a summary"),
    (",L,R,Probability\nU,3,-1,0.6\nD,-2,4,0.4", "Column 4 looks like"),
    (",L,R\nU,1,200,300\nD,4,5", "in quotes"),
    ('"(3, -3)",1\n"(2, -2)","(1, -1)"', "both players' payoffs"),
    ("[[1 2 ... 8 9]\n [1 2 ... 8 9]]", "printed in part"),
    ("[[1 2]\n ...\n [8 9]]", "printed in part"),
    ("[[3, -1], [-2, 4]", "cut short"),
    ("[[3, -1], [-2, 4]]\n[[1, 1], [1, 1]]", "one list of rows"),
    ("[[3, null], [-2, 4]]", "Row 1, column 2 has 'null'"),
    ("[[3, -1, null], [-2, 4, null]]", "Row 1, column 3"),
    ("[[null, null], [-2, 4]]", "Row 1"),
    ("[[3, -1], [-2]]", "Row 2, column 2 is missing"),
    ("[[true, false], [0, 1]]", "true, which is no payoff"),
    ('{"L": {"U": 3}}', "which keys are the rows"),
    (r"\begin{matrix}1\end{matrix} \begin{matrix}2\end{matrix}", "2 LaTeX tables"),
    (r"\begin{matrix}1 & 1\frac{1}{2}\end{matrix}", "Row 1, column 2"),
    (r"\begin{matrix}1 & 2 \\ 3 & 10^{3}\end{matrix}", "Row 1, column 2"),
    (r"\frac{1}{2}\begin{pmatrix} 6 & -2\\ -4 & 8\end{pmatrix}", "multiplied or transposed"),
    (r"\begin{pmatrix} 3 & -1\\ -2 & 4\end{pmatrix}^T", "multiplied or transposed"),
    ("row,col,payoff\n0,0,3\n0,1,-1\n1,0,-2\n1,1,4", "Pivot the table"),
    ("$3,€4\n$1,$2", "currencies"),
    ("1,(-2)x\n3,4", "Row 1, column 2"),
]


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "game.txt").write_text(text, encoding="utf-8")
        return tmp_path / "game.txt"

    return save


@pytest.mark.parametrize(("text", "payoffs"), READ)
def test_a_clear_table_is_read_without_a_word(saved, text, payoffs):
    assert attempt(saved(text)) == (payoffs, "")


@pytest.mark.parametrize(("text", "payoffs"), ASKED)
def test_a_doubtful_table_is_asked_about_and_the_advice_works(saved, text, payoffs):
    assert attempt(saved(text))[1]
    assert payoffs in list(outcomes(saved(text)))


@pytest.mark.parametrize(("text", "message"), REFUSED)
def test_a_table_that_no_option_settles_is_refused(saved, text, message):
    with pytest.raises(rm.GameError, match=message):
        rm.load_game(saved(text))


@pytest.mark.parametrize(("text", "message"), SUSPECT)
def test_what_may_be_no_payoff_gets_a_warning(saved, text, message):
    with pytest.warns(rm.GameWarning, match=message):
        rm.load_game(saved(text))


@pytest.mark.parametrize("name", ["min", "Hedge"])
def test_an_apostrophe_makes_a_summary_a_strategy(saved, name):
    game = rm.load_game(saved(f",L,R,'{name}\nU,3,-1,-1\nD,-2,4,-2"))
    assert (game.num_cols(), game.col_action_name(2)) == (3, name)


def test_an_apostrophe_makes_a_comment_a_strategy(saved):
    game = rm.load_game(saved(",L,R\nU,3,-1\n'# old,-2,4"))
    assert game.row_action_name(1) == "# old"


@pytest.mark.parametrize("decimals", [False, True])
def test_points_deep_in_a_wide_table_follow_the_option(saved, decimals):
    payoffs = np.random.default_rng(0).integers(10, 99, (9, 40)) * 100
    text = "\n".join("\t".join(f"{n / 1000:.3f}" for n in row) for row in payoffs)
    assert "ambiguous" in attempt(saved(text))[1]
    expected = payoffs / 1000 if decimals else payoffs
    assert attempt(saved(text), decimal="." if decimals else ",") == (expected.tolist(), "")


def test_a_label_of_any_length(saved):
    label = "a, b" * 40_000
    game = rm.load_game(saved(f',L,"{label}"\n"{label}",3,-1\n"{label}!",-2,4'))
    assert game.row_utilities().tolist() == SMALL and game.col_action_name(1) == label
