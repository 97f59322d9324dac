NAME          PROBLEM
OBJSENSE
  MAX
ROWS
 N  OBJ
 G  oven
 G  größe
 L  lab_time
COLUMNS
    a         OBJ       1
    a         größe     2
    a         lab_time  1
    b$        OBJ       5
    b$        oven      3
    b$        lab_time  3
    c[1,2]    OBJ       9
    c[1,2]    oven      2
    c[1,2]    größe     2
    c[1,2]    lab_time  4
    d         OBJ       -1
    d         größe     1e-17
    d         lab_time  1
RHS
    SET       OBJ       -2.5
    SET       oven      7
    SET       größe     10
    SET       lab_time  28
RANGES
    SET       oven      9
    SET       größe     6
BOUNDS
 UP SET       a         6
 UP SET       b$        2
 UP SET       c[1,2]    8
 LO SET       d         -1
ENDATA
