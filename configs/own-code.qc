# Block columns, block rows and Z. The shifts were drawn at random until no 4-cycle was left.
12 6 64

54 40 -1 17 -1 -1  1  0 -1 -1 -1 -1
32 -1 62 -1 40 -1 -1  0  0 -1 -1 -1
25 54 -1 -1 -1 46 -1 -1  0  0 -1 -1
 5 -1 30 27 -1 -1  0 -1 -1  0  0 -1
16 39 -1 -1 29 -1 -1 -1 -1 -1  0  0
53 -1 45 -1 -1  8  1 -1 -1 -1 -1  0
