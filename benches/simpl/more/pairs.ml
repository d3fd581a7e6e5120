let rec ack (m, n) = if m = 0 then n + 1 else if n = 0 then ack (m - 1, 1) else ack (m - 1, ack (m, n - 1))
let rec gcd (a, b) = if b = 0 then a else gcd (b, a mod b)
let rec sum (i, (acc, m)) = if i = 0 then acc else sum (i - 1, (acc + gcd (i, m), m))
let () = print_int (ack (3, 9) + sum (1000000, (0, 720720)))
