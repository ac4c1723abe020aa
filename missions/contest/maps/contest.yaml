# What the contest's robots know of their field: 38 x 32 cells and a border, with the barrier and the posts.
image: contest.pgm
resolution: 0.25
origin: [-5, -4.25, 0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.2
