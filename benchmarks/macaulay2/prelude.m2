-- Read before each script. The input defines the Cox ring S over A, with coefficients kk; the dimensions `sizes` of
-- the factors and their sum n; the complex C and its last cokernel M.
start = () -> (startTime = cpuTime());
stop = () -> print("seconds " | toString(0.0001 * round(10000 * (cpuTime() - startTime))));
-- An answer is a list of pairs: a cohomological degree, and a dimension or generic rank.
answer = pairs -> scan(pairs, (i, h) -> print("rank " | toString i | " " | toString h));
complexOnly = false;
